//! The part of the DFA that is compiled to code. The rest is left to the table lexer.

use std::collections::BTreeMap;

use ll_gen_grammar::TokenSet;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_lexer::{ByteSet, Dfa, Edge, Lexer, StateId};

/// These bound the size of the code, and how deep its calls go.
const MAX_STATES: usize = 2048;
const MAX_DEPTH: usize = 48;
/// A class that is in more pieces than this among the first bytes of UTF-8, as `\w` is, is left
/// to the table from its first character outside ASCII.
const MAX_LEAD_RANGES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    Byte(StateId),
    /// Every character that starts with the byte leads to this state.
    Character(StateId),
    Table,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub bytes: ByteSet,
    pub target: Target,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    /// The bytes on which the state stays where it is.
    pub run: ByteSet,
    pub ways: Vec<Way>,
    /// The length of the shortest way here.
    pub depth: usize,
}

pub(super) struct Graph<'a> {
    pub dfa: &'a Dfa,
    pub reach: IdVec<StateId, TokenSet>,
    /// The ways in which a token can start.
    pub start: Vec<Way>,
    pub nodes: BTreeMap<StateId, Node>,
}

impl Target {
    pub fn state(self) -> Option<StateId> {
        match self {
            Self::Byte(state) | Self::Character(state) => Some(state),
            Self::Table => None,
        }
    }
}

impl Node {
    /// Such a state is one expression, and may be written any number of times.
    pub fn is_final(&self) -> bool {
        self.ways.is_empty() && self.run.is_empty()
    }
}

impl<'a> Graph<'a> {
    pub fn new(lexer: &'a Lexer) -> Self {
        let dfa = lexer.keywords.as_ref().map_or(&lexer.dfa, |keywords| &keywords.dfa);
        let mut builder =
            Builder { lexer, dfa, admitted: Vec::new(), is_admitted: dfa.states.map(|_| false) };
        let start = builder.ways(StateId::START, 0);
        let mut nodes = BTreeMap::new();
        while let Some(&(state, depth)) = builder.admitted.get(nodes.len()) {
            nodes.insert(state, builder.node(state, depth));
        }
        Self { dfa, reach: dfa.reach(), start, nodes }
    }

    pub fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.nodes[&state].ways.iter().filter_map(|way| way.target.state())
    }
}

struct Builder<'a> {
    lexer: &'a Lexer,
    dfa: &'a Dfa,
    /// The states to compile, in breadth-first order, with their depths.
    admitted: Vec<(StateId, usize)>,
    is_admitted: IdVec<StateId, bool>,
}

impl Builder<'_> {
    fn node(&mut self, state: StateId, depth: usize) -> Node {
        let mut node = Node { run: ByteSet::default(), ways: self.ways(state, depth), depth };
        node.ways.retain(|way| {
            let stays = way.target.state() == Some(state);
            if stays {
                node.run |= way.bytes;
            }
            if stays && matches!(way.target, Target::Character(_)) {
                // A run takes the rest of such a character byte by byte.
                node.run |= !ByteSet::ASCII & !lead_bytes();
            }
            !stays
        });
        node
    }

    fn ways(&mut self, state: StateId, depth: usize) -> Vec<Way> {
        let mut targets: BTreeMap<Target, ByteSet> = BTreeMap::new();
        let mut leads = Vec::new();
        for &edge in &self.dfa.states[state].edges {
            if self.lexer.text && !edge.low.is_ascii() {
                leads.push(edge);
            } else {
                *targets.entry(self.admit(Target::Byte(edge.target), depth)).or_default() |=
                    edge.bytes();
            }
        }
        for (target, bytes) in self.characters(&leads) {
            *targets.entry(self.admit(target, depth)).or_default() |= bytes;
        }
        let mut ways: Vec<_> =
            targets.into_iter().map(|(target, bytes)| Way { bytes, target }).collect();
        ways.order_by_key(|way| way.bytes.first());
        ways
    }

    /// Where characters outside ASCII lead, by their first bytes.
    fn characters(&self, edges: &[Edge]) -> BTreeMap<Target, ByteSet> {
        let mut targets: BTreeMap<Target, ByteSet> = BTreeMap::new();
        for edge in edges {
            for lead in edge.low..=edge.high {
                let after =
                    self.after_tail(edge.target, second_bytes(lead), lead.leading_ones() - 1);
                *targets.entry(after.map_or(Target::Table, Target::Character)).or_default() |=
                    ByteSet::of(lead);
            }
        }
        let whole = targets.iter().filter(|(target, _)| **target != Target::Table);
        let pieces = whole.map(|(_, bytes)| bytes.ranges().len()).sum::<usize>();
        let partial = targets.get(&Target::Table).map_or(0, |bytes| bytes.ranges().len());
        if pieces.max(partial) > MAX_LEAD_RANGES {
            return BTreeMap::from([(Target::Table, !ByteSet::ASCII)]);
        }
        targets
    }

    /// The one state that all the remaining bytes of a character lead to, if there is one.
    fn after_tail(&self, state: StateId, next: (u8, u8), remaining: u32) -> Option<StateId> {
        // In a minimal automaton, bytes with the same future share an edge.
        match self.dfa.states[state].edges[..] {
            _ if remaining == 0 => Some(state),
            [edge] if (edge.low, edge.high) == next => {
                self.after_tail(edge.target, (0x80, 0xbf), remaining - 1)
            }
            _ => None,
        }
    }

    fn admit(&mut self, target: Target, depth: usize) -> Target {
        let Some(state) = target.state().filter(|&state| !self.is_admitted[state]) else {
            return target;
        };
        let opens =
            self.dfa.states[state].accepts.iter().any(|&id| self.lexer.roles[id].is_delimited());
        if opens || depth >= MAX_DEPTH || self.admitted.len() >= MAX_STATES {
            return Target::Table;
        }
        self.is_admitted[state] = true;
        self.admitted.push((state, depth + 1));
        target
    }
}

/// The bytes that start a character outside ASCII.
fn lead_bytes() -> ByteSet {
    ByteSet::range(0xc2, 0xf4)
}

/// The bytes that may follow this one at the start of a character.
fn second_bytes(lead: u8) -> (u8, u8) {
    match lead {
        0xe0 => (0xa0, 0xbf),
        0xed => (0x80, 0x9f),
        0xf0 => (0x90, 0xbf),
        0xf4 => (0x80, 0x8f),
        _ => (0x80, 0xbf),
    }
}
