//! Which rules are greedy for which tokens. A rule that is used only at the very end of rules that
//! are greedy for a token is so too.

use std::collections::BTreeSet;

use crate::Grammar;
use crate::grammar::{Alternative, Item, ItemKind, Token};

/// By rule.
pub fn greedy_tokens(grammar: &Grammar) -> Vec<BTreeSet<Token>> {
    let all: BTreeSet<Token> = grammar.rules.iter().flat_map(|rule| rule.greedy.clone()).collect();
    let mut uses = Vec::new();
    for (index, rule) in grammar.rules.iter().enumerate() {
        uses.extend(rule.public.then_some((index, None)));
        find_uses(&rule.alternatives, Some(index), &mut uses);
    }
    let mut tokens = vec![all; grammar.rules.len()];
    loop {
        let before = tokens.clone();
        for &(rule, ends) in &uses {
            let is_inherited = |token| ends.is_some_and(|user| before[user].contains(&token));
            tokens[rule].retain(|&it| grammar.rules[rule].greedy.contains(&it) || is_inherited(it));
        }
        if tokens == before {
            return tokens;
        }
    }
}

/// Adds each rule that is used, with the rule that ends there.
fn find_uses(
    alternatives: &[Alternative],
    ends: Option<usize>,
    uses: &mut Vec<(usize, Option<usize>)>,
) {
    for Alternative { items, .. } in alternatives {
        let last = items
            .iter()
            .rposition(|item| !matches!(item.kind, ItemKind::Do(_)) && !item.is_predicate());
        for (index, item) in items.iter().enumerate() {
            find_uses_in(item, ends.filter(|_| Some(index) == last), uses);
        }
    }
}

fn find_uses_in(item: &Item, ends: Option<usize>, uses: &mut Vec<(usize, Option<usize>)>) {
    match &item.kind {
        ItemKind::Rule(rule, _) => uses.push((*rule, ends)),
        ItemKind::Group(group) => find_uses(group, ends, uses),
        ItemKind::Optional(item) => find_uses_in(item, ends, uses),
        ItemKind::Repeat { item, .. } | ItemKind::Predicate { item, .. } => {
            find_uses_in(item, None, uses);
        }
        ItemKind::Token(_) | ItemKind::Any(_) | ItemKind::Do(_) => {}
    }
}
