//! The predictive table: a grid where that can be read, and otherwise a list for each rule.

use ll_gen_codegen::grammar::TokenSet;
use ll_gen_codegen::program::{NonterminalId, Step};

use super::Page;
use super::html::{self, escaped, rule_id, spaced};
use crate::bnf::{EMPTY, Nonterminal, in_order};
use crate::table::{Entry, Row};

const MOST_COLUMNS: usize = 8;
const SYNC: &str = "<td class=\"sync\">sync</td>";

pub fn html(page: &Page<'_>) -> String {
    let body = match page.table.columns().filter(|tokens| tokens.len() <= MOST_COLUMNS) {
        Some(tokens) => grid(page, &tokens),
        None => list(page),
    };
    format!(
        "<p>Which production the parser takes on which lookahead{}: {}. Helpers stand for groups, \
         options and loops. A <em>sync</em> token can follow the rule, but not start it.</p>\n\
         <div class=\"scroll\">{body}</div>\n",
        if page.steps.is_empty() { "" } else { ", after the rewrites" },
        page.table.summary(),
    )
}

fn grid(page: &Page<'_>, tokens: &TokenSet) -> String {
    let heads = in_order(tokens).map(|it| format!("<th>{}</th>", html::token(page.grammar, it)));
    let row = |(row, nonterminal): (&Row, &Nonterminal)| {
        let cell = |token| match row.entry_for(token) {
            Some(entry) => productions(page, row, entry),
            None if row.sync.contains(token) => SYNC.to_owned(),
            None => "<td></td>".to_owned(),
        };
        let cells: String = in_order(tokens).map(cell).collect();
        format!(
            "<tr id=\"row-{}\"><th>{}</th>{cells}</tr>\n",
            row.nonterminal.0,
            name(page, nonterminal)
        )
    };
    let rows: String = page.table.rows.iter().zip(&page.tabled.nonterminals).map(row).collect();
    format!(
        "<table class=\"grid\">\n<tr><th></th>{}</tr>\n{rows}</table>",
        heads.collect::<String>()
    )
}

fn list(page: &Page<'_>) -> String {
    let group = |(row, nonterminal): (&Row, &Nonterminal)| {
        let entry = |entry: &Entry| {
            let sets: Vec<_> =
                entry.lookahead.iter().map(|it| html::tokens(page.grammar, it)).collect();
            format!("<td>{}</td>{}", sets.join(" <em>then</em> "), productions(page, row, entry))
        };
        let mut lines: Vec<String> = row.entries.iter().map(entry).collect();
        let sync =
            || format!("<td class=\"faint\">{}</td>{SYNC}", html::tokens(page.grammar, &row.sync));
        lines.extend((!row.sync.is_empty()).then(sync));
        format!(
            "<tbody id=\"row-{}\"><tr><th rowspan=\"{}\">{}</th>{}</tr></tbody>\n",
            row.nonterminal.0,
            lines.len().max(1),
            name(page, nonterminal),
            lines.join("</tr>\n<tr>"),
        )
    };
    let groups: String = page.table.rows.iter().zip(&page.tabled.nonterminals).map(group).collect();
    let head = "<thead><tr><th>Rule</th><th>Lookahead</th><th>Production</th></tr></thead>";
    format!("<table class=\"list\">\n{head}\n{groups}</table>")
}

fn name(page: &Page<'_>, &Nonterminal { nonterminal, rule, .. }: &Nonterminal) -> String {
    let name = escaped(page.tabled.name(nonterminal));
    format!("<a class=\"rule\" href=\"#{}\">{name}</a>", rule_id(page.grammar, rule))
}

fn productions(page: &Page<'_>, row: &Row, entry: &Entry) -> String {
    let class = match entry.is_clash() {
        true => "production clash",
        false if entry.scans => "production scan",
        false => "production",
    };
    let lines = entry
        .productions
        .iter()
        .map(|&production| format!("<div>{}</div>", right_side(page, row.nonterminal, production)));
    format!("<td class=\"{class}\">{}</td>", lines.collect::<String>())
}

fn right_side(page: &Page<'_>, nonterminal: NonterminalId, production: usize) -> String {
    let bnf = &page.tabled;
    let symbol = |step: &Step| {
        if let Step::Token { token, .. } = step {
            return Some(html::token(page.grammar, *token));
        }
        if step.predicate().is_some() {
            return Some(escaped(&bnf.spell_step(step)?).to_string());
        }
        let row = bnf.shown_as(bnf.program.symbol(step)?.nonterminal()?).0;
        Some(format!(
            "<a class=\"rule\" href=\"#row-{row}\">{}</a>",
            escaped(&bnf.spell_step(step)?)
        ))
    };
    let symbols = spaced(
        bnf.program.nonterminals[nonterminal].productions[production]
            .steps
            .iter()
            .filter_map(symbol),
    );
    if symbols.is_empty() { EMPTY.to_owned() } else { symbols }
}
