//! Subset construction.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::{Id, IdVec};
use regex_syntax::hir::Hir;

use super::budget::{Budget, Exhausted};
use super::interner::Interner;
use super::minimize::minimal;
use super::nfa::{Nfa, NfaState, NfaStateId};
use super::{Dfa, DfaState, Edge, StateId};

/// What it costs to set up an automaton, however small.
const STEPS_PER_AUTOMATON: usize = 100;
pub(super) const MAX_STATES: usize = 50_000;
/// How many of the newest states are searched for the token to blame.
const SUSPECT_STATES: usize = 1000;

/// What subset construction has to know of a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Opener {
    /// The token is not delimited.
    No,
    /// It is delimited, and competes only where the parser allows it.
    Contextual,
    /// Once its opener has matched, only delimited tokens go on.
    Always,
}

pub(super) struct Determinized {
    /// Each state lists every token that matches there.
    pub dfa: Dfa,
    /// For each token, the openers that cut a match of it short. One may be listed many times.
    pub losses: IdVec<TokenId, Vec<TokenId>>,
}

/// The error is the token most to blame for an automaton that is too large.
pub(super) fn determinize(
    nfa: &Nfa,
    openers: &IdVec<TokenId, Opener>,
    budget: &mut Budget,
) -> Result<Determinized, TokenId> {
    let mut builder = Builder {
        nfa,
        openers,
        budget,
        subsets: Interner::default(),
        singletons: nfa.states.map(|_| None),
        visits: nfa.states.map(|_| 0),
        closures: 0,
        losses: openers.map(|_| Vec::new()),
    };
    match builder.run() {
        Ok(dfa) => Ok(Determinized { dfa, losses: builder.losses }),
        Err(Exhausted) => Err(builder.culprit()),
    }
}

/// The minimal automaton of one regular expression.
pub(super) fn automaton(hir: &Hir, budget: &mut Budget) -> Result<Dfa, Exhausted> {
    budget.spend(STEPS_PER_AUTOMATON)?;
    let (mut nfa, mut openers) = (Nfa::default(), IdVec::default());
    let token: TokenId = openers.push(Opener::No);
    nfa.add(token, hir, budget)?;
    minimal(&determinize(&nfa, &openers, budget).map_err(|_| Exhausted)?.dfa, budget)
}

struct Builder<'a> {
    nfa: &'a Nfa,
    openers: &'a IdVec<TokenId, Opener>,
    budget: &'a mut Budget,
    /// The NFA states of each DFA state: sorted, and without `Split` states.
    subsets: Interner,
    /// The DFA state for the closure of one NFA state. Most edges of a Unicode class lead to one.
    singletons: IdVec<NfaStateId, Option<StateId>>,
    /// The number of the closure that last visited each state.
    visits: IdVec<NfaStateId, usize>,
    closures: usize,
    losses: IdVec<TokenId, Vec<TokenId>>,
}

impl Builder<'_> {
    fn run(&mut self) -> Result<Dfa, Exhausted> {
        self.state(self.nfa.starts.clone())?;
        let mut dfa = Dfa::default();
        while dfa.states.len() < self.subsets.len() {
            if self.subsets.len() > MAX_STATES {
                return Err(Exhausted);
            }
            let state = self.expand(dfa.states.len())?;
            // Each token's condition is looked up in a list.
            self.budget.spend(state.accepts.len() * state.conditions.len())?;
            self.budget.count_tails(state.is_tail().into())?;
            dfa.states.push(state);
        }
        Ok(dfa)
    }

    fn expand(&mut self, subset: usize) -> Result<DfaState, Exhausted> {
        let mut state = DfaState::default();
        // A range is packed as its first byte, its last byte and its target, to sort as a number.
        let mut ranges = Vec::new();
        for &member in self.subsets.get(subset) {
            let member = NfaStateId(member as u32);
            let NfaState::Bytes(own) = &self.nfa.states[member] else {
                state.accepts.push(self.nfa.owners[member]);
                if let NfaState::Accept(Some(condition)) = self.nfa.states[member] {
                    state.conditions.push((self.nfa.owners[member], condition));
                }
                continue;
            };
            self.budget.spend(own.len())?;
            for &(low, high, target) in own {
                ranges.push(u64::from(low) << 40 | u64::from(high) << 32 | u64::from(target.0));
            }
        }
        ranges.sort_unstable();
        // A sweep over the bytes, stopping wherever a range starts or ends.
        let (mut open, mut next, mut low) = (Vec::new(), 0, 0);
        while next < ranges.len() || !open.is_empty() {
            if open.is_empty() {
                low = (ranges[next] >> 40) as u8;
            }
            while next < ranges.len() && (ranges[next] >> 40) as u8 == low {
                open.push(((ranges[next] >> 32) as u8, NfaStateId(ranges[next] as u32)));
                next += 1;
            }
            let mut high = ranges.get(next).map_or(u8::MAX, |range| (range >> 40) as u8 - 1);
            for &(end, _) in &open {
                high = high.min(end);
            }
            Edge { low, high, target: self.target(&open)? }.append_to(&mut state.edges);
            open.retain(|&(end, _)| end > high);
            low = high.wrapping_add(1);
        }
        Ok(state)
    }

    /// Where the ranges that are open lead together.
    fn target(&mut self, open: &[(u8, NfaStateId)]) -> Result<StateId, Exhausted> {
        if let [(_, only)] = *open {
            let state = match self.singletons[only] {
                Some(state) => state,
                None => self.state(vec![only])?,
            };
            return Ok(*self.singletons[only].insert(state));
        }
        let mut targets = Vec::with_capacity(open.len());
        for &(_, target) in open {
            targets.push(target);
        }
        self.state(targets)
    }

    /// The DFA state for the closure of these NFA states.
    fn state(&mut self, mut pending: Vec<NfaStateId>) -> Result<StateId, Exhausted> {
        self.closures += 1;
        let (mut subset, mut opener, mut steps) = (Vec::new(), None, 1);
        while let Some(id) = pending.pop() {
            steps += 1;
            if std::mem::replace(&mut self.visits[id], self.closures) == self.closures {
                continue;
            }
            match &self.nfa.states[id] {
                NfaState::Split(targets) => pending.extend_from_slice(targets),
                NfaState::Bytes(_) | NfaState::Accept(Some(_)) => subset.push(u64::from(id.0)),
                NfaState::Accept(None) => {
                    subset.push(u64::from(id.0));
                    let token = self.nfa.owners[id];
                    if self.openers[token] == Opener::Always {
                        opener = Some(token.min(opener.unwrap_or(token)));
                    }
                }
            }
        }
        self.budget.spend(steps)?;
        subset.sort_unstable();
        if let Some(opener) = opener {
            subset = self.delimited_only(&subset, opener);
        }
        Ok(StateId::new(self.subsets.intern(&subset)))
    }

    fn delimited_only(&mut self, subset: &[u64], opener: TokenId) -> Vec<u64> {
        let mut kept = Vec::new();
        for &member in subset {
            let token = self.owner(member);
            if self.openers[token] != Opener::No {
                kept.push(member);
            } else if self.losses[token].last() != Some(&opener) {
                self.losses[token].push(opener);
            }
        }
        kept
    }

    fn owner(&self, member: u64) -> TokenId {
        self.nfa.owners[NfaStateId(member as u32)]
    }

    /// The token whose own NFA states stand in the most combinations, among the newest subsets.
    fn culprit(&self) -> TokenId {
        let (mut seen, mut counts) = (Interner::default(), self.openers.map(|_| 0));
        let mut culprit = self.nfa.owners.last().copied().unwrap_or(TokenId::END);
        for number in self.subsets.len().saturating_sub(SUSPECT_STATES)..self.subsets.len() {
            for own in self.subsets.get(number).chunk_by(|&a, &b| self.owner(a) == self.owner(b)) {
                let (token, known) = (self.owner(own[0]), seen.len());
                counts[token] += usize::from(seen.intern(own) == known);
                if (counts[token], token) > (counts[culprit], culprit) {
                    culprit = token;
                }
            }
        }
        culprit
    }
}
