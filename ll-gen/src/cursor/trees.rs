//! The token cursor under `#[tree]`.

use super::language::{Language, quick_input};
use super::tokens::{Finished, Tokens};
use super::{Entry, Result};
use crate::error::Error;
use crate::recovered::Recovered;
use crate::tree::{Builder, Checkpoint, KindInfo, Slot, Tree, TreeKind};

/// A grammar's `Kind`.
pub trait Numbered {
    fn number(self) -> u16;
}

/// A named alternative of a typed tree.
impl Numbered for u16 {
    #[inline]
    fn number(self) -> u16 {
        self
    }
}

impl<'input, L: Language> Tokens<'input, L, Builder> {
    /// As [`Tokens::parse`]. `kinds` lists the kinds by number.
    pub fn parse_tree<K: TreeKind<Text = L::Text>>(
        text: &'input L::Text,
        entry: Entry,
        first: L::Allowed,
        kinds: &'static [KindInfo<K>],
        run: impl FnOnce(Self) -> (Result<()>, Self),
    ) -> core::result::Result<Tree<'input, K>, Error> {
        Self::build(text, entry, first, kinds, run, &mut None)
            .map_err(|error| Self::explain(text, entry, error))
    }

    pub fn recover_tree<K: TreeKind<Text = L::Text>>(
        text: &'input L::Text,
        entry: Entry,
        first: L::Allowed,
        kinds: &'static [KindInfo<K>],
        mut run: impl FnMut(Self) -> (Result<()>, Self),
    ) -> Recovered<Tree<'input, K>> {
        let mut failed = None;
        if let Ok(tree) = Self::build(text, entry, first, kinds, &mut run, &mut failed) {
            return Recovered::clean(tree);
        }
        let mut input = quick_input::<L>(text);
        let is_plain =
            !L::HAS_CONTEXT && !entry.syntax.is_contextual() && !entry.syntax.has_soft_keywords();
        if let Some(failed) = failed.filter(|_| is_plain) {
            input.lexed = Some(failed.into_stretch(kinds.len() as u16, entry.syntax, L::LEXICON));
        }
        let builder = match Builder::new(text.as_ref().len()) {
            Ok(builder) => builder,
            Err(error) => return Recovered::failed(error),
        };
        let repaired = entry.repair(input);
        if !repaired.is_sentence() {
            return repaired.recovered_tree(None, L::LEXICON, text, kinds);
        }
        let Finished { value, repaired, sink } =
            Self::conclude(run(Self::new(text, entry, first, Some(repaired), builder)));
        let built = value.map(|()| sink).map_err(|error| Self::explain(text, entry, error));
        let repaired = repaired.expect("a cursor keeps its stream");
        repaired.recovered_tree(Some(built), L::LEXICON, text, kinds)
    }

    /// If the parse fails, its builder is left in `failed`.
    fn build<K: TreeKind<Text = L::Text>>(
        text: &'input L::Text,
        entry: Entry,
        first: L::Allowed,
        kinds: &'static [KindInfo<K>],
        run: impl FnOnce(Self) -> (Result<()>, Self),
        failed: &mut Option<Builder>,
    ) -> core::result::Result<Tree<'input, K>, Option<Error>> {
        let builder = Builder::new(text.as_ref().len())?;
        let cursor = Self::new(text, entry, first, Self::lex_first_if_needed(text, entry), builder);
        let Finished { value, repaired, sink } = Self::conclude(run(cursor));
        if let Err(error) = value {
            *failed = Some(sink);
            return Err(error);
        }
        Ok(match repaired {
            Some(repaired) => repaired.tree(sink, L::LEXICON, text, kinds)?,
            None => sink.finish(text, kinds)?,
        })
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        if L::IS_QUEUED { self.sink.queued_checkpoint() } else { self.sink.checkpoint() }
    }

    #[inline]
    pub fn node(&mut self, kind: impl Numbered, checkpoint: Checkpoint) {
        self.sink.node(kind.number(), checkpoint);
    }

    #[inline]
    pub fn link(&mut self, kind: impl Numbered) {
        self.sink.link(kind.number());
    }

    #[inline]
    pub fn node_or_link(&mut self, kind: impl Numbered, checkpoint: Checkpoint) {
        self.sink.node_or_link(kind.number(), checkpoint);
    }

    #[inline]
    pub fn retag(&mut self, checkpoint: Checkpoint, host: u16) {
        self.sink.retag(checkpoint, host);
    }

    #[inline]
    pub fn tag(&mut self, start: Checkpoint, end: Checkpoint, tag: u16) {
        self.sink.tag(start, end, tag, L::is_skip);
    }

    #[inline]
    pub fn reserve(&mut self) -> Slot {
        self.sink.reserve()
    }

    #[inline]
    pub fn fill(&mut self, slot: Slot, kind: impl Numbered, checkpoint: Checkpoint) {
        self.sink.fill(slot, kind.number(), checkpoint);
    }
}
