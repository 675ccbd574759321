//! The card of each rule as written.

use ll_gen_codegen::grammar::{ItemKind, Rule, RuleId};
use ll_gen_codegen::index::IdVec;

use super::html::{self, escaped, prose, rule_id, rule_link, spaced};
use super::{Page, railroad, transitions};
use crate::explain::decisions::Described;
use crate::explain::{Printed, templates};

/// What else on the page concerns a rule.
#[derive(Clone, Default)]
struct Links {
    users: Vec<RuleId>,
    table: Option<String>,
    rewrites: Vec<String>,
    /// Those that scan or need order.
    decisions: Vec<String>,
    diagnostics: Vec<String>,
}

pub fn all(page: &Page<'_>) -> String {
    links(page).entries().map(|(rule, links)| card(page, rule, links)).collect()
}

fn links(page: &Page<'_>) -> IdVec<RuleId, Links> {
    let mut links = page.grammar.rules.map(|_| Links::default());
    for (user, rule) in page.grammar.rules.entries() {
        for item in rule.all_items() {
            if let ItemKind::Rule { rule, .. } = item.kind
                && links[rule].users.last() != Some(&user)
            {
                links[rule].users.push(user);
            }
        }
    }
    for row in page.tabled.nonterminals.iter().filter(|it| !it.is_helper) {
        let link = || format!("<a href=\"#row-{}\">Predictive table</a>", row.nonterminal.0);
        links[row.rule].table.get_or_insert_with(link);
    }
    for (number, step) in (1..).zip(&page.steps) {
        let link = format!("<a href=\"#rewrite-{number}\">{}</a>", prose(&step.title));
        step.rules.iter().for_each(|&rule| links[rule].rewrites.push(link.clone()));
    }
    for Described { at, method, .. } in page.decisions.iter().filter(|it| !it.details.is_empty()) {
        let (id, name) = (at.nonterminal.0, escaped(page.tabled.name(at.nonterminal)));
        let link = format!("<a href=\"#decision-{id}\"><code>{name}</code>: {method}</a>");
        links[at.rule].decisions.push(link);
    }
    for (number, diagnostic) in (1..).zip(&page.checked.diagnostics) {
        let link = format!(
            "<a class=\"alert\" href=\"#diagnostic-{number}\">{}</a>",
            prose(&diagnostic.message)
        );
        page.rules_of(diagnostic)
            .iter()
            .for_each(|&rule| links[rule].diagnostics.push(link.clone()));
    }
    links
}

fn card(page: &Page<'_>, id: RuleId, links: &Links) -> String {
    let (grammar, rule) = (page.grammar, &page.grammar.rules[id]);
    let is_nullable = page.written.sets.nullable[page.written.body(id)];
    let badges = [
        (rule.public, "entry point"),
        (is_nullable, "nullable"),
        (rule.ordered, "ordered"),
        (rule.direct_operands, "direct_operands"),
        (rule.inline, "inline"),
    ];
    let badges = badges
        .iter()
        .filter(|it| it.0)
        .map(|(_, text)| format!("<span class=\"badge\">{text}</span>"));
    let display =
        rule.display.iter().map(|it| format!("<span class=\"aside\">{}</span>", escaped(it)));
    format!(
        "<article id=\"{}\">\n<h3>{}</h3>\n{}<div class=\"diagram\">{}</div>\n<pre>{}</pre>\n\
         <dl>\n{}</dl>\n<details><summary>Transition diagram</summary>\
         <div class=\"diagram\">{}</div></details>\n</article>\n",
        rule_id(grammar, id),
        spaced([rule_link(grammar, id)].into_iter().chain(badges).chain(display)),
        html::docs(&rule.docs),
        railroad::svg(grammar, rule),
        escaped(&Printed::written(grammar, id).to_string()),
        facts(page, id, links),
        transitions::svg(grammar, rule),
    )
}

fn facts(page: &Page<'_>, id: RuleId, links: &Links) -> String {
    let (grammar, rule) = (page.grammar, &page.grammar.rules[id]);
    let (sets, body) = (&page.sets, page.written.body(id));
    let related = links.diagnostics.iter().chain(&links.rewrites).chain(&links.table);
    let template = templates::written(page.source, rule);
    let facts = [
        (
            "Template",
            template.map_or_else(String::new, |it| format!("<pre>{}</pre>", escaped(&it))),
        ),
        ("First", html::tokens(grammar, &sets.first[body])),
        ("Follow", html::tokens(grammar, &sets.follow[body])),
        (
            "Greedy",
            spaced(
                grammar
                    .soft
                    .written(&rule.greedy)
                    .iter()
                    .map(|&(token, _)| html::token(grammar, token)),
            ),
        ),
        ("Precedence", precedence(page, rule)),
        ("Decisions", links.decisions.join(" · ")),
        ("Used by", spaced(links.users.iter().map(|&user| rule_link(grammar, user)))),
        ("See", related.cloned().collect::<Vec<_>>().join(" · ")),
    ];
    let filled = facts.iter().filter(|(_, html)| !html.is_empty());
    filled.map(|(title, html)| format!("<dt>{title}</dt><dd>{html}</dd>\n")).collect()
}

fn precedence(page: &Page<'_>, rule: &Rule) -> String {
    let Some(block) = &rule.precedence else { return String::new() };
    let levels = block.levels.iter().map(|level| {
        let operators = page.grammar.soft.written(&level.operators);
        let operators = operators.iter().map(|&(token, _)| html::token(page.grammar, token));
        let names = level.names.iter().map(|name| match &name.helpers[..] {
            helpers @ [_, ..] => spaced(helpers.iter().map(|&it| rule_link(page.grammar, it))),
            [] => format!("<code>{}</code>", html::escaped(&name.text)),
        });
        format!(
            "<li><span class=\"fixity\">{}</span> {}</li>",
            level.fixity.keyword(),
            spaced(operators.chain(names))
        )
    });
    format!("<ol>{}</ol>", levels.collect::<String>())
}
