//! What is told of the tokens and skips of an input: a tree's builder, or nothing.

use crate::span::Span;

/// Without a [`Queue`](super::Queue), a sink hears of each token as the parser takes it. With one it
/// hears of tokens as they are lexed, and later of how far the parser has come.
pub trait Sink {
    /// What a queue keeps of each token, beside its kind.
    type Place: Copy + Default;

    /// Whether rule functions may ask for spans and texts.
    const HAS_VALUES: bool;

    fn token(&mut self, _token: u16, _end: usize) {}
    fn skip(&mut self, _token: u16, _end: usize) {}

    /// Adds a token that the parser has not come to.
    fn queue(&mut self, token: u16, span: Span) -> Self::Place;

    /// The same, before the skips from `index` on.
    fn insert(&mut self, _index: usize, token: u16, span: Span) -> Self::Place {
        self.queue(token, span)
    }

    /// How many tokens and skips it has.
    fn count(&self) -> usize {
        0
    }

    fn truncate(&mut self, _count: usize) {}

    /// Notes that the parser has come to this token, and whether it has taken the one before.
    fn arrive(&mut self, _place: Self::Place, _has_taken: bool) {}

    /// Gives the token that the parser has come to another kind.
    fn rename(&mut self, _token: u16) {}

    fn span(&self, place: Self::Place) -> Span;
}

impl Sink for () {
    type Place = Span;

    const HAS_VALUES: bool = true;

    #[inline]
    fn queue(&mut self, _: u16, span: Span) -> Span {
        span
    }

    #[inline]
    fn span(&self, place: Span) -> Span {
        place
    }
}
