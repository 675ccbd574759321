//! The stretch of tokens that the predictive parser has at hand.

use alloc::vec::Vec;

use crate::lexer::END;
use crate::span::Span;

/// Tokens are numbered from the first that was fed.
#[derive(Default)]
pub(crate) struct Window {
    /// The number of the first that is still here.
    pub(crate) first: usize,
    pub(crate) tokens: Vec<u16>,
    pub(crate) spans: Vec<Span>,
}

/// Where tokens come from.
pub(crate) trait Feed {
    /// Adds at least one token. It is not called again once it has added `END`.
    fn fill(&mut self, window: &mut Window);
}

impl Window {
    #[inline]
    pub(crate) fn push(&mut self, token: u16, span: Span) {
        self.tokens.push(token);
        self.spans.push(span);
    }

    /// The number of the first token that is yet to come.
    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.first + self.tokens.len()
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.tokens.last() == Some(&END)
    }

    /// The token with this number. Past the last there is `END`.
    #[inline]
    pub(super) fn token(&mut self, number: usize, feed: &mut dyn Feed) -> u16 {
        while number >= self.end() {
            if self.is_complete() {
                return END;
            }
            feed.fill(self);
        }
        self.tokens[number - self.first]
    }

    /// Forgets the tokens before this number, unless more than those would have to be moved.
    pub(super) fn release(&mut self, number: usize) {
        let count = number - self.first;
        if count < self.tokens.len() && 2 * count >= self.tokens.len() {
            self.tokens.drain(..count);
            self.spans.drain(..count);
            self.first = number;
        }
    }
}
