//! Moore's partition refinement. Each round looks only at the *dirty* states: those that lead to
//! one that has just moved to a new block.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::{Id, IdVec};

use super::budget::{Budget, Exhausted};
use super::interner::Interner;
use super::{Dfa, DfaState, Edge, StateId};

/// The least automaton for the edges of `dfa` in which each state `accepts` these tokens. Its
/// states are in breadth-first order.
pub(super) fn minimize(
    dfa: &Dfa,
    accepts: &IdVec<StateId, Vec<TokenId>>,
    budget: &mut Budget,
) -> Result<Dfa, Exhausted> {
    let predecessors = dfa.predecessors();
    let mut partition = Partition::by_accepts(dfa, accepts, &predecessors);
    let mut dirty: Vec<StateId> = dfa.states.ids().collect();
    let (mut last_dirty, mut round) = (dfa.states.map(|_| 0), 0_usize);
    while !dirty.is_empty() {
        let moved = partition.refine(dfa, &dirty, budget)?;
        round += 1;
        dirty.clear();
        for state in moved {
            for &before in &predecessors[state] {
                if std::mem::replace(&mut last_dirty[before], round) != round {
                    dirty.push(before);
                }
            }
        }
    }
    Ok(partition.quotient(dfa, accepts))
}

/// The least automaton that accepts as `dfa` does.
pub(super) fn minimal(dfa: &Dfa, budget: &mut Budget) -> Result<Dfa, Exhausted> {
    minimize(dfa, &dfa.states.map(|state| state.accepts.clone()), budget)
}

/// Blocks are numbered like states, since that is what they become.
struct Partition {
    /// `None` for a state from which nothing is accepted.
    block_of: IdVec<StateId, Option<StateId>>,
    blocks: IdVec<StateId, Block>,
}

#[derive(Default)]
struct Block {
    size: usize,
    /// Within one round: how many of its states are dirty, and the largest group of them.
    dirty: usize,
    largest: Option<usize>,
}

/// Dirty states of one block whose edges lead to the same blocks.
struct Group {
    block: StateId,
    members: Vec<StateId>,
}

impl Partition {
    fn by_accepts(
        dfa: &Dfa,
        accepts: &IdVec<StateId, Vec<TokenId>>,
        predecessors: &IdVec<StateId, Vec<StateId>>,
    ) -> Self {
        let mut partition = Self { block_of: accepts.map(|_| None), blocks: IdVec::default() };
        let (mut known, mut live) = (Interner::default(), Vec::new());
        for id in accepts.ids() {
            if !accepts[id].is_empty() {
                live.push(id);
            }
        }
        while let Some(id) = live.pop() {
            if partition.block_of[id].is_none() {
                let block = StateId::new(known.intern(&dfa.states[id].key(&accepts[id])));
                if block.index() == partition.blocks.len() {
                    partition.blocks.push(Block::default());
                }
                partition.block_of[id] = Some(block);
                partition.blocks[block].size += 1;
                live.extend_from_slice(&predecessors[id]);
            }
        }
        partition
    }

    /// The block of a state, and then its edges as they lead to blocks.
    fn signature(&self, block: StateId, state: &DfaState) -> Vec<u64> {
        let mut edges = Vec::with_capacity(state.edges.len());
        for edge in &state.edges {
            if let Some(target) = self.block_of[edge.target] {
                Edge { target, ..*edge }.append_to(&mut edges);
            }
        }
        let mut signature = Vec::with_capacity(1 + edges.len());
        signature.push(u64::from(block.0));
        for edge in edges {
            signature.push(edge.packed());
        }
        signature
    }

    /// Splits the dirty states off their blocks, and returns those that moved. A dirty state
    /// leads to a new block and a clean one does not, so the two never belong together.
    fn refine(
        &mut self,
        dfa: &Dfa,
        dirty: &[StateId],
        budget: &mut Budget,
    ) -> Result<Vec<StateId>, Exhausted> {
        let (mut signatures, mut groups) = (Interner::default(), Vec::new());
        for &id in dirty {
            budget.spend(2 + dfa.states[id].edges.len() / 3)?;
            let Some(block) = self.block_of[id] else { continue };
            let group = signatures.intern(&self.signature(block, &dfa.states[id]));
            if group == groups.len() {
                groups.push(Group { block, members: Vec::new() });
            }
            groups[group].members.push(id);
            let block = &mut self.blocks[block];
            block.dirty += 1;
            if block.largest.is_none_or(|it| groups[it].members.len() < groups[group].members.len())
            {
                block.largest = Some(group);
            }
        }
        // Where a whole block is dirty, its largest group stays.
        for group in &groups {
            let block = &mut self.blocks[group.block];
            if block.dirty < block.size {
                block.largest = None;
            }
        }
        let mut moved = Vec::new();
        for (index, Group { block, members }) in groups.iter().enumerate() {
            self.blocks[*block].dirty = 0;
            if self.blocks[*block].largest == Some(index) {
                self.blocks[*block].largest = None;
                continue;
            }
            self.blocks[*block].size -= members.len();
            let new = self.blocks.push(Block { size: members.len(), ..Block::default() });
            for &id in members {
                self.block_of[id] = Some(new);
                moved.push(id);
            }
        }
        Ok(moved)
    }

    fn quotient(&self, dfa: &Dfa, accepts: &IdVec<StateId, Vec<TokenId>>) -> Dfa {
        let mut numbers = self.blocks.map(|_| None);
        let mut members: IdVec<StateId, StateId> = IdVec::default();
        let start = members.push(StateId::START);
        if let Some(block) = self.block_of[StateId::START] {
            numbers[block] = Some(start);
        }
        let mut minimal = Dfa::default();
        while let Some(&member) = members.get(minimal.states.len()) {
            let mut edges = Vec::new();
            for edge in &dfa.states[member].edges {
                if let Some(block) = self.block_of[edge.target] {
                    let target = *numbers[block].get_or_insert_with(|| members.push(edge.target));
                    Edge { target, ..*edge }.append_to(&mut edges);
                }
            }
            let accepts = accepts[member].clone();
            let mut conditions = dfa.states[member].conditions.clone();
            conditions.retain(|(token, _)| accepts.contains(token));
            minimal.states.push(DfaState { edges, accepts, conditions });
        }
        minimal
    }
}
