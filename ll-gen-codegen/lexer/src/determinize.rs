//! Subset construction, under a budget.

use std::collections::{BTreeMap, HashMap, HashSet};

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{TokenId, TokenSet};

use super::nfa::{Nfa, Node, NodeId};
use super::{Dfa, Edge, State, StateId};

const MAX_STATES: usize = 50_000;
/// Counted in nodes and edges visited. An unoptimised build does this much in a few seconds.
const MAX_WORK: usize = 6_000_000;

pub(super) struct Determinized {
    /// Each state lists every token that matches there.
    pub dfa: Dfa,
    /// For each token, the openers that cut a match of it short.
    pub losses: BTreeMap<TokenId, TokenSet>,
}

/// Once an opener that always competes has matched, only delimited tokens go on. The error is
/// the token most to blame for an automaton that is too large.
pub(super) fn determinize(
    nfa: &Nfa,
    is_delimited: &dyn Fn(TokenId) -> bool,
    always_competes: &dyn Fn(TokenId) -> bool,
) -> Result<Determinized, TokenId> {
    let mut builder = Builder {
        nfa,
        is_delimited,
        always_competes,
        subsets: IdVec::default(),
        by_subset: HashMap::new(),
        by_node: nfa.nodes.map(|_| None),
        visits: nfa.nodes.map(|_| 0),
        losses: BTreeMap::new(),
        work: 0,
    };
    builder.state(&nfa.starts);
    let mut dfa = Dfa::default();
    while dfa.states.len() < builder.subsets.len() {
        if builder.subsets.len() > MAX_STATES || builder.work > MAX_WORK {
            return Err(builder.culprit());
        }
        dfa.states.push(builder.expand(StateId::new(dfa.states.len())));
    }
    Ok(Determinized { dfa, losses: builder.losses })
}

struct Builder<'a> {
    nfa: &'a Nfa,
    is_delimited: &'a dyn Fn(TokenId) -> bool,
    always_competes: &'a dyn Fn(TokenId) -> bool,
    /// Sorted, and without `Split` nodes.
    subsets: IdVec<StateId, Vec<NodeId>>,
    by_subset: HashMap<Vec<NodeId>, StateId>,
    /// The state of a lone node. Most edges of a Unicode class lead to one.
    by_node: IdVec<NodeId, Option<StateId>>,
    /// The value of `work` when the closure that last visited each node began.
    visits: IdVec<NodeId, usize>,
    losses: BTreeMap<TokenId, TokenSet>,
    work: usize,
}

impl Builder<'_> {
    fn expand(&mut self, id: StateId) -> State {
        let mut state = State::default();
        let mut ranges = Vec::new();
        for &node in &self.subsets[id] {
            match &self.nfa.nodes[node] {
                Node::Bytes(own) => ranges.extend_from_slice(own),
                _ => state.accepts.push(self.nfa.owners[node]),
            }
        }
        ranges.order();
        self.work += ranges.len();
        // A sweep over the bytes, stopping wherever a range starts or ends.
        let mut ranges = ranges.into_iter().peekable();
        let (mut open, mut low) = (Vec::new(), 0);
        while let Some(start) = if open.is_empty() { ranges.peek().map(|r| r.0) } else { Some(low) }
        {
            while let Some((_, high, node)) = ranges.next_if(|range| range.0 == start) {
                open.push((high, node));
            }
            let before_next = ranges.peek().map_or(u8::MAX, |range| range.0 - 1);
            let high = open.iter().fold(before_next, |least, &(high, _)| least.min(high));
            let target = match open[..] {
                [(_, node)] => self.lone_state(node),
                _ => self.state(&open.iter().map(|&(_, node)| node).collect::<Vec<_>>()),
            };
            Edge { low: start, high, target }.append_to(&mut state.edges);
            open.retain(|&(end, _)| end > high);
            low = high.wrapping_add(1);
        }
        state
    }

    fn lone_state(&mut self, node: NodeId) -> StateId {
        let state = self.by_node[node].unwrap_or_else(|| self.state(&[node]));
        *self.by_node[node].insert(state)
    }

    fn state(&mut self, nodes: &[NodeId]) -> StateId {
        let mut subset = self.closure(nodes);
        self.yield_to_opener(&mut subset);
        let new = |subset: &Vec<NodeId>| self.subsets.push(subset.clone());
        *self.by_subset.entry(subset).or_insert_with_key(new)
    }

    fn closure(&mut self, nodes: &[NodeId]) -> Vec<NodeId> {
        self.work += 1;
        let visit = self.work;
        let (mut pending, mut subset) = (nodes.to_vec(), Vec::new());
        while let Some(node) = pending.pop() {
            self.work += 1;
            if std::mem::replace(&mut self.visits[node], visit) != visit {
                match &self.nfa.nodes[node] {
                    Node::Split(targets) => pending.extend_from_slice(targets),
                    _ => subset.push(node),
                }
            }
        }
        subset.order();
        subset
    }

    fn yield_to_opener(&mut self, subset: &mut Vec<NodeId>) {
        let accepting = subset.iter().filter(|&&node| matches!(self.nfa.nodes[node], Node::Accept));
        let mut tokens = accepting.map(|&node| self.nfa.owners[node]);
        let opener = tokens.find(|&id| (self.is_delimited)(id) && (self.always_competes)(id));
        let Some(opener) = opener else { return };
        subset.retain(|&node| {
            let token = self.nfa.owners[node];
            let goes_on = (self.is_delimited)(token);
            if !goes_on {
                self.losses.entry(token).or_default().insert(opener);
            }
            goes_on
        });
    }

    /// The token whose own nodes stand in the most combinations, among the newest states.
    fn culprit(&self) -> TokenId {
        let mut combinations: BTreeMap<TokenId, HashSet<&[NodeId]>> = BTreeMap::new();
        for subset in self.subsets.iter().rev().take(1000) {
            for own in subset.chunk_by(|&a, &b| self.nfa.owners[a] == self.nfa.owners[b]) {
                combinations.entry(self.nfa.owners[own[0]]).or_default().insert(own);
            }
        }
        let most = combinations.into_iter().max_by_key(|(_, seen)| seen.len());
        most.map_or(self.nfa.largest_token(), |(token, _)| token)
    }
}
