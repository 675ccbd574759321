//! Conditions on the input after a match, which is what `&x` and `!x` come to.
//!
//! A condition is a minimal automaton over the rest of the input. It fails on a byte that has no
//! edge, holds in a state that accepts whatever follows, and is otherwise decided at the end.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::{Id, IdVec, id};

use super::budget::Exhausted;
use super::derivative::{TermId, Terms};
use super::interner::Interner;
use super::minimize::minimal;
use super::{ByteSet, Dfa, DfaState, Lexer, StateId};

id!(pub ConditionId);

#[derive(Clone, Copy)]
pub(super) enum Holds {
    Never,
    Always,
    If(ConditionId),
}

/// The distinct conditions of a lexer.
#[derive(Default)]
pub(super) struct Conditions {
    pub automata: IdVec<ConditionId, Dfa>,
    known: Interner,
    by_term: Vec<Option<Holds>>,
}

impl Conditions {
    pub fn of(&mut self, term: TermId, terms: &mut Terms<'_>) -> Result<Holds, Exhausted> {
        self.by_term.resize(self.by_term.len().max(term.index() + 1), None);
        if let Some(holds) = self.by_term[term.index()] {
            return Ok(holds);
        }
        let dfa = minimal(&terms.decider(term)?, terms.budget)?;
        let holds = match &dfa.states[StateId::START] {
            _ if dfa.is_empty() => Holds::Never,
            start if start.is_certain(StateId::START) => Holds::Always,
            _ => Holds::If(self.intern(dfa)),
        };
        Ok(*self.by_term[term.index()].insert(holds))
    }

    fn intern(&mut self, dfa: Dfa) -> ConditionId {
        let mut key = Vec::new();
        for state in dfa.states.iter() {
            key.extend([state.accepts.len() as u64, state.edges.len() as u64]);
            for edge in &state.edges {
                key.push(edge.packed());
            }
        }
        let number = self.known.intern(&key);
        if number == self.automata.len() {
            self.automata.push(dfa);
        }
        ConditionId::new(number)
    }

    /// The minimal automaton of a term, with the condition on which each state accepts.
    pub fn automaton(&mut self, term: TermId, terms: &mut Terms<'_>) -> Result<Dfa, Exhausted> {
        let (mut dfa, derivatives) = terms.derivatives(term)?;
        for (state, derivative) in dfa.states.iter_mut().zip(derivatives) {
            match self.of(terms.nullable(derivative), terms)? {
                Holds::Never => continue,
                Holds::Always => {}
                Holds::If(condition) => state.conditions.push((TokenId::END, condition)),
            }
            state.accepts.push(TokenId::END);
        }
        minimal(&dfa, terms.budget)
    }
}

impl DfaState {
    /// Whether this state of a condition, which is `id`, accepts whatever follows.
    pub(super) fn is_certain(&self, id: StateId) -> bool {
        let stays =
            matches!(self.edges[..], [edge] if (edge.low, edge.high, edge.target) == (0, 255, id));
        stays && !self.accepts.is_empty()
    }
}

/// What the next byte of the input tells of a condition. It fails on all other bytes.
pub struct Glance {
    pub holds: ByteSet,
    pub undecided: ByteSet,
    pub holds_at_end: bool,
}

impl Lexer {
    pub fn glance(&self, condition: ConditionId) -> Glance {
        let states = &self.conditions[condition].states;
        let (mut holds, mut alive) = (ByteSet::default(), ByteSet::default());
        for edge in &states[StateId::START].edges {
            alive |= edge.bytes();
            if states[edge.target].is_certain(edge.target) {
                holds |= edge.bytes();
            }
        }
        let holds = !self.sources(!holds);
        let holds_at_end = !states[StateId::START].accepts.is_empty();
        Glance { holds, undecided: self.sources(alive) & !holds, holds_at_end }
    }

    /// Whether a match on this condition, if it has one, stands before `rest`.
    pub(super) fn holds(&self, condition: Option<ConditionId>, rest: &[u8]) -> bool {
        condition.is_none_or(|condition| {
            let dfa = &self.conditions[condition];
            dfa.run(rest).is_some_and(|state| !dfa.states[state].accepts.is_empty())
        })
    }
}
