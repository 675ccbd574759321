//! How a cursor hands its tokens to a [`Builder`]. A queued token is a leaf at once.

use alloc::vec;
use alloc::vec::Vec;

use super::{Builder, Leaf};
use crate::context::Sink;
use crate::lexer::{END, Lexicon};
use crate::recognizer::Stretch;
use crate::span::Span;
use crate::table::Syntax;

impl Builder {
    /// The tokens and skips that a parse has left, if it had no modes and renamed no token. Tags are
    /// multiples of `kinds`.
    pub(crate) fn into_stretch(
        self,
        kinds: u16,
        syntax: &Syntax<'_>,
        lexicon: &Lexicon<'_>,
    ) -> Stretch {
        let mut is_token = Vec::new();
        for token in 0..syntax.token_count() as u16 {
            is_token.push(token != END && !lexicon.is_skip(token));
        }
        let length = self.leaves.len() + 1;
        let (mut lexemes, mut tokens, mut count) = (vec![(0, END); length], vec![0; length], 0);
        for (index, &Leaf { end, kind }) in self.leaves.iter().enumerate() {
            let kind = if kind < kinds { kind } else { kind % kinds };
            (lexemes[index + 1], tokens[count]) = ((end, kind), index as u32 + 1);
            count += usize::from(is_token[usize::from(kind)]);
        }
        tokens.truncate(count);
        lexemes.truncate(tokens.last().map_or(1, |&last| last as usize + 1));
        Stretch { lexemes, tokens, ..Stretch::default() }
    }
}

impl Sink for Builder {
    /// The index of the leaf. For the end of input, that is past the last.
    type Place = u32;

    const HAS_VALUES: bool = false;

    #[inline]
    fn token(&mut self, token: u16, end: usize) {
        self.token(token, end);
    }

    #[inline]
    fn skip(&mut self, token: u16, end: usize) {
        self.skip(token, end);
    }

    #[inline]
    fn queue(&mut self, token: u16, span: Span) -> u32 {
        let place = self.leaves.len() as u32;
        if token != END {
            self.skip(token, span.end);
        }
        place
    }

    #[inline]
    fn insert(&mut self, index: usize, token: u16, span: Span) -> u32 {
        let mut moved = Leaf { end: span.end as u32, kind: token };
        for leaf in &mut self.leaves[index..] {
            moved = core::mem::replace(leaf, moved);
        }
        self.leaves.push(moved);
        index as u32
    }

    #[inline]
    fn count(&self) -> usize {
        self.leaves.len()
    }

    #[inline]
    fn truncate(&mut self, count: usize) {
        self.leaves.truncate(count);
    }

    #[inline]
    fn arrive(&mut self, place: u32, has_taken: bool) {
        if has_taken {
            self.solid = self.reached + 1;
        }
        self.reached = place;
    }

    #[inline]
    fn rename(&mut self, token: u16) {
        self.leaves[self.reached as usize].kind = token;
    }

    fn span(&self, place: u32) -> Span {
        let end = |count: usize| {
            self.leaves[..count.min(self.leaves.len())].last().map_or(0, |leaf| leaf.end)
        };
        Span::new(end(place as usize) as usize, end(place as usize + 1) as usize)
    }
}
