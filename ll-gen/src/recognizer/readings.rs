//! Reading the token at one place for several states, as recovery does while it skips input.

use super::input::LONG;
use super::{InputToken, Recognizer};
use crate::context::SharedContext;
use crate::general::ParseState;
use crate::table::TokenBits;

/// The tokens at one place. They differ with the lexer's context, and in a contextual grammar with
/// what is allowed.
pub(crate) struct Readings {
    place: usize,
    to_skip: InputToken,
}

impl Readings {
    /// The token to skip is read in `context`.
    pub(crate) fn new(
        recognizer: &mut Recognizer<'_>,
        context: &SharedContext,
        place: usize,
    ) -> Self {
        Self { place, to_skip: recognizer.input.read(context, place, None, false) }
    }

    /// The token that `state`, which allows these tokens, would see.
    pub(crate) fn among(
        &mut self,
        recognizer: &mut Recognizer<'_>,
        state: &ParseState,
        allowed: &TokenBits,
    ) -> InputToken {
        let has_context = state.context.get().is_some();
        if !recognizer.syntax.is_contextual() && !has_context {
            return self.to_skip;
        }
        let token = recognizer.read_among(state, self.place, Some(allowed.clone()));
        // The text of a string may run over the very token that ends the mistake, so a reading in
        // another mode is preferred only where reading it again and again would be slow.
        let margin = if has_context { LONG } else { 0 };
        if token.span.end > self.to_skip.span.end + margin {
            self.to_skip = token;
        }
        token
    }

    /// It passes nearly all the text that was read, so that skipping stays linear.
    pub(crate) fn to_skip(&self) -> InputToken {
        self.to_skip
    }
}
