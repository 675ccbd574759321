//! The repaired token stream, which recovery hands to a generated parser.

use alloc::vec::Vec;

use super::MAX_ERRORS;
use crate::error::Error;
use crate::lexer::{END, INVALID};
use crate::recognizer::{Input, InputToken, Recognizer, Stretch};
use crate::recovered::Recovered;
use crate::span::Span;
use crate::table::Syntax;

/// The tokens that a parser reads in place of its input, and the errors that were repaired in them.
pub struct RepairedStream {
    tokens: Vec<StreamToken>,
    passed: Vec<Passed>,
    errors: Vec<Error>,
    contextual: bool,
    root: u16,
}

/// Text that needed no repair. It keeps its skips, and takes far less memory than single tokens.
pub(crate) struct Passed {
    /// How many of the single tokens come before it.
    pub(crate) after: usize,
    /// The number of its first token in the whole stream.
    first: usize,
    pub(crate) stretch: Stretch,
}

impl Passed {
    pub(super) fn new(after: usize, previous: Option<&Self>, stretch: Stretch) -> Self {
        let first = previous.map_or(after, |it| it.end() + after - it.after);
        Self { after, first, stretch }
    }

    #[inline]
    fn end(&self) -> usize {
        self.first + self.stretch.tokens.len()
    }

    #[inline]
    pub(super) fn token(&self, number: usize) -> StreamToken {
        let (token, span) = self.stretch.token(number);
        StreamToken { token, span, index: 0, mode: None }
    }
}

/// A token of a [`RepairedStream`]. A missing token is empty, and `ERROR` spans what it stands for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StreamToken {
    pub token: u16,
    pub span: Span,
    /// For a token of the user's lexer, its number in the log.
    pub index: usize,
    /// The mode that it was lexed in, if the grammar has modes or `lines`.
    pub(crate) mode: Option<u16>,
}

impl From<InputToken> for StreamToken {
    fn from(token: InputToken) -> Self {
        Self { token: token.token, span: token.span, index: token.place, mode: token.setting.mode }
    }
}

impl StreamToken {
    pub(super) fn inserted(token: u16, span: Span) -> Self {
        Self { token, span, index: usize::MAX, mode: None }
    }

    /// Whether recovery has made it up.
    pub fn is_inserted(&self) -> bool {
        self.index == usize::MAX
    }

    pub(super) fn missing(token: u16, at: usize) -> Self {
        Self::inserted(token, Span::empty(at))
    }
}

impl<'a> Syntax<'a> {
    /// The tokens of the prefix that `prefix_RULE` parses, and where the last of them ends.
    pub(crate) fn prefix(
        &'a self,
        entry: usize,
        input: Input<'a>,
        max_depth: usize,
    ) -> Result<(RepairedStream, usize), Error> {
        let (mut tokens, mut end) = (Vec::new(), 0);
        for token in self.prefix_tokens(entry, input, max_depth)? {
            end = token.span.end;
            tokens.push(token.into());
        }
        put_in_order(&mut tokens);
        Ok((RepairedStream::new(self, entry, tokens, Vec::new()), end))
    }

    /// The tokens of a contextual grammar up to the first error, with no repairs. A parser that
    /// looks past the next token cannot lex them itself, since what may follow that token depends
    /// on the choice that it has yet to make.
    pub fn lex_in_context(
        &'a self,
        entry: usize,
        input: Input<'a>,
        max_depth: usize,
    ) -> RepairedStream {
        let mut recognizer = Recognizer::new(self, input, max_depth);
        let (mut state, mut place) = (recognizer.start(entry), 0);
        let mut tokens = Vec::new();
        loop {
            let mut token = recognizer.read(&state, place);
            match recognizer.take(&state, token) {
                Ok(next) => (state, place) = (next, token.next),
                Err(_) => token.token = INVALID,
            }
            tokens.push(token.into());
            if matches!(token.token, END | INVALID) {
                if recognizer.input.has_context() {
                    put_in_order(&mut tokens);
                }
                return RepairedStream::new(self, entry, tokens, Vec::new());
            }
        }
    }
}

/// Moves back each empty token that lies past the start of the next. It was placed by one reading of
/// a gap, and a later reading may have found a token in that gap.
pub(super) fn put_in_order(tokens: &mut [StreamToken]) {
    let mut next_start = usize::MAX;
    for StreamToken { span, .. } in tokens.iter_mut().rev() {
        *span = Span::new(span.start.min(next_start), span.end.min(next_start));
        next_start = span.start;
    }
}

impl RepairedStream {
    pub(super) fn new(
        syntax: &Syntax<'_>,
        entry: usize,
        tokens: Vec<StreamToken>,
        errors: Vec<Error>,
    ) -> Self {
        Self {
            tokens,
            passed: Vec::new(),
            errors,
            contextual: syntax.is_contextual(),
            root: syntax.entry_kind(entry),
        }
    }

    pub(super) fn with_passed(self, passed: Vec<Passed>) -> Self {
        Self { passed, ..self }
    }

    /// The token with this number. Skips do not count. The last is `END` in a sentence, and
    /// otherwise `INVALID`.
    #[inline]
    pub fn get(&self, number: usize) -> Option<StreamToken> {
        match self.passed.first() {
            Some(passed) if passed.first == 0 && number < passed.end() => {
                Some(passed.token(number))
            }
            _ => self.get_later(number),
        }
    }

    fn get_later(&self, number: usize) -> Option<StreamToken> {
        let Some(index) = self.passed.partition_point(|it| it.first <= number).checked_sub(1)
        else {
            return self.tokens.get(number).copied();
        };
        let passed = &self.passed[index];
        match number.checked_sub(passed.end()) {
            None => Some(passed.token(number - passed.first)),
            Some(later) => self.tokens.get(passed.after + later).copied(),
        }
    }

    /// The tokens that lie in nothing that was passed. Those of the user's lexer and of a contextual
    /// one all do.
    pub fn tokens(&self) -> &[StreamToken] {
        &self.tokens
    }

    pub(crate) fn passed(&self) -> &[Passed] {
        &self.passed
    }

    pub fn is_sentence(&self) -> bool {
        self.tokens.last().is_some_and(|last| last.token == END)
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub(crate) fn is_contextual(&self) -> bool {
        self.contextual
    }

    /// The kind of the entry point's rule in a tree.
    pub(crate) fn root(&self) -> u16 {
        self.root
    }

    /// Joins the errors with the outcome of parsing the stream, if it was parsed.
    pub fn recovered<T>(mut self, outcome: Option<Result<T, Error>>) -> Recovered<T> {
        let value = outcome.and_then(|outcome| outcome.map_err(|error| self.add(error)).ok());
        Recovered { value, errors: self.errors }
    }

    /// Adds an error that ended the parse. It is kept even if the list is full.
    fn add(&mut self, error: Error) {
        self.errors.truncate(MAX_ERRORS - 1);
        let index = self.errors.partition_point(|it| it.span().start <= error.span().start);
        self.errors.insert(index, error);
    }
}
