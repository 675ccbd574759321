//! Automata for differences and predicates, by Brzozowski's derivatives.
//!
//! A *term* matches a text, given all the input that follows it. One that takes no text is thus a
//! *condition* on the rest of the input. The derivative of a term by a byte is what is left to
//! match after that byte. A predicate that is still undecided there is carried along:
//!
//! ```text
//! !"abc" "a" "b"   by a:   !"bc" "b"   by b:   !"c"
//! ```
//!
//! So the token `ab` is accepted on the condition `!"c"`, and a predicate can stand anywhere.
//! Terms are kept in a normal form in which each has only finitely many derivatives: a choice is
//! a set of sequences, and so are the predicates that start a sequence.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::{Id, IdVec, id};
use ll_gen_grammar::order::Order;

use super::budget::{Budget, Exhausted};
use super::determinize::MAX_STATES;
use super::interner::Interner;
use super::{ByteSet, Dfa, DfaState, Edge, StateId};

/// Bounds the recursion of every walk over a term.
const MAX_DEPTH: usize = 400;
/// What it costs to look a term up, or to visit it.
const STEPS_PER_TERM: usize = 4;

id!(pub TermId);

impl TermId {
    /// Matches no text. As a condition it never holds.
    pub const NOTHING: Self = Self(0);
    /// Matches the empty text. As a condition it always holds.
    pub const EMPTY: Self = Self(1);
}

#[derive(Clone)]
enum Shape {
    Empty,
    /// What one of the automata accepts from this state on.
    State(usize, StateId),
    Choice(Vec<TermId>),
    /// The first is no choice and no sequence.
    Sequence(TermId, TermId),
    Repeat(TermId, u32, Option<u32>),
    Difference(TermId, TermId),
    /// `!x`. `&x` is `!!x`.
    Not(TermId),
}

struct Term {
    shape: Shape,
    /// The condition on which it matches the empty text. That of a condition is itself.
    nullable: TermId,
    /// The bytes whose derivative may differ from that of the byte before.
    cuts: ByteSet,
    depth: usize,
}

type Made = Result<TermId, Exhausted>;

pub(super) struct Terms<'a> {
    pub budget: &'a mut Budget,
    automata: Vec<Dfa>,
    terms: IdVec<TermId, Term>,
    /// Shapes and the arguments of `sequence`, each with its term in `made`.
    keys: Interner,
    made: Vec<Option<TermId>>,
}

impl<'a> Terms<'a> {
    pub fn new(budget: &'a mut Budget) -> Self {
        let mut terms = IdVec::default();
        for (shape, nullable) in
            [(Shape::Choice(Vec::new()), TermId::NOTHING), (Shape::Empty, TermId::EMPTY)]
        {
            terms.push(Term { shape, nullable, cuts: ByteSet::default(), depth: 0 });
        }
        Self { budget, automata: Vec::new(), terms, keys: Interner::default(), made: Vec::new() }
    }

    /// What a minimal automaton accepts.
    pub fn regular(&mut self, dfa: Dfa) -> Made {
        self.automata.push(dfa);
        self.state(self.automata.len() - 1, StateId::START)
    }

    fn state(&mut self, automaton: usize, id: StateId) -> Made {
        let state = &self.automata[automaton].states[id];
        match (state.edges.is_empty(), state.accepts.is_empty()) {
            (true, true) => Ok(TermId::NOTHING),
            (true, false) => Ok(TermId::EMPTY),
            _ => self.term(Shape::State(automaton, id)),
        }
    }

    pub fn choice(&mut self, choices: &[TermId]) -> Made {
        let mut all = Vec::new();
        for &choice in choices {
            match &self.terms[choice].shape {
                Shape::Choice(inner) => all.extend_from_slice(inner),
                _ => all.push(choice),
            }
        }
        self.budget.spend(all.len())?;
        all.order();
        all.dedup();
        if all.first() == Some(&TermId::EMPTY) {
            all.retain(|&it| it == TermId::EMPTY || !self.is_condition(it));
        }
        match all[..] {
            [] => Ok(TermId::NOTHING),
            [only] => Ok(only),
            _ => self.term(Shape::Choice(all)),
        }
    }

    pub fn sequence(&mut self, first: TermId, rest: TermId) -> Made {
        match (first, rest) {
            (TermId::NOTHING, _) | (_, TermId::NOTHING) => return Ok(TermId::NOTHING),
            (TermId::EMPTY, only) | (only, TermId::EMPTY) => return Ok(only),
            _ => {}
        }
        let slot = self.slot(&[0, first.0.into(), rest.0.into()])?;
        if self.made[slot].is_none() {
            self.made[slot] = Some(self.new_sequence(first, rest)?);
        }
        self.made[slot].ok_or(Exhausted)
    }

    fn new_sequence(&mut self, first: TermId, rest: TermId) -> Made {
        let (next, later) = match self.terms[rest].shape {
            Shape::Sequence(next, later) => (next, later),
            _ => (rest, TermId::EMPTY),
        };
        match (self.terms[first].shape.clone(), self.terms[next].shape.clone()) {
            (Shape::Choice(choices), _) => {
                self.each(choices, &|terms, it| terms.sequence(it, rest))
            }
            (Shape::Sequence(head, tail), _) => {
                let rest = self.sequence(tail, rest)?;
                self.sequence(head, rest)
            }
            (Shape::Not(_), Shape::Choice(choices)) => {
                self.each(choices, &|terms, it| terms.sequence(first, it))
            }
            (Shape::Not(_), Shape::Not(_)) if first == next => Ok(rest),
            (Shape::Not(_), Shape::Not(_)) if first > next => {
                let rest = self.sequence(first, later)?;
                self.sequence(next, rest)
            }
            _ => self.term(Shape::Sequence(first, rest)),
        }
    }

    /// The choice among what `change` makes of each.
    fn each(&mut self, mut all: Vec<TermId>, change: &dyn Fn(&mut Self, TermId) -> Made) -> Made {
        for term in &mut all {
            *term = change(self, *term)?;
        }
        self.choice(&all)
    }

    pub fn repeat(&mut self, term: TermId, min: u32, max: Option<u32>) -> Made {
        if max == Some(0) { Ok(TermId::EMPTY) } else { self.term(Shape::Repeat(term, min, max)) }
    }

    pub fn difference(&mut self, kept: TermId, dropped: TermId) -> Made {
        match (kept, dropped) {
            _ if kept == dropped => Ok(TermId::NOTHING),
            (TermId::NOTHING, _) | (_, TermId::NOTHING) => Ok(kept),
            _ => self.term(Shape::Difference(kept, dropped)),
        }
    }

    pub fn not(&mut self, term: TermId) -> Made {
        match term {
            TermId::NOTHING => Ok(TermId::EMPTY),
            _ if self.nullable(term) == TermId::EMPTY => Ok(TermId::NOTHING),
            _ => self.term(Shape::Not(term)),
        }
    }

    /// The condition on which the term matches the empty text.
    pub fn nullable(&self, term: TermId) -> TermId {
        self.terms[term].nullable
    }

    fn is_condition(&self, term: TermId) -> bool {
        self.nullable(term) == term
    }

    fn slot(&mut self, key: &[u64]) -> Result<usize, Exhausted> {
        self.budget.spend(STEPS_PER_TERM + key.len() / 2)?;
        let slot = self.keys.intern(key);
        self.made.resize(self.keys.len(), None);
        Ok(slot)
    }

    fn term(&mut self, shape: Shape) -> Made {
        let (mut key, parts) = match shape {
            Shape::Empty => return Ok(TermId::EMPTY),
            Shape::State(automaton, id) => (vec![1, automaton as u64, id.0.into()], Vec::new()),
            Shape::Choice(ref choices) => (vec![2], choices.clone()),
            Shape::Sequence(first, rest) => (vec![3], vec![first, rest]),
            Shape::Repeat(term, min, max) => {
                (vec![4, min.into(), max.unwrap_or(0).into()], vec![term])
            }
            Shape::Difference(kept, dropped) => (vec![5], vec![kept, dropped]),
            Shape::Not(term) => (vec![6], vec![term]),
        };
        for part in &parts {
            key.push(part.0.into());
        }
        let slot = self.slot(&key)?;
        if self.made[slot].is_none() {
            self.made[slot] = Some(self.new_term(shape, &parts)?);
        }
        self.made[slot].ok_or(Exhausted)
    }

    fn new_term(&mut self, shape: Shape, parts: &[TermId]) -> Made {
        let (mut cuts, mut depth, mut only_conditions) = (ByteSet::default(), 0, true);
        for &part in parts {
            cuts |= self.terms[part].cuts;
            depth = depth.max(self.terms[part].depth + 1);
            only_conditions &= self.is_condition(part);
        }
        if depth > MAX_DEPTH {
            return Err(Exhausted);
        }
        self.budget.spend(4 * STEPS_PER_TERM)?;
        let nullable = match shape {
            Shape::Empty | Shape::Not(_) => None,
            Shape::Choice(_) | Shape::Sequence(..) if only_conditions => None,
            Shape::State(automaton, id) => {
                let state = &self.automata[automaton].states[id];
                for edge in &state.edges {
                    cuts |= ByteSet::of(edge.low) | ByteSet::of(edge.high.wrapping_add(1));
                }
                Some(if state.accepts.is_empty() { TermId::NOTHING } else { TermId::EMPTY })
            }
            Shape::Choice(_) => {
                Some(self.each(parts.to_vec(), &|terms, it| Ok(terms.nullable(it)))?)
            }
            Shape::Sequence(first, _) if self.nullable(first) == TermId::NOTHING => {
                cuts = self.terms[first].cuts;
                Some(TermId::NOTHING)
            }
            Shape::Sequence(first, rest) => {
                Some(self.sequence(self.nullable(first), self.nullable(rest))?)
            }
            Shape::Repeat(_, 0, _) => Some(TermId::EMPTY),
            Shape::Repeat(term, ..) => Some(self.nullable(term)),
            Shape::Difference(kept, dropped) => {
                let unless = self.not(self.nullable(dropped))?;
                Some(self.sequence(self.nullable(kept), unless)?)
            }
        };
        let nullable = nullable.unwrap_or(TermId::new(self.terms.len()));
        Ok(self.terms.push(Term { shape, nullable, cuts, depth }))
    }

    fn derivative(&mut self, term: TermId, byte: u8) -> Made {
        self.budget.spend(1)?;
        match self.terms[term].shape.clone() {
            Shape::Empty | Shape::Not(_) => Ok(TermId::NOTHING),
            Shape::State(automaton, id) => match self.automata[automaton].step(id, byte) {
                Some(next) => self.state(automaton, next),
                None => Ok(TermId::NOTHING),
            },
            Shape::Choice(choices) => self.each(choices, &|terms, it| terms.derivative(it, byte)),
            Shape::Sequence(first, rest) => {
                let taken = self.derivative(first, byte)?;
                let taken = self.sequence(taken, rest)?;
                let passed = self.after_empty(first, rest, byte)?;
                self.choice(&[taken, passed])
            }
            Shape::Repeat(once, min, max) => self.repeat_derivative(once, min, max, byte),
            Shape::Difference(kept, dropped) => match self.derivative(kept, byte)? {
                TermId::NOTHING => Ok(TermId::NOTHING),
                kept => {
                    let dropped = self.derivative(dropped, byte)?;
                    self.difference(kept, dropped)
                }
            },
        }
    }

    /// The derivative of `rest` where `first` has matched the empty text before it.
    fn after_empty(&mut self, first: TermId, rest: TermId, byte: u8) -> Made {
        let condition = self.shifted(self.nullable(first), byte)?;
        if condition == TermId::NOTHING {
            return Ok(condition);
        }
        let rest = self.derivative(rest, byte)?;
        self.sequence(condition, rest)
    }

    fn repeat_derivative(&mut self, once: TermId, min: u32, max: Option<u32>, byte: u8) -> Made {
        let first = self.derivative(once, byte)?;
        let rest = self.repeat(once, min.saturating_sub(1), max.map(|max| max - 1))?;
        let taken = self.sequence(first, rest)?;
        if min < 2 {
            return Ok(taken);
        }
        // Where one turn can be empty, any number can, so the lower bound is met.
        let condition = self.shifted(self.nullable(once), byte)?;
        let rest = self.repeat(once, 0, max.map(|max| max - 2))?;
        let passed = self.sequence(first, rest)?;
        let passed = self.sequence(condition, passed)?;
        self.choice(&[taken, passed])
    }

    /// What a condition asks of the input after `byte`, if that comes first.
    fn shifted(&mut self, condition: TermId, byte: u8) -> Made {
        self.budget.spend(1)?;
        match self.terms[condition].shape.clone() {
            Shape::Choice(choices) => self.each(choices, &|terms, it| terms.shifted(it, byte)),
            Shape::Sequence(first, rest) => {
                let (first, rest) = (self.shifted(first, byte)?, self.shifted(rest, byte)?);
                self.sequence(first, rest)
            }
            Shape::Not(term) => {
                let matched = self.shifted(self.nullable(term), byte)?;
                let going_on = self.derivative(term, byte)?;
                let either = self.choice(&[matched, going_on])?;
                self.not(either)
            }
            _ => Ok(condition),
        }
    }

    fn holds_at_end(&mut self, condition: TermId) -> Result<bool, Exhausted> {
        self.budget.spend(1)?;
        Ok(match self.terms[condition].shape.clone() {
            Shape::Choice(choices) => {
                let mut any = false;
                for choice in choices {
                    any = any || self.holds_at_end(choice)?;
                }
                any
            }
            Shape::Sequence(first, rest) => self.holds_at_end(first)? && self.holds_at_end(rest)?,
            Shape::Not(term) => !self.holds_at_end(self.nullable(term))?,
            _ => true,
        })
    }

    /// The automaton of a term's derivatives, which accepts nothing yet, and each state's term.
    pub fn derivatives(&mut self, term: TermId) -> Result<(Dfa, Vec<TermId>), Exhausted> {
        self.explore(term, Self::derivative)
    }

    /// An automaton that accepts all of the rest of an input if the condition holds before it.
    pub fn decider(&mut self, condition: TermId) -> Result<Dfa, Exhausted> {
        let (mut dfa, conditions) = self.explore(condition, Self::shifted)?;
        for (state, condition) in dfa.states.iter_mut().zip(conditions) {
            if self.holds_at_end(condition)? {
                state.accepts.push(TokenId::END);
            }
        }
        Ok(dfa)
    }

    fn explore(
        &mut self,
        start: TermId,
        step: fn(&mut Self, TermId, u8) -> Made,
    ) -> Result<(Dfa, Vec<TermId>), Exhausted> {
        let (mut dfa, mut terms, mut numbers) = (Dfa::default(), vec![start], Interner::default());
        numbers.intern(&[start.0.into()]);
        while let Some(&term) = terms.get(dfa.states.len()) {
            let mut state = DfaState::default();
            let mut cuts = self.terms[term].cuts | ByteSet::of(0);
            while let Some(low) = cuts.first() {
                cuts = cuts & !ByteSet::of(low);
                let high = cuts.first().map_or(u8::MAX, |next| next - 1);
                self.budget.spend(2 * STEPS_PER_TERM)?;
                let next = step(self, term, low)?;
                if next != TermId::NOTHING {
                    let target = StateId::new(numbers.intern(&[next.0.into()]));
                    terms.resize(numbers.len(), next);
                    Edge { low, high, target }.append_to(&mut state.edges);
                }
            }
            if terms.len() > MAX_STATES {
                return Err(Exhausted);
            }
            self.budget.count_tails(state.is_tail().into())?;
            dfa.states.push(state);
        }
        Ok((dfa, terms))
    }
}
