//! Which states get a function, Rust having no `goto`.
//!
//! A state with one way in is written where that way is taken. Any other is a *head*. The heads
//! of one strongly connected component share a function with a loop, so calls form no cycle.

use std::collections::{BTreeMap, BTreeSet};

use ll_gen_grammar::graph::{cycles, reach};
use ll_gen_grammar::order::Order;
use ll_gen_lexer::StateId;

use super::graph::{Graph, Way};

/// How deep states may be written inside one another.
const MAX_NESTING: usize = 8;

pub(super) struct Layout {
    pub functions: Vec<Function>,
    /// For each head, the index of its function.
    pub heads: BTreeMap<StateId, usize>,
    /// Whether a scan can pass a match and then go round a loop without another.
    pub overshoots: bool,
}

pub(super) struct Function {
    pub heads: Vec<StateId>,
    pub loops: bool,
}

impl Layout {
    /// `roots` are the ways by which code outside the graph enters it.
    pub fn new(graph: &Graph, roots: &[Way]) -> Self {
        let roots: Vec<_> = roots.iter().filter_map(|way| way.target.state()).collect();
        let onward = |state| graph.successors(state).collect();
        let states = reach(roots.clone(), onward);
        let mut unplaced = heads(graph, &roots, &states);
        let mut functions = Vec::new();
        for cycle in cycles(states.clone(), onward) {
            let heads = cycle.into_iter().filter(|state| unplaced.remove(state)).collect();
            functions.push(Function { heads, loops: true });
        }
        functions.extend(unplaced.iter().map(|&head| Function { heads: vec![head], loops: false }));
        functions.order_by_key(|function| function.heads[0]);
        let heads = functions.iter().enumerate();
        let heads = heads.flat_map(|(index, it)| it.heads.iter().map(move |&head| (head, index)));
        Self { heads: heads.collect(), functions, overshoots: overshoots(graph, &states) }
    }
}

fn overshoots(graph: &Graph, states: &[StateId]) -> bool {
    let accepts = |state: &StateId| !graph.dfa.states[*state].accepts.is_empty();
    let onward = |state| graph.successors(state).filter(|next| !accepts(next)).collect();
    let past_a_match = reach(states.iter().copied().filter(accepts), onward);
    past_a_match.iter().any(|state| !accepts(state) && !graph.nodes[state].run.is_empty())
        || !cycles(past_a_match, onward).is_empty()
}

/// Every cycle has one, since the state by which it is entered has a second way in.
fn heads(graph: &Graph, roots: &[StateId], states: &[StateId]) -> BTreeSet<StateId> {
    let mut ways_in: BTreeMap<StateId, usize> = BTreeMap::new();
    let inner = states.iter().flat_map(|&state| graph.successors(state));
    for state in inner.chain(roots.iter().copied()) {
        *ways_in.entry(state).or_default() += 1;
    }
    let (mut heads, mut seen) = (BTreeSet::new(), BTreeSet::new());
    let mut pending: Vec<_> = roots.iter().map(|&state| (state, 1)).collect();
    while let Some((state, mut nesting)) = pending.pop() {
        if graph.nodes[&state].is_final() || !seen.insert(state) {
            continue;
        }
        if ways_in[&state] > 1 || nesting > MAX_NESTING {
            heads.insert(state);
            nesting = 0;
        }
        pending.extend(graph.successors(state).map(|next| (next, nesting + 1)));
    }
    heads
}
