//! Keeps counted repetitions within bounds, since the analysis sees each of their turns written out.

use ll_gen_grammar::{Count, Grammar, Item, ItemKind};

use super::symbols::placeholder;
use crate::diagnostic::{Code, Diagnostics};

const MOST_TURNS: usize = 256;
/// The most items in one counted repetition, with the counts inside it written out too.
const MOST_ITEMS: usize = 4_096;
/// The same for all of a grammar's.
const MOST_ITEMS_IN_ALL: usize = 100_000;

/// Reports each repetition that is too large, and puts a placeholder in its place.
pub fn check(grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    let (mut rules, mut total) = (std::mem::take(&mut grammar.rules), 0);
    let mut pending: Vec<&mut Item> = Vec::new();
    for alternative in rules.iter_mut().flat_map(|rule| &mut rule.alternatives).rev() {
        pending.extend(alternative.items.iter_mut().rev());
    }
    while let Some(item) = pending.pop() {
        if turns(item) == 1 {
            pending.extend(item.children_mut().into_iter().rev());
            continue;
        }
        let (size, most_turns) = measure(item);
        let mut help = "move what is repeated to a rule of its own";
        let message = if most_turns > MOST_TURNS {
            help = "write `*` or `+`, and check the length in an action";
            format!("a count here is above the limit of {MOST_TURNS}")
        } else if size > MOST_ITEMS {
            format!("written out, this has more than the limit of {MOST_ITEMS} items")
        } else if total + size > MOST_ITEMS_IN_ALL {
            format!("written out, all counts have more than the limit of {MOST_ITEMS_IN_ALL} items")
        } else {
            total += size;
            continue;
        };
        diagnostics.report(Code::Limit, item.loc, message).help(help);
        item.kind = ItemKind::Token { token: placeholder(grammar, None, item.loc), quoted: false };
    }
    grammar.rules = rules;
}

/// How many times what is inside the item is written out.
fn turns(item: &Item) -> usize {
    match item.kind {
        ItemKind::Repeat { count: Count { min, max }, .. } => max.unwrap_or(min).max(1),
        _ => 1,
    }
}

/// How many innermost items it has when written out, and its largest count.
fn measure(item: &Item) -> (usize, usize) {
    let (mut size, mut most_turns) = (0_usize, turns(item));
    for child in item.children() {
        let (own, turns) = measure(child);
        (size, most_turns) = (size.saturating_add(own), most_turns.max(turns));
    }
    (size.max(1).saturating_mul(turns(item)), most_turns)
}
