//! What a name means: its declaration and doc comment, and for a rule what the analysis knows.

use ll_gen_codegen::diagnostic::{Diagnostics, counted};
use ll_gen_codegen::grammar::RuleId;
use ll_gen_codegen::resolve::resolve;
use ll_gen_codegen::syntax::cst::NodeKind;
use ll_gen_codegen::syntax::parse_source;
use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use super::{Answer, Session};
use crate::bnf::{Bnf, EMPTY, sequence};
use crate::lsp::names::Member;
use crate::lsp::names::outline::{Name, Space};
use crate::sample::shortest_sentence;

const MOST_LINES: usize = 12;
const MOST_INSTANCES: usize = 4;

pub fn hover(session: &Session, parameters: HoverParams) -> Answer<Option<Hover>> {
    let cursor = session.cursor(&parameters.text_document_position_params)?;
    let Some((name, target)) = cursor.name().filter(|(name, _)| name.space != Space::Variable)
    else {
        return Ok(None);
    };
    let Some((member, definition)) = cursor.index.definitions(&target).next() else {
        return Ok(None);
    };
    let declaration = member.declaration_of(definition);
    let mut parts = vec![fenced("llg", &quoted(member, definition))];
    if !matches!(definition.space, Space::Parameter | Space::Alternative) {
        parts.extend(Some(declaration.docs.join("\n")).filter(|docs| !docs.is_empty()));
    }
    if definition.space == Space::Symbol && declaration.kind == NodeKind::Rule {
        parts.push("---".to_owned());
        parts.extend(analysis(session, &cursor.index.members[0], &definition.text));
    }
    Ok(Some(Hover {
        contents: HoverContents::Markup(MarkupContent {
            kind: MarkupKind::Markdown,
            value: parts.join("\n\n"),
        }),
        range: Some(cursor.member.file.range(&name.range)),
    }))
}

/// The start of the declaration that `name` is in.
fn quoted(member: &Member, name: &Name) -> String {
    let declaration = member.declaration_of(name);
    let mut lines = member.file.text()[declaration.head..declaration.range.end].lines();
    let mut shown = Vec::from_iter(lines.by_ref().take(MOST_LINES));
    shown.extend(lines.next().map(|_| "    …"));
    shown.join("\n")
}

/// The sets are cheap, so they are computed here, and are there even while a check runs.
fn analysis(session: &Session, root: &Member, rule: &str) -> Vec<String> {
    if !root.outline.has_header {
        return vec!["No grammar was found that includes this file.".to_owned()];
    }
    let (source, mut diagnostics) = (session.workspace.source(&root.file), Diagnostics::default());
    let resolved = parse_source(&source, &mut diagnostics).map(|it| resolve(&it, &mut diagnostics));
    let Some(grammar) = resolved.filter(|it| it.sound).map(|it| it.grammar) else {
        return vec!["FIRST and FOLLOW are known once the errors are mended.".to_owned()];
    };
    let mut bnf = Bnf::written(&grammar);
    bnf.sets = bnf.sets_as_written();
    let instances =
        Vec::from_iter(grammar.rules.ids().filter(|&id| grammar.rules[id].name == rule));
    let mut parts = Vec::new();
    for &id in instances.iter().take(MOST_INSTANCES) {
        let name = grammar.rule_name(id);
        parts.extend((name != rule).then(|| format!("**{}**", code(&name))));
        parts.extend(sets(&bnf, id));
        let decisions = session.checks.decisions(&root.file);
        parts.push(match decisions.map(|all| all.get(&name).map(String::as_str)) {
            None => "**Choices:** the grammar is still being checked.".to_owned(),
            Some(None) => "**Choices:** they are decided once the errors are mended.".to_owned(),
            Some(Some("")) => "**Choices:** the parser makes none in this rule.".to_owned(),
            Some(Some(text)) => format!("**Choices:**\n\n{}", fenced("text", text.trim_end())),
        });
    }
    match instances.len() {
        0 => parts.push("No rule uses this template.".to_owned()),
        1..=MOST_INSTANCES => {}
        count => {
            parts.push(format!("It has {}.", counted(count - MOST_INSTANCES, "more instance")))
        }
    }
    if diagnostics.has_errors() {
        parts.push("The grammar has errors, so this may be incomplete.".to_owned());
    }
    parts
}

fn sets(bnf: &Bnf<'_>, rule: RuleId) -> Vec<String> {
    let body = bnf.body(rule);
    let mut first = bnf.spell_set(&bnf.sets.first[body]);
    first.extend(bnf.sets.nullable[body].then(|| EMPTY.to_owned()));
    let set = |tokens: Vec<String>| {
        if tokens.is_empty() { "nothing".to_owned() } else { code(&tokens.join(" ")) }
    };
    let mut parts = vec![
        format!("**FIRST:** {}", set(first)),
        format!("**FOLLOW:** {}", set(bnf.spell_set(&bnf.sets.follow[body]))),
    ];
    if let Some(tokens) = shortest_sentence(bnf, rule) {
        let spelled = Vec::from_iter(tokens.iter().map(|&token| bnf.grammar.spell_token(token)));
        parts.push(format!("**Shortest sentence:** {}", code(&sequence(&spelled))));
    }
    parts
}

/// More backticks than `text` has in a row, and at least `least`.
fn backticks(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(|run| run.len() + 1).fold(least, usize::max))
}

fn code(text: &str) -> String {
    format!("{0}{text}{0}", backticks(text, 1))
}

fn fenced(language: &str, text: &str) -> String {
    format!("{0}{language}\n{text}\n{0}", backticks(text, 3))
}
