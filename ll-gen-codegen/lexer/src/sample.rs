//! Text for a token, for example inputs.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;

use super::{Closer, ConditionId, Dfa, DfaState, Form, Lexer, StateId};

/// After this many bytes a sample heads for its end.
const LONG: usize = 12;
/// A token with no match this short has no shortest text.
const LONGEST_SHORT_TEXT: usize = 64;
/// Ranges of bytes, the plainest first.
const PLAINEST: [(u8, u8); 6] =
    [(b'a', b'z'), (b'1', b'9'), (b'A', b'Z'), (b' ', b'~'), (b'\n', b'\n'), (0, u8::MAX)];

impl Lexer {
    /// The bytes of a match of `token`, or `None` if there is none. `choose(n)` picks one of `n`
    /// ways to go on; always picking 0 gives a short and plain match. Unless the grammar is
    /// contextual, the text alone lexes as that token, as far as conditions allow.
    pub fn sample(
        &self,
        token: TokenId,
        choose: &mut dyn FnMut(usize) -> usize,
    ) -> Option<Vec<u8>> {
        let form = &self.roles[token].form;
        if let Form::Literal(text) = form {
            return Some(text.clone().into_bytes());
        }
        let mut text = walk(&self.dfa, &|state| state.accepts.first() == Some(&token), choose)
            .or_else(|| walk(&self.dfa, &|state| state.accepts.contains(&token), choose))?;
        self.close(token, &mut text);
        Some(text)
    }

    /// For each token, a short and plain match, from one breadth-first search. Of a delimited
    /// token it is the opener. Except for a skip, a text on which the token beats all others is
    /// preferred.
    pub(super) fn shortest_texts(&self) -> IdVec<TokenId, Option<Vec<u8>>> {
        let (mut texts, mut wins) = (self.roles.map(|_| None), self.roles.map(|_| false));
        let mut seen = self.dfa.states.map(|_| false);
        let (mut queue, mut next) = (vec![(StateId::START, Vec::new())], 0);
        while let Some((id, text)) = queue.get(next).cloned() {
            next += 1;
            let DfaState { edges, accepts, .. } = &self.dfa.states[id];
            for &token in accepts {
                let is_best = token == accepts[0] || self.roles[token].skip;
                if texts[token].is_none() || is_best && !wins[token] {
                    (texts[token], wins[token]) = (Some(text.clone()), is_best);
                }
            }
            if text.len() == LONGEST_SHORT_TEXT {
                continue;
            }
            for (low, high) in PLAINEST {
                for edge in edges {
                    if edge.low <= high && low <= edge.high && !seen[edge.target] {
                        seen[edge.target] = true;
                        queue.push((edge.target, [&text[..], &[low.max(edge.low)]].concat()));
                    }
                }
            }
        }
        texts
    }

    /// Every token and skip that matches all of `text`, best first.
    pub(super) fn all_matches(&self, text: &[u8]) -> &[TokenId] {
        self.unsettled.run(text).map_or(&[], |state| &self.unsettled.states[state].accepts)
    }

    /// If the token is delimited, adds a body and the closer to its `opener`.
    pub(super) fn close(&self, token: TokenId, opener: &mut Vec<u8>) {
        if let Form::Delimited(closer) = &self.roles[token].form {
            let closer = self.closer_for(closer, opener);
            let mut rest = vec![if closer.starts_with(b" ") { b'x' } else { b' ' }];
            rest.extend_from_slice(&closer);
            if let Some(condition) = self.condition_after(token, opener)
                && !self.holds(Some(condition), &rest)
            {
                // The body starts with a text after which the condition has nothing left to test.
                let is_met = |state: &DfaState| !state.accepts.is_empty() && state.edges.len() == 1;
                let start = walk(&self.conditions[condition], &is_met, &mut |_| 0);
                opener.extend(
                    start.filter(|it| !self.text || str::from_utf8(it).is_ok()).unwrap_or_default(),
                );
            }
            opener.extend_from_slice(&rest);
        }
    }

    fn condition_after(&self, token: TokenId, text: &[u8]) -> Option<ConditionId> {
        self.dfa.states[self.dfa.run(text)?].condition(token)
    }

    /// Whether the predicates of `token` let `rest` follow `text`, which is a sample of it.
    pub fn may_precede(&self, token: TokenId, text: &[u8], rest: &[u8]) -> bool {
        match &self.roles[token].form {
            Form::Delimited(closer) => self.holds(closer.condition, rest),
            _ => self.holds(self.condition_after(token, text), rest),
        }
    }

    pub(super) fn closer_for(&self, closer: &Closer, opener: &[u8]) -> Vec<u8> {
        let mut bytes = closer.text.clone().into_bytes();
        for (group, after) in &closer.groups {
            let text = &opener[..opener.len() - usize::from(group.suffix)];
            let text = &text[longest_match(&group.before, text)..];
            bytes.extend_from_slice(&text[..longest_match(&group.within, text)]);
            bytes.extend_from_slice(after.as_bytes());
        }
        bytes
    }
}

fn longest_match(dfa: &Dfa, text: &[u8]) -> usize {
    let (mut state, mut longest) = (StateId::START, 0);
    for (index, &byte) in text.iter().enumerate() {
        let Some(next) = dfa.step(state, byte) else { break };
        state = next;
        if !dfa.states[state].accepts.is_empty() {
            longest = index + 1;
        }
    }
    longest
}

fn walk(
    dfa: &Dfa,
    is_goal: &dyn Fn(&DfaState) -> bool,
    choose: &mut dyn FnMut(usize) -> usize,
) -> Option<Vec<u8>> {
    let distances = distances(dfa, is_goal);
    let (mut state, mut text) = (StateId::START, Vec::new());
    loop {
        let arrived = distances[state]? == 0;
        let mut ways = Vec::new();
        for edge in &dfa.states[state].edges {
            let Some(distance) = distances[edge.target] else { continue };
            for byte in edge.low..=edge.high {
                ways.push((distance, oddness(byte), byte, edge.target));
            }
        }
        ways.order();
        if arrived && (ways.is_empty() || text.len() >= LONG || choose(2) == 0) {
            return Some(text);
        }
        // Beside the shortest way, only printable ASCII is on offer.
        let mut offer = vec![ways[0]];
        for &way in &ways[1..] {
            if matches!(way.2, b' '..=b'~') {
                offer.push(way);
            }
        }
        let (_, _, byte, target) = offer[if text.len() < LONG { choose(offer.len()) } else { 0 }];
        text.push(byte);
        state = target;
    }
}

fn distances(dfa: &Dfa, is_goal: &dyn Fn(&DfaState) -> bool) -> IdVec<StateId, Option<usize>> {
    let predecessors = dfa.predecessors();
    let mut distances = dfa.states.map(|_| None);
    let (mut queue, mut next) = (Vec::new(), 0);
    for id in dfa.states.ids() {
        if is_goal(&dfa.states[id]) {
            distances[id] = Some(0);
            queue.push((id, 0));
        }
    }
    while let Some(&(state, distance)) = queue.get(next) {
        next += 1;
        for &from in &predecessors[state] {
            if distances[from].is_none() {
                distances[from] = Some(distance + 1);
                queue.push((from, distance + 1));
            }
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
