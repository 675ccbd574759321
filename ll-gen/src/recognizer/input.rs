//! The recognizer's input: tokens that can be read again from any place.

use alloc::vec::Vec;
use core::fmt::Debug;

use crate::error::{Error, Position};
use crate::lexer::{Broken, END, INVALID, Lexicon, TableLexer};
use crate::span::Span;
use crate::table::TokenBits;

/// Recovery reads the same few tokens many times. Reads of more bytes than this are remembered.
const LONG: usize = 256;

/// Text with its lexer, or the tokens of the user's lexer.
pub struct Input<'a>(Source<'a>);

enum Source<'a> {
    Text(LexedText<'a>),
    Log(&'a mut Log),
}

struct LexedText<'a> {
    bytes: &'a [u8],
    lexer: TableLexer<'a>,
    /// For each stretch of [`LONG`] bytes, the long reads that start in it.
    long_reads: Vec<Vec<LongRead>>,
    /// Lines are counted on from here, so that locating all errors takes one pass.
    last_error: Position,
}

struct LongRead {
    place: usize,
    allowed: Option<TokenBits>,
    token: InputToken,
}

/// What the user's lexer has yielded, without the tokens' values.
#[derive(Debug, Default)]
pub struct Log {
    tokens: Vec<(u16, Span)>,
    /// In the order of their places. One that has been reported is `None`.
    errors: Vec<(usize, Option<Error>)>,
}

/// A token other than a skip. A *place* is an offset in text, and an index in a log.
#[derive(Clone, Copy)]
pub(crate) struct InputToken {
    pub(crate) token: u16,
    pub(crate) span: Span,
    pub(crate) place: usize,
    /// The place after it.
    pub(crate) next: usize,
    /// The offset at which the token before it ends.
    pub(crate) previous_end: usize,
    /// For `INVALID`: the token that began here.
    pub(crate) broken: Option<Broken>,
}

impl Log {
    /// Adds a token, or `INVALID` for one that the grammar does not declare.
    #[inline]
    pub fn push(&mut self, token: u16, span: Span) {
        self.tokens.push((token, span));
    }

    #[cold]
    pub fn push_error(&mut self, span: Span, error: impl Debug + Send + Sync + 'static) {
        self.errors.push((self.tokens.len(), Some(Error::lexer(span, error))));
        self.push(INVALID, span);
    }

    fn read(&self, place: usize) -> InputToken {
        let previous_end = if place == 0 { 0 } else { self.tokens[place - 1].1.end };
        let (token, span, next) = match self.tokens.get(place) {
            Some(&(token, span)) => (token, span, place + usize::from(token != END)),
            None => (END, Span::empty(previous_end), place),
        };
        InputToken { token, span, place, next, previous_end, broken: None }
    }
}

impl<'a> Input<'a> {
    pub fn text(lexicon: &'a Lexicon<'a>, bytes: &'a [u8]) -> Self {
        let (lexer, long_reads) = (TableLexer::new(lexicon, bytes), Vec::new());
        Self(Source::Text(LexedText { bytes, lexer, long_reads, last_error: Position::START }))
    }

    pub fn log(log: &'a mut Log) -> Self {
        Self(Source::Log(log))
    }

    /// The first token from `place` on. If some are `allowed`, one of those wins where it can.
    pub(crate) fn read(&mut self, place: usize, allowed: Option<TokenBits>) -> InputToken {
        match &mut self.0 {
            Source::Text(text) => text.read(place, allowed),
            Source::Log(log) => log.read(place),
        }
    }

    /// The place of `END`.
    pub(crate) fn last_place(&self) -> usize {
        match &self.0 {
            Source::Text(text) => text.bytes.len(),
            Source::Log(log) => log.tokens.len(),
        }
    }

    pub(crate) fn text_of(&self, span: Span) -> Option<&'a [u8]> {
        match &self.0 {
            Source::Text(text) => Some(&text.bytes[span.range()]),
            Source::Log(_) => None,
        }
    }

    /// The error that the user's lexer yielded in place of this token.
    pub(super) fn take_error(&mut self, token: InputToken) -> Option<Error> {
        match &mut self.0 {
            Source::Text(_) => None,
            Source::Log(log) => {
                let index = log.errors.partition_point(|(place, _)| *place < token.place);
                let (place, error) = log.errors.get_mut(index)?;
                if *place == token.place { error.take() } else { None }
            }
        }
    }

    /// Adds the line and the column, where there is text to count them in.
    pub(crate) fn locate(&mut self, error: Error) -> Error {
        let Source::Text(text) = &mut self.0 else { return error };
        text.last_error = text.last_error.moved_to(error.span().start, text.bytes);
        error.at(text.last_error)
    }
}

impl LexedText<'_> {
    fn read(&mut self, place: usize, allowed: Option<TokenBits>) -> InputToken {
        let stretch = place / LONG;
        if stretch < self.long_reads.len() {
            for read in &self.long_reads[stretch] {
                if read.place == place && read.allowed == allowed {
                    return read.token;
                }
            }
        }
        let token = self.lex(place, allowed.as_ref().map(TokenBits::words));
        if token.next - place > LONG {
            while self.long_reads.len() <= stretch {
                self.long_reads.push(Vec::new());
            }
            self.long_reads[stretch].push(LongRead { place, allowed, token });
        }
        token
    }

    fn lex(&mut self, mut place: usize, allowed: Option<&[u64]>) -> InputToken {
        let previous_end = place;
        let mut lexeme = self.lexer.lex(place, allowed);
        while lexeme.skip {
            place = lexeme.end;
            lexeme = self.lexer.lex(place, allowed);
        }
        // Text that matches no allowed token may be another token, which the message should name.
        // After a long failed read the text is not read again, so that skipping stays linear.
        let misfit = lexeme.token == INVALID && lexeme.broken.is_none();
        if misfit && allowed.is_some() && lexeme.end - place <= LONG {
            lexeme = Some(self.lexer.lex(place, None)).filter(|it| !it.skip).unwrap_or(lexeme);
        }
        let span = Span::new(place, lexeme.end);
        InputToken {
            token: lexeme.token,
            span,
            place,
            next: lexeme.end,
            previous_end,
            broken: lexeme.broken,
        }
    }
}
