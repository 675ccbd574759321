//! `ll-gen report`: one page, with no script and nothing to fetch.

mod decisions;
mod html;
mod railroad;
mod rules;
mod table;
mod transitions;

use ll_gen_codegen::Checked;
use ll_gen_codegen::analyze::Sets;
use ll_gen_codegen::diagnostic::{Diagnostic, counted};
use ll_gen_codegen::grammar::modes::ModeId;
use ll_gen_codegen::grammar::{Grammar, RuleId, TokenKind};
use ll_gen_codegen::rewrite::rewrite;
use ll_gen_codegen::source::Source;

use crate::arguments::Report;
use crate::bnf::{self, Bnf};
use crate::choices::Summary;
use crate::console::{Console, Failure, Outcome};
use crate::explain::decisions::{Described, described};
use crate::explain::{self, Notation, Printed, Step, declarations, modes};
use crate::grammar_file::GrammarFile;
use crate::table::Table;
use html::{escaped, prose, rule_link, spaced};

/// All that the page shows.
struct Page<'a> {
    grammar: &'a Grammar,
    source: &'a Source,
    checked: &'a Checked,
    written: Bnf<'a>,
    /// FIRST and FOLLOW of `written`, as the rules' cards show them.
    sets: Sets,
    /// The grammar that the table shows: the rewritten one, if rewriting succeeds.
    tabled: Bnf<'a>,
    table: Table,
    steps: Vec<Step>,
    /// Empty unless the grammar builds.
    decisions: Vec<Described>,
}

/// A grammar with conflicts still gets its page, and then exits as `check` does.
pub fn run(arguments: &Report, console: &mut Console) -> Outcome {
    let file = GrammarFile::open(&arguments.location)?;
    let (grammar, checked) = (file.read(console)?, file.check());
    let page = Page::new(&grammar, &file.source, &checked).html();
    console.write_file(arguments.output.as_deref(), page.as_bytes(), &file.files)?;
    if checked.parser.is_none() {
        console.diagnostics(&file.source, &checked.diagnostics);
        return Err(Failure::Faulty);
    }
    Ok(())
}

impl<'a> Page<'a> {
    fn new(grammar: &'a Grammar, source: &'a Source, checked: &'a Checked) -> Self {
        let (tabled, decisions) = match bnf::rewritten(grammar) {
            Some(analysis) => (Bnf::new(grammar, analysis.program), Some(analysis.decisions)),
            None => (Bnf::written(grammar), None),
        };
        let table = Table::new(&tabled, decisions.as_ref());
        let steps = rewrite(grammar).map_or_else(
            |_| Vec::new(),
            |it| explain::steps(&Bnf::new(grammar, it.program), &it.steps, Notation::Ebnf),
        );
        let decisions = decisions.filter(|_| checked.parser.is_some());
        let decisions = decisions.map_or_else(Vec::new, |it| described(&tabled, &it, source));
        let written = Bnf::written(grammar);
        let sets = written.sets_as_written();
        Self { grammar, source, checked, written, sets, tabled, table, steps, decisions }
    }

    fn html(&self) -> String {
        let sections = [
            ("diagnostics", "Conflicts and warnings", self.diagnostics()),
            ("rules", "Rules", rules::all(self)),
            ("tokens", "Tokens", self.tokens()),
            ("rewrites", "Rewrites", self.rewrites()),
            ("decisions", "Decisions", decisions::html(self)),
            ("table", "Predictive table", table::html(self)),
        ];
        let (mut contents, mut body) = (String::new(), String::new());
        for (id, title, html) in sections.iter().filter(|(.., html)| !html.is_empty()) {
            contents += &format!("<a href=\"#{id}\">{title}</a>\n");
            body += &format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{html}</section>\n");
        }
        let rules = self.grammar.rules.ids().map(|rule| rule_link(self.grammar, rule) + "\n");
        format!(
            include_str!("page.html"),
            name = escaped(&self.grammar.header.name.to_string()),
            style = include_str!("style.css"),
            contents = contents,
            rules = rules.collect::<String>(),
            facts = self.facts(),
            docs = html::docs(&self.grammar.header.docs),
            body = body,
        )
    }

    fn facts(&self) -> String {
        let errors = self.checked.diagnostics.iter().filter(|it| it.is_error()).count();
        let verdict = match &self.checked.parser {
            Some(parser) => {
                let summary = Summary::new(self.grammar, &parser.analysis);
                format!("<span class=\"badge good\">{summary}</span>")
            }
            None => format!(
                "<a class=\"badge bad\" href=\"#diagnostics\">{}</a>",
                counted(errors, "error")
            ),
        };
        let tokens = self
            .grammar
            .tokens
            .iter()
            .filter(|it| !it.skip && !matches!(it.kind, TokenKind::BuiltIn));
        let counts = [
            (self.grammar.rules.len(), "rule"),
            (tokens.count(), "token"),
            (self.steps.len(), "rewrite"),
        ];
        let facts = counts.into_iter().map(|(count, noun)| counted(count, noun));
        let facts = facts.chain(declarations::attributes(self.grammar));
        spaced(
            [verdict]
                .into_iter()
                .chain(facts.map(|fact| format!("<span class=\"badge\">{fact}</span>"))),
        )
    }

    fn diagnostics(&self) -> String {
        let article = |(number, diagnostic): (usize, &Diagnostic)| {
            let class = if diagnostic.is_error() { "error" } else { "warning" };
            format!(
                "<article id=\"diagnostic-{number}\" class=\"{class}\">\n<h3>{}</h3>\n{}<pre>{}</pre>\n</article>\n",
                prose(&diagnostic.message),
                self.concerning(&self.rules_of(diagnostic)),
                escaped(&diagnostic.render(self.source, false)),
            )
        };
        (1..).zip(&self.checked.diagnostics).map(article).collect()
    }

    /// The rules that a diagnostic points into.
    fn rules_of(&self, diagnostic: &Diagnostic) -> Vec<RuleId> {
        let places = || diagnostic.labels.iter().map(|(loc, _)| loc).chain([&diagnostic.loc]);
        let is_marked = |&id: &RuleId| {
            let rule = &self.grammar.rules[id];
            let end = rule.alternatives.last().map_or(rule.loc, |last| last.loc).end;
            places().any(|place| (rule.loc.start..=end).contains(&place.start))
        };
        self.grammar.rules.ids().filter(is_marked).collect()
    }

    fn concerning(&self, rules: &[RuleId]) -> String {
        if rules.is_empty() {
            return String::new();
        }
        format!(
            "<p class=\"links\">In the rules: {}</p>\n",
            spaced(rules.iter().map(|&it| rule_link(self.grammar, it)))
        )
    }

    fn tokens(&self) -> String {
        let mut rows = String::new();
        for (id, token) in
            self.grammar.tokens.entries().filter(|(_, it)| it.name.is_some() || it.skip)
        {
            let anchor = html::token_id(self.grammar, id).map(|id| format!(" id=\"{id}\""));
            let name = token.name.as_ref().map(|_| html::token(self.grammar, id));
            let skip = token.skip.then(|| "<span class=\"badge\">skip</span>".to_owned());
            let display = token
                .display
                .iter()
                .map(|it| format!("<div class=\"aside\">{}</div>", escaped(it)));
            let soft = self.grammar.soft.keywords(id).map(|keywords| {
                format!("<p>Soft keywords: {}</p>", html::tokens(self.grammar, keywords))
            });
            rows += &format!(
                "<tr{}><th>{}</th><td><pre>{}</pre>{}{}</td></tr>\n",
                anchor.unwrap_or_default(),
                spaced(name.into_iter().chain(skip).chain(display)),
                escaped(
                    &(declarations::definition(&token.kind)
                        + &modes::action(self.grammar, ModeId::MAIN, id))
                ),
                html::docs(&token.docs),
                soft.unwrap_or_default(),
            );
        }
        for fragment in declarations::fragments(self.grammar) {
            rows += &format!(
                "<tr><th>{} <span class=\"badge\">fragment</span></th><td><pre>{}</pre>{}</td></tr>\n",
                escaped(&fragment.spell_name()),
                escaped(&fragment.expression.spell()),
                html::docs(&fragment.docs),
            );
        }
        if rows.is_empty() {
            rows
        } else {
            let blocks = Some(modes::blocks(self.grammar)).filter(|blocks| !blocks.is_empty());
            let blocks = blocks
                .map_or_else(String::new, |it| format!("<pre>{}</pre>\n", escaped(it.trim())));
            format!(
                "<div class=\"scroll\"><table class=\"tokens\">\n{rows}</table></div>\n{blocks}"
            )
        }
    }

    fn rewrites(&self) -> String {
        let article = |(number, step): (usize, &Step)| {
            let [before, after] = [&step.before, &step.after].map(|it| escaped(&Printed::all(it)));
            format!(
                "<article id=\"rewrite-{number}\">\n<h3>{}</h3>\n{}<p>{}</p>\n\
                 <h4>Before</h4>\n<pre>{before}</pre>\n<h4>After</h4>\n<pre>{after}</pre>\n</article>\n",
                prose(&step.title),
                self.concerning(&step.rules),
                prose(&step.why),
            )
        };
        (1..).zip(&self.steps).map(article).collect()
    }
}
