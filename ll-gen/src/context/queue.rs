//! The tokens of an input in which every token is taken, lexed a batch ahead of the parser.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::{Context, Gap, Layout, Phase, Rules, Width};
use crate::lexer::{END, INVALID, Lexicon, TableLexer};
use crate::span::Span;

/// How many tokens are lexed at a time.
const BATCH: usize = 32;

pub struct Queue<'a> {
    input: &'a [u8],
    lexicon: &'a Lexicon<'a>,
    rules: Rules<'a>,
    /// One for each mode.
    tables: Vec<TableLexer<'a>>,
    context: Context,
    /// Where the last token that was lexed ends.
    at: usize,
    /// Once `END` is among them, it stays.
    tokens: VecDeque<Queued>,
    /// The skips before those tokens, each with where it ends, if they are kept.
    skips: VecDeque<(u16, usize)>,
}

#[derive(Clone, Copy)]
struct Queued {
    token: u16,
    span: Span,
}

/// The compiled lexers of all modes.
pub(crate) trait Scanner {
    const KEEPS_SKIPS: bool;

    /// The token or skip at `at` with its end, or `INVALID` to let the table decide.
    fn scan(mode: u16, input: &[u8], at: usize) -> (u16, usize);
}

struct OnlyTables;

impl Scanner for OnlyTables {
    const KEEPS_SKIPS: bool = false;

    fn scan(_: u16, _: &[u8], _: usize) -> (u16, usize) {
        (INVALID, 0)
    }
}

impl<'a> Queue<'a> {
    /// `None` unless the grammar has modes or `lines`. `entry` is a place among the `pub` rules.
    pub fn new(lexicon: &'a Lexicon<'a>, input: &'a [u8], entry: usize) -> Option<Self> {
        let rules = Rules::new(lexicon.context_table()?);
        Some(Self {
            input,
            lexicon,
            rules,
            tables: lexicon.lexers(input),
            context: Context::start(&rules, entry),
            at: 0,
            tokens: VecDeque::with_capacity(2 * BATCH),
            skips: VecDeque::new(),
        })
    }

    /// The next token that is no skip, by the tables alone.
    pub fn next_token(&mut self) -> (u16, Span) {
        self.pop::<OnlyTables>(|_, _| {})
    }

    /// The next token. `skipped` is told of the skips before it.
    #[inline]
    pub(crate) fn pop<S: Scanner>(&mut self, mut skipped: impl FnMut(u16, usize)) -> (u16, Span) {
        if self.tokens.is_empty() {
            self.fill::<S>();
        }
        let Queued { token, span } = self.tokens[0];
        if token != END {
            self.tokens.pop_front();
        }
        while S::KEEPS_SKIPS
            && let Some(&(skip, end)) = self.skips.front()
            && end <= span.start
        {
            skipped(skip, end);
            self.skips.pop_front();
        }
        (token, span)
    }

    /// The token that `pop` would give after `ahead` others.
    pub(crate) fn peek<S: Scanner>(&mut self, ahead: usize) -> u16 {
        while self.tokens.len() <= ahead {
            if self.tokens.back().is_some_and(|last| last.token == END) {
                return END;
            }
            self.fill::<S>();
        }
        self.tokens[ahead].token
    }

    #[inline(never)]
    fn fill<S: Scanner>(&mut self) {
        let (input, rules) = (self.input, self.rules);
        for _ in 0..BATCH {
            let (mut at, mut gap) = (self.at, Gap::starting_at(self.at));
            // Where the `more` skips at the end of the gap start.
            let mut joined = None;
            let (token, mut span) = loop {
                let (token, end) = self.lex::<S>(at);
                let span = Span::new(at, end);
                if self.context.overflows(&rules, token) {
                    break (INVALID, span);
                }
                // The only `END` that has text is a byte-order mark.
                if !self.lexicon.is_skip(token) && (token != END || end == at) {
                    break (token, span);
                }
                if rules.is_more(self.context.mode(), token) {
                    joined = joined.or(Some(at));
                } else {
                    joined = None;
                    gap.add(&rules, input, token, span);
                }
                self.context.act(&rules, token, span);
                if S::KEEPS_SKIPS {
                    self.skips.push_back((token, end));
                }
                at = end;
            };
            if let Some(start) = joined.filter(|_| token != END && token != INVALID) {
                span.start = start;
                while self.skips.back().is_some_and(|&(_, end)| end > start) {
                    self.skips.pop_back();
                }
            }
            let line = gap.line(&rules, input);
            if line.is_some() || token == END {
                self.add_layout(line, token, span.start);
            }
            self.tokens.push_back(Queued { token, span });
            if token == END {
                return;
            }
            self.context.take(&rules, token, span);
            self.at = span.end;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lex<S: Scanner>(&mut self, at: usize) -> (u16, usize) {
        let mode = self.context.mode();
        let table = &mut self.tables[usize::from(mode)];
        if table.horizon() <= at && at < self.input.len() {
            let found = S::scan(mode, self.input, at);
            if found.0 != INVALID {
                return found;
            }
        }
        let lexeme = table.lex(at, None);
        (lexeme.token, lexeme.end)
    }

    /// Adds the empty tokens of the gap before `next`, which begins at `start`.
    fn add_layout(&mut self, line: Option<Width>, next: u16, start: usize) {
        let mut phase = Phase::Unclosed;
        while let Some(layout) = self.context.layout(&self.rules, (line, next), phase, false) {
            let span = layout.span(Span::new(self.at, start));
            self.tokens.push_back(Queued { token: self.rules.token(layout), span });
            self.context.take_layout(layout, line);
            phase = layout.phase_after();
        }
    }
}

impl Layout {
    /// What ends something stands at the start of the gap, and anything else at its end. No node
    /// thus takes in the blanks and comments around it.
    pub(crate) fn span(self, gap: Span) -> Span {
        Span::empty(if matches!(self, Self::Newline | Self::Dedent) { gap.start } else { gap.end })
    }
}
