//! Moore's partition refinement. Each round looks only at the states that lead to one that moved.

use std::collections::BTreeMap;

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;

use super::{Dfa, Edge, State, StateId};

/// The least automaton that accepts the same, with its states in breadth-first order.
pub(super) fn minimize(dfa: &Dfa) -> Dfa {
    let predecessors = dfa.predecessors();
    let mut partition = Partition::by_accepts(dfa, &predecessors);
    let mut dirty: Vec<StateId> = dfa.states.ids().collect();
    while !dirty.is_empty() {
        let moved = partition.refine(dfa, &dirty);
        dirty = moved.iter().flat_map(|&state| &predecessors[state]).copied().collect();
        dirty.order();
        dirty.dedup();
    }
    partition.quotient(dfa)
}

/// Blocks are numbered like states, since that is what they become.
struct Partition {
    /// `None` for a state from which nothing is accepted.
    blocks: IdVec<StateId, Option<StateId>>,
    sizes: IdVec<StateId, usize>,
}

impl Partition {
    fn by_accepts(dfa: &Dfa, predecessors: &IdVec<StateId, Vec<StateId>>) -> Self {
        let mut partition = Self { blocks: dfa.states.map(|_| None), sizes: IdVec::default() };
        let mut known = BTreeMap::new();
        let accepting = dfa.states.ids().filter(|&id| !dfa.states[id].accepts.is_empty());
        let mut live: Vec<_> = accepting.collect();
        while let Some(id) = live.pop() {
            if partition.blocks[id].is_none() {
                let accepts = &dfa.states[id].accepts;
                let block = *known.entry(accepts).or_insert_with(|| partition.sizes.push(0));
                partition.blocks[id] = Some(block);
                partition.sizes[block] += 1;
                live.extend(&predecessors[id]);
            }
        }
        partition
    }

    /// The state's edges, leading to blocks.
    fn edges(&self, state: &State) -> Vec<Edge> {
        let mut edges = Vec::with_capacity(state.edges.len());
        for edge in &state.edges {
            if let Some(target) = self.blocks[edge.target] {
                Edge { target, ..*edge }.append_to(&mut edges);
            }
        }
        edges
    }

    /// Splits the dirty states off their blocks, and returns those that moved. A dirty state
    /// leads to a new block and a clean one does not, so the two never belong together.
    fn refine(&mut self, dfa: &Dfa, dirty: &[StateId]) -> Vec<StateId> {
        let signed = |&id: &StateId| Some((self.blocks[id]?, self.edges(&dfa.states[id]), id));
        let mut signed: Vec<_> = dirty.iter().filter_map(signed).collect();
        signed.order();
        let mut moved = Vec::new();
        for members in signed.chunk_by(|a, b| a.0 == b.0) {
            let mut groups: Vec<_> = members.chunk_by(|a, b| a.1 == b.1).collect();
            if members.len() == self.sizes[members[0].0] {
                groups.order_by_key(|group| group.len());
                groups.pop();
            }
            for group in groups {
                self.sizes[members[0].0] -= group.len();
                let block = self.sizes.push(group.len());
                for &(_, _, id) in group {
                    self.blocks[id] = Some(block);
                    moved.push(id);
                }
            }
        }
        moved
    }

    fn quotient(&self, dfa: &Dfa) -> Dfa {
        let mut numbers = self.sizes.map(|_| None);
        let mut members: IdVec<StateId, StateId> = IdVec::default();
        let start = members.push(StateId::START);
        if let Some(block) = self.blocks[StateId::START] {
            numbers[block] = Some(start);
        }
        let mut minimal = Dfa::default();
        while let Some(&member) = members.get(minimal.states.len()) {
            let mut edges = Vec::new();
            for edge in &dfa.states[member].edges {
                if let Some(block) = self.blocks[edge.target] {
                    let target = *numbers[block].get_or_insert_with(|| members.push(edge.target));
                    Edge { target, ..*edge }.append_to(&mut edges);
                }
            }
            minimal.states.push(State { edges, accepts: dfa.states[member].accepts.clone() });
        }
        minimal
    }
}
