//! The recognizer's moves, for tools that show a parse or build its tree without generated code.

use alloc::vec::Vec;

use super::list::List;
use super::state::State;
use super::syntax::{Step, Syntax};
use crate::Span;

/// A step of a leftmost derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Replaces the leftmost part by one of its arms. Both are numbered as in the generator.
    Expand { nonterminal: u32, production: usize },
    /// Consumes the next token.
    Match { token: u16 },
}

impl Syntax<'_> {
    /// The leftmost derivation of `tokens`, which end with `END`, and so does the derivation.
    /// If they are no sentence, it is one derivation of the tokens before the error.
    pub fn derive(&self, entry: usize, tokens: impl IntoIterator<Item = u16>) -> Vec<Move> {
        let mut state: State<List<(u32, usize)>> = State::start(self, entry);
        for token in tokens {
            let Some(next) = state.advance(self, token, Span::default()) else { break };
            state = next;
        }
        let as_move = |&(at, arm): &(u32, usize)| match self.step(at) {
            Step::Part { part, .. } => Some(Move::Expand { nonterminal: part, production: arm }),
            Step::Token { token, .. } => Some(Move::Match { token }),
            Step::Return => None,
        };
        let trail = state.trails().take(1).flat_map(List::iter);
        let mut moves: Vec<Move> = trail.filter_map(as_move).collect();
        moves.reverse();
        moves
    }
}
