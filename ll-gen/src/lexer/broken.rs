//! Input that makes no token: how far it reaches, and which token it was meant to be.
//!
//! A string with a bad escape is still one string to its author. Were the rest of it read as
//! code, its closing quote would open another, and one mistake would give several errors.

use super::lexicon::{DEAD, START};
use super::memo::Memo;
use super::{DfaRun, INVALID, Lexeme, TableLexer};
use crate::span::Span;

/// A token such as a string or a comment that begins well and goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Broken {
    pub(crate) token: u16,
    /// What cannot stand in it; `None` if the line or the input ends before it does.
    pub(crate) flaw: Option<Span>,
}

impl TableLexer<'_> {
    /// The lexeme for a run that ended in a token, which its condition then refused.
    #[cold]
    pub(super) fn refused(&self, run: DfaRun, allowed: Option<&[u64]>) -> Option<Lexeme> {
        let mut state = DEAD;
        let token = self.lexicon.winner(self.lexicon.state(run.state), allowed, |condition| {
            state = condition;
            true
        })?;
        // The flaw is the text that made the condition fail, if that is short.
        let (mut reader, mut at) = (self.lexicon.read(self.input), run.at);
        while state != DEAD && at < self.input.len().min(run.at + Memo::STRIDE) {
            (state, at) = (self.step(state, reader.byte(at)), at + 1);
        }
        let flaw = (state == DEAD).then(|| Span::new(run.at, self.next_boundary(at - 1)));
        let broken = flaw.map(|flaw| Broken { token, flaw: Some(flaw) });
        Some(Lexeme { token: INVALID, end: run.at, skip: false, broken })
    }

    /// The lexeme for a run from `start` that accepted nothing, and stopped at `stop` in `state`.
    #[cold]
    pub(super) fn invalid(&self, start: usize, stop: usize, state: u16) -> Lexeme {
        let stop = (start + 1..=stop).rev().find(|&at| self.is_boundary(at)).unwrap_or(start);
        let token = self.lexicon.state(state).unfinished().filter(|_| stop > start);
        let quoted = matches!(self.input[start], b'"' | b'\'' | b'`');
        let (end, broken) = match (token, self.last_body(start, stop)) {
            (Some(token), body) if self.ends_line(stop) && (quoted || body.is_some()) => {
                (stop, Some(Broken { token, flaw: None }))
            }
            (Some(token), Some((body, at))) => {
                let flaw = Some(Span::new(at, self.next_boundary(stop)));
                (self.pass_rest(body, stop), Some(Broken { token, flaw }))
            }
            _ => (stop.max(self.next_boundary(start)), None),
        };
        Lexeme { token: INVALID, end, skip: false, broken }
    }

    /// A *body* is a state that loops on plain text, as the inside of a string does. Returns the
    /// last one that the run passed, and the position at which the run left it.
    fn last_body(&self, start: usize, stop: usize) -> Option<(u16, usize)> {
        let (mut state, mut body, mut reader) = (START, None, self.lexicon.read(self.input));
        for at in start..stop {
            state = self.step(state, reader.byte(at));
            if self.step(state, b'x') == state && self.step(state, b' ') == state {
                body = Some((state, at + 1));
            }
        }
        body
    }

    /// Reads on from a flaw to where the token would have ended, passing over other flaws.
    fn pass_rest(&self, body: u16, mut at: usize) -> usize {
        let (mut state, mut reader) = (body, self.lexicon.read(self.input));
        while at < self.input.len() {
            match self.step(state, reader.byte(at)) {
                DEAD if self.ends_line(at) => break,
                DEAD if state == body => at += 1,
                DEAD => state = body,
                next => (state, at) = (next, at + 1),
            }
            if self.lexicon.winner(self.lexicon.state(state), None, |_| true).is_some() {
                break;
            }
        }
        if self.is_boundary(at) { at } else { self.next_boundary(at) }
    }

    fn ends_line(&self, at: usize) -> bool {
        matches!(self.input.get(at), None | Some(b'\n' | b'\r'))
    }

    pub(super) fn is_boundary(&self, at: usize) -> bool {
        !self.lexicon.is_text() || self.input.get(at).is_none_or(|byte| byte & 0xc0 != 0x80)
    }

    fn next_boundary(&self, at: usize) -> usize {
        (at + 1..self.input.len()).find(|&at| self.is_boundary(at)).unwrap_or(self.input.len())
    }
}
