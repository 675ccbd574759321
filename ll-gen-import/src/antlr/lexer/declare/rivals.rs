//! The entries of a mode that match the same text, and which of them ANTLR takes.

use super::Declarer;
use crate::antlr::ast::Element;
use crate::antlr::lexer::entries::Entry;
use crate::antlr::lexer::language::Language;
use crate::antlr::lexer::{literal, reached};

impl Declarer<'_> {
    pub(super) fn may_be_empty(&self, index: usize) -> bool {
        self.languages[index].accepts_at_end(&self.languages[index].start())
    }

    /// The entries that beat this one, but stand after the declaration that it is part of.
    pub(super) fn passed(&self, index: usize) -> Vec<usize> {
        let beats = |&other: &usize| {
            self.entries[other].mode == self.entries[index].mode
                && self.hosts[other] != self.hosts[index]
                && !self.patterns.delimited.contains_key(&self.entries[other].key)
                && self.languages[other].overlaps(&self.languages[index])
        };
        (self.hosts[index]..index).filter(beats).collect()
    }

    /// The earlier entry that matches this literal too.
    pub(super) fn rival(&self, index: usize, (text, ignores_case): (&str, bool)) -> Option<&Entry> {
        let definitions = &self.patterns.definitions;
        let beats = |(other, language): &(&Entry, &Language)| {
            // This spares a large grammar from running each keyword through every other.
            let differs = matches!(&definitions[&other.key], Element::Literal { text: it, .. }
                if it.is_ascii() && !it.eq_ignore_ascii_case(text));
            other.mode == self.entries[index].mode
                && !differs
                && language.matches(text, ignores_case)
        };
        self.entries[..index].iter().zip(&self.languages).find(beats).map(|(entry, _)| entry)
    }

    /// The literal that ll-gen would rank an entry as.
    pub(super) fn literal(&self, index: usize) -> Option<(&str, bool)> {
        let mut items = self.patterns.definitions[&self.entries[index].key].bare().items();
        items.retain(|item| **item != Element::Eof);
        if let [only] = items[..] { literal(only, &self.patterns.definitions) } else { None }
    }

    /// For each entry, the later ones that match one of its texts together with `EOF`. ANTLR counts
    /// that as the longer match.
    pub(super) fn find_longer_at_end(&mut self) -> Vec<Vec<usize>> {
        let definitions = &self.patterns.definitions;
        let has_end = |name: &str| definitions[name].has(&|it| *it == Element::Eof);
        let mut longer = vec![Vec::new(); self.entries.len()];
        for (later, Entry { key, mode, rule, .. }) in self.entries.iter().enumerate() {
            if !has_end(key) && !reached(&definitions[key], definitions).into_iter().any(has_end) {
                continue;
            }
            for index in (0..later).filter(|&index| self.entries[index].mode == *mode) {
                let (earlier, language) = (&self.entries[index], &self.languages[later]);
                if self.hosts[index] == self.hosts[later]
                    || self.patterns.delimited.contains_key(&earlier.key)
                    || !language.extends_with_end(&self.languages[index])
                {
                    continue;
                }
                // A difference can say so only of whole declarations, and of all that the two share.
                let is_whole = |it: usize| self.hosts[it] == it;
                if is_whole(index)
                    && is_whole(later)
                    && !earlier.is_implicit()
                    && !language.ties_at_end(&self.languages[index])
                {
                    longer[index].push(later);
                } else {
                    let text =
                        format!("at the end of input, this may now win where ANTLR takes `{rule}`");
                    self.session
                        .warning(earlier.place, text)
                        .note("ANTLR counts `EOF` as one more character of a match");
                }
            }
        }
        longer
    }
}
