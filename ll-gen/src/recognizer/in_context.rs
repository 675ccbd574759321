//! Reading text in a grammar that has modes or `lines`.
//!
//! Empty tokens need places of their own, so that skipping one makes progress. A place is thus the
//! offset at which the last token ended, times [`PHASES`], plus the [`Phase`] of the gap there. A
//! token's place is the one that was asked for, so after an insertion the gap is read again.

use alloc::vec::Vec;

use super::input::{InputToken, LONG};
use crate::context::{Context, Gap, Layout, Phase, Rules, SharedContext, Width};
use crate::lexer::{END, INVALID, Lexeme, Lexicon, TableLexer};
use crate::span::Span;
use crate::table::TokenBits;

const PHASES: [Phase; 4] = [Phase::Unclosed, Phase::Newline, Phase::Indentation, Phase::Token];

pub(super) struct ModeLexers<'a> {
    bytes: &'a [u8],
    lexers: Vec<TableLexer<'a>>,
    pub(super) start: SharedContext,
    /// For each stretch of [`LONG`] bytes, the long reads that start in it.
    long_reads: Vec<Vec<LongRead>>,
}

/// What the context has made of a token. It is all empty in a grammar that has none.
#[derive(Clone, Copy, Default)]
pub(crate) struct Setting {
    pub(crate) layout: Option<Layout>,
    /// The mode that it was lexed in.
    pub(crate) mode: Option<u16>,
    /// It would push a mode too many.
    pub(crate) overflows: bool,
    /// It is a line end or a dedent that only the end of input has caused.
    pub(crate) ends_input: bool,
    line: Option<Width>,
    /// Whether a skip before it has an action.
    has_acting_skips: bool,
    /// How many of its bytes are those of `more` skips.
    joined: usize,
}

/// A gap, and the lexeme after it.
#[derive(Clone, Copy)]
struct Read {
    start: usize,
    lexeme: Lexeme,
    setting: Setting,
    /// The token that `except before` goes by. In a contextual grammar, a keyword that only starts a
    /// longer word must not join two lines.
    longest: u16,
}

struct LongRead {
    offset: usize,
    mode: u16,
    allowed: Option<TokenBits>,
    read: Read,
}

/// The place in the gap that starts at `offset`.
pub(crate) fn place_at(offset: usize, phase: Phase) -> usize {
    offset.wrapping_mul(PHASES.len()) + phase as usize
}

impl<'a> ModeLexers<'a> {
    /// `None` unless the grammar has modes or `lines`.
    pub(super) fn new(lexicon: &'a Lexicon<'a>, bytes: &'a [u8]) -> Option<Self> {
        lexicon.context_table()?;
        let (lexers, start) = (lexicon.lexers(bytes), SharedContext::start(lexicon));
        Some(Self { bytes, lexers, start, long_reads: Vec::new() })
    }

    /// Whether every place in the input has a number, which fails only where `usize` has 32 bits.
    pub(super) fn can_number_places(&self) -> bool {
        self.bytes.len() < usize::MAX / PHASES.len()
    }

    pub(super) fn read(
        &mut self,
        (context, rules): (&Context, Rules<'_>),
        place: usize,
        allowed: Option<&TokenBits>,
        wants_indent: bool,
    ) -> InputToken {
        let (offset, phase) = (place / PHASES.len(), PHASES[place % PHASES.len()]);
        let Read { start, lexeme, mut setting, longest } =
            self.remembered(context, &rules, offset, allowed);
        let last_part = start + setting.joined;
        let moved =
            setting.has_acting_skips.then(|| self.moved(context, &rules, offset, last_part));
        let context = moved.as_ref().unwrap_or(context);
        setting.overflows |= context.overflows(&rules, lexeme.token);
        setting.layout = context.layout(&rules, (setting.line, longest), phase, wants_indent);
        let (mut token, mut span, mut broken) = (lexeme.token, Span::new(start, lexeme.end), None);
        let next;
        let mut past = None;
        if let Some(layout) = setting.layout {
            (token, span) = (rules.token(layout), layout.span(Span::new(offset, start)));
            next = place_at(offset, layout.phase_after());
            past = (layout == Layout::Dedent).then(|| place_at(offset, Phase::Token));
            setting.ends_input = start == self.bytes.len()
                && (layout == Layout::Dedent
                    || layout == Layout::Newline && setting.line.is_none());
            (setting.overflows, setting.has_acting_skips, setting.joined) = (false, false, 0);
        } else {
            (next, broken) = (place_at(lexeme.end, Phase::Unclosed).max(place), lexeme.broken);
            if setting.overflows {
                token = INVALID;
            } else if token == INVALID && matches!(self.bytes[start], b'\n' | b'\r') {
                // A mode that has no use for a line end was meant to end on its own line.
                setting.layout = context.opener().map(Layout::Unclosed);
            }
        }
        let past = past.unwrap_or(next);
        InputToken { token, span, place, next, past, previous_end: offset, broken, setting }
    }

    /// The context once `token`, which was read in `before`, has been taken.
    pub(super) fn after(&mut self, before: &SharedContext, token: InputToken) -> SharedContext {
        let Setting { layout, line, .. } = token.setting;
        let last_part = Span::new(token.span.start + token.setting.joined, token.span.end);
        let passed = self.past_skips(before, InputToken { span: last_part, ..token });
        passed.as_ref().unwrap_or(before).changed(&mut |context, rules| match layout {
            Some(layout) => context.take_layout(layout, line),
            None => {
                line.into_iter().for_each(|width| context.note_indentation(rules, width));
                context.take(rules, token.token, token.span);
            }
        })
    }

    /// The context after the skips before `token`, if they change it.
    pub(super) fn past_skips(
        &mut self,
        before: &SharedContext,
        token: InputToken,
    ) -> Option<SharedContext> {
        token.setting.has_acting_skips.then(|| {
            before.changed(&mut |context, rules| {
                *context = self.moved(context, rules, token.previous_end, token.span.start);
            })
        })
    }

    /// The context after the skips from `at` to `end`.
    fn moved(&mut self, from: &Context, rules: &Rules<'_>, mut at: usize, end: usize) -> Context {
        let mut context = from.clone();
        while at < end {
            let skip = self.lexers[usize::from(context.mode())].lex_skip_first(at);
            context.act(rules, skip.token, Span::new(at, skip.end));
            at = skip.end;
        }
        context
    }

    fn remembered(
        &mut self,
        context: &Context,
        rules: &Rules<'_>,
        offset: usize,
        allowed: Option<&TokenBits>,
    ) -> Read {
        let (stretch, mode) = (offset / LONG, context.mode());
        for known in self.long_reads.get(stretch).map_or(&[][..], Vec::as_slice) {
            if (known.offset, known.mode) == (offset, mode) && known.allowed.as_ref() == allowed {
                return known.read;
            }
        }
        let read = self.lex(context.clone(), rules, offset, allowed.map(TokenBits::words));
        // What skips with actions lead to depends on more of the context than its mode.
        let Setting { has_acting_skips, overflows, .. } = read.setting;
        if read.lexeme.end - offset > LONG && !has_acting_skips && !overflows {
            while self.long_reads.len() <= stretch {
                self.long_reads.push(Vec::new());
            }
            let allowed = allowed.cloned();
            self.long_reads[stretch].push(LongRead { offset, mode, allowed, read });
        }
        read
    }

    fn lex(
        &mut self,
        mut context: Context,
        rules: &Rules<'_>,
        mut at: usize,
        allowed: Option<&[u64]>,
    ) -> Read {
        let (mut gap, mut setting) = (Gap::starting_at(at), Setting::default());
        let (mut lexeme, lexer) = loop {
            let lexer = &mut self.lexers[usize::from(context.mode())];
            let lexeme = lexer.lex(at, allowed);
            setting.overflows = lexeme.skip && context.overflows(rules, lexeme.token);
            if !lexeme.skip || setting.overflows {
                break (lexeme, lexer);
            }
            let span = Span::new(at, lexeme.end);
            if rules.is_more(context.mode(), lexeme.token) {
                setting.joined += span.end - at;
            } else {
                setting.joined = 0;
                gap.add(rules, self.bytes, lexeme.token, span);
            }
            setting.has_acting_skips |= context.act(rules, lexeme.token, span);
            at = lexeme.end;
        };
        (setting.line, setting.mode) = (gap.line(rules, self.bytes), Some(context.mode()));
        let mut longest = lexeme.token;
        if allowed.is_some() {
            lexeme = super::input::named_if_misfit(lexer, at, lexeme);
            let joins = setting.line.is_some() && rules.joins_backwards(lexeme.token);
            longest = if joins { lexer.lex(at, None).token } else { lexeme.token };
        }
        if lexeme.token == END || lexeme.token == INVALID || setting.overflows {
            setting.joined = 0;
        }
        Read { start: at - setting.joined, lexeme, setting, longest }
    }
}
