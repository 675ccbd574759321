//! `prefix_RULE` with the token cursor. The recognizer finds the tokens of the prefix, and the rule
//! functions read those as if they were the whole input, so `parse_RULE` pays nothing for it.

use super::language::Language;
use super::tokens::{Finished, Tokens};
use super::{Entry, Result};
use crate::error::Error;
use crate::recognizer::Input;
use crate::tree::{Builder, KindInfo, Tree, TreeKind};

impl<'input, L: Language> Tokens<'input, L> {
    /// As [`Tokens::parse`]. It also returns where the last token ends.
    pub fn prefix<T>(
        text: &'input L::Text,
        entry: Entry,
        first: L::Allowed,
        run: impl FnOnce(Self) -> (Result<T>, Self),
    ) -> core::result::Result<(T, usize), Error> {
        let (tokens, end) = entry.prefix(Input::text(L::LEXICON, text.as_ref()))?;
        let value = Self::conclude(run(Self::new(text, entry, first, Some(tokens), ()))).value;
        Ok((value.map_err(|error| Self::explain(text, entry, error))?, end))
    }
}

impl<'input, L: Language> Tokens<'input, L, Builder> {
    pub fn prefix_tree<K: TreeKind<Text = L::Text>>(
        text: &'input L::Text,
        entry: Entry,
        first: L::Allowed,
        kinds: &'static [KindInfo<K>],
        run: impl FnOnce(Self) -> (Result<()>, Self),
    ) -> core::result::Result<(Tree<'input, K>, usize), Error> {
        let (tokens, end) = entry.prefix(Input::text(L::LEXICON, text.as_ref()))?;
        let cursor = Self::new(text, entry, first, Some(tokens), Builder::new(end)?);
        let Finished { value, repaired, sink } = Self::conclude(run(cursor));
        value.map_err(|error| Self::explain(text, entry, error))?;
        // A skip may depend on what follows it, so the gaps are lexed in the whole input.
        let tokens = repaired.expect("a cursor keeps its stream");
        Ok((tokens.tree(sink, L::LEXICON, text, kinds)?.with_text_up_to(end), end))
    }
}
