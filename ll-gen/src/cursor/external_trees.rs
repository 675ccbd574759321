//! The cursor over the user's own lexer, under `#[tree]`.

use alloc::format;
use alloc::string::String;

use super::external::{External, Observer, Stream};
use super::language::Text;
use super::{Entry, Numbered, Result};
use crate::error::{Error, Position};
use crate::recovered::Recovered;
use crate::span::Span;
use crate::tree::{Builder, Checkpoint, KindInfo, Slot, Tree, TreeKind};

/// A tree's builder, and the source that the spans of the user's tokens must fit.
pub struct SourceBuilder<'input> {
    builder: Builder,
    source: &'input [u8],
    is_utf8: bool,
    /// Where the last token with a good span ends.
    end: usize,
}

impl<'input> SourceBuilder<'input> {
    fn new<T: Text + ?Sized>(source: &'input T, builder: Builder) -> Self {
        Self { builder, source: source.as_ref(), is_utf8: T::IS_UTF8, end: 0 }
    }

    fn splits_character(&self, at: usize) -> bool {
        self.is_utf8 && self.source.get(at).is_some_and(|byte| byte & 0xc0 == 0x80)
    }
}

impl Observer for SourceBuilder<'_> {
    fn vet(&mut self, Span { start, end }: Span) -> core::result::Result<(), (Span, String)> {
        let fault = if start > end {
            "ends before it starts"
        } else if end > self.source.len() {
            "lies outside the source"
        } else if start < self.end {
            "starts before the end of the previous token"
        } else if self.splits_character(start) || self.splits_character(end) {
            "splits a character"
        } else if u32::try_from(end).is_err() {
            "lies past the 4 GiB that a tree holds"
        } else {
            self.end = end;
            return Ok(());
        };
        let message =
            format!("the lexer gave the next token the span {start}..{end}, which {fault}");
        Err((Span::empty(self.end), message))
    }

    #[inline]
    fn consumed(&mut self, token: u16, end: usize) {
        self.builder.token(token, end);
    }
}

impl<'input, I: Stream> External<'input, I, SourceBuilder<'input>> {
    /// As [`External::parse`]. `kinds` lists the kinds by number.
    pub fn parse_tree<K: TreeKind<Text: Text>>(
        source: &'input K::Text,
        stream: I,
        entry: Entry,
        classify: fn(&I::Token) -> u16,
        kinds: &'static [KindInfo<K>],
        run: impl FnOnce(Self) -> (Result<()>, Self),
    ) -> core::result::Result<Tree<'input, K>, Error> {
        let builder = SourceBuilder::new(source, Builder::new(source.as_ref().len())?);
        Self::finish(run(Self::new(stream, entry, classify, builder)), entry, source, kinds)
    }

    pub fn prefix_tree<K: TreeKind<Text: Text>>(
        source: &'input K::Text,
        stream: I,
        entry: Entry,
        classify: fn(&I::Token) -> u16,
        kinds: &'static [KindInfo<K>],
        run: impl FnOnce(Self) -> (Result<()>, Self),
    ) -> core::result::Result<(Tree<'input, K>, usize), Error> {
        let builder = SourceBuilder::new(source, Builder::new(0)?);
        let mut cursor = Self::new(stream, entry, classify, builder);
        let end = cursor.keep_prefix(entry).map_err(|error| error.located(source.as_ref()))?;
        Ok((Self::finish(run(cursor), entry, source.slice(0..end), kinds)?, end))
    }

    pub fn recover_tree<K: TreeKind<Text: Text>>(
        source: &'input K::Text,
        stream: I,
        entry: Entry,
        classify: fn(&I::Token) -> u16,
        kinds: &'static [KindInfo<K>],
        run: impl FnOnce(Self) -> (Result<()>, Self),
    ) -> Recovered<Tree<'input, K>> {
        let mut cursor = match Builder::new(source.as_ref().len()) {
            Ok(builder) => Self::new(stream, entry, classify, SourceBuilder::new(source, builder)),
            Err(error) => return Recovered::failed(error),
        };
        let (repaired, mut outcome) = (cursor.repair(entry), None);
        if repaired.is_sentence() {
            let value;
            (value, cursor) = run(cursor);
            outcome = Some(cursor.conclude(value, entry));
        }
        let (read, builder) = (cursor.buffer.log.tokens(), cursor.buffer.observer.builder);
        let tree = outcome.map(|outcome| {
            outcome.and_then(|()| builder.finish_with_gaps(read, Some(&repaired), source, kinds))
        });
        let failed = !matches!(tree, Some(Ok(_)));
        let fallback = failed.then(|| repaired.error_tree_with_gaps(read, source, kinds));
        let Recovered { value, errors: unlocated } = repaired.recovered(tree);
        let mut recovered = Recovered { value: value.or(fallback), errors: Default::default() };
        let mut position = Position::START;
        for error in unlocated {
            position = position.moved_to(error.span().start, source.as_ref());
            recovered.errors.push(error.at(position));
        }
        recovered
    }

    fn finish<K: TreeKind>(
        (value, mut cursor): (Result<()>, Self),
        entry: Entry,
        source: &'input K::Text,
        kinds: &'static [KindInfo<K>],
    ) -> core::result::Result<Tree<'input, K>, Error> {
        cursor.conclude(value, entry).map_err(|error| error.located(source.as_ref()))?;
        let (read, builder) = (cursor.buffer.log.tokens(), cursor.buffer.observer.builder);
        builder.finish_with_gaps(read, None, source, kinds)
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        self.buffer.observer.builder.checkpoint()
    }

    #[inline]
    pub fn node(&mut self, kind: impl Numbered, checkpoint: Checkpoint) {
        self.buffer.observer.builder.node(kind.number(), checkpoint);
    }

    #[inline]
    pub fn link(&mut self, kind: impl Numbered) {
        self.buffer.observer.builder.link(kind.number());
    }

    #[inline]
    pub fn node_or_link(&mut self, kind: impl Numbered, checkpoint: Checkpoint) {
        self.buffer.observer.builder.node_or_link(kind.number(), checkpoint);
    }

    #[inline]
    pub fn retag(&mut self, checkpoint: Checkpoint, host: u16) {
        self.buffer.observer.builder.retag(checkpoint, host);
    }

    #[inline]
    pub fn tag(&mut self, start: Checkpoint, end: Checkpoint, tag: u16) {
        self.buffer.observer.builder.tag(start, end, tag, |_| false);
    }

    #[inline]
    pub fn reserve(&mut self) -> Slot {
        self.buffer.observer.builder.reserve()
    }

    #[inline]
    pub fn fill(&mut self, slot: Slot, kind: impl Numbered, checkpoint: Checkpoint) {
        self.buffer.observer.builder.fill(slot, kind.number(), checkpoint);
    }
}
