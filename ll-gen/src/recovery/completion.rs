//! The tokens that recovery inserts.
//!
//! A missing token that has no fixed spelling, such as a name, is a *hole*: it says that something
//! belongs here, and not what. A missing `return` would be code that nobody wrote. So wherever a
//! hole and a literal serve equally well, the hole is taken.

use alloc::vec;
use alloc::vec::Vec;

use crate::general::ParseState;
use crate::lexer::{END, ERROR};
use crate::span::Span;
use crate::table::Syntax;

/// The most states to search for a way around a token that `greedy` gives to an inner rule.
const MAX_SEARCH: usize = 2000;
/// The most tokens in a list item that is inserted whole.
const MAX_ITEM: usize = 8;

/// Tokens to insert, and the state after them.
#[derive(Clone)]
pub(super) struct Insertion {
    pub(super) tokens: Vec<u16>,
    pub(super) state: ParseState,
}

impl Insertion {
    pub(super) fn nothing(state: &ParseState) -> Self {
        Self { tokens: Vec::new(), state: state.clone() }
    }

    pub(super) fn append(&mut self, next: Self) {
        self.tokens.extend_from_slice(&next.tokens);
        self.state = next.state;
    }
}

/// What orders insertions of one token; the least comes first.
pub(super) type Rank = [u64; 4];

/// Each token that may be inserted in a state, in the order of their ranks.
pub(super) fn single_tokens(
    syntax: &Syntax<'_>,
    state: &ParseState,
    rank: &dyn Fn(u16, &ParseState) -> Rank,
) -> Vec<Insertion> {
    let (mut ranks, mut insertions) = (Vec::new(), Vec::new());
    for token in state.asked_for(syntax) {
        if token != END
            && token != ERROR
            && let Some(state) = state.advance(syntax, token, Span::default())
        {
            let rank = rank(token, &state);
            let index = ranks.partition_point(|other| *other <= rank);
            ranks.insert(index, rank);
            insertions.insert(index, Insertion { tokens: vec![token], state });
        }
    }
    insertions
}

fn cheapest_first(syntax: &Syntax<'_>, state: &ParseState) -> Vec<Insertion> {
    single_tokens(syntax, state, &|token, after| {
        [after.cost(syntax), syntax.is_literal(token).into(), 0, 0]
    })
}

/// The fewest tokens that bring the end of a sentence nearer. Nearly always that is one.
pub(super) fn towards_end(syntax: &Syntax<'_>, start: &ParseState) -> Option<Insertion> {
    let mut queue = vec![Insertion::nothing(start)];
    let mut index = 0;
    while index < queue.len() {
        for next in cheapest_first(syntax, &queue[index].state) {
            let mut longer = queue[index].clone();
            longer.append(next);
            if longer.state.cost(syntax) < start.cost(syntax) {
                return Some(longer);
            }
            if queue.len() < MAX_SEARCH {
                queue.push(longer);
            }
        }
        index += 1;
    }
    None
}

/// If an item of a list may start in `start`, and `separator` comes between or after such items,
/// the item with the fewest keywords, and of those the shortest.
pub(super) fn list_item(
    syntax: &Syntax<'_>,
    start: &ParseState,
    separator: u16,
) -> Option<Insertion> {
    let at_start = start.allowed(syntax);
    let size = |item: &Insertion| (keywords(syntax, &item.tokens), item.tokens.len());
    let mut best: Option<Insertion> = None;
    for mut item in cheapest_first(syntax, start) {
        while item.tokens.len() <= MAX_ITEM {
            if let Some(after) = item.state.advance(syntax, separator, Span::default()) {
                // The separator belongs to this list if it leads back to the start of an item.
                let allowed = after.allowed(syntax);
                if allowed.holds(item.tokens[0]) && allowed.is_subset_of(&at_start) {
                    if best.as_ref().is_none_or(|best| size(&item) < size(best)) {
                        best = Some(item);
                    }
                    break;
                }
            }
            if item.state.cost(syntax) <= start.cost(syntax) {
                break;
            }
            let Some(next) = towards_end(syntax, &item.state) else { break };
            item.append(next);
        }
    }
    best
}

/// How many of the tokens are literal words.
pub(super) fn keywords(syntax: &Syntax<'_>, tokens: &[u16]) -> usize {
    let mut count = 0;
    for &token in tokens {
        count += usize::from(syntax.is_literal(token) && !syntax.is_sign(token));
    }
    count
}
