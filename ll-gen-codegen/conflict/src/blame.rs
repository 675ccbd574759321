//! Finds the two alternatives that are at fault where three or more start alike.
//!
//! ```text
//! e = "(" e ")" | "(" e "," e ")" | "(" q ")";
//! ```
//!
//! Factoring runs all three side by side, and when it finds no end it names any two. Here the first
//! two would build together. So each pair gets a trial in which the others start with tokens of
//! their own, and the first pair that still conflicts takes the blame.

use ll_gen_analysis::analyze::{Analysis, Conflict};
use ll_gen_analysis::program::{Origin, StuckReason};
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, Token, TokenId, TokenKind};

use super::trials::{Trials, key};

const MOST_PAIRS: usize = 6;

/// `None` if the conflict names the right two, or there is no telling.
pub fn correct(
    grammar: &Grammar,
    analysis: &Analysis,
    trials: &mut Trials<'_>,
    conflict: &Conflict,
) -> Option<Conflict> {
    conflict.stuck.as_ref().filter(|stuck| stuck.reason == StuckReason::Endless)?;
    let mut rivals = Vec::new();
    for (index, predict) in analysis.decisions[conflict.nonterminal].predict.iter().enumerate() {
        if predict.contains(conflict.tokens[0]) {
            rivals.push(index);
        }
    }
    if rivals.len() < 3 {
        return None;
    }
    let mut pairs = vec![conflict.productions];
    for (index, &first) in rivals.iter().enumerate().take(MOST_PAIRS) {
        for &second in &rivals[index + 1..] {
            if pairs.len() < MOST_PAIRS && (first, second) != conflict.productions {
                pairs.push((first, second));
            }
        }
    }
    let productions = &analysis.program.nonterminals[conflict.nonterminal].productions;
    for pair in pairs {
        if !trials.has_budget() {
            break;
        }
        let mut changed = grammar.clone();
        for &other in &rivals {
            if other != pair.0 && other != pair.1 {
                set_apart(&mut changed, productions[other].origin)?;
            }
        }
        let mut blamed = Conflict { productions: pair, ..conflict.clone() };
        let (wanted, after) = (key(analysis, &blamed), trials.run(&changed)?.analysis);
        if let Some(found) = after.conflicts.iter().find(|it| key(&after, it) == wanted) {
            // The new tokens mean nothing in the real grammar.
            let is_real = |token: &&TokenId| (token.0 as usize) < grammar.tokens.len();
            blamed.tokens = found.tokens.iter().take_while(is_real).copied().collect();
            return (pair != conflict.productions && !blamed.tokens.is_empty()).then_some(blamed);
        }
    }
    None
}

/// Puts a new token in front of the alternative at `origin`. `None` if no alternative is there.
fn set_apart(grammar: &mut Grammar, origin: Origin) -> Option<()> {
    let (loc, kind) = (origin.loc, TokenKind::BuiltIn);
    let new = Token { name: None, kind, skip: false, display: None, docs: Vec::new(), loc };
    let kind = ItemKind::Token { token: grammar.tokens.push(new), quoted: false };
    let mut alternatives: Vec<&mut Alternative> = Vec::new();
    let mut items: Vec<&mut Item> = Vec::new();
    alternatives.extend(&mut grammar.rules[origin.rule].alternatives);
    loop {
        if let Some(alternative) = alternatives.pop() {
            if alternative.loc == loc {
                alternative.items.insert(0, Item { kind, value: None, span: None, tag: 0, loc });
                return Some(());
            }
            items.extend(&mut alternative.items);
            continue;
        }
        let item = items.pop()?;
        match item {
            Item { kind: ItemKind::Group(group), .. } => alternatives.extend(group),
            _ => items.append(&mut item.children_mut()),
        }
    }
}
