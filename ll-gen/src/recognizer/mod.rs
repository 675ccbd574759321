//! The recognizer: a table-driven parser that runs no actions.
//!
//! A generated parser only finds out that its input is bad, which keeps all bookkeeping for
//! errors off its path. The recognizer then reads the input again to say where and why. Its states
//! are values that are cheap to keep, so recovery can try out repairs on it.
//!
//! [`syntax`] reads the grammar's table, [`input`] supplies tokens, [`state`] parses them, and
//! [`diagnosis`] turns a refused token into an error.

mod derivation;
mod diagnosis;
mod input;
mod readings;
mod shared_list;
mod state;
mod syntax;
mod token_bits;

use crate::error::Error;
use crate::lexer::END;
pub use derivation::Move;
pub(crate) use input::InputToken;
pub use input::{Input, Log};
pub(crate) use readings::Readings;
pub(crate) use state::{ParseState, StackChange};
pub use syntax::Syntax;
pub(crate) use token_bits::TokenBits;

/// A grammar and an input.
pub(crate) struct Recognizer<'a> {
    pub(crate) syntax: &'a Syntax<'a>,
    pub(crate) input: Input<'a>,
    max_depth: usize,
    /// Measuring the nesting takes time in the depth of the stack. So it is measured only once
    /// the stack is deeper than this, which then doubles.
    checked_depth: usize,
}

/// Why the recognizer does not take a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Refusal {
    Unexpected,
    /// The generated parser would have passed its depth limit by now.
    TooDeep,
}

impl<'a> Syntax<'a> {
    /// The first syntax error of an input that the generated parser has refused.
    #[cold]
    pub fn diagnose(&'a self, entry: usize, input: Input<'a>) -> Error {
        // The parser got as far as the error within its own limit.
        let mut recognizer = Recognizer::new(self, input, usize::MAX);
        let (mut state, mut place) = (recognizer.start(entry), 0);
        loop {
            let token = recognizer.read(&state, place);
            match recognizer.take(&state, token) {
                Ok(next) if token.token != END => (state, place) = (next, token.next),
                _ => return recognizer.diagnosis(&state, token),
            }
        }
    }
}

impl<'a> Recognizer<'a> {
    pub(crate) fn new(syntax: &'a Syntax<'a>, input: Input<'a>, max_depth: usize) -> Self {
        Self { syntax, input, max_depth, checked_depth: max_depth }
    }

    pub(crate) fn start(&self, entry: usize) -> ParseState {
        ParseState::start(self.syntax, entry)
    }

    /// The token at `place`, as the lexer sees it in this state.
    pub(crate) fn read(&mut self, state: &ParseState, place: usize) -> InputToken {
        let allowed = self.syntax.is_contextual().then(|| state.allowed(self.syntax));
        self.input.read(place, allowed)
    }

    /// The state after `token`. One token can take time in the depth of the stack, so the limit
    /// on depth also keeps the recognizer linear.
    pub(crate) fn take(
        &mut self,
        state: &ParseState,
        token: InputToken,
    ) -> Result<ParseState, Refusal> {
        let next =
            state.advance(self.syntax, token.token, token.span).ok_or(Refusal::Unexpected)?;
        if next.depth() > self.checked_depth {
            // The generated parser counts only some calls, and may be two levels behind.
            if next.nesting(self.syntax).saturating_sub(2) > self.max_depth {
                return Err(Refusal::TooDeep);
            }
            self.checked_depth = next.depth().saturating_mul(2);
        }
        Ok(next)
    }
}
