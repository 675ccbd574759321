//! Deterministic automata over bytes.

use ll_gen_grammar::index::{IdVec, id};
use ll_gen_grammar::{TokenId, TokenSet};

use super::{ByteSet, ConditionId};

id!(pub StateId);

impl StateId {
    pub const START: Self = Self(0);
}

/// There is no dead state: a byte that leads nowhere has no edge.
#[derive(Clone, Debug, Default)]
pub struct Dfa {
    pub states: IdVec<StateId, DfaState>,
}

#[derive(Clone, Debug, Default)]
pub struct DfaState {
    /// In order, and disjoint.
    pub edges: Vec<Edge>,
    /// The tokens that can win here, best first. Unless the grammar is contextual, all but the
    /// last have a condition.
    pub accepts: Vec<TokenId>,
    /// Those of them that match only if the input after them meets a condition.
    pub conditions: Vec<(TokenId, ConditionId)>,
}

impl DfaState {
    pub fn condition(&self, token: TokenId) -> Option<ConditionId> {
        self.conditions.iter().find(|it| it.0 == token).map(|it| it.1)
    }

    /// Whether a token matches here whatever follows.
    pub fn surely_accepts(&self) -> bool {
        self.accepts.len() > self.conditions.len()
    }

    /// Whether only the rest of a character can come next.
    pub(super) fn is_tail(&self) -> bool {
        self.edges.first().is_some_and(|edge| edge.low & 0xc0 == 0x80)
    }

    /// Some of its tokens with their conditions, as a key of an interner.
    pub(super) fn key(&self, tokens: &[TokenId]) -> Vec<u64> {
        let mut key = Vec::new();
        for &token in tokens {
            let condition = self.condition(token).map_or(0, |it| u64::from(it.0) + 1);
            key.push(condition << 32 | u64::from(token.0));
        }
        key
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub low: u8,
    pub high: u8,
    pub target: StateId,
}

impl Edge {
    pub fn bytes(self) -> ByteSet {
        ByteSet::range(self.low, self.high)
    }

    pub(super) fn packed(self) -> u64 {
        u64::from(self.target.0) << 16 | u64::from(self.high) << 8 | u64::from(self.low)
    }

    /// Adds this edge after those in `edges`, joined with the last if it can be.
    pub(super) fn append_to(self, edges: &mut Vec<Self>) {
        match edges.last_mut() {
            Some(last) if last.target == self.target && last.high + 1 == self.low => {
                last.high = self.high;
            }
            _ => edges.push(self),
        }
    }
}

impl Dfa {
    /// Whether a minimal automaton accepts nothing.
    pub(super) fn is_empty(&self) -> bool {
        let start = &self.states[StateId::START];
        start.edges.is_empty() && start.accepts.is_empty()
    }

    pub fn step(&self, state: StateId, byte: u8) -> Option<StateId> {
        let edges = &self.states[state].edges;
        let edge = edges.get(edges.partition_point(|edge| edge.high < byte))?;
        (edge.low <= byte).then_some(edge.target)
    }

    /// The state after all of `text`.
    pub(super) fn run(&self, text: &[u8]) -> Option<StateId> {
        let mut state = StateId::START;
        for &byte in text {
            state = self.step(state, byte)?;
        }
        Some(state)
    }

    pub(super) fn predecessors(&self) -> IdVec<StateId, Vec<StateId>> {
        let mut predecessors = self.states.map(|_| Vec::new());
        for id in self.states.ids() {
            for edge in &self.states[id].edges {
                if predecessors[edge.target].last() != Some(&id) {
                    predecessors[edge.target].push(id);
                }
            }
        }
        predecessors
    }

    /// For each state, the tokens accepted there or further on.
    pub fn reach(&self) -> IdVec<StateId, TokenSet> {
        let predecessors = self.predecessors();
        let mut reach =
            self.states.map(|state| state.accepts.iter().copied().collect::<TokenSet>());
        let mut pending: Vec<_> = self.states.ids().collect();
        let mut is_pending = self.states.map(|_| true);
        while let Some(state) = pending.pop() {
            is_pending[state] = false;
            let tokens = reach[state].clone();
            for &from in &predecessors[state] {
                if reach[from].add(&tokens) && !std::mem::replace(&mut is_pending[from], true) {
                    pending.push(from);
                }
            }
        }
        reach
    }
}
