//! The tokens of an input in which every token is taken, lexed a batch ahead of the parser.
//!
//! Modes and `lines` need such a queue, and so do scans, which then lex nothing twice.

use alloc::vec::Vec;

use super::{Context, Gap, Layout, Phase, Rules, Sink, Width};
use crate::lexer::{END, INVALID, Lexicon, TableLexer};
use crate::span::Span;

/// How many tokens are lexed at a time.
const BATCH: usize = 256;

pub struct Queue<'a, K: Sink = ()> {
    /// The tokens that have been lexed, from some before the next one on, each with its place.
    tokens: Vec<u16>,
    places: Vec<K::Place>,
    /// The index of the next token, and how many have been dropped before the first.
    next: usize,
    dropped: usize,
    /// `None` once `END` has been added.
    lexer: Option<Lexer<'a>>,
}

struct Lexer<'a> {
    input: &'a [u8],
    /// Where the last token ends.
    at: usize,
    /// One for each mode.
    tables: Vec<TableLexer<'a>>,
    /// The furthest of their horizons.
    horizon: usize,
    rules: Option<Rules<'a>>,
    context: Context,
}

/// The compiled lexers of all modes.
pub(crate) trait Scanner {
    /// It is false only for a grammar with neither modes nor `lines`.
    const HAS_CONTEXT: bool;

    /// In the mode `main`, the skip at `at` if that is one space and a token comes after it.
    fn space(input: &[u8], at: usize) -> Option<u16>;

    /// The token or skip at `at` with its end and whether it is a skip, or `None` to let the table decide.
    fn scan(mode: u16, input: &[u8], at: usize) -> Option<(u16, usize, bool)>;
}

pub(crate) struct OnlyTables;

impl Scanner for OnlyTables {
    const HAS_CONTEXT: bool = true;

    fn space(_: &[u8], _: usize) -> Option<u16> {
        None
    }

    fn scan(_: u16, _: &[u8], _: usize) -> Option<(u16, usize, bool)> {
        None
    }
}

impl<'a> Queue<'a> {
    /// `None` unless the grammar has modes or `lines`. `entry` is a place among the `pub` rules.
    pub fn new(lexicon: &'a Lexicon<'a>, input: &'a [u8], entry: usize) -> Option<Self> {
        lexicon.context_table().map(|_| Self::lexing(lexicon, input, entry))
    }

    /// The next token that is no skip, by the tables alone.
    pub fn next_token(&mut self) -> (u16, Span) {
        if self.next == self.tokens.len() {
            self.fill::<OnlyTables>(&mut ());
        }
        let next = (self.tokens[self.next], self.places[self.next]);
        self.next += usize::from(next.0 != END);
        next
    }
}

impl<'a, K: Sink> Queue<'a, K> {
    /// A queue that [`Self::add`] fills, or that is not used. It allocates nothing.
    #[inline]
    pub(crate) fn empty() -> Self {
        Self { tokens: Vec::new(), places: Vec::new(), next: 0, dropped: 0, lexer: None }
    }

    pub fn lexing(lexicon: &'a Lexicon<'a>, input: &'a [u8], entry: usize) -> Self {
        let rules = lexicon.context_table().map(Rules::new);
        let context = rules.map(|rules| Context::start(&rules, entry)).unwrap_or_default();
        Self::resume(lexicon, input, 0, context)
    }

    /// A queue of the tokens after the one that ends at `at`, and has left this context.
    pub(crate) fn resume(
        lexicon: &'a Lexicon<'a>,
        input: &'a [u8],
        at: usize,
        context: Context,
    ) -> Self {
        let rules = lexicon.context_table().map(Rules::new);
        let lexer = Lexer { input, at, tables: lexicon.lexers(input), horizon: 0, rules, context };
        let capacity = (2 * BATCH).min(input.len() + 4);
        let (tokens, places) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        Self { tokens, places, next: 0, dropped: 0, lexer: Some(lexer) }
    }

    #[inline]
    pub(crate) fn add(&mut self, sink: &mut K, token: u16, span: Span) {
        self.tokens.push(token);
        self.places.push(sink.queue(token, span));
    }

    /// Moves on by `steps` tokens, 0 or 1, and gives the one that is then next. The last token stays.
    #[inline]
    pub(crate) fn advance<S: Scanner>(&mut self, sink: &mut K, steps: usize) -> (u16, K::Place) {
        self.next += steps;
        match (self.tokens.get(self.next), self.places.get(self.next)) {
            (Some(&token), Some(&place)) => (token, place),
            _ => self.refill::<S>(sink),
        }
    }

    #[cold]
    fn refill<S: Scanner>(&mut self, sink: &mut K) -> (u16, K::Place) {
        self.fill::<S>(sink);
        self.next = self.next.min(self.tokens.len() - 1);
        (self.tokens[self.next], self.places[self.next])
    }

    /// The tokens that have been lexed from the next one on, and the number of that one in the input.
    #[inline]
    pub(crate) fn upcoming(&self) -> (&[u16], usize) {
        (&self.tokens[self.next..], self.dropped + self.next)
    }

    /// Moves past all tokens that have been lexed, and gives them with their places.
    pub(crate) fn take_all(&mut self) -> (&[u16], &[K::Place]) {
        let first = core::mem::replace(&mut self.next, self.tokens.len());
        (&self.tokens[first..], &self.places[first..])
    }

    /// What [`Self::resume`] needs to go on after the tokens that have been lexed.
    pub(crate) fn state(&self) -> Option<(usize, &Context)> {
        self.lexer.as_ref().map(|lexer| (lexer.at, &lexer.context))
    }

    /// The token that comes `ahead` places after the next one.
    #[inline]
    pub(crate) fn peek<S: Scanner>(&mut self, sink: &mut K, ahead: usize) -> u16 {
        loop {
            if let Some(&token) = self.tokens.get(self.next + ahead) {
                return token;
            }
            if !self.fill::<S>(sink) {
                return END;
            }
        }
    }

    /// Lexes at least as many tokens again as are waiting. Returns whether there were any.
    #[inline(never)]
    pub(crate) fn fill<S: Scanner>(&mut self, sink: &mut K) -> bool {
        let Some(mut lexer) = self.lexer.take() else { return false };
        self.tokens.drain(..self.next);
        self.places.drain(..self.next);
        self.dropped += core::mem::take(&mut self.next);
        for _ in 0..BATCH.max(self.tokens.len()) {
            let (token, span) = match lexer.rules {
                Some(rules) if S::HAS_CONTEXT => self.lex_in_context::<S>(&mut lexer, &rules, sink),
                _ => lexer.lex_plainly::<S, K>(sink),
            };
            self.add(sink, token, span);
            if token == END {
                return true;
            }
            lexer.at = span.end;
        }
        self.lexer = Some(lexer);
        true
    }

    /// The next token that has text, or `END`. The empty tokens before it are added.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lex_in_context<S: Scanner>(
        &mut self,
        lexer: &mut Lexer<'_>,
        rules: &Rules<'_>,
        sink: &mut K,
    ) -> (u16, Span) {
        let (input, mut at, gap_start) = (lexer.input, lexer.at, sink.count());
        // `joined` is where the `more` skips at the end of the gap start, in the input and in the sink.
        let (mut gap, mut joined) = (Gap::starting_at(at), None);
        if lexer.context.mode() == 0
            && let Some(space) = S::space(input, at)
            && !rules.acts(space)
        {
            at += 1;
            sink.skip(space, at);
        }
        let (token, mut span) = loop {
            let (token, end, is_skip) = lexer.lex::<S>(lexer.context.mode(), at);
            let span = Span::new(at, end);
            if lexer.context.overflows(rules, token) {
                break (INVALID, span);
            }
            if !is_skip {
                break (token, span);
            }
            if rules.is_more(lexer.context.mode(), token) {
                joined = joined.or(Some((at, sink.count())));
            } else {
                joined = None;
                gap.add(rules, input, token, span);
            }
            lexer.context.act(rules, token, span);
            sink.skip(token, end);
            at = end;
        };
        if let Some((start, count)) = joined.filter(|_| token != END && token != INVALID) {
            span.start = start;
            sink.truncate(count);
        }
        let line = gap.line(rules, input);
        if line.is_some() || token == END {
            self.add_layout(lexer, rules, sink, gap_start, (line, token), span.start);
        }
        if token != END {
            lexer.context.take(rules, token, span);
        }
        (token, span)
    }

    /// Adds the empty tokens of the gap that ends at `end`, and whose skips start at `index` in the sink.
    fn add_layout(
        &mut self,
        lexer: &mut Lexer<'_>,
        rules: &Rules<'_>,
        sink: &mut K,
        mut index: usize,
        next: (Option<Width>, u16),
        end: usize,
    ) {
        let mut phase = Phase::Unclosed;
        while let Some(layout) = lexer.context.layout(rules, next, phase, false) {
            let (token, span) = (rules.token(layout), layout.span(Span::new(lexer.at, end)));
            if span.start == end {
                self.add(sink, token, span);
            } else {
                self.tokens.push(token);
                self.places.push(sink.insert(index, token, span));
                index += 1;
            }
            lexer.context.take_layout(layout, next.0);
            phase = layout.phase_after();
        }
    }
}

impl Lexer<'_> {
    /// The next token that is no skip.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lex_plainly<S: Scanner, K: Sink>(&mut self, sink: &mut K) -> (u16, Span) {
        let mut at = self.at;
        if let Some(space) = S::space(self.input, at) {
            at += 1;
            sink.skip(space, at);
        }
        loop {
            let (token, end, is_skip) = self.lex::<S>(0, at);
            if !is_skip {
                return (token, Span::new(at, end));
            }
            sink.skip(token, end);
            at = end;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lex<S: Scanner>(&mut self, mode: u16, at: usize) -> (u16, usize, bool) {
        if self.horizon <= at
            && at < self.input.len()
            && let Some(found) = S::scan(mode, self.input, at)
        {
            return found;
        }
        self.lex_by_table(mode, at)
    }

    #[cold]
    fn lex_by_table(&mut self, mode: u16, at: usize) -> (u16, usize, bool) {
        let table = &mut self.tables[usize::from(mode)];
        let lexeme = table.lex(at, None);
        self.horizon = self.horizon.max(table.horizon());
        (lexeme.token, lexeme.end, lexeme.skip)
    }
}

impl Layout {
    /// What ends something stands at the start of the gap, and anything else at its end. No node
    /// thus takes in the blanks and comments around it.
    pub(crate) fn span(self, gap: Span) -> Span {
        Span::empty(if matches!(self, Self::Newline | Self::Dedent) { gap.start } else { gap.end })
    }
}
