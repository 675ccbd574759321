//! Reading the token at one place for several states, as recovery does while it skips input.

use super::{InputToken, Recognizer};
use crate::table::TokenBits;

/// The tokens at one place. In a contextual grammar they differ with what is allowed.
pub(crate) struct Readings {
    place: usize,
    longest: InputToken,
}

impl Readings {
    pub(crate) fn new(recognizer: &mut Recognizer<'_>, place: usize) -> Self {
        Self { place, longest: recognizer.input.read(place, None) }
    }

    /// The token that a state which allows these tokens would see.
    pub(crate) fn among(
        &mut self,
        recognizer: &mut Recognizer<'_>,
        allowed: &TokenBits,
    ) -> InputToken {
        if !recognizer.syntax.is_contextual() {
            return self.longest;
        }
        let token = recognizer.input.read(self.place, Some(allowed.clone()));
        if token.next > self.longest.next {
            self.longest = token;
        }
        token
    }

    /// The one to skip. It passes all the text that was read, so that skipping stays linear.
    pub(crate) fn longest(&self) -> InputToken {
        self.longest
    }
}
