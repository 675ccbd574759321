//! The tree over the user's own tokens. The builder saw only those that the parser took. The gaps
//! between tokens become skips here, and the tokens that recovery passed over become error nodes.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Branch, Builder, KindInfo, Leaf, Tree, TreeKind};
use crate::error::Error;
use crate::lexer::{END, ERROR};
use crate::recovery::{RepairedStream, StreamToken};
use crate::span::Span;

/// The leaves of the source so far.
#[derive(Default)]
struct Leaves<'a> {
    /// All of the user's tokens. Their spans are in order and within the source.
    read: &'a [(u16, Span)],
    /// How many of those have a leaf.
    done: usize,
    leaves: Vec<Leaf>,
    errors: Vec<Range<u32>>,
    missing: Vec<u32>,
    at: usize,
}

impl Builder {
    /// Finishes a builder that was given the tokens of `repaired`, or else all that were `read`.
    pub(crate) fn finish_with_gaps<'input, K: TreeKind>(
        mut self,
        read: &[(u16, Span)],
        repaired: Option<&RepairedStream>,
        source: &'input K::Text,
        kinds: &'static [KindInfo<K>],
    ) -> Result<Tree<'input, K>, Error> {
        let (mut all, mut places) = (Leaves { read, ..Leaves::default() }, Vec::new());
        let stream = repaired.map_or(&[][..], RepairedStream::tokens);
        // The first token of the stream from here on that recovery has not inserted.
        let mut next = 0;
        for (number, leaf) in self.leaves.iter().enumerate() {
            places.push(match stream.get(number) {
                Some(token) if token.is_inserted() => {
                    next = next.max(number);
                    while stream.get(next).is_some_and(StreamToken::is_inserted) {
                        next += 1;
                    }
                    all.insert(token, leaf.kind, stream.get(next).map_or(read.len(), |it| it.index))
                }
                Some(token) => all.take(token.index, leaf.kind),
                None => all.take(number, leaf.kind),
            });
        }
        all.finish(source.as_ref().len());
        places.push(all.count()..all.count());
        self.spread(all.leaves, &places);
        Ok(Tree { missing: all.missing, ..self.finish_with_errors(source, kinds, &all.errors)? })
    }
}

impl RepairedStream {
    /// A root with all tokens that were `read` in one error node.
    pub(crate) fn error_tree_with_gaps<'input, K: TreeKind>(
        &self,
        read: &[(u16, Span)],
        source: &'input K::Text,
        kinds: &'static [KindInfo<K>],
    ) -> Tree<'input, K> {
        let mut all = Leaves { read, ..Leaves::default() };
        all.finish(source.as_ref().len());
        let root = Branch::around(0..0, self.root(), 0);
        Tree { is_shapeless: true, ..Tree::new(source, kinds, all.leaves, vec![root], &all.errors) }
    }
}

impl Leaves<'_> {
    fn count(&self) -> u32 {
        self.leaves.len() as u32
    }

    /// Adds a leaf after the gap before it, and returns its place.
    fn push(&mut self, kind: u16, span: Span) -> Range<u32> {
        if self.at < span.start {
            self.leaves.push(Leaf { end: span.start as u32, kind: END });
        }
        self.leaves.push(Leaf { end: span.end as u32, kind });
        self.at = span.end;
        self.count() - 1..self.count()
    }

    /// Adds the token with this index, as a `kind`.
    fn take(&mut self, index: usize, kind: u16) -> Range<u32> {
        self.pass(index, usize::MAX);
        self.done += 1;
        self.push(kind, self.read[index].1)
    }

    /// Adds what recovery has put in before the token with the index `next`.
    fn insert(&mut self, token: &StreamToken, kind: u16, next: usize) -> Range<u32> {
        self.pass(next, token.span.start);
        if let Some(stretch) = (kind == ERROR).then(|| self.pass(next, token.span.end)).flatten() {
            return stretch;
        }
        let latest = self.read.get(self.done).map_or(usize::MAX, |next| next.1.start);
        let place = self.push(kind, Span::empty(token.span.start.min(latest).max(self.at)));
        self.missing.push(place.start);
        place
    }

    /// Makes one error node of the tokens before the index `next` that end by `end`, if there are any.
    fn pass(&mut self, next: usize, end: usize) -> Option<Range<u32>> {
        let mut error: Option<Range<u32>> = None;
        while let Some(&(kind, span)) =
            self.read[..next].get(self.done).filter(|it| it.1.end <= end)
        {
            let place = self.push(kind, span);
            error.get_or_insert(place.clone()).end = place.end;
            self.done += 1;
        }
        self.errors.extend(error.clone());
        error
    }

    fn finish(&mut self, length: usize) {
        self.pass(self.read.len(), usize::MAX);
        if self.at < length {
            self.push(END, Span::new(self.at, length));
        }
    }
}
