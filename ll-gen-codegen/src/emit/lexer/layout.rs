//! Which states get a function, Rust having no `goto`.
//!
//! A state with one way in is written where that way is taken. Any other is a *head*. The heads
//! of one strongly connected component share a function with a loop, so calls form no cycle.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Graph, Way};
use crate::lexer::StateId;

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
        let components = components(graph, &roots);
        let heads = heads(graph, &roots, &components);
        let mut layout = Self { functions: Vec::new(), heads: BTreeMap::new(), overshoots: false };
        let mut past_a_match = BTreeSet::new();
        for component in &components {
            let accepts = |state: &StateId| !graph.dfa.states[*state].accepts.is_empty();
            let loops = component.len() > 1;
            if component.iter().any(|state| accepts(state) || past_a_match.contains(state)) {
                past_a_match.extend(component.iter().flat_map(|&state| graph.successors(state)));
                let repeats = loops || !graph.nodes[&component[0]].run.is_empty();
                layout.overshoots |= repeats && !component.iter().all(accepts);
            }
            let heads: Vec<_> = component.iter().copied().filter(|id| heads.contains(id)).collect();
            if !heads.is_empty() {
                layout.heads.extend(heads.iter().map(|&head| (head, layout.functions.len())));
                layout.functions.push(Function { heads, loops });
            }
        }
        layout
    }
}

fn heads(graph: &Graph, roots: &[StateId], components: &[Vec<StateId>]) -> BTreeSet<StateId> {
    let mut ways_in: BTreeMap<StateId, usize> = BTreeMap::new();
    let inner = components.iter().flatten().flat_map(|&state| graph.successors(state));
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

/// The strongly connected components that the roots reach, each before those that it leads to
/// (Kosaraju's algorithm).
fn components(graph: &Graph, roots: &[StateId]) -> Vec<Vec<StateId>> {
    let mut predecessors: BTreeMap<StateId, Vec<StateId>> = BTreeMap::new();
    let (mut finished, mut unplaced) = (Vec::new(), BTreeSet::new());
    let mut pending: Vec<_> = roots.iter().map(|&state| (state, false)).collect();
    while let Some((state, done)) = pending.pop() {
        if done {
            finished.push(state);
        } else if unplaced.insert(state) {
            pending.push((state, true));
            for next in graph.successors(state) {
                predecessors.entry(next).or_default().push(state);
                pending.push((next, false));
            }
        }
    }
    let mut components = Vec::new();
    for &leader in finished.iter().rev() {
        let (mut component, mut pending) = (Vec::new(), vec![leader]);
        while let Some(state) = pending.pop() {
            if unplaced.remove(&state) {
                component.push(state);
                pending.extend(predecessors.get(&state).into_iter().flatten());
            }
        }
        component.sort_unstable();
        components.extend((!component.is_empty()).then_some(component));
    }
    components
}
