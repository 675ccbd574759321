//! The recognizer's moves, for tools that show a parse or build its tree without generated code.

use alloc::vec::Vec;

use super::state::ParseState;
use super::syntax::{Step, Syntax};

/// A step of a leftmost derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Replaces the leftmost nonterminal by one of its productions. Both are numbered as in the
    /// generator.
    Expand { nonterminal: u32, production: usize },
    /// Consumes the next token.
    Match { token: u16 },
}

impl Syntax<'_> {
    /// The leftmost derivation of `tokens`, which end with `END`, and so does the derivation.
    /// If they are no sentence, it is one derivation of the tokens before the error.
    pub fn derive(&self, entry: usize, tokens: impl IntoIterator<Item = u16>) -> Vec<Move> {
        let mut moves = Vec::new();
        for (at, production) in ParseState::derivation(self, entry, &Vec::from_iter(tokens)) {
            match self.step(at) {
                Step::Nonterminal { nonterminal, .. } => {
                    moves.push(Move::Expand { nonterminal, production })
                }
                Step::Token { token, .. } => moves.push(Move::Match { token }),
                Step::Return => {}
            }
        }
        moves
    }
}
