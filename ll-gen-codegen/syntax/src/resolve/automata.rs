//! Builds the automata of predicates.
//!
//! A `Verdict` is a test of the tokens from some place on, so tests can be joined by *and* and
//! *or*. An item is translated from right to left, each part with the test for what follows it:
//!
//! ```text
//! x y, then k      x, then (y, then k)
//! x | y, then k    (x, then k) or (y, then k)
//! !x, then k       k and not (x, then holds)
//! ```
//!
//! Equal states are one state. Recursion is bounded by a predicate's length and nesting, which
//! have been checked.

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::map::{Map, Set};
use ll_gen_grammar::predicate::{Predicate, PredicateId, Verdict};
use ll_gen_grammar::{Alternative, Count, Grammar, Item, ItemKind, RuleId, Separator, TokenSet};

/// The steps that the predicates of a grammar may take together.
const BUDGET: usize = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Connective {
    And,
    Or,
    AndNot,
}

pub struct Automata {
    /// What `.` matches.
    all: TokenSet,
    /// Every state so far, also those that were only steps on the way.
    states: Set<Predicate>,
    /// The states that predicates reach, under their final numbers.
    kept: IdVec<PredicateId, Predicate>,
    numbers: Map<PredicateId, PredicateId>,
    joined: Map<(Connective, Verdict, Verdict), Verdict>,
    rules: Map<(RuleId, Verdict), Verdict>,
    budget: usize,
}

impl Automata {
    pub fn new(all: TokenSet) -> Self {
        let (states, kept, numbers, joined, rules) = Default::default();
        Self { all, states, kept, numbers, joined, rules, budget: BUDGET }
    }

    /// The start state of `&item` or `!item`, unless the budget runs out.
    pub fn add(&mut self, grammar: &Grammar, item: &Item, negated: bool) -> Option<PredicateId> {
        let start = match self.predicate(grammar, item, negated, Verdict::Holds)? {
            Verdict::Open(state) => state,
            constant => self.intern(Vec::new(), constant),
        };
        Some(self.keep(start))
    }

    pub fn finish(self) -> IdVec<PredicateId, Predicate> {
        self.kept
    }

    fn keep(&mut self, id: PredicateId) -> PredicateId {
        if let Some(&number) = self.numbers.get(&id) {
            return number;
        }
        let mut state = self.states.members()[id.index()].clone();
        for (_, verdict) in &mut state.edges {
            if let Verdict::Open(next) = verdict {
                *next = self.keep(*next);
            }
        }
        let number = self.kept.push(state);
        self.numbers.insert(id, number);
        number
    }

    fn predicate(
        &mut self,
        grammar: &Grammar,
        item: &Item,
        negated: bool,
        then: Verdict,
    ) -> Option<Verdict> {
        let matches = self.item(grammar, item, Verdict::Holds)?;
        self.join(if negated { Connective::AndNot } else { Connective::And }, then, matches)
    }

    /// The test that `item` matches some tokens after which `then` holds.
    fn item(&mut self, grammar: &Grammar, item: &Item, then: Verdict) -> Option<Verdict> {
        self.budget = self.budget.checked_sub(1)?;
        match &item.kind {
            &ItemKind::Token { token, .. } => {
                Some(self.test(vec![(grammar.soft.fitting(token), then)], Verdict::Fails))
            }
            // The excepted tokens get an edge too, so that a contextual lexer looks out for them.
            ItemKind::Any { tokens, .. } => {
                let edges =
                    vec![(tokens.clone(), then), (self.all.without(tokens), Verdict::Fails)];
                Some(self.test(edges, Verdict::Fails))
            }
            &ItemKind::Rule { rule, .. } => {
                if let Some(&known) = self.rules.get(&(rule, then)) {
                    return Some(known);
                }
                let test = self.choice(grammar, &grammar.rules[rule].alternatives, then)?;
                self.rules.insert((rule, then), test);
                Some(test)
            }
            ItemKind::Group(alternatives) => self.choice(grammar, alternatives, then),
            ItemKind::Optional(inner) => self.optional(grammar, inner, then, then),
            ItemKind::Repeat { item, count, separator } => {
                self.repetition(grammar, item, *count, separator.as_ref(), then)
            }
            ItemKind::Predicate { item, negated, .. } => {
                self.predicate(grammar, item, *negated, then)
            }
            ItemKind::Do(_) => unreachable!("a predicate has no code"),
        }
    }

    /// `item` and then `present`, or else `absent`.
    fn optional(
        &mut self,
        grammar: &Grammar,
        item: &Item,
        present: Verdict,
        absent: Verdict,
    ) -> Option<Verdict> {
        let taken = self.item(grammar, item, present)?;
        self.join(Connective::Or, taken, absent)
    }

    fn choice(
        &mut self,
        grammar: &Grammar,
        alternatives: &[Alternative],
        then: Verdict,
    ) -> Option<Verdict> {
        let mut any = Verdict::Fails;
        for alternative in alternatives {
            let mut test = then;
            for item in alternative.items.iter().rev() {
                test = self.item(grammar, item, test)?;
            }
            any = self.join(Connective::Or, any, test)?;
        }
        Some(any)
    }

    fn repetition(
        &mut self,
        grammar: &Grammar,
        item: &Item,
        count: Count,
        separator: Option<&Separator>,
        then: Verdict,
    ) -> Option<Verdict> {
        let stop = match separator {
            Some(Separator { item, trailing: true }) => self.optional(grammar, item, then, then)?,
            _ => then,
        };
        let mut rest = stop;
        for taken in (0..count.max.expect("a predicate has a bounded length")).rev() {
            rest = self.item(grammar, item, rest)?;
            if let Some(separator) = separator.filter(|_| taken > 0) {
                rest = self.item(grammar, &separator.item, rest)?;
            }
            if taken >= count.min {
                rest = self.join(Connective::Or, rest, if taken > 0 { stop } else { then })?;
            }
        }
        Some(rest)
    }

    fn join(&mut self, connective: Connective, a: Verdict, b: Verdict) -> Option<Verdict> {
        use {Connective::*, Verdict::*};
        match (connective, a, b) {
            (And | AndNot, Fails, _) | (And, _, Fails) | (AndNot, _, Holds) => return Some(Fails),
            (Or, Holds, _) | (Or, _, Holds) => return Some(Holds),
            (And, Holds, other) | (And, other, Holds) => return Some(other),
            (Or, Fails, other) | (Or | AndNot, other, Fails) => return Some(other),
            _ => {}
        }
        if let Some(&known) = self.joined.get(&(connective, a, b)) {
            return Some(known);
        }
        let ((left, left_otherwise), (mut right, right_otherwise)) = (self.open(a), self.open(b));
        self.budget = self.budget.checked_sub((left.len() + 1) * (right.len() + 1))?;
        let mut edges = Vec::new();
        for (mut tokens, verdict) in left {
            for (others, other) in &mut right {
                if tokens.overlaps(others) {
                    let both = tokens.intersection(others);
                    (tokens, *others) = (tokens.without(&both), others.without(&both));
                    edges.push((both, self.join(connective, verdict, *other)?));
                }
            }
            if !tokens.is_empty() {
                edges.push((tokens, self.join(connective, verdict, right_otherwise)?));
            }
        }
        for (tokens, verdict) in right {
            if !tokens.is_empty() {
                edges.push((tokens, self.join(connective, left_otherwise, verdict)?));
            }
        }
        let otherwise = self.join(connective, left_otherwise, right_otherwise)?;
        let test = self.test(edges, otherwise);
        self.joined.insert((connective, a, b), test);
        Some(test)
    }

    /// What a test makes of the next token: its edges, and its verdict for all other tokens.
    fn open(&self, test: Verdict) -> (Vec<(TokenSet, Verdict)>, Verdict) {
        let Verdict::Open(id) = test else { return (Vec::new(), test) };
        let state = &self.states.members()[id.index()];
        (state.edges.clone(), state.otherwise)
    }

    /// The test with these edges, of which it keeps one for each verdict, in a fixed order.
    fn test(&mut self, edges: Vec<(TokenSet, Verdict)>, otherwise: Verdict) -> Verdict {
        let mut merged: Vec<(TokenSet, Verdict)> = Vec::new();
        for (tokens, verdict) in edges {
            let place = merged.partition_point(|(_, other)| rank(*other) < rank(verdict));
            match merged.get_mut(place) {
                _ if tokens.is_empty() => {}
                Some((known, other)) if *other == verdict => _ = known.add(&tokens),
                _ => merged.insert(place, (tokens, verdict)),
            }
        }
        if merged.iter().all(|(_, verdict)| *verdict == otherwise) {
            return otherwise;
        }
        Verdict::Open(self.intern(merged, otherwise))
    }

    fn intern(&mut self, edges: Vec<(TokenSet, Verdict)>, otherwise: Verdict) -> PredicateId {
        let mut depth = 1;
        for (_, verdict) in &edges {
            if let Verdict::Open(next) = verdict {
                depth = depth.max(1 + self.states.members()[next.index()].depth);
            }
        }
        let state = Predicate { edges, otherwise, refused: TokenSet::default(), depth };
        PredicateId::new(self.states.intern(state))
    }
}

fn rank(verdict: Verdict) -> usize {
    match verdict {
        Verdict::Holds => 0,
        Verdict::Fails => 1,
        Verdict::Open(state) => 2 + state.index(),
    }
}
