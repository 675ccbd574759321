//! The cursor over the user's own lexer.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::marker::PhantomData;
use core::ops::Range;

use super::{Cursor, Entry, Failed, Guard, Result, scan_failed};
use crate::error::Error;
use crate::lexer::{END, INVALID};
use crate::recognizer::{Input, Log};
use crate::recovered::Recovered;
use crate::recovery::RepairedStream;
use crate::scan::{Caller, Scans};
use crate::span::Span;

type Spanned<T, E> = (core::result::Result<T, E>, Range<usize>);

/// An iterator of tokens with their spans. It gives generated code one short bound to write.
pub trait Stream {
    type Token;
    type Error: Debug + Send + Sync + 'static;

    fn read(&mut self) -> Option<Spanned<Self::Token, Self::Error>>;
}

impl<I, T, E> Stream for I
where
    I: Iterator<Item = Spanned<T, E>>,
    E: Debug + Send + Sync + 'static,
{
    type Token = T;
    type Error = E;

    #[inline]
    fn read(&mut self) -> Option<Spanned<T, E>> {
        self.next()
    }
}

/// What sees the tokens go by: a tree's builder, or `()`.
pub trait Observer {
    /// Is shown the span of each token as it is read. An error stands in for one that it refuses.
    #[inline]
    fn vet(&mut self, _span: Span) -> core::result::Result<(), (Span, String)> {
        Ok(())
    }

    #[inline]
    fn consumed(&mut self, _token: u16, _end: usize) {}
}

impl Observer for () {}

/// Reads no token before the parser needs it, so an action can still steer the lexer.
pub struct External<'input, I: Stream, O = ()> {
    pub(super) buffer: Buffer<I, O>,
    scans: Scans,
    /// Where the last token ended.
    end: usize,
    guard: Guard,
    /// Rule functions name this lifetime whatever their cursor is.
    input: PhantomData<&'input ()>,
}

/// The user's tokens, from the next one on.
pub(super) struct Buffer<I: Stream, O> {
    /// `None` once it has ended.
    stream: Option<I>,
    classify: fn(&I::Token) -> u16,
    /// What has been read and not consumed.
    pending: VecDeque<Pending<I::Token>>,
    /// All that has been read, since the recognizer cannot read the stream again.
    pub(super) log: Log,
    consumed: usize,
    pub(super) observer: O,
}

struct Pending<T> {
    token: u16,
    span: Span,
    /// `None` for a built-in token.
    value: Option<T>,
}

impl<I: Stream> External<'_, I> {
    /// `classify` gives a token's number. `run` calls the entry's function, and gives the cursor
    /// back.
    pub fn parse<T>(
        stream: I,
        entry: Entry,
        classify: fn(&I::Token) -> u16,
        run: impl FnOnce(Self) -> (Result<T>, Self),
    ) -> core::result::Result<T, Error> {
        let (value, mut cursor) = run(Self::new(stream, entry, classify, ()));
        cursor.conclude(value, entry)
    }

    pub fn prefix<T>(
        stream: I,
        entry: Entry,
        classify: fn(&I::Token) -> u16,
        run: impl FnOnce(Self) -> (Result<T>, Self),
    ) -> core::result::Result<(T, usize), Error> {
        let mut cursor = Self::new(stream, entry, classify, ());
        let end = cursor.keep_prefix(entry)?;
        let (value, mut cursor) = run(cursor);
        Ok((cursor.conclude(value, entry)?, end))
    }

    pub fn recover<T>(
        stream: I,
        entry: Entry,
        classify: fn(&I::Token) -> u16,
        run: impl FnOnce(Self) -> (Result<T>, Self),
    ) -> Recovered<T> {
        let mut cursor = Self::new(stream, entry, classify, ());
        let repaired = cursor.repair(entry);
        if !repaired.is_sentence() {
            return repaired.recovered(None);
        }
        let (value, mut cursor) = run(cursor);
        repaired.recovered(Some(cursor.conclude(value, entry)))
    }
}

impl<I: Stream, O: Observer> External<'_, I, O> {
    pub(super) fn new(
        stream: I,
        entry: Entry,
        classify: fn(&I::Token) -> u16,
        observer: O,
    ) -> Self {
        Self {
            buffer: Buffer {
                stream: Some(stream),
                classify,
                pending: VecDeque::new(),
                log: Log::default(),
                consumed: 0,
                observer,
            },
            scans: entry.scans(),
            end: 0,
            guard: Guard::new(entry.limits),
            input: PhantomData,
        }
    }

    /// Reads all tokens, and puts the repaired stream in their place.
    pub(super) fn repair(&mut self, entry: Entry) -> RepairedStream {
        while self.buffer.read() {}
        let repaired = entry.repair(Input::log(&mut self.buffer.log));
        let mut read: Vec<_> = self.buffer.pending.drain(..).collect();
        self.buffer.pending.extend(repaired.tokens().iter().map(|next| {
            let original = read.get_mut(next.index).filter(|it| it.token == next.token);
            let value = original.and_then(|original| original.value.take());
            Pending { token: next.token, span: next.span, value }
        }));
        self.scans.is_repaired = repaired.has_errors();
        repaired
    }

    /// Makes the prefix the whole input, and returns where it ends. The token after it is lost.
    pub(super) fn keep_prefix(&mut self, entry: Entry) -> core::result::Result<usize, Error> {
        let buffer = &mut self.buffer;
        let can_end = entry.syntax.pull_prefix(entry.index, entry.limits.levels(), &mut || {
            let next = buffer.look(buffer.pending.len());
            next.map_or((END, Span::default()), |next| (next.token, next.span))
        })?;
        if !can_end {
            return Err(entry.diagnose(Input::log(&mut buffer.log)));
        }
        if buffer.stream.take().is_some() {
            buffer.pending.pop_back();
            buffer.log.pop();
        }
        Ok(buffer.pending.back().map_or(0, |last| last.span.end))
    }

    pub(super) fn conclude<T>(
        &mut self,
        value: Result<T>,
        entry: Entry,
    ) -> core::result::Result<T, Error> {
        match value {
            Ok(value) if self.peek() == END => Ok(value),
            _ => Err(match self.guard.take_error() {
                Some(error) => error,
                None => {
                    // Only an input that is valid to its end is ambiguous.
                    while self.scans.met_ambiguity && self.buffer.read() {}
                    entry.diagnose(Input::log(&mut self.buffer.log))
                }
            }),
        }
    }

    #[inline]
    pub fn peek(&mut self) -> u16 {
        self.peek_ahead(0)
    }

    #[inline]
    pub fn peek_ahead(&mut self, ahead: usize) -> u16 {
        self.buffer.token(ahead)
    }

    /// Makes the next token a `host`, if it is one of its soft keywords.
    #[inline]
    pub fn soft(&mut self, host: u16) -> &mut Self {
        let next = self.peek();
        if self.scans.syntax.fits(host, next) {
            self.buffer.pending[0].token = host;
        }
        self
    }

    /// Fails unless the predicate that starts in this state holds for the next tokens.
    pub fn require(&mut self, predicate: u32) -> Result<()> {
        let holds =
            self.scans.syntax.predicate_holds(predicate, &mut |ahead| self.buffer.token(ahead));
        if holds { Ok(()) } else { Err(Failed) }
    }

    /// The production to take at a nonterminal where the next token fits several.
    #[inline(never)]
    pub fn scan(&mut self, nonterminal: u32, caller: &Caller<'_>) -> Result<usize> {
        let (next, mut ahead) = ((self.peek(), self.buffer.consumed), 0);
        let later = &mut || {
            ahead += 1;
            (self.buffer.token(ahead), next.1 + ahead)
        };
        self.scans.choose(nonterminal, caller, next, later).map_err(|why| scan_failed(self, why))
    }

    #[inline]
    pub fn start(&mut self) -> usize {
        self.here().start
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// Consumes the next token, whichever it is.
    #[inline]
    pub fn bump(&mut self) -> Result<()> {
        let token = self.peek();
        self.expect(token)
    }

    #[inline]
    pub fn expect(&mut self, token: u16) -> Result<()> {
        self.consume(token).map(drop)
    }

    /// Consumes `token`, and returns what `fields` takes out of it.
    #[inline]
    pub fn take<V>(&mut self, token: u16, fields: impl FnOnce(I::Token) -> Option<V>) -> Result<V> {
        self.consume(token)?.and_then(fields).ok_or(Failed)
    }

    #[inline]
    fn consume(&mut self, token: u16) -> Result<Option<I::Token>> {
        if self.peek() != token {
            return Err(Failed);
        }
        let next = self.buffer.pending.pop_front().ok_or(Failed)?;
        self.buffer.consumed += 1;
        self.end = next.span.end;
        self.buffer.observer.consumed(token, self.end);
        Ok(next.value)
    }
}

impl<I: Stream, O: Observer> Buffer<I, O> {
    /// Reads one more token, and returns whether there was one.
    fn read(&mut self) -> bool {
        let Some((value, range)) = self.stream.as_mut().and_then(I::read) else {
            self.stream = None;
            return false;
        };
        let span = Span::new(range.start, range.end);
        if let Err((span, message)) = self.observer.vet(span) {
            self.log.push_error(span, message);
            self.pending.push_back(Pending { token: INVALID, span, value: None });
            return true;
        }
        self.pending.push_back(match value {
            Ok(value) => {
                let token = (self.classify)(&value);
                self.log.push(token, span);
                Pending { token, span, value: Some(value) }
            }
            Err(error) => {
                self.log.push_error(span, error);
                Pending { token: INVALID, span, value: None }
            }
        });
        true
    }

    #[inline]
    fn look(&mut self, ahead: usize) -> Option<&Pending<I::Token>> {
        while self.pending.len() <= ahead && self.read() {}
        self.pending.get(ahead)
    }

    #[inline]
    fn token(&mut self, ahead: usize) -> u16 {
        self.look(ahead).map_or(END, |next| next.token)
    }
}

impl<I: Stream, O: Observer> Cursor for External<'_, I, O> {
    #[inline]
    fn guard(&mut self) -> &mut Guard {
        &mut self.guard
    }

    fn here(&mut self) -> Span {
        let end = Span::new(self.end, self.end);
        self.buffer.look(0).map_or(end, |next| next.span)
    }
}
