//! The cursor of a parser that branches on the next byte, and scans each token in place.

use super::language::{Language, Match, Text};
use super::{Cursor, Entry, Failed, Guard, Result};
use crate::error::Error;
use crate::lexer::{INVALID, TableLexer};
use crate::recognizer::Input;
use crate::recovered::Recovered;
use crate::runs::rarely;
use crate::span::Span;

/// The compiled lexer for the first bytes of one token. It finds the longest match at a position,
/// which may be another token that starts alike.
type Scanner = fn(&[u8], usize) -> Match;

pub struct Fused<'input, L: Language> {
    text: &'input L::Text,
    /// Where the next token starts. Skips have been passed.
    at: usize,
    /// The byte there, or `L::END_BYTE`.
    byte: u8,
    /// Where the last token ended.
    end: usize,
    table: TableLexer<'input>,
    guard: Guard,
}

impl<'input, L: Language<Allowed = ()>> Fused<'input, L> {
    /// `run` calls the entry's function, and gives the cursor back.
    #[inline]
    pub fn parse<T>(
        text: &'input L::Text,
        entry: Entry,
        run: impl FnOnce(Self) -> (Result<T>, Self),
    ) -> core::result::Result<T, Error> {
        match run(Self::new(text, TableLexer::new(L::LEXICON, text.as_ref()), entry)) {
            (Ok(value), cursor) if cursor.at == text.as_ref().len() => Ok(value),
            (_, cursor) => Err(cursor.into_error(entry)),
        }
    }

    /// Whether `run`, which has no actions, gets through the input.
    #[inline]
    pub fn accepts(
        text: &'input L::Text,
        entry: Entry,
        run: impl FnOnce(Self) -> (Result<()>, Self),
    ) -> bool {
        let (value, cursor) =
            run(Self::new(text, TableLexer::new(L::LEXICON, text.as_ref()), entry));
        value.is_ok() && cursor.at == text.as_ref().len()
    }

    /// What `recover_RULE` gives for an input that it accepts.
    #[inline]
    pub fn recover_valid<T>(
        text: &'input L::Text,
        entry: Entry,
        run: impl FnOnce(Self) -> (Result<T>, Self),
    ) -> Recovered<T> {
        Recovered::unrepaired(Self::parse(text, entry, run))
    }

    /// As [`Self::parse`], on the text up to where the recognizer finds that the prefix ends.
    ///
    /// Cutting the text there changes no longest match, unless a token tests what follows it. Such a
    /// lexer [overshoots](Language::OVERSHOOTS), so it heeds the table lexer, which has all the text.
    pub fn prefix<T>(
        text: &'input L::Text,
        entry: Entry,
        run: impl FnOnce(Self) -> (Result<T>, Self),
    ) -> core::result::Result<(T, usize), Error> {
        let (_, end) = entry.prefix(Input::text(L::LEXICON, text.as_ref()))?;
        let mut table = TableLexer::new(L::LEXICON, text.as_ref());
        table.take_over();
        match run(Self::new(text.slice(0..end), table, entry)) {
            (Ok(value), cursor) if cursor.at >= end => Ok((value, end)),
            (_, cursor) => Err(cursor.into_error(entry)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(text: &'input L::Text, mut table: TableLexer<'input>, entry: Entry) -> Self {
        let start = table.past_byte_order_mark();
        let guard = Guard::new(entry.limits);
        let mut cursor = Self { text, at: 0, byte: 0, end: 0, table, guard };
        cursor.advance(start);
        cursor.end = 0;
        cursor
    }

    #[cold]
    fn into_error(self, entry: Entry) -> Error {
        let input = self.input();
        match self.guard.into_error() {
            Some(error) => error.located(input),
            None => entry.diagnose(Input::text(L::LEXICON, input)),
        }
    }

    /// The first byte of the next token.
    #[inline]
    pub fn peek(&self) -> u8 {
        self.byte
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.at
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// Consumes a token of one byte, which has just been peeked at.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump(&mut self) {
        self.advance(self.at + 1);
    }

    /// Consumes a literal with which no longer token starts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect(&mut self, literal: &str) -> Result<()> {
        let found = match literal.as_bytes() {
            &[byte] => self.byte == byte,
            bytes => self.input().get(self.at..).is_some_and(|rest| rest.starts_with(bytes)),
        };
        if !found {
            return Err(Failed);
        }
        self.advance(self.at + literal.len());
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect_text(&mut self, literal: &str) -> Result<&'input L::Text> {
        let start = self.at;
        self.expect(literal)?;
        Ok(self.text.slice(start..start + literal.len()))
    }

    /// Stands for an `error` item, which only recovery gets past.
    pub fn refuse(&self) -> Result<()> {
        Err(Failed)
    }

    /// Consumes `token`, provided that it is the longest match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn scan(&mut self, token: u16, scan: Scanner) -> Result<()> {
        let end = self.end_of(token, scan)?;
        self.advance(end);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn scan_text(&mut self, token: u16, scan: Scanner) -> Result<&'input L::Text> {
        let end = self.end_of(token, scan)?;
        let text = self.text.slice(self.at..end);
        self.advance(end);
        Ok(text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_of(&mut self, token: u16, scan: Scanner) -> Result<usize> {
        if self.may_scan(self.at) {
            let found = scan(self.input(), self.at);
            if found.token == token {
                return Ok(found.end);
            }
        }
        let found = self.ask_table(self.at);
        if found.token == token { Ok(found.end) } else { Err(Failed) }
    }

    /// Moves on from a token that ends at `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, mut at: usize) {
        if L::USES_ENDS {
            self.end = at;
        }
        let mut byte = self.byte_at(at);
        if L::may_start_skip(byte) {
            (at, byte) = match L::after_lone_space(self.input(), at) {
                Some(next) => (at + 1, next),
                None => self.pass_skips(at),
            };
        }
        (self.at, self.byte) = (at, byte);
    }

    /// Returns where the next token starts, and the byte there.
    #[inline(never)]
    fn pass_skips(&mut self, mut at: usize) -> (usize, u8) {
        loop {
            let mut found = Match::UNKNOWN;
            if self.may_scan(at) {
                found = L::scan_skip(self.input(), at, ());
            }
            if found.token == INVALID {
                return self.pass_skips_by_table(at);
            }
            if !L::is_skip(found.token) {
                return (at, self.byte_at(at));
            }
            at = found.end;
            let byte = self.byte_at(at);
            if !L::SKIPS_REPEAT || !L::may_start_skip(byte) {
                return (at, byte);
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn pass_skips_by_table(&mut self, mut at: usize) -> (usize, u8) {
        while L::may_start_skip(self.byte_at(at)) {
            let lexeme = self.table.lex(at, None);
            if !lexeme.skip {
                break;
            }
            at = lexeme.end;
        }
        (at, self.byte_at(at))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn byte_at(&self, at: usize) -> u8 {
        if at < self.input().len() {
            return self.input()[at];
        }
        rarely();
        L::END_BYTE
    }

    #[inline]
    fn may_scan(&self, at: usize) -> bool {
        !L::OVERSHOOTS || at >= self.table.horizon()
    }

    #[cold]
    #[inline(never)]
    fn ask_table(&mut self, at: usize) -> Match {
        let lexeme = self.table.lex(at, None);
        Match::new(lexeme.token, lexeme.end)
    }

    #[inline]
    fn input(&self) -> &'input [u8] {
        self.text.as_ref()
    }
}

impl<L: Language<Allowed = ()>> Cursor for Fused<'_, L> {
    #[inline]
    fn guard(&mut self) -> &mut Guard {
        &mut self.guard
    }

    fn here(&mut self) -> Span {
        Span::new(self.at, self.ask_table(self.at).end)
    }
}
