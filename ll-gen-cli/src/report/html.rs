//! Text as HTML. Whatever comes from a grammar goes through [`escaped`], so that it stays text.

use ll_gen_codegen::grammar::{Grammar, Rule, RuleId, TokenId, TokenSet};

use crate::bnf::in_order;

/// Fit for an element or a quoted attribute, in HTML or SVG.
pub fn escaped(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => html += "&amp;",
            '<' => html += "&lt;",
            '>' => html += "&gt;",
            '"' => html += "&quot;",
            '\n' | '\t' => html.push(character),
            _ if character.is_control() => html.extend(character.escape_debug()),
            _ => html.push(character),
        }
    }
    html
}

/// A sentence whose backquoted pieces are code.
pub fn prose(text: &str) -> String {
    let pieces: Vec<&str> = text.split('`').collect();
    if pieces.len().is_multiple_of(2) {
        return escaped(text);
    }
    let piece = |(index, piece): (usize, &&str)| match index % 2 {
        0 => escaped(piece),
        _ => format!("<code>{}</code>", escaped(piece)),
    };
    pieces.iter().enumerate().map(piece).collect()
}

/// Doc comments: paragraphs, backquotes and fenced blocks. All other Markdown stays as typed.
pub fn docs(comments: &[String]) -> String {
    let lines = comments.iter().flat_map(|comment| comment.split('\n'));
    let lines: Vec<&str> = lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    let block = |(index, lines): (usize, &[&str])| match index % 2 {
        0 => (lines.split(|line| line.trim().is_empty()).filter(|lines| !lines.is_empty()))
            .map(|paragraph| format!("<p class=\"docs\">{}</p>\n", prose(&paragraph.join("\n"))))
            .collect(),
        _ => format!("<pre>{}</pre>\n", escaped(&lines.join("\n"))),
    };
    lines.split(|line| line.trim_start().starts_with("```")).enumerate().map(block).collect()
}

/// Names are identifiers, so they need no escaping in an id or a link.
pub fn rule_id(grammar: &Grammar, rule: RuleId) -> String {
    match &grammar.rules[rule] {
        Rule { name, instance: None, .. } => format!("rule-{name}"),
        Rule { name, kind, .. } => format!("rule-{name}-{}", 1 + rule.0 - kind.0),
    }
}

/// Only a token with a name has a place of its own on the page.
pub fn token_id(grammar: &Grammar, token: TokenId) -> Option<String> {
    Some(format!("token-{}", grammar.tokens[token].name.as_ref()?))
}

pub fn rule_link(grammar: &Grammar, rule: RuleId) -> String {
    let name = escaped(&grammar.rule_name(rule));
    format!("<a class=\"rule\" href=\"#{}\">{name}</a>", rule_id(grammar, rule))
}

pub fn token(grammar: &Grammar, token: TokenId) -> String {
    let name = escaped(&grammar.spell_token(token));
    match token_id(grammar, token) {
        Some(id) => format!("<a class=\"token\" href=\"#{id}\">{name}</a>"),
        None => format!("<span class=\"token\">{name}</span>"),
    }
}

pub fn tokens(grammar: &Grammar, tokens: &TokenSet) -> String {
    spaced(in_order(tokens).map(|id| token(grammar, id)))
}

pub fn spaced(pieces: impl IntoIterator<Item = String>) -> String {
    pieces.into_iter().collect::<Vec<_>>().join(" ")
}
