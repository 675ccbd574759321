//! The table lexer: the plain longest-match lexer that compiled lexers must agree with.
//!
//! It turns bytes into tokens, and knows nothing of rules. The recognizer reads all its tokens
//! from here. Compiled lexers hand over whatever is rare: backing up, delimited tokens, most of
//! Unicode, and input that makes no token.

mod broken;
mod condition;
mod delimiter;
mod lexicon;
mod memo;
mod stand_ins;

pub(crate) use broken::Broken;
pub use lexicon::Lexicon;
pub(crate) use lexicon::section;
use lexicon::{DEAD, DfaState, START};
use memo::Memo;

/// The end of input.
pub const END: u16 = 0;
/// The `error` item, which only recovery yields.
pub const ERROR: u16 = 1;
/// Input that makes no token.
pub const INVALID: u16 = 2;

pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What the lexer found at a position. It is empty only at the end of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lexeme {
    /// `INVALID` covers all that was read in vain, at least one character, so that skipping it
    /// stays linear. A byte-order mark that no token matches is an `END` that is skipped.
    pub token: u16,
    pub end: usize,
    pub skip: bool,
    /// For `INVALID`: the token that began here.
    pub(crate) broken: Option<Broken>,
}

/// Lexes one input, at any position and in any order. One pass over it takes linear time.
#[derive(Clone, Debug)]
pub struct TableLexer<'a> {
    lexicon: &'a Lexicon<'a>,
    input: &'a [u8],
    memo: Memo,
}

/// How far the automaton has come from the start of a token.
#[derive(Clone, Copy)]
struct DfaRun {
    state: u16,
    at: usize,
    /// Whether it has matched the opener of an `until` or `nested` token. From then on only a
    /// longer opener can win.
    opened: bool,
}

impl<'a> TableLexer<'a> {
    #[inline]
    pub fn new(lexicon: &'a Lexicon<'a>, input: &'a [u8]) -> Self {
        Self { lexicon, input, memo: Memo::default() }
    }

    /// The token or skip that starts at `at`.
    ///
    /// In a contextual grammar `allowed` holds the tokens that compete, token `t` being bit
    /// `t % 64` of word `t / 64`. Skips always compete, and `None` allows everything.
    pub fn lex(&mut self, at: usize, allowed: Option<&[u64]>) -> Lexeme {
        if at >= self.input.len() {
            return Lexeme { token: END, end: self.input.len(), skip: false, broken: None };
        }
        let (best, last) = match self.lexicon.is_plain() {
            true => self.longest_match::<true>(at, allowed),
            false => self.longest_match::<false>(at, allowed),
        };
        let Some((token, accepted)) = best else { return self.no_match(at, last, allowed) };
        if last.at - accepted.at > Memo::STRIDE {
            self.remember_failure(accepted, last.at, allowed);
        }
        let end = match self.lexicon.delimiter(token) {
            Some(delimiter) => delimiter.close(self, at..accepted.at),
            None => Some(accepted.at),
        };
        match end {
            Some(end) => Lexeme { token, end, skip: self.lexicon.is_skip(token), broken: None },
            None => {
                let broken = Some(Broken { token, flaw: None });
                Lexeme { token: INVALID, end: self.input.len(), skip: false, broken }
            }
        }
    }

    /// The skip at `at`, even where a longer token could stand; otherwise the token.
    pub(crate) fn lex_skip_first(&mut self, at: usize) -> Lexeme {
        Some(self.lex(at, Some(&[]))).filter(|it| it.skip).unwrap_or_else(|| self.lex(at, None))
    }

    /// Where the input starts, once a byte-order mark that no token matches is passed.
    #[inline]
    pub(crate) fn past_byte_order_mark(&mut self) -> usize {
        let skipped = self.input.starts_with(BYTE_ORDER_MARK) && self.lex(0, None).token == END;
        if skipped { BYTE_ORDER_MARK.len() } else { 0 }
    }

    /// The furthest position that a run has reached before backing up a long way. A compiled
    /// lexer must not run before it: it would repeat such runs, and take quadratic time.
    #[inline]
    pub(crate) fn horizon(&self) -> usize {
        self.memo.horizon()
    }

    /// Keeps a compiled lexer that heeds the horizon from running anywhere.
    pub(crate) fn take_over(&mut self) {
        self.memo.lift_horizon();
    }

    /// Returns the winner with the run at its end, and the run where it stopped.
    fn longest_match<const PLAIN: bool>(
        &mut self,
        at: usize,
        allowed: Option<&[u64]>,
    ) -> (Option<(u16, DfaRun)>, DfaRun) {
        let mut run = DfaRun { state: START, at, opened: false };
        let mut state = self.lexicon.state(START);
        let (mut best, mut reader) = (None, self.lexicon.read(self.input));
        while let Some(&byte) = self.input.get(run.at) {
            let byte = if PLAIN { byte } else { reader.byte(run.at) };
            let target = self.lexicon.step(state, byte);
            if target != run.state {
                state = self.lexicon.state(target);
                if target == DEAD || !self.can_win(state, run.opened, allowed) {
                    break;
                }
            }
            (run.state, run.at) = (target, run.at + 1);
            let lexicon = self.lexicon;
            let is_met = |condition| PLAIN || self.is_met(condition, run.at);
            if let Some(token) = lexicon.winner(state, allowed, is_met) {
                run.opened |= state.opens() && self.lexicon.delimiter(token).is_some();
                if !run.opened || self.lexicon.delimiter(token).is_some() {
                    best = Some((token, run));
                }
            } else if best.is_some() && self.memo.has_failed(run, allowed) {
                break;
            }
        }
        (best, run)
    }

    fn step(&self, state: u16, byte: u8) -> u16 {
        self.lexicon.step(self.lexicon.state(state), byte)
    }

    fn can_win(&self, state: DfaState<'_>, opened: bool, allowed: Option<&[u64]>) -> bool {
        (!opened || state.opens()) && allowed.is_none_or(|set| self.lexicon.reaches(state, set))
    }

    /// Records that nothing is accepted from `run` on, which got as far as `end`.
    #[cold]
    fn remember_failure(&mut self, mut run: DfaRun, end: usize, allowed: Option<&[u64]>) {
        let mut reader = self.lexicon.read(self.input);
        while run.at < end {
            run.state = self.step(run.state, reader.byte(run.at));
            run.at += 1;
            self.memo.record_failure(run, allowed);
        }
    }

    #[cold]
    fn no_match(&self, start: usize, last: DfaRun, allowed: Option<&[u64]>) -> Lexeme {
        if start == 0 && self.input.starts_with(BYTE_ORDER_MARK) {
            return Lexeme { token: END, end: BYTE_ORDER_MARK.len(), skip: true, broken: None };
        }
        self.refused(last, allowed).unwrap_or_else(|| self.invalid(start, last.at, last.state))
    }
}

/// Whether a set of tokens, in the form that [`TableLexer::lex`] takes, holds this one.
#[inline]
pub(crate) fn holds(set: &[u64], token: u16) -> bool {
    set.get(usize::from(token / 64)).is_some_and(|word| word >> (token % 64) & 1 == 1)
}
