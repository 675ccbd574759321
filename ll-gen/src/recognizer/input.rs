//! The recognizer's input: tokens that can be read again from any place.

use alloc::vec::Vec;
use core::fmt::Debug;

use super::batches::{Filler, Stretch};
use super::in_context::{ModeLexers, Setting, place_at};
use super::shortcut::STRIDE;
use crate::context::{OnlyTables, Phase, SharedContext};
use crate::error::{Error, Position};
use crate::lexer::{Broken, END, INVALID, Lexeme, Lexicon, TableLexer};
use crate::span::Span;
use crate::table::TokenBits;

/// Recovery reads the same few tokens many times. Reads of more bytes than this are remembered.
pub(super) const LONG: usize = 256;

/// Text with its lexer, or the tokens of the user's lexer.
pub struct Input<'a> {
    pub(super) source: Source<'a>,
    /// See [`Self::with_stride`].
    pub(super) stride: Option<usize>,
    /// The start of the text, if a generated parser has lexed it already.
    pub(crate) lexed: Option<Stretch>,
}

pub(super) enum Source<'a> {
    Text(LexedText<'a>),
    Log(&'a mut Log),
}

pub(super) struct LexedText<'a> {
    pub(super) lexicon: &'a Lexicon<'a>,
    pub(super) bytes: &'a [u8],
    pub(super) fill: Filler,
    lexer: TableLexer<'a>,
    /// In a grammar with modes or `lines`, these read in place of `lexer`.
    modes: Option<ModeLexers<'a>>,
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

/// A token other than a skip. A *place* is an offset in text, and an index in a log. Modes and
/// `lines` have [places of their own](super::in_context).
#[derive(Clone, Copy)]
pub(crate) struct InputToken {
    pub(crate) token: u16,
    pub(crate) span: Span,
    pub(crate) place: usize,
    /// The place after it.
    pub(crate) next: usize,
    /// The place after it if it is skipped. Only a dedent has two, since the dedents of one gap share
    /// a place.
    pub(crate) past: usize,
    /// The offset at which the token before it ends.
    pub(crate) previous_end: usize,
    /// For `INVALID`: the token that began here.
    pub(crate) broken: Option<Broken>,
    pub(crate) setting: Setting,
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

    pub(crate) fn tokens(&self) -> &[(u16, Span)] {
        &self.tokens
    }

    /// Forgets the last token.
    pub(crate) fn pop(&mut self) {
        self.tokens.pop();
        self.errors.pop_if(|error| error.0 == self.tokens.len());
    }

    fn read(&self, place: usize) -> InputToken {
        let previous_end = if place == 0 { 0 } else { self.tokens[place - 1].1.end };
        let (token, span, next) = match self.tokens.get(place) {
            Some(&(token, span)) => (token, span, place + usize::from(token != END)),
            None => (END, Span::empty(previous_end), place),
        };
        let setting = Setting::default();
        InputToken { token, span, place, next, past: next, previous_end, broken: None, setting }
    }
}

impl<'a> Input<'a> {
    pub fn text(lexicon: &'a Lexicon<'a>, bytes: &'a [u8]) -> Self {
        Self::compiled(lexicon, bytes, |queue, stretch| queue.fill::<OnlyTables>(stretch))
    }

    /// Text that `fill` can lex faster than the tables.
    pub(crate) fn compiled(lexicon: &'a Lexicon<'a>, bytes: &'a [u8], fill: Filler) -> Self {
        let (lexer, long_reads) = (TableLexer::new(lexicon, bytes), Vec::new());
        let (modes, last_error) = (ModeLexers::new(lexicon, bytes), Position::START);
        let text = LexedText { lexicon, bytes, fill, lexer, modes, long_reads, last_error };
        Self { source: Source::Text(text), stride: Some(STRIDE), lexed: None }
    }

    pub fn log(log: &'a mut Log) -> Self {
        Self { source: Source::Log(log), stride: Some(STRIDE), lexed: None }
    }

    /// For tests of the [shortcut](super::shortcut): how often it copies its stack. With `None` the
    /// general parser reads everything.
    #[must_use]
    pub fn with_stride(self, stride: Option<usize>) -> Self {
        Self { stride, ..self }
    }

    pub(crate) fn is_text(&self) -> bool {
        matches!(self.source, Source::Text(_))
    }

    /// The first token from `place` on. If some are `allowed`, one of those wins where it can.
    pub(crate) fn read(
        &mut self,
        context: &SharedContext,
        place: usize,
        allowed: Option<TokenBits>,
        wants_indent: bool,
    ) -> InputToken {
        if let (Some(modes), Some(context)) = (self.modes(), context.get()) {
            return modes.read(context, place, allowed.as_ref(), wants_indent);
        }
        match &mut self.source {
            Source::Text(text) => text.read(place, allowed),
            Source::Log(log) => log.read(place),
        }
    }

    pub(super) fn start(&mut self) -> SharedContext {
        self.modes().map(|modes| modes.start.clone()).unwrap_or_default()
    }

    /// The context once `token`, which was read in `before`, has been taken.
    pub(crate) fn after(&mut self, before: &SharedContext, token: InputToken) -> SharedContext {
        self.modes().map(|modes| modes.after(before, token)).unwrap_or_default()
    }

    /// The context after the skips before `token`, if they change it. Their actions hold even where
    /// recovery drops the token.
    pub(crate) fn past_skips(
        &mut self,
        before: &SharedContext,
        token: InputToken,
    ) -> Option<SharedContext> {
        self.modes()?.past_skips(before, token)
    }

    pub(crate) fn has_context(&mut self) -> bool {
        self.modes().is_some()
    }

    pub(super) fn is_too_large(&self) -> bool {
        matches!(&self.source, Source::Text(LexedText { modes: Some(modes), .. }) if !modes.can_number_places())
    }

    pub(super) fn text_length(&self) -> usize {
        if let Source::Text(text) = &self.source { text.bytes.len() } else { 0 }
    }

    fn modes(&mut self) -> Option<&mut ModeLexers<'a>> {
        if let Source::Text(text) = &mut self.source { text.modes.as_mut() } else { None }
    }

    /// The place of `END`.
    pub(crate) fn last_place(&self) -> usize {
        match &self.source {
            Source::Text(text) if text.modes.is_some() => place_at(text.bytes.len(), Phase::Token),
            Source::Text(text) => text.bytes.len(),
            Source::Log(log) => log.tokens.len(),
        }
    }

    pub(crate) fn text_of(&self, span: Span) -> Option<&'a [u8]> {
        match &self.source {
            Source::Text(text) => Some(&text.bytes[span.range()]),
            Source::Log(_) => None,
        }
    }

    /// The error that the user's lexer yielded in place of this token.
    pub(super) fn take_error(&mut self, token: InputToken) -> Option<Error> {
        match &mut self.source {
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
        let Source::Text(text) = &mut self.source else { return error };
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
        if allowed.is_some() {
            lexeme = named_if_misfit(&mut self.lexer, place, lexeme);
        }
        let span = Span::new(place, lexeme.end);
        InputToken {
            token: lexeme.token,
            span,
            place,
            next: lexeme.end,
            past: lexeme.end,
            previous_end,
            broken: lexeme.broken,
            setting: Setting::default(),
        }
    }
}

/// Text that matches no allowed token may be another token, which the message should name. After a
/// long failed read the text is not read again, so that skipping stays linear.
pub(super) fn named_if_misfit(lexer: &mut TableLexer<'_>, start: usize, lexeme: Lexeme) -> Lexeme {
    if lexeme.token != INVALID || lexeme.broken.is_some() || lexeme.end - start > LONG {
        return lexeme;
    }
    Some(lexer.lex(start, None)).filter(|it| !it.skip).unwrap_or(lexeme)
}
