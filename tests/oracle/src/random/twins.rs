//! Makes choices that no fixed lookahead decides.

use crate::grammar::{Item, ItemKind, Rule};
use crate::{Grammar, Rng};

/// Adds a copy of all rules in which a few tokens differ, and an entry point that has to choose
/// between the two. What tells them apart comes after them, or lies inside them, or is missing.
pub fn add(grammar: &mut Grammar, rng: &mut Rng) {
    let (count, alphabet) = (grammar.rules.len(), grammar.tokens());
    let changes = *rng.pick(&[0, 10, 25]);
    let mut twins = grammar.rules.clone();
    for twin in &mut twins {
        let changes = if grammar.rules[0].precedence.is_empty() { changes } else { 0 };
        twin.change_items(&mut |item| match &mut item.kind {
            ItemKind::Rule(rule, _) => *rule += count,
            ItemKind::Token(token) if rng.percent(changes) => *token = b'z',
            _ => {}
        });
        twin.public = false;
    }
    let entry = *rng.pick(&grammar.entries());
    let mut ways = [entry, entry + count].map(|rule| vec![Item::rule(rule)]);
    if rng.percent(75) {
        ways[0].push(Item::token(*rng.pick(&alphabet)));
        ways[1].push(Item::token(b'z'));
    }
    let mut choice = vec![Item::group(ways)];
    if rng.percent(30) {
        choice.push(Item::group([vec![Item::token(b'y'), Item::rule(2 * count)]]).optional());
    }
    grammar.rules.append(&mut twins);
    grammar.rules.push(Rule { alternatives: vec![choice.into()], public: true, ..Rule::default() });
    for rule in 0..count {
        grammar.rules[rule].public &= rule == entry && rng.percent(20);
    }
}
