//! What the input from some point on has to be like. Equal constraints have the same number.

use ll_gen_analysis::program::{Predicate, PredicateId, Verdict};
use ll_gen_grammar::index::{IdVec, id};
use ll_gen_grammar::{TokenId, TokenSet};

id!(pub Constraint);

impl Constraint {
    pub const NONE: Self = Self(0);
}

/// A constraint wants some tokens, and then has conditions on what follows them. A condition on a
/// wanted token is tested at once, and not stored.
struct Definition {
    /// The token that must come first, and the constraint after it.
    first: Option<(TokenId, Constraint)>,
    /// How many tokens must come.
    wanted: usize,
    /// The tokens that cannot come first; see `Production::unless`.
    barred: TokenSet,
    /// The states of the predicates that have still to hold, in order.
    pending: Vec<PredicateId>,
    /// The constraints that want one more token in front of this one.
    longer: Vec<(TokenId, Constraint)>,
}

pub struct Constraints<'a> {
    predicates: &'a IdVec<PredicateId, Predicate>,
    all: IdVec<Constraint, Definition>,
    /// Those that want no token.
    conditions: Vec<Constraint>,
}

impl<'a> Constraints<'a> {
    pub fn new(predicates: &'a IdVec<PredicateId, Predicate>) -> Self {
        let mut constraints = Self { predicates, all: IdVec::default(), conditions: Vec::new() };
        constraints.condition(TokenSet::default(), Vec::new());
        constraints
    }

    /// The input starts with `tokens`.
    pub fn wanting(&mut self, tokens: &[TokenId]) -> Constraint {
        self.preceded(tokens, Constraint::NONE)
    }

    /// `from`, and none of `tokens` comes first. `None` if no input is like that.
    pub fn barring(&mut self, from: Constraint, tokens: &TokenSet) -> Option<Constraint> {
        if let Some(first) = self.first_wanted(from) {
            return (!tokens.contains(first)).then_some(from);
        }
        let mut barred = self.all[from].barred.clone();
        if !barred.add(tokens) {
            return Some(from);
        }
        Some(self.condition(barred, self.all[from].pending.clone()))
    }

    /// `from`, and the predicate holds. `None` if it fails on the tokens that are wanted.
    pub fn requiring(&mut self, from: Constraint, mut state: PredicateId) -> Option<Constraint> {
        let (mut rest, mut read) = (from, Vec::new());
        while let Some((token, after)) = self.all[rest].first {
            match self.predicates[state].after(token) {
                Verdict::Holds => return Some(from),
                Verdict::Fails => return None,
                Verdict::Open(next) => state = next,
            }
            read.push(token);
            rest = after;
        }
        let mut pending = self.all[rest].pending.clone();
        add(&mut pending, state);
        let rest = self.condition(self.all[rest].barred.clone(), pending);
        Some(self.preceded(&read, rest))
    }

    /// `from`, which wants no token, and the input starts with `tokens`.
    pub fn also_wanting(&mut self, from: Constraint, tokens: &[TokenId]) -> Option<Constraint> {
        let mut rest = from;
        for &token in tokens {
            rest = self.after(rest, token)?;
        }
        Some(self.preceded(tokens, rest))
    }

    /// What is left of `from` after `token`. `None` if the token cannot come first.
    pub fn after(&mut self, from: Constraint, token: TokenId) -> Option<Constraint> {
        let definition = &self.all[from];
        if let Some((first, rest)) = definition.first {
            return (first.0 == token.0).then_some(rest);
        }
        if definition.barred.contains(token) {
            return None;
        }
        let mut pending = Vec::new();
        for &state in &definition.pending {
            match self.predicates[state].after(token) {
                Verdict::Holds => {}
                Verdict::Fails => return None,
                Verdict::Open(next) => add(&mut pending, next),
            }
        }
        if pending.is_empty() {
            return Some(Constraint::NONE);
        }
        Some(self.condition(TokenSet::default(), pending))
    }

    pub fn first_wanted(&self, constraint: Constraint) -> Option<TokenId> {
        Some(self.all[constraint].first?.0)
    }

    /// How many tokens it wants.
    pub fn wanted(&self, constraint: Constraint) -> usize {
        self.all[constraint].wanted
    }

    pub fn barred(&self, constraint: Constraint) -> &TokenSet {
        &self.all[constraint].barred
    }

    /// Whether it wants no token, and waits for a predicate.
    pub fn is_pending(&self, constraint: Constraint) -> bool {
        !self.all[constraint].pending.is_empty()
    }

    /// What it costs to add a condition, which is compared with all those known.
    pub fn cost_of_condition(&self) -> usize {
        2 + self.conditions.len() / 4
    }

    fn preceded(&mut self, tokens: &[TokenId], mut rest: Constraint) -> Constraint {
        for &token in tokens.iter().rev() {
            rest = match self.all[rest].longer.iter().find(|(first, _)| *first == token) {
                Some(&(_, known)) => known,
                None => {
                    let (first, wanted) = (Some((token, rest)), self.wanted(rest) + 1);
                    let (barred, pending, longer) = Default::default();
                    let new = self.all.push(Definition { first, wanted, barred, pending, longer });
                    self.all[rest].longer.push((token, new));
                    new
                }
            };
        }
        rest
    }

    fn condition(&mut self, barred: TokenSet, pending: Vec<PredicateId>) -> Constraint {
        for &known in &self.conditions {
            if self.all[known].barred == barred && self.all[known].pending == pending {
                return known;
            }
        }
        let new = self.all.push(Definition {
            first: None,
            wanted: 0,
            barred,
            pending,
            longer: Vec::new(),
        });
        self.conditions.push(new);
        new
    }
}

fn add(pending: &mut Vec<PredicateId>, state: PredicateId) {
    let place = pending.iter().take_while(|known| known.0 < state.0).count();
    if pending.get(place) != Some(&state) {
        pending.insert(place, state);
    }
}
