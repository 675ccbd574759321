//! How each choice is decided.

use super::Page;
use super::html::{escaped, rule_link};
use crate::explain::decisions::Described;

pub fn html(page: &Page<'_>) -> String {
    if page.decisions.is_empty() {
        return String::new();
    }
    let row = |Described { at, place, method, between, details }: &Described| {
        let details =
            details.iter().map(|it| format!("<div class=\"aside\">{}</div>", escaped(it)));
        format!(
            "<tr id=\"decision-{id}\"><th><a class=\"rule\" href=\"#row-{id}\">{}</a></th>\
             <th>{} {place}</th><td class=\"method\">{method}</td>\
             <td><code>{}</code>{}</td></tr>\n",
            escaped(page.tabled.name(at.nonterminal)),
            rule_link(page.grammar, at.rule),
            escaped(between),
            details.collect::<String>(),
            id = at.nonterminal.0,
        )
    };
    format!(
        "<p>What each decision of the parser needs, with the line of the choice that it makes.</p>\n\
         <div class=\"scroll\"><table class=\"decisions\">\n<thead><tr><th>At</th><th>Rule</th>\
         <th>Decided by</th><th>Between</th></tr></thead>\n<tbody>\n{}</tbody></table></div>\n",
        page.decisions.iter().map(row).collect::<String>(),
    )
}
