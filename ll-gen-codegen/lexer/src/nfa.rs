//! Thompson's construction, over bytes.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::{Id, IdVec, id};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};

use super::budget::{Budget, Exhausted};
use super::interner::Interner;
use super::utf8::{self, ClassNode};
use super::{ConditionId, Dfa};

id!(pub NfaStateId);

/// How many states and pieces of patterns all tokens may take together.
const MAX_SIZE: usize = 400_000;
/// The cost of turning one range of characters into sequences of bytes.
const STEPS_PER_RANGE: usize = 8;
/// A class of more ranges is worth simplifying with stand-ins.
const MAX_SMALL_RANGES: usize = 12;

pub(super) enum NfaState {
    /// Inclusive ranges of bytes, each with where it leads.
    Bytes(Vec<(u8, u8, NfaStateId)>),
    Split(Vec<NfaStateId>),
    Accept(Option<ConditionId>),
}

#[derive(Default)]
pub(super) struct Nfa {
    pub states: IdVec<NfaStateId, NfaState>,
    /// The token that each state belongs to.
    pub owners: IdVec<NfaStateId, TokenId>,
    pub starts: Vec<NfaStateId>,
    /// The distinct Unicode classes so far, and the automaton of each.
    classes: Interner,
    automata: Vec<Vec<ClassNode>>,
    pieces: usize,
}

impl Nfa {
    pub fn add(&mut self, token: TokenId, hir: &Hir, budget: &mut Budget) -> Result<(), Exhausted> {
        let accept = self.states.push(NfaState::Accept(None));
        let start = Compiler { nfa: self, budget }.compile(hir, accept)?;
        self.finish(token, start);
        Ok(())
    }

    pub fn add_automaton(
        &mut self,
        token: TokenId,
        dfa: &Dfa,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let first = self.states.len();
        for _ in dfa.states.ids() {
            self.states.push(NfaState::Split(Vec::new()));
        }
        for (id, state) in dfa.states.entries() {
            let (mut ranges, mut ways) = (Vec::new(), Vec::new());
            for edge in &state.edges {
                ranges.push((edge.low, edge.high, NfaStateId::new(first + edge.target.index())));
            }
            ways.push(Compiler { nfa: self, budget }.bytes(ranges)?);
            if let Some(&accepted) = state.accepts.first() {
                ways.push(self.states.push(NfaState::Accept(state.condition(accepted))));
            }
            self.states[NfaStateId::new(first + id.index())] = NfaState::Split(ways);
        }
        self.finish(token, NfaStateId::new(first));
        Ok(())
    }

    fn finish(&mut self, token: TokenId, start: NfaStateId) {
        self.starts.push(start);
        while self.owners.len() < self.states.len() {
            self.owners.push(token);
        }
    }
}

struct Compiler<'a> {
    nfa: &'a mut Nfa,
    budget: &'a mut Budget,
}

impl Compiler<'_> {
    /// The state that matches `hir` and then goes on to `next`.
    fn compile(&mut self, hir: &Hir, mut next: NfaStateId) -> Result<NfaStateId, Exhausted> {
        self.nfa.pieces += 1;
        self.spend(1)?;
        match hir.kind() {
            // Assertions have been refused.
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => {
                for &byte in literal.0.iter().rev() {
                    next = self.bytes(vec![(byte, byte, next)])?;
                }
            }
            HirKind::Class(Class::Bytes(class)) => {
                let mut ranges = Vec::new();
                for range in class.ranges() {
                    ranges.push((range.start(), range.end(), next));
                }
                next = self.bytes(ranges)?;
            }
            HirKind::Class(Class::Unicode(class)) => next = self.unicode_class(class, next)?,
            HirKind::Capture(capture) => next = self.compile(&capture.sub, next)?,
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    next = self.compile(part, next)?;
                }
            }
            HirKind::Alternation(choices) => {
                let mut starts = Vec::new();
                for choice in choices {
                    starts.push(self.compile(choice, next)?);
                }
                next = self.nfa.states.push(NfaState::Split(starts));
            }
            HirKind::Repetition(repetition) => next = self.repetition(repetition, next)?,
        }
        Ok(next)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        if self.nfa.pieces + self.nfa.states.len() > MAX_SIZE {
            return Err(Exhausted);
        }
        self.budget.spend(steps)
    }

    fn bytes(&mut self, ranges: Vec<(u8, u8, NfaStateId)>) -> Result<NfaStateId, Exhausted> {
        self.spend(1 + ranges.len() / 4)?;
        Ok(self.nfa.states.push(NfaState::Bytes(ranges)))
    }

    fn repetition(
        &mut self,
        repetition: &Repetition,
        next: NfaStateId,
    ) -> Result<NfaStateId, Exhausted> {
        let Repetition { min, max, ref sub, .. } = *repetition;
        let (mut start, mut copies) = (next, min);
        if let Some(max) = max {
            for _ in min..max {
                let once = self.compile(sub, start)?;
                start = self.nfa.states.push(NfaState::Split(vec![once, next]));
            }
        } else {
            let again = self.nfa.states.push(NfaState::Accept(None));
            let once = self.compile(sub, again)?;
            self.nfa.states[again] = NfaState::Split(vec![once, next]);
            (start, copies) = if min == 0 { (again, 0) } else { (once, min - 1) };
        }
        for _ in 0..copies {
            start = self.compile(sub, start)?;
        }
        Ok(start)
    }

    fn unicode_class(
        &mut self,
        class: &ClassUnicode,
        next: NfaStateId,
    ) -> Result<NfaStateId, Exhausted> {
        self.spend(class.ranges().len() / 4)?;
        let mut key = Vec::new();
        for range in class.ranges() {
            key.push(u64::from(range.start()) << 32 | u64::from(range.end()));
        }
        let number = self.nfa.classes.intern(&key);
        if number == self.nfa.automata.len() {
            self.spend(STEPS_PER_RANGE * key.len())?;
            self.nfa.automata.push(utf8::automaton(class));
        }
        self.budget.has_large_class |= key.len() > MAX_SMALL_RANGES;
        self.budget.count_tails(self.nfa.automata[number].len() - 1)?;
        let mut copies: Vec<NfaStateId> = Vec::new();
        for node in 0..self.nfa.automata[number].len() {
            let mut ranges = Vec::new();
            for &(low, high, target) in &self.nfa.automata[number][node] {
                ranges.push((low, high, target.map_or(next, |index| copies[index])));
            }
            copies.push(self.bytes(ranges)?);
        }
        Ok(copies[copies.len() - 1])
    }
}
