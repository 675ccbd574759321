//! `&x` and `!x`, as automata over the next few tokens.

use crate::{TokenId, TokenSet, id};

/// The most tokens that a predicate may read.
pub const MAX_PREDICATE_LENGTH: usize = 8;

id!(
    /// A state of a predicate's automaton. A predicate goes by the state that it starts in.
    pub PredicateId
);

/// What a predicate makes of one more token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Holds,
    Fails,
    /// It needs the token after, in this state.
    Open(PredicateId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    /// The tokens that `x` can have here, in sets that do not overlap.
    pub edges: Vec<(TokenSet, Verdict)>,
    /// For any other token, the end of input included. It is never `Open`.
    pub otherwise: Verdict,
    /// All the tokens of the grammar on which it fails at once. Lowering fills this in, since
    /// tokens may be added until then.
    pub refused: TokenSet,
    /// The most tokens that it reads from here on.
    pub depth: usize,
}

impl Predicate {
    pub fn after(&self, token: TokenId) -> Verdict {
        for (tokens, verdict) in &self.edges {
            if tokens.contains(token) {
                return *verdict;
            }
        }
        self.otherwise
    }
}
