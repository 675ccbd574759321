//! From a state and the token that it refuses to an [`Error`].

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::list::List;
use super::syntax::{Label, Syntax};
use super::{Recognizer, State, Token, Tokens};
use crate::error::{Mismatch, Note, quote};
use crate::lexer::{Broken, END, ERROR, INVALID};
use crate::{Error, ErrorKind, Span};

/// What trying every token in a state shows.
struct Outlook {
    allowed: Tokens,
    expected: Vec<u16>,
    /// The steps on the way to the expected tokens, each with how many came before it.
    steps: BTreeMap<u32, usize>,
    /// The innermost bracket that an expected token closes, unless recovery inserted it.
    opener: Option<(Span, u16)>,
}

impl Recognizer<'_> {
    pub(crate) fn diagnosis(&mut self, state: &State, token: Token) -> Error {
        let syntax = self.syntax;
        let outlook = Outlook::new(syntax, state);
        let expected = listed(outlook.expected.iter().map(|&token| syntax.name(token)));
        let expected = expected.into_iter().map(String::from).collect();
        let mut mismatch = Mismatch { expected, found: self.found(token), note: None };
        if let Some(error) = self.input.take_error(token) {
            return error.with_mismatch(mismatch);
        }
        let (kind, message) = if let Some(broken) = token.broken {
            mismatch.note = broken.flaw.map(Note::Flaw);
            self.complaint(broken)
        } else {
            let opener = |(span, opener)| Note::Opener(span, syntax.name(opener).into());
            mismatch.note = outlook.opener.map(opener);
            let kind = match token.token {
                END => ErrorKind::UnexpectedEnd,
                INVALID => ErrorKind::InvalidToken,
                _ => ErrorKind::UnexpectedToken,
            };
            (kind, message(&outlook.summary(syntax), &mismatch.found))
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

    fn found(&self, token: Token) -> String {
        let name = self.syntax.name(token.token);
        match self.input.text_of(token.span) {
            Some(text) if token.token == INVALID => quote(text),
            Some(text) if token.token != END && !self.syntax.is_literal(token.token) => {
                format!("{name} {}", quote(text))
            }
            _ => name.into(),
        }
    }
}

impl Outlook {
    fn new(syntax: &Syntax<'_>, state: &State) -> Self {
        let allowed = state.allowed(syntax);
        let (mut expected, mut steps, mut opener) = (Vec::new(), BTreeMap::new(), None);
        let state: State<List<(u32, usize)>> = state.traced();
        for token in allowed.iter().filter(|&token| token != ERROR) {
            let Some(next) = state.advance(syntax, token, Span::default()) else { continue };
            expected.push(token);
            for trail in next.trails() {
                let order = (0..trail.iter().count()).rev();
                steps.extend(trail.iter().map(|&(step, _)| step).zip(order));
            }
            opener = opener.max(next.closed_opener().filter(|(span, _)| !span.is_empty()));
        }
        Self { allowed, expected, steps, opener }
    }

    /// The expected tokens, with a rule's `#[display]` name in place of those that start it.
    fn summary<'a>(&self, syntax: &Syntax<'a>) -> Vec<&'a str> {
        let mut labels: Vec<_> =
            syntax.labels().filter_map(|label| Some((self.distance(&label)?, label))).collect();
        labels.sort_by_key(|(distance, label)| (Reverse(label.first.iter().count()), *distance));
        let mut left = self.expected.clone();
        let mut names = Vec::new();
        for (_, label) in labels {
            let before = left.len();
            left.retain(|&token| !label.first.holds(token));
            if left.len() < before {
                names.push(label.name);
            }
        }
        listed(names.into_iter().chain(left.into_iter().map(|token| syntax.name(token))))
    }

    /// If the label's rule can start here, after how many steps. Of two rules with the same
    /// FIRST set, the outer one is nearer.
    fn distance(&self, label: &Label<'_>) -> Option<usize> {
        let starts = self.steps.iter().filter(|(step, _)| label.starts_at(**step));
        let distance = starts.map(|(_, &distance)| distance).min()?;
        label.first.iter().all(|token| self.allowed.holds(token)).then_some(distance)
    }
}

/// Literals, then names, then the end of input, each once. The order of a grammar's
/// declarations thus never shows in a message.
fn listed<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut names: Vec<_> = names.collect();
    names.sort_by_key(|&name| (name == "end of input", !name.starts_with('`'), name));
    names.dedup();
    names
}

fn message(expected: &[&str], found: &str) -> String {
    match expected {
        [] => format!("unexpected {}", without_article(found)),
        [only] => format!("expected {only}, found {found}"),
        [others @ .., last] => format!("expected {} or {last}, found {found}", others.join(", ")),
    }
}

fn without_article(name: &str) -> &str {
    ["a ", "an ", "the "].iter().find_map(|article| name.strip_prefix(article)).unwrap_or(name)
}
