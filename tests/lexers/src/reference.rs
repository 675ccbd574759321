//! The longest-match lexer as the manual states it: try every token at every position.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::expression::Expression;
use crate::vocabulary::Vocabulary;

type Places = BTreeSet<usize>;

pub struct Reference<'a> {
    pub vocabulary: &'a Vocabulary,
    /// The meaning of each literal and pattern so far, by whether it is a literal and its text.
    leaves: RefCell<[HashMap<String, Rc<Hir>>; 2]>,
}

impl<'a> Reference<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Self { vocabulary, leaves: RefCell::default() }
    }

    pub fn leaf(&self, text: &str, literal: bool) -> Rc<Hir> {
        let leaves = &mut self.leaves.borrow_mut()[usize::from(literal)];
        if !leaves.contains_key(text) {
            let Vocabulary { bytes, ignore_case, unicode_case, .. } = *self.vocabulary;
            let unicode = if literal { unicode_case } else { !bytes };
            let mut parser = ParserBuilder::new();
            parser.unicode(unicode).utf8(unicode).case_insensitive(literal && ignore_case);
            let pattern = match (literal, unicode) {
                (false, _) => text.to_owned(),
                (true, true) => regex_syntax::escape(text),
                (true, false) => text.bytes().map(|byte| format!("\\x{byte:02x}")).collect(),
            };
            leaves.insert(text.to_owned(), Rc::new(parser.build().parse(&pattern).unwrap()));
        }
        leaves[text].clone()
    }

    /// Wherever a match of the expression can end that starts at one of `starts`.
    fn ends(&self, expression: &Expression, input: &[u8], starts: &Places) -> Places {
        let from = |inner: &Expression, at: usize| self.ends(inner, input, &Places::from([at]));
        let less = |kept: &Expression, dropped: &Expression| {
            starts.iter().flat_map(|&at| &from(kept, at) - &from(dropped, at)).collect()
        };
        match expression {
            Expression::Literal(text) => ends(&self.leaf(text, true), input, starts),
            Expression::Regex(text) => ends(&self.leaf(text, false), input, starts),
            Expression::Any => ends(&self.leaf("(?s).", false), input, starts),
            Expression::Fragment(inner) => self.ends(inner, input, starts),
            Expression::Except(inner) => less(&Expression::Any, inner),
            Expression::Difference(kept, dropped) => less(kept, dropped),
            Expression::Sequence(parts) => {
                parts.iter().fold(starts.clone(), |at, it| self.ends(it, input, &at))
            }
            Expression::Choice(parts) => {
                parts.iter().flat_map(|it| self.ends(it, input, starts)).collect()
            }
            Expression::Repeat(inner, min, max) => {
                repeated(starts, *min, *max, &|at| self.ends(inner, input, at))
            }
            Expression::Predicate(inner, negated) => starts
                .iter()
                .copied()
                .filter(|&at| from(inner, at).is_empty() == *negated)
                .collect(),
        }
    }

    fn holds(&self, predicate: Option<&Expression>, input: &[u8], at: usize) -> bool {
        predicate.is_none_or(|it| !self.ends(it, input, &Places::from([at])).is_empty())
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
        let matches = (0..self.vocabulary.tokens.len()).filter(competes).filter_map(|index| {
            let token = &self.vocabulary.tokens[index];
            let mut ends = self.ends(&token.body, input, &Places::from([at])).into_iter();
            Some((index, ends.rfind(|&end| self.holds(token.guard.as_ref(), input, end))?))
        });
        let (token, end) = matches.max_by_key(|&(index, end)| {
            let token = &self.vocabulary.tokens[index];
            let delimited = token.closer.is_some();
            let literal = token.literal().is_some() && !delimited;
            (delimited, end, literal, literal && token.guard.is_some(), std::cmp::Reverse(index))
        })?;
        Some((token, self.close(token, input, end)?))
    }

    fn close(&self, token: usize, input: &[u8], mut at: usize) -> Option<usize> {
        let token = &self.vocabulary.tokens[token];
        let Some((closer, nested)) = token.closer else { return Some(at) };
        let past = |at: usize, text: &str| {
            ends(&self.leaf(text, true), input, &Places::from([at])).pop_last()
        };
        let mut depth = 1;
        while depth > 0 {
            input.get(at)?;
            let closed =
                past(at, closer).filter(|&end| self.holds(token.after.as_ref(), input, end));
            let opened = token.literal().filter(|_| nested).and_then(|opener| past(at, opener));
            (at, depth) = match (closed, opened) {
                (Some(end), _) => (end, depth - 1),
                (_, Some(end)) => (end, depth + 1),
                _ => (at + 1, depth),
            };
        }
        Some(at)
    }
}

/// Wherever a match can end that starts at one of `starts`.
fn ends(hir: &Hir, input: &[u8], starts: &Places) -> Places {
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
            let (min, max) = (repetition.min as usize, repetition.max.map(|max| max as usize));
            repeated(starts, min, max, &|at| ends(&repetition.sub, input, at))
        }
    }
}

fn repeated(
    starts: &Places,
    min: usize,
    max: Option<usize>,
    once: &dyn Fn(&Places) -> Places,
) -> Places {
    let mut newest = (0..min).fold(starts.clone(), |at, _| once(&at));
    let mut all = newest.clone();
    for _ in min..max.unwrap_or(usize::MAX) {
        newest = once(&newest).into_iter().filter(|&end| all.insert(end)).collect();
        if newest.is_empty() {
            break;
        }
    }
    all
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
