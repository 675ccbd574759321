//! The part of the DFA that is compiled to code. The rest is left to the table lexer.

use ll_gen_grammar::TokenSet;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_lexer::{ByteSet, Dfa, Edge, Lexer, StateId};

/// These bound the size of the code, and how deep its calls go.
const MAX_STATES: usize = 2048;
const MAX_DEPTH: usize = 48;
/// Counts the ranges of bytes in all states, and the words of the token sets that guard them.
const MAX_SIZE: usize = 32_768;
/// A state is compiled for characters outside ASCII only if their first bytes make at most this
/// many ranges. Otherwise, as for `\w`, such a character is left to the table.
const MAX_LEAD_RANGES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Byte(StateId),
    /// Every character that starts with the byte leads to this state.
    Character(StateId),
    Table,
}

/// All edges from one state to one target.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub bytes: ByteSet,
    pub target: Target,
}

#[derive(Default)]
pub(super) struct CompiledState {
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
    /// A state that is left to the table has the default here, and no way leads to it.
    pub nodes: IdVec<StateId, CompiledState>,
}

impl Target {
    pub fn state(self) -> Option<StateId> {
        match self {
            Self::Byte(state) | Self::Character(state) => Some(state),
            Self::Table => None,
        }
    }
}

impl CompiledState {
    /// Such a state is one expression, and may be written any number of times.
    pub fn is_final(&self) -> bool {
        self.ways.is_empty() && self.run.is_empty()
    }
}

impl<'a> Graph<'a> {
    pub fn new(lexer: &'a Lexer) -> Self {
        let dfa = lexer.keywords.as_ref().map_or(&lexer.dfa, |keywords| &keywords.dfa);
        let mut builder = Builder {
            lexer,
            dfa,
            admitted: Vec::new(),
            is_admitted: dfa.states.map(|_| false),
            size: 0,
        };
        let start = builder.ways(StateId::START, 0);
        let (mut nodes, mut next) = (dfa.states.map(|_| CompiledState::default()), 0);
        while let Some(&(state, depth)) = builder.admitted.get(next) {
            nodes[state] = builder.node(state, depth);
            next += 1;
        }
        Self { dfa, reach: dfa.reach(), start, nodes }
    }

    pub fn successors(&self, state: StateId) -> Vec<StateId> {
        targets(&self.nodes[state].ways)
    }
}

/// The compiled states that these ways lead to.
pub(super) fn targets(ways: &[Way]) -> Vec<StateId> {
    let mut states = Vec::new();
    for way in ways {
        if let Some(state) = way.target.state() {
            states.push(state);
        }
    }
    states
}

fn add_way(ways: &mut Vec<Way>, target: Target, bytes: ByteSet) {
    match ways.iter_mut().find(|way| way.target == target) {
        Some(way) => way.bytes |= bytes,
        None => ways.push(Way { bytes, target }),
    }
}

struct Builder<'a> {
    lexer: &'a Lexer,
    dfa: &'a Dfa,
    /// The states to compile, in breadth-first order, with their depths.
    admitted: Vec<(StateId, usize)>,
    is_admitted: IdVec<StateId, bool>,
    size: usize,
}

impl Builder<'_> {
    fn node(&mut self, state: StateId, depth: usize) -> CompiledState {
        let mut node =
            CompiledState { run: ByteSet::default(), ways: self.ways(state, depth), depth };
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
        let (mut ways, mut leads) = (Vec::new(), Vec::new());
        for &edge in &self.dfa.states[state].edges {
            if self.lexer.text && !edge.low.is_ascii() {
                leads.push(edge);
            } else if self.lexer.sources(edge.bytes()) != edge.bytes() {
                // Only the table looks up the stand-ins that this edge tells apart.
                let (unsure, sure) =
                    (self.lexer.sources(edge.bytes()), edge.bytes() & ByteSet::ASCII);
                add_way(&mut ways, Target::Table, unsure & !ByteSet::ASCII);
                if !sure.is_empty() {
                    add_way(&mut ways, self.admit(Target::Byte(edge.target), depth), sure);
                }
            } else {
                add_way(&mut ways, self.admit(Target::Byte(edge.target), depth), edge.bytes());
            }
        }
        for Way { bytes, target } in self.characters(&leads) {
            add_way(&mut ways, self.admit(target, depth), bytes);
        }
        ways.order_by_key(|way| way.bytes.first());
        ways
    }

    /// Where characters outside ASCII lead, by their first bytes.
    fn characters(&self, edges: &[Edge]) -> Vec<Way> {
        let mut ways = Vec::new();
        for edge in edges {
            for lead in edge.low..=edge.high {
                let after =
                    self.after_tail(edge.target, second_bytes(lead), lead.leading_ones() - 1);
                add_way(
                    &mut ways,
                    after.map_or(Target::Table, Target::Character),
                    ByteSet::of(lead),
                );
            }
        }
        if self.lexer.has_stand_ins() {
            ways = self.for_any_stand_in(&ways);
        }
        let (mut compiled, mut left) = (0, 0);
        for way in &ways {
            let count = if way.target == Target::Table { &mut left } else { &mut compiled };
            *count += way.bytes.ranges().len();
        }
        if compiled.max(left) > MAX_LEAD_RANGES {
            return vec![Way { bytes: !ByteSet::ASCII, target: Target::Table }];
        }
        ways
    }

    /// Keeps the first bytes on which it makes no difference what a character's stand-in is.
    fn for_any_stand_in(&self, ways: &[Way]) -> Vec<Way> {
        let mut kept = Vec::new();
        for way in ways {
            let sure = !self.lexer.sources(!way.bytes);
            for (target, bytes) in
                [(way.target, sure), (Target::Table, self.lexer.sources(way.bytes) & !sure)]
            {
                if !bytes.is_empty() {
                    add_way(&mut kept, target, bytes);
                }
            }
        }
        kept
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
        if opens || depth >= MAX_DEPTH || self.admitted.len() >= MAX_STATES || self.size >= MAX_SIZE
        {
            return Target::Table;
        }
        let guard = if self.lexer.contextual { self.lexer.set_words() / 16 } else { 0 };
        for edge in &self.dfa.states[state].edges {
            if edge.low.is_ascii() || !self.lexer.text {
                self.size += 1 + guard;
            }
        }
        self.size += self.dfa.states[state].accepts.len();
        for &(_, condition) in &self.dfa.states[state].conditions {
            self.size += self.lexer.conditions[condition].states[StateId::START].edges.len();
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
