//! Renaming. It changes every use or none, and refuses where a meaning could change.

use std::rc::Rc;

use ll_gen_codegen::diagnostic::{Code, Diagnostics};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::parse_source;
use lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use super::navigation::linked_grammars;
use super::{Answer, Cursor, Refusal, Session};
use crate::lsp::documents::{Edit, File, workspace_edit};
use crate::lsp::names::outline::{Class, Name, Space};
use crate::lsp::names::{Index, Member, Target, identifier};

pub fn prepare(
    session: &Session,
    place: TextDocumentPositionParams,
) -> Answer<Option<PrepareRenameResponse>> {
    let cursor = session.cursor(&place)?;
    let (name, _) = renamable(&cursor)?;
    Ok(Some(PrepareRenameResponse::Range(cursor.member.file.range(&name.range))))
}

pub fn rename(session: &mut Session, parameters: RenameParams) -> Answer<Option<WorkspaceEdit>> {
    session.workspace.search();
    let cursor = session.cursor(&parameters.text_document_position)?;
    let (new, (_, target)) = (parameters.new_name.trim(), renamable(&cursor)?);
    check_spelling(new)?;
    let mut edits = Vec::new();
    for index in linked_grammars(session, cursor, &target) {
        let uses = index.occurrences(&target).filter(|(_, name)| name.space != Space::Literal);
        let edit = |(member, name): (&Member, &Name)| Edit {
            file: member.file.clone(),
            range: name.range.clone(),
            text: new.to_owned(),
        };
        let own = Vec::from_iter(uses.map(edit));
        check_grammar(&index, &target, new, &own)?;
        edits.extend(own);
    }
    edits.sort_by_key(|edit| (edit.file.key.clone(), edit.range.start));
    edits.dedup_by(|a, b| a.file.key == b.file.key && a.range == b.range);
    Ok(Some(workspace_edit(&edits, session.has_versioned_edits())))
}

fn renamable(cursor: &Cursor) -> Answer<(&Name, Target)> {
    let (name, target) =
        cursor.name().ok_or_else(|| Refusal::failed("there is no name of the grammar here"))?;
    let text = &name.text;
    let reason = match name.space {
        Space::Literal => "a literal is text of the input, and no name".to_owned(),
        Space::Grammar | Space::Variable => {
            format!("`{text}` is a name in Rust, whose uses are not known here")
        }
        Space::Parameter if is_in_rust(&cursor.member, name) => {
            format!("the Rust in this rule names `{text}` too")
        }
        Space::Mode if text == "main" => "`main` is always the name of the top level".to_owned(),
        _ if cursor.index.definitions(&target).next().is_none() => {
            format!("`{text}` is not declared")
        }
        _ => return Ok((name, target)),
    };
    Err(Refusal::failed(reason))
}

fn is_in_rust(member: &Member, name: &Name) -> bool {
    let rule = &member.declaration_of(name).range;
    let pieces = member
        .outline
        .spans
        .iter()
        .filter(|(at, class)| *class == Class::Rust && rule.contains(&at.start));
    let mut words = pieces.flat_map(|(at, _)| {
        member.file.text()[at.clone()].split(|c: char| !c.is_alphanumeric() && c != '_')
    });
    words.any(|word| word == name.text)
}

fn check_spelling(new: &str) -> Answer<()> {
    let (text, mut diagnostics) = (format!("grammar g; pub {new} = ;"), Diagnostics::default());
    let file = parse_source(&Source::new("", &text), &mut diagnostics);
    let is_whole = |rule: &ll_gen_codegen::syntax::ast::Rule| {
        text[rule.name.loc.start as usize..rule.name.loc.end as usize] == *new
    };
    match diagnostics.finish().first() {
        Some(error) if error.code == Code::ReservedName => {
            Err(Refusal::failed(format!("`{new}` is reserved; write `r#{new}`")))
        }
        None if new != "_" && file.is_some_and(|file| file.rules.iter().any(is_whole)) => Ok(()),
        _ => Err(Refusal::failed(format!("`{new}` is not an identifier"))),
    }
}

fn check_grammar(index: &Index, target: &Target, new: &str, edits: &[Edit]) -> Answer<()> {
    let refuse = |reason: String| Err(Refusal::failed(reason));
    if let Some(broken) = index.members.iter().find(|member| member.outline.has_errors) {
        return refuse(format!(
            "`{}` has a syntax error, which may hide a use",
            broken.file.name()
        ));
    }
    if let Some(edit) = edits.iter().find(|edit| edit.file.is_call()) {
        return refuse(format!(
            "the grammar in `{}` has this name too, and Rust files are not edited",
            edit.file.name()
        ));
    }
    let plain = identifier(new);
    let renamed = match target.clone() {
        Target::Mode(_) => Target::Mode(plain.clone()),
        Target::Local(file, declaration, space, _) => {
            Target::Local(file, declaration, space, plain.clone())
        }
        Target::Alternative(old) if old == plain => return Ok(()),
        _ => Target::Symbol(plain.clone()),
    };
    if renamed == *target {
        return Ok(());
    }
    if let Some((member, name)) = index.definitions(&renamed).next() {
        let line = member.file.position(name.range.start).line + 1;
        return refuse(format!(
            "`{plain}` is already declared, in line {line} of `{}`",
            member.file.name()
        ));
    }
    let is_flag_value = matches!(new, "true" | "false")
        && index.names().any(|(it, name)| it.declaration_of(name).is_template);
    let is_built_in = renamed == Target::Mode("main".to_owned()) || is_flag_value;
    let after = Index::new(index.members.iter().map(|member| edited(member, edits)).collect());
    if is_built_in
        || after.members.iter().any(|member| member.outline.has_errors)
        || meanings(index) != meanings(&after)
    {
        return refuse(format!("`{plain}` already has another meaning where it would stand"));
    }
    Ok(())
}

fn edited(member: &Member, edits: &[Edit]) -> Member {
    let mut own = edits.iter().rev().filter(|edit| edit.file.key == member.file.key).peekable();
    if own.peek().is_none() {
        return member.clone();
    }
    let mut text = member.file.text().to_owned();
    own.for_each(|edit| text.replace_range(edit.range.clone(), &edit.text));
    Member::new(Rc::new(File::open(member.file.uri.clone(), 0, text)))
}

/// For each name of the grammar, the number of the first that means the same.
fn meanings(index: &Index) -> Vec<usize> {
    let mut first = std::collections::HashMap::new();
    let numbered = index.names().enumerate();
    numbered
        .map(|(number, (member, name))| *first.entry(index.target(member, name)).or_insert(number))
        .collect()
}
