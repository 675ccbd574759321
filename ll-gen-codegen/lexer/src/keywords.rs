//! Keywords: literals that a pattern, their host, matches too.
//!
//! Taking such a literal out of the automaton changes no match's length. Compiled code can thus
//! scan the host as one run, and then look its text up.

use std::collections::BTreeMap;

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::IdVec;

use super::{Dfa, Form, Role, minimize::minimize};

#[derive(Clone, Debug)]
pub struct Keywords {
    /// Accepts each keyword as its host.
    pub dfa: Dfa,
    pub by_host: BTreeMap<TokenId, Vec<TokenId>>,
}

impl Keywords {
    /// Each state of `dfa` lists every token that matches there, best first.
    pub(super) fn find(dfa: &Dfa, roles: &IdVec<TokenId, Role>) -> Option<Self> {
        let hosts = hosts(dfa, roles);
        if hosts.is_empty() {
            return None;
        }
        let mut dfa = dfa.clone();
        for state in dfa.states.iter_mut() {
            let winner = state.accepts.first().map(|token| *hosts.get(token).unwrap_or(token));
            state.accepts = winner.into_iter().collect();
        }
        let mut by_host: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (keyword, host) in hosts {
            by_host.entry(host).or_default().push(keyword);
        }
        Some(Self { dfa: minimize(&dfa), by_host })
    }
}

/// Where case is ignored, all spellings of a keyword must have the same host.
fn hosts(dfa: &Dfa, roles: &IdVec<TokenId, Role>) -> BTreeMap<TokenId, TokenId> {
    let mut hosts = BTreeMap::new();
    for state in dfa.states.iter() {
        let Some(&winner) = state.accepts.first() else { continue };
        // One byte is told apart sooner by the automaton.
        if matches!(&roles[winner].form, Form::Literal(text) if text.len() > 1) {
            let pattern = state.accepts.iter().find(|&&id| matches!(roles[id].form, Form::Regex));
            let host = pattern.copied().filter(|&host| !roles[host].skip && !roles[winner].skip);
            let known = hosts.entry(winner).or_insert(host);
            *known = known.filter(|_| *known == host);
        }
    }
    hosts.into_iter().filter_map(|(keyword, host)| Some((keyword, host?))).collect()
}
