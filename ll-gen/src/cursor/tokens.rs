//! The cursor that lexes one token ahead of the parser, or reads a repaired token stream. With
//! modes, `lines` or scans it reads a queue instead of lexing.

use super::language::{Allowed, Compiled, Language, Match, Text, quick_input};
use super::{Cursor, Entry, Failed, Guard, Result, scan_failed};
use crate::context::{Queue, Sink};
use crate::error::Error;
use crate::lexer::{END, INVALID, TableLexer};
use crate::recognizer::Input;
use crate::recovered::Recovered;
use crate::recovery::RepairedStream;
use crate::scan::{Caller, Scans};
use crate::span::Span;
use crate::table::Answer;

/// The most tokens that a decision may look at.
const MAX_LOOKAHEAD: usize = 8;

/// `S` is a `Sink`: a tree's builder, or `()`.
pub struct Tokens<'input, L: Language, S: Sink = ()> {
    text: &'input L::Text,
    token: u16,
    span: Span,
    /// Where the last token ended.
    end: usize,
    /// The compiled lexer must not run before this position. It is the table lexer's horizon, or
    /// `usize::MAX` where tokens come from `repaired`, so that one comparison covers both.
    slow_until: usize,
    table: TableLexer<'input>,
    repaired: Option<RepairedStream>,
    /// Under [`Language::IS_QUEUED`], all tokens come from here, also those of `repaired`.
    queue: Queue<'input, S>,
    /// How many tokens have been read from `repaired`.
    taken: usize,
    window: Window,
    pub(super) sink: S,
    guard: Guard,
    scans: Scans,
}

/// The tokens after the next one, as far as any decision has looked.
#[derive(Default)]
struct Window {
    /// Where the token before them ends. They are stale once the cursor has moved on.
    from: usize,
    to: usize,
    tokens: [u16; MAX_LOOKAHEAD],
    length: usize,
}

/// What is left once the rule functions have returned, whether they failed or not.
pub(super) struct Finished<T, S> {
    /// The error is `None` where the syntax is at fault.
    pub value: core::result::Result<T, Option<Error>>,
    pub repaired: Option<RepairedStream>,
    pub sink: S,
}

impl<'input, L: Language> Tokens<'input, L> {
    /// `first` holds the tokens that may come first. `run` calls the entry's function, and gives
    /// the cursor back.
    #[inline]
    pub fn parse<T>(
        text: &'input L::Text,
        entry: Entry,
        first: L::Allowed,
        run: impl FnOnce(Self) -> (Result<T>, Self),
    ) -> core::result::Result<T, Error> {
        let cursor = Self::new(text, entry, first, Self::lex_first_if_needed(text, entry), ());
        Self::conclude(run(cursor)).value.map_err(|error| Self::explain(text, entry, error))
    }

    /// Whether `run`, which has no actions, gets through the input.
    #[inline]
    pub fn accepts(
        text: &'input L::Text,
        entry: Entry,
        first: L::Allowed,
        run: impl FnOnce(Self) -> (Result<()>, Self),
    ) -> bool {
        Self::conclude(run(Self::new(text, entry, first, None, ()))).value.is_ok()
    }

    /// [`Self::recover`], for an input that it accepts.
    #[inline]
    pub fn recover_valid<T>(
        text: &'input L::Text,
        entry: Entry,
        first: L::Allowed,
        run: impl FnOnce(Self) -> (Result<T>, Self),
    ) -> Recovered<T> {
        Recovered::unrepaired(Self::parse(text, entry, first, run))
    }

    pub fn recover<T>(
        text: &'input L::Text,
        entry: Entry,
        first: L::Allowed,
        run: impl FnOnce(Self) -> (Result<T>, Self),
    ) -> Recovered<T> {
        let repaired = entry.repair(quick_input::<L>(text));
        if !repaired.is_sentence() {
            return repaired.recovered(None);
        }
        let Finished { value, repaired, .. } =
            Self::conclude(run(Self::new(text, entry, first, Some(repaired), ())));
        let value = value.map_err(|error| Self::explain(text, entry, error));
        repaired.expect("a cursor keeps its stream").recovered(Some(value))
    }
}

impl<'input, L: Language, S: Sink> Tokens<'input, L, S> {
    pub(super) fn new(
        text: &'input L::Text,
        entry: Entry,
        first: L::Allowed,
        repaired: Option<RepairedStream>,
        mut sink: S,
    ) -> Self {
        let mut scans = entry.scans();
        scans.is_repaired = repaired.as_ref().is_some_and(RepairedStream::has_errors);
        let mut queue = Queue::empty();
        match &repaired {
            _ if !L::IS_QUEUED => {}
            Some(repaired) => {
                let mut number = 0;
                while let Some(next) = repaired.get(number) {
                    queue.add(&mut sink, next.token, next.span);
                    number += 1;
                }
            }
            None => queue = Queue::lexing(L::LEXICON, text.as_ref(), entry.index),
        }
        let mut cursor = Self {
            text,
            token: END,
            span: Span::new(0, 0),
            end: 0,
            slow_until: if repaired.is_some() { usize::MAX } else { 0 },
            table: TableLexer::new(L::LEXICON, text.as_ref()),
            repaired,
            queue,
            taken: 0,
            window: Window::default(),
            sink,
            guard: Guard::new(entry.limits),
            scans,
        };
        if L::IS_QUEUED {
            cursor.dequeue(false);
        } else {
            // The first token takes the slow path, so that the compiled lexer is inlined only once.
            cursor.lex_slowly(0, first);
        }
        cursor
    }

    pub(super) fn lex_first_if_needed(text: &L::Text, entry: Entry) -> Option<RepairedStream> {
        L::SCRIPTED.then(|| entry.lex_in_context(Input::text(L::LEXICON, text.as_ref())))
    }

    pub(super) fn conclude<T>((value, cursor): (Result<T>, Self)) -> Finished<T, S> {
        let value = value.ok().filter(|_| cursor.token == END).ok_or(cursor.guard.into_error());
        Finished { value, repaired: cursor.repaired, sink: cursor.sink }
    }

    #[cold]
    pub(super) fn explain(text: &L::Text, entry: Entry, error: Option<Error>) -> Error {
        match error {
            Some(error) => error.located(text.as_ref()),
            None => entry.diagnose(quick_input::<L>(text)),
        }
    }

    #[inline]
    pub fn peek(&self) -> u16 {
        self.token
    }

    /// Makes the next token a `host`, if it is one of its soft keywords.
    #[inline]
    pub fn soft(&mut self, host: u16) -> &mut Self {
        if self.token != host && self.scans.syntax.host(self.token) == Some(host) {
            self.token = host;
            if L::IS_QUEUED {
                self.sink.rename(host);
            }
        }
        self
    }

    /// The token that comes `ahead` places after the next one; `ahead` is at least 1.
    #[inline]
    pub fn peek_ahead(&mut self, ahead: usize) -> u16
    where
        L: Language<Allowed = ()>,
    {
        if L::IS_QUEUED {
            return self.queue.peek::<Compiled<L>>(&mut self.sink, ahead);
        }
        self.peek_in_window(ahead)
    }

    #[inline(never)]
    fn peek_in_window(&mut self, ahead: usize) -> u16
    where
        L: Language<Allowed = ()>,
    {
        if let Some(repaired) = &self.repaired {
            return repaired.get(self.taken - 1 + ahead).map_or(END, |next| next.token);
        }
        if self.window.from != self.span.end {
            (self.window.from, self.window.to) = (self.span.end, self.span.end);
            self.window.length = 0;
        }
        while self.window.length < ahead {
            let found =
                Self::lex_ahead(self.text, &mut self.table, &mut self.slow_until, self.window.to);
            self.window.to = found.end;
            self.window.tokens[self.window.length] = found.token;
            self.window.length += 1;
        }
        self.window.tokens[ahead - 1]
    }

    /// Fails unless the predicate that starts in this state holds for the next tokens.
    pub fn require(&mut self, predicate: u32) -> Result<()>
    where
        L: Language<Allowed = ()>,
    {
        let syntax = self.scans.syntax;
        let token = &mut |ahead| if ahead == 0 { self.token } else { self.peek_ahead(ahead) };
        if syntax.predicate_holds(predicate, token) { Ok(()) } else { Err(Failed) }
    }

    /// The production to take at a nonterminal where the next token fits several.
    #[inline(never)]
    pub fn scan(&mut self, nonterminal: u32, caller: &Caller<'_>) -> Result<usize>
    where
        L: Language<Allowed = ()>,
    {
        loop {
            match self.scans.choose_quickly(nonterminal, caller, self.queue.upcoming()) {
                Answer::Production(production) => return Ok(production as usize),
                Answer::NeedsTokens if self.queue.fill::<Compiled<L>>(&mut self.sink) => {}
                _ => return self.scan_generally(nonterminal, caller),
            }
        }
    }

    #[inline(never)]
    fn scan_generally(&mut self, nonterminal: u32, caller: &Caller<'_>) -> Result<usize> {
        let (next, mut ahead) = ((self.token, self.queue.upcoming().1), 0);
        let later = &mut || {
            ahead += 1;
            (self.queue.peek::<Compiled<L>>(&mut self.sink, ahead), next.1 + ahead)
        };
        self.scans.choose(nonterminal, caller, next, later).map_err(|why| scan_failed(self, why))
    }

    /// The first token from `at` on that is no skip. Nothing is consumed.
    fn lex_ahead(
        text: &L::Text,
        table: &mut TableLexer<'_>,
        slow_until: &mut usize,
        mut at: usize,
    ) -> Match
    where
        L: Language<Allowed = ()>,
    {
        let input = text.as_ref();
        loop {
            let mut found = match input.get(at) {
                _ if at < *slow_until => Match::UNKNOWN,
                Some(&byte) if L::may_start_skip(byte) => L::scan_skip(input, at, ()),
                _ => L::scan_token(input, at, ()),
            };
            if found.token == INVALID {
                let lexeme = table.lex(at, None);
                (found, *slow_until) = (Match::new(lexeme.token, lexeme.end), table.horizon());
            }
            if !L::is_skip(found.token) {
                return found;
            }
            at = found.end;
        }
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.span.start
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// Consumes the next token. `next` holds those that may come after it.
    #[inline]
    pub fn bump_before(&mut self, next: L::Allowed) {
        if L::IS_QUEUED { self.bump_queued() } else { self.bump_and_lex(next) }
    }

    #[inline(never)]
    fn bump_queued(&mut self) {
        self.dequeue(true);
    }

    #[inline(never)]
    fn bump_and_lex(&mut self, next: L::Allowed) {
        self.end = self.span.end;
        self.sink.token(self.token, self.end);
        self.lex(self.end, next);
    }

    #[inline]
    pub fn bump_text_before(&mut self, next: L::Allowed) -> &'input L::Text {
        let span = self.span;
        self.bump_before(next);
        self.text.slice(span.start..span.end)
    }

    #[inline]
    pub fn expect_before(&mut self, token: u16, next: L::Allowed) -> Result<()> {
        if self.token != token {
            return Err(Failed);
        }
        self.bump_before(next);
        Ok(())
    }

    #[inline]
    pub fn expect_text_before(&mut self, token: u16, next: L::Allowed) -> Result<&'input L::Text> {
        let span = self.span;
        self.expect_before(token, next)?;
        Ok(self.text.slice(span.start..span.end))
    }

    /// Makes the token at or after `at` the next one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lex(&mut self, mut at: usize, allowed: L::Allowed) {
        let input = self.text.as_ref();
        if at < self.slow_until {
            return self.lex_slowly(at, allowed);
        }
        let found = loop {
            match input.get(at) {
                None => break Match::new(END, at),
                Some(&byte) if !L::may_start_skip(byte) => break L::scan_token(input, at, allowed),
                Some(_) => {}
            }
            if let (Some(space), Some(_)) = (L::SPACE, L::after_lone_space(input, at)) {
                at += 1;
                self.sink.skip(space, at);
                continue;
            }
            let found = L::scan_skip(input, at, allowed);
            if !L::is_skip(found.token) {
                break found;
            }
            self.sink.skip(found.token, found.end);
            at = found.end;
        };
        if found.token == INVALID {
            return self.lex_slowly(at, allowed);
        }
        (self.token, self.span) = (found.token, Span::new(at, found.end));
    }

    /// Looks at the queue's next token, after taking the present one if `takes`.
    #[inline]
    fn dequeue(&mut self, takes: bool) {
        let place;
        (self.token, place) = self.queue.advance::<Compiled<L>>(&mut self.sink, takes.into());
        self.sink.arrive(place, takes);
        if S::HAS_VALUES {
            (self.end, self.span) = (self.span.end, self.sink.span(place));
        }
    }

    /// Does what [`Self::lex`] does, with the repaired stream or else the table lexer.
    #[cold]
    #[inline(never)]
    fn lex_slowly(&mut self, mut at: usize, allowed: L::Allowed) {
        if let Some(repaired) = &self.repaired {
            if let Some(next) = repaired.get(self.taken) {
                (self.token, self.span) = (next.token, next.span);
                self.taken += 1;
            }
            return;
        }
        loop {
            let lexeme = self.table.lex(at, allowed.words());
            self.slow_until = self.table.horizon();
            if !lexeme.skip {
                (self.token, self.span) = (lexeme.token, Span::new(at, lexeme.end));
                return;
            }
            self.sink.skip(lexeme.token, lexeme.end);
            at = lexeme.end;
        }
    }
}

/// Outside a contextual grammar it does not matter what may come next.
impl<'input, L: Language<Allowed = ()>, S: Sink> Tokens<'input, L, S> {
    #[inline]
    pub fn bump(&mut self) {
        self.bump_before(());
    }

    #[inline]
    pub fn bump_text(&mut self) -> &'input L::Text {
        self.bump_text_before(())
    }

    #[inline]
    pub fn expect(&mut self, token: u16) -> Result<()> {
        self.expect_before(token, ())
    }

    #[inline]
    pub fn expect_text(&mut self, token: u16) -> Result<&'input L::Text> {
        self.expect_text_before(token, ())
    }
}

impl<L: Language, S: Sink> Cursor for Tokens<'_, L, S> {
    #[inline]
    fn guard(&mut self) -> &mut Guard {
        &mut self.guard
    }

    fn here(&mut self) -> Span {
        if !L::IS_QUEUED {
            return self.span;
        }
        let (_, place) = self.queue.advance::<Compiled<L>>(&mut self.sink, 0);
        self.sink.span(place)
    }
}
