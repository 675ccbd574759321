//! Warns of rules and tokens that are never used.

use ll_gen_grammar::{Grammar, ItemKind, TokenId};

use crate::diagnostic::{Code, Diagnostics};

pub fn lint(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    super::case::lint(grammar, diagnostics);
    let mut reached = grammar.reachable();
    for (id, rule) in grammar.rules.entries() {
        reached[rule.kind] |= reached[id];
    }
    for (_, rule) in grammar.rules.entries().filter(|&(id, rule)| rule.kind == id && !reached[id]) {
        diagnostics
            .report(
                Code::UnreachableRule,
                rule.loc,
                format!("no `pub` rule leads to `{}`", rule.name),
            )
            .help("use it, make it `pub`, or put `#[allow(unreachable_rule)]` on it");
    }

    let mut used = grammar.tokens.map(|token| token.skip);
    for token in grammar.in_templates.iter() {
        used[token] = true;
    }
    for item in grammar.rules.iter().flat_map(|rule| rule.all_items()) {
        match &item.kind {
            ItemKind::Token { token, .. } => used[*token] = true,
            ItemKind::Any { tokens, .. } => tokens.iter().for_each(|token| used[token] = true),
            _ => {}
        }
    }
    for (id, token) in
        grammar.tokens.entries().filter(|&(id, _)| id > TokenId::INVALID && !used[id])
    {
        diagnostics
            .report(
                Code::UnusedToken,
                token.loc,
                format!("no rule uses `{}`", grammar.spell_token(id)),
            )
            .help("use it, remove it, or put `#[allow(unused_token)]` on it to keep it reserved");
    }
}
