//! Which states get a function of their own, since Rust has no `goto`.
//!
//! A state with one way in is written where that way is taken. Any other is a *head*. The heads
//! of one strongly connected component share a function with a loop, so calls form no cycle.

use ll_gen_grammar::graph::{cycles, reach};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_lexer::StateId;

use super::graph::{Graph, Way, targets};

/// How deep states may be written inside one another.
const MAX_NESTING: usize = 8;

pub(super) struct Layout {
    pub functions: Vec<Function>,
    /// For each head, the index of its function.
    pub heads: IdVec<StateId, Option<usize>>,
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
        let roots = targets(roots);
        let onward: Successors<'_> = &|state| graph.successors(state);
        let states = reach(roots.clone(), onward);
        let mut unplaced = heads(graph, &roots, &states);
        let mut functions = Vec::new();
        for mut heads in cycles(states.clone(), onward) {
            heads.retain(|&state| std::mem::take(&mut unplaced[state]));
            functions.push(Function { heads, loops: true });
        }
        for &state in &states {
            if unplaced[state] {
                functions.push(Function { heads: vec![state], loops: false });
            }
        }
        functions.order_by_key(|function| function.heads[0]);
        let mut heads = graph.nodes.map(|_| None);
        for (index, function) in functions.iter().enumerate() {
            for &head in &function.heads {
                heads[head] = Some(index);
            }
        }
        Self { heads, functions, overshoots: overshoots(graph, states) }
    }
}

/// With one type for all graphs here, each walk is compiled once.
type Successors<'a> = &'a dyn Fn(StateId) -> Vec<StateId>;

fn overshoots(graph: &Graph, mut states: Vec<StateId>) -> bool {
    let accepts = |state: &StateId| graph.dfa.states[*state].surely_accepts();
    let onward: Successors<'_> = &|state| {
        let mut next = graph.successors(state);
        next.retain(|next| !accepts(next));
        next
    };
    states.retain(|&state| !graph.dfa.states[state].accepts.is_empty());
    let past_a_match = reach(states, onward);
    past_a_match.iter().any(|state| !accepts(state) && !graph.nodes[*state].run.is_empty())
        || !cycles(past_a_match, onward).is_empty()
}

/// Whether each state is a head. Every cycle has one, since the state by which it is entered has
/// a second way in.
fn heads(graph: &Graph, roots: &[StateId], states: &[StateId]) -> IdVec<StateId, bool> {
    let (mut ways_in, mut pending) = (graph.nodes.map(|_| 0_usize), Vec::new());
    for &root in roots {
        ways_in[root] += 1;
        pending.push((root, 1));
    }
    for &state in states {
        for next in graph.successors(state) {
            ways_in[next] += 1;
        }
    }
    let mut heads = graph.nodes.map(|_| false);
    let mut seen = heads.clone();
    while let Some((state, mut nesting)) = pending.pop() {
        if graph.nodes[state].is_final() || std::mem::replace(&mut seen[state], true) {
            continue;
        }
        if ways_in[state] > 1 || nesting > MAX_NESTING {
            heads[state] = true;
            nesting = 0;
        }
        for next in graph.successors(state) {
            pending.push((next, nesting + 1));
        }
    }
    heads
}
