//! Scans: deciding a choice by looking as far ahead as it takes.
//!
//! A scan starts the general parser at the choice, on the stack that the parser really has, and
//! feeds it tokens until all configurations that are left took the same production. It runs no
//! action and consumes nothing.
//!
//! On its way a scan passes other choices, and settles most of them. It keeps those answers for
//! when the parser gets there, so a stretch of input is scanned once, however deeply it nests.
//!
//! Most scans never get that far, since an automaton that the generator has made answers them first.
//! [`automata`] runs those, and [`caller`] connects this to a generated parser.

mod automata;
mod caller;

use alloc::vec::Vec;

use crate::general::{Bounds, Budget, Closure, Decision, Histories, ParseState, Returns, Verdict};
use crate::span::Span;
use crate::table::Syntax;
pub(crate) use automata::Automata;
pub use caller::Caller;
pub(crate) use caller::Scans;

/// Gives the tokens from the choice on, each with its number in the input.
pub(crate) type Upcoming<'a> = dyn FnMut() -> (u16, usize) + 'a;

/// How many tokens automata may look at inside a scan.
const AHEAD: usize = 32;

/// Why a scan has no answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Undecided {
    /// No production fits the input.
    DeadEnd,
    /// The input has two trees, or else an error further on.
    Ambiguous,
    TooComplex,
}

/// What the scans of one parse share.
pub(crate) struct Scanner {
    closure: Closure,
    histories: Histories,
    /// The decisions that the last scan settled, the next one last.
    answers: Vec<Decision>,
    budget: Budget,
    /// The first place that no scan has reached.
    unseen: usize,
    /// Whether a scan that meets an error answers with a way that leads up to the error.
    pub(crate) follows_dead_ends: bool,
    /// How many tokens the last scan has parsed. Its automata may have looked further.
    pub(crate) length: usize,
}

impl Scanner {
    /// With `settle_all`, an ambiguity is settled by order, as a repaired input needs.
    pub(crate) fn new(settle_all: bool) -> Self {
        Self {
            closure: Closure::default(),
            histories: Histories::new(settle_all),
            answers: Vec::new(),
            budget: Budget::FULL,
            unseen: 0,
            follows_dead_ends: false,
            length: 0,
        }
    }

    /// The production to take, if an earlier scan has settled it. Answers for choices that the
    /// parser has decided without asking are passed over.
    #[inline]
    pub(crate) fn answer(&mut self, nonterminal: u32, place: usize) -> Option<u32> {
        while let Some(answer) = self.answers.pop_if(|answer| answer.place <= place) {
            if (answer.nonterminal, answer.place) == (nonterminal, place) {
                return Some(answer.production);
            }
        }
        None
    }

    /// The production to take at a choice where the next token fits several.
    pub(crate) fn scan(
        &mut self,
        syntax: &Syntax<'_>,
        (nonterminal, bounds): (u32, Bounds),
        returns: &mut Returns<'_>,
        upcoming: &mut Upcoming<'_>,
    ) -> Result<u32, Undecided> {
        self.answers.clear();
        self.histories.clear();
        let mut state: Option<ParseState> = None;
        // The way to a dead end is a reading that fails later, which an automaton would drop.
        let prunes = syntax.may_prune() && !self.follows_dead_ends;
        let (mut token, mut place) = upcoming();
        self.closure.ahead.clear();
        self.length = 1;
        if prunes {
            self.closure.ahead.push(token);
            self.closure.ahead.resize_with(AHEAD, || upcoming().0);
        }
        loop {
            let is_taken = match &state {
                None => self.closure.close_choice(syntax, nonterminal, bounds, token, returns),
                Some(state) => self.closure.close(syntax, state, token, returns),
            };
            if !is_taken {
                let state = state.filter(|_| self.follows_dead_ends).ok_or(Undecided::DeadEnd)?;
                let decisions = state.some_decisions(&mut self.histories);
                return self.keep(decisions);
            }
            let record = Some((&mut self.histories, place));
            let next = self.closure.shift(syntax, Span::default(), record);
            if place >= self.unseen {
                self.unseen = place + 1;
                self.budget.earn();
            }
            if !self.budget.spend(self.closure.work()) {
                return Err(Undecided::TooComplex);
            }
            match next.verdict(&self.histories) {
                Verdict::Open => state = Some(next),
                Verdict::Ambiguous => return Err(Undecided::Ambiguous),
                Verdict::Production(_) => {
                    return self.keep(next.settled_decisions(&self.histories));
                }
            }
            (token, place, self.length) = (upcoming().0, place + 1, self.length + 1);
            if prunes {
                self.closure.ahead.remove(0);
                self.closure.ahead.push(token);
                token = self.closure.ahead[0];
            }
        }
    }

    /// Returns the production of the first decision, and keeps the others as answers.
    fn keep(&mut self, decisions: Vec<Decision>) -> Result<u32, Undecided> {
        self.answers = decisions;
        self.answers.reverse();
        self.answers.pop().map(|first| first.production).ok_or(Undecided::DeadEnd)
    }
}
