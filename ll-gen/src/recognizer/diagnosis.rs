//! From a state and the token that it refuses to an [`Error`].

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use super::{InputToken, Recognizer};
use crate::error::{Error, ErrorKind, Mismatch, Note, quote};
use crate::general::{Closure, ParseState};
use crate::lexer::{Broken, END, ERROR, INVALID};
use crate::span::Span;
use crate::table::{Syntax, TokenBits};

/// What could have come next in a state, found by trying every token that it allows.
struct Expectation {
    allowed: TokenBits,
    expected: Vec<u16>,
    /// For each step on the way to an expected token, the number of steps before it. For any
    /// other step it is `usize::MAX`.
    distances: Vec<usize>,
    /// The innermost bracket that an expected token closes, unless recovery inserted it.
    opener: Option<(Span, u16)>,
}

impl Recognizer<'_> {
    pub(crate) fn diagnosis(&mut self, state: &ParseState, token: InputToken) -> Error {
        let syntax = self.syntax;
        let expectation = Expectation::new(syntax, state);
        // Where the input could end, it is the line end before that which does not fit.
        let may_end = expectation.expected.contains(&END);
        let token = if may_end { token } else { self.as_reported(token) };
        let mut expected = Vec::new();
        for &token in &expectation.expected {
            add_name(&mut expected, syntax.name(token));
        }
        let (found, previous_end) = (self.found(token), token.previous_end);
        let mut mismatch = Mismatch { expected, found, previous_end, note: None };
        if let Some(error) = self.input.take_error(token) {
            return error.with_mismatch(mismatch);
        }
        if let Some(error) = self.layout_fault(token, &mismatch) {
            return self.input.locate(error);
        }
        let (kind, message) = if let Some(broken) = token.broken {
            mismatch.note = broken.flaw.map(Note::Flaw);
            self.complaint(broken)
        } else {
            let opener = |(span, opener)| Note::Opener(span, syntax.name(opener).into());
            mismatch.note = expectation.opener.map(opener);
            let kind = match token.token {
                END => ErrorKind::UnexpectedEnd,
                INVALID => ErrorKind::InvalidToken,
                _ => ErrorKind::UnexpectedToken,
            };
            (kind, message(&expectation.summary(syntax), &mismatch.found))
        };
        self.input.locate(Error::new(kind, token.span, message).with_mismatch(mismatch))
    }

    fn complaint(&self, broken: Broken) -> (ErrorKind, String) {
        let name = without_article(self.syntax.name(broken.token));
        match broken.flaw.and_then(|flaw| self.input.text_of(flaw)) {
            Some(flaw) => {
                (ErrorKind::InvalidToken, format!("invalid {name}: unexpected {}", quote(flaw)))
            }
            None => (ErrorKind::UnclosedToken, format!("unclosed {name}")),
        }
    }

    fn found(&self, token: InputToken) -> String {
        let name = self.syntax.name(token.token);
        match self.input.text_of(token.span).filter(|text| !text.is_empty()) {
            Some(text) if token.token == INVALID => quote(text),
            Some(text) if token.token != END && !self.syntax.is_literal(token.token) => {
                format!("{name} {}", quote(text))
            }
            _ => name.into(),
        }
    }
}

impl Expectation {
    fn new(syntax: &Syntax<'_>, state: &ParseState) -> Self {
        let allowed = state.allowed(syntax);
        let (mut expected, mut opener) = (Vec::new(), None);
        let mut distances = vec![usize::MAX; syntax.step_count()];
        let mut closure = Closure::default();
        for token in state.asked_for(syntax) {
            if token == ERROR || !closure.close(syntax, state, token, &mut || None) {
                continue;
            }
            expected.push(token);
            for (step, before) in closure.steps_to_token() {
                distances[step as usize] = before;
            }
            opener =
                opener.max(closure.closed_by_token(syntax).filter(|(span, _)| !span.is_empty()));
        }
        Self { allowed, expected, distances, opener }
    }

    /// The expected tokens, with a rule's `#[display]` name in place of those that start it.
    fn summary(&self, syntax: &Syntax<'_>) -> Vec<String> {
        let (mut names, mut covered) = (Vec::new(), TokenBits::none(syntax.token_count()));
        for (_, _, label) in self.labels(syntax) {
            let label = syntax.label(label);
            for &token in &self.expected {
                if label.first.holds(token) && !covered.holds(token) {
                    add_name(&mut names, label.name);
                }
            }
            label.first.add_to(&mut covered);
        }
        for &token in &self.expected {
            if !covered.holds(token) {
                add_name(&mut names, syntax.name(token));
            }
        }
        names
    }

    /// The labels whose rules can start here, each after the two keys that order them. Those that
    /// cover more tokens come first. Of two that cover as many, the outer rule comes first, which
    /// is the one that fewer steps lead to.
    fn labels(&self, syntax: &Syntax<'_>) -> Vec<(usize, usize, usize)> {
        let mut labels = Vec::new();
        for index in 0..syntax.label_count() {
            let label = syntax.label(index);
            let distance = label.least_at_start(&self.distances);
            let mut first = TokenBits::none(syntax.token_count());
            label.first.add_to(&mut first);
            if distance < usize::MAX && first.is_subset_of(&self.allowed) {
                let entry = (syntax.token_count() - first.to_vec().len(), distance, index);
                labels.insert(labels.partition_point(|other| *other < entry), entry);
            }
        }
        labels
    }
}

/// Keeps literals first, then names, then the end of input, each once. The order of a grammar's
/// declarations thus never shows in a message.
fn add_name(names: &mut Vec<String>, name: &str) {
    fn key(name: &str) -> (bool, bool, &str) {
        (name == "end of input", !name.starts_with('`'), name)
    }
    let index = names.partition_point(|other| key(other) < key(name));
    if index == names.len() || names[index] != name {
        names.insert(index, name.into());
    }
}

fn message(expected: &[String], found: &str) -> String {
    let Some((last, others)) = expected.split_last() else {
        return format!("unexpected {}", without_article(found));
    };
    let mut list = String::new();
    for index in 0..others.len() {
        list += &others[index];
        list += if index + 1 < others.len() { ", " } else { " or " };
    }
    format!("expected {list}{last}, found {found}")
}

fn without_article(name: &str) -> &str {
    ["a ", "an ", "the "].iter().find_map(|article| name.strip_prefix(article)).unwrap_or(name)
}
