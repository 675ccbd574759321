//! Text for a token, for example inputs.

use std::collections::VecDeque;

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;

use super::{Closer, Dfa, Form, Lexer, State, StateId};

/// After this many bytes a sample heads for its end.
const LONG: usize = 12;

impl Lexer {
    /// The bytes of a match of `token`, or `None` if there is none. `choose(n)` picks one of `n`
    /// ways to go on; always picking 0 gives a short and plain match. Unless the grammar is
    /// contextual, the text alone lexes as that token.
    pub fn sample(
        &self,
        token: TokenId,
        choose: &mut dyn FnMut(usize) -> usize,
    ) -> Option<Vec<u8>> {
        let form = &self.roles[token].form;
        if let Form::Literal(text) = form {
            return Some(text.clone().into_bytes());
        }
        let mut text = walk(&self.dfa, |state| state.accepts.first() == Some(&token), choose)
            .or_else(|| walk(&self.dfa, |state| state.accepts.contains(&token), choose))?;
        if let Form::Delimited(closer) = form {
            let closer = self.closer_for(closer, &text);
            text.extend(if closer.starts_with(b" ") { b"x" } else { b" " });
            text.extend(closer);
        }
        Some(text)
    }

    fn closer_for(&self, closer: &Closer, opener: &[u8]) -> Vec<u8> {
        let length = |dfa: &Dfa, text: &[u8]| {
            let states = text.iter().scan(StateId::START, |state, &byte| {
                *state = dfa.step(*state, byte)?;
                Some(*state)
            });
            let accepted = states.zip(1..).filter(|(id, _)| !dfa.states[*id].accepts.is_empty());
            accepted.last().map_or(0, |(_, length)| length)
        };
        let mut bytes = closer.text.clone().into_bytes();
        for (group, after) in &closer.groups {
            let text = &opener[..opener.len() - usize::from(group.suffix)];
            let text = &text[length(&group.before, text)..];
            bytes.extend(&text[..length(&group.within, text)]);
            bytes.extend(after.bytes());
        }
        bytes
    }
}

fn walk(
    dfa: &Dfa,
    is_goal: impl Fn(&State) -> bool,
    choose: &mut dyn FnMut(usize) -> usize,
) -> Option<Vec<u8>> {
    let distances = distances(dfa, is_goal);
    let (mut state, mut text) = (StateId::START, Vec::new());
    loop {
        let arrived = distances[state]? == 0;
        let mut ways: Vec<_> = (dfa.states[state].edges.iter())
            .flat_map(|edge| (edge.low..=edge.high).map(|byte| (byte, edge.target)))
            .filter_map(|(byte, target)| Some((distances[target]?, oddness(byte), byte, target)))
            .collect();
        ways.order();
        if arrived && (ways.is_empty() || text.len() >= LONG || choose(2) == 0) {
            return Some(text);
        }
        // Beside the shortest way, only printable ASCII is on offer.
        let mut offer = ways[..1].to_vec();
        offer.extend(ways[1..].iter().filter(|way| matches!(way.2, b' '..=b'~')));
        let (_, _, byte, target) = offer[if text.len() < LONG { choose(offer.len()) } else { 0 }];
        text.push(byte);
        state = target;
    }
}

fn distances(dfa: &Dfa, is_goal: impl Fn(&State) -> bool) -> IdVec<StateId, Option<usize>> {
    let predecessors = dfa.predecessors();
    let mut distances = dfa.states.map(|_| None);
    let goals = dfa.states.entries().filter(|(_, state)| is_goal(state));
    let mut pending: VecDeque<_> = goals.map(|(id, _)| (id, 0)).collect();
    while let Some((state, distance)) = pending.pop_front() {
        if distances[state].is_none() {
            distances[state] = Some(distance);
            pending.extend(predecessors[state].iter().map(|&from| (from, distance + 1)));
        }
    }
    distances
}

fn oddness(byte: u8) -> u8 {
    match byte {
        b'a'..=b'z' => 0,
        b'1'..=b'9' => 1,
        b'A'..=b'Z' | b'0' => 2,
        b' '..=b'~' => 3,
        b'\n' => 4,
        _ => 5,
    }
}
