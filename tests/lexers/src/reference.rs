//! The longest-match lexer as the manual states it: try every token at every position.

use std::collections::BTreeSet;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::vocabulary::Vocabulary;

pub struct Reference<'a> {
    pub vocabulary: &'a Vocabulary,
    pub patterns: Vec<Hir>,
}

impl<'a> Reference<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        let patterns = vocabulary.tokens.iter().map(|token| {
            let unicode = !vocabulary.bytes && !token.literal;
            let mut parser = ParserBuilder::new();
            parser.unicode(unicode).utf8(unicode);
            parser.case_insensitive(token.literal && vocabulary.ignore_case);
            let escaped: String = token.text.bytes().map(|byte| format!("\\x{byte:02x}")).collect();
            parser.build().parse(if token.literal { &escaped } else { &token.text }).unwrap()
        });
        Self { vocabulary, patterns: patterns.collect() }
    }

    /// The token or skip at `at` and its end. Of the tokens only those that are `allowed` compete.
    pub fn lex(
        &self,
        input: &[u8],
        at: usize,
        allowed: Option<&[usize]>,
    ) -> Option<(usize, usize)> {
        let competes = |&token: &usize| {
            self.vocabulary.is_skip(token) || allowed.is_none_or(|set| set.contains(&token))
        };
        let matches = (0..self.patterns.len()).filter(competes).filter_map(|token| {
            Some((token, ends(&self.patterns[token], input, &BTreeSet::from([at])).pop_last()?))
        });
        let (token, end) = matches.max_by_key(|&(index, end)| {
            let token = &self.vocabulary.tokens[index];
            let delimited = token.closer.is_some();
            (delimited, end, token.literal && !delimited, std::cmp::Reverse(index))
        })?;
        Some((token, self.close(token, input, end)?))
    }

    fn close(&self, token: usize, input: &[u8], mut at: usize) -> Option<usize> {
        let token = &self.vocabulary.tokens[token];
        let Some((closer, nested)) = token.closer else { return Some(at) };
        let stands = |at: usize, text: &str| {
            let found = input.get(at..at + text.len()).unwrap_or_default();
            found == text.as_bytes()
                || self.vocabulary.ignore_case && found.eq_ignore_ascii_case(text.as_bytes())
        };
        let mut depth = 1;
        while depth > 0 {
            input.get(at)?;
            (at, depth) = match () {
                () if stands(at, closer) => (at + closer.len(), depth - 1),
                () if nested && stands(at, &token.text) => (at + token.text.len(), depth + 1),
                () => (at + 1, depth),
            };
        }
        Some(at)
    }
}

/// Wherever a match can end that starts at one of `starts`.
fn ends(hir: &Hir, input: &[u8], starts: &BTreeSet<usize>) -> BTreeSet<usize> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => starts.clone(),
        HirKind::Literal(literal) => (starts.iter())
            .filter(|&&at| input[at..].starts_with(&literal.0))
            .map(|at| at + literal.0.len())
            .collect(),
        HirKind::Class(class) => {
            starts.iter().filter_map(|&at| Some(at + member(class, &input[at..])?)).collect()
        }
        HirKind::Capture(capture) => ends(&capture.sub, input, starts),
        HirKind::Concat(parts) => parts.iter().fold(starts.clone(), |at, it| ends(it, input, &at)),
        HirKind::Alternation(parts) => {
            parts.iter().flat_map(|it| ends(it, input, starts)).collect()
        }
        HirKind::Repetition(repetition) => {
            let once = |at: &BTreeSet<usize>| ends(&repetition.sub, input, at);
            let mut newest = (0..repetition.min).fold(starts.clone(), |at, _| once(&at));
            let mut all = newest.clone();
            for _ in repetition.min..repetition.max.unwrap_or(u32::MAX) {
                newest = once(&newest).into_iter().filter(|&end| all.insert(end)).collect();
                if newest.is_empty() {
                    break;
                }
            }
            all
        }
    }
}

/// The length of the first character, if the class holds it.
fn member(class: &Class, text: &[u8]) -> Option<usize> {
    match class {
        Class::Bytes(class) => {
            let byte = text.first()?;
            class.iter().any(|range| (range.start()..=range.end()).contains(byte)).then_some(1)
        }
        Class::Unicode(class) => {
            let first = text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
            let range =
                class.ranges().get(class.ranges().partition_point(|it| it.end() < first))?;
            (range.start() <= first).then_some(first.len_utf8())
        }
    }
}
