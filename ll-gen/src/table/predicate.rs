//! The automata of `&x` and `!x`, which read up to eight tokens.

use super::{Syntax, TokenBits, TokenRanges, number, range};

/// What a predicate makes of one more token.
#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    Holds,
    Fails,
    /// It needs the token after, in this state.
    State(u32),
}

impl Syntax<'_> {
    pub(crate) fn predicate_after(&self, state: u32, token: u16) -> Outcome {
        let row = &self.predicates[state as usize];
        let mut target = number(row, 2);
        for edge in &self.edges[range(row, 0)] {
            if TokenRanges(&self.sets[range(edge, 0)]).holds(token) {
                target = number(edge, 2);
            }
        }
        match target {
            0 => Outcome::Holds,
            1 => Outcome::Fails,
            _ => Outcome::State(target - 2),
        }
    }

    /// Runs a predicate from `state`. `token` gives the token that lies so many places ahead.
    pub(crate) fn predicate_holds(
        &self,
        mut state: u32,
        token: &mut dyn FnMut(usize) -> u16,
    ) -> bool {
        let mut ahead = 0;
        loop {
            match self.predicate_after(state, token(ahead)) {
                Outcome::Holds => return true,
                Outcome::Fails => return false,
                Outcome::State(next) => (state, ahead) = (next, ahead + 1),
            }
        }
    }

    /// Adds the tokens that the predicate names in this state. A contextual lexer has to know them.
    pub(crate) fn add_predicate_tokens(&self, state: u32, tokens: &mut TokenBits) {
        for edge in &self.edges[range(&self.predicates[state as usize], 0)] {
            TokenRanges(&self.sets[range(edge, 0)]).add_to(tokens);
        }
    }
}
