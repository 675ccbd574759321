//! Keywords: literals that a pattern, their host, matches too.
//!
//! Taking such a literal out of the automaton changes no match's length. Compiled code can thus
//! scan the host as one run, and then look its text up.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::IdVec;

use super::budget::{Budget, Exhausted};
use super::minimize::minimize;
use super::{Dfa, Form, Role, StateId};

#[derive(Clone, Debug)]
pub struct Keywords {
    /// Accepts each keyword as its host.
    pub dfa: Dfa,
    /// Each host with its keywords, in the order of the tokens.
    pub by_host: Vec<(TokenId, Vec<TokenId>)>,
}

impl Keywords {
    /// Each state of `dfa` lists every token that matches there, best first.
    pub(super) fn find(
        dfa: &Dfa,
        winners: &IdVec<StateId, Vec<TokenId>>,
        roles: &IdVec<TokenId, Role>,
        unicode_case: bool,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let hosts = hosts(dfa, roles, unicode_case);
        let (mut keywords, mut by_host) = (roles.map(|_| Vec::new()), Vec::new());
        for keyword in roles.ids() {
            if let Some(host) = hosts[keyword] {
                keywords[host].push(keyword);
            }
        }
        for host in roles.ids() {
            if !keywords[host].is_empty() {
                by_host.push((host, std::mem::take(&mut keywords[host])));
            }
        }
        if by_host.is_empty() {
            return Ok(None);
        }
        let accepts = winners.map(|winners| match winners[..] {
            [winner] => vec![hosts[winner].unwrap_or(winner)],
            _ => winners.clone(),
        });
        Ok(Some(Self { dfa: minimize(dfa, &accepts, budget)?, by_host }))
    }
}

/// The host of each keyword. Where case is ignored, all its spellings must have the same one.
fn hosts(
    dfa: &Dfa,
    roles: &IdVec<TokenId, Role>,
    unicode_case: bool,
) -> IdVec<TokenId, Option<TokenId>> {
    let (mut hosts, mut seen) = (roles.map(|_| None), roles.map(|_| false));
    for state in dfa.states.iter() {
        let Some(&winner) = state.accepts.first() else { continue };
        // The automaton recognises a literal of one byte faster than a look-up does, and a look-up
        // folds only ASCII.
        let suits = |text: &str| text.len() > 1 && (!unicode_case || text.is_ascii());
        if matches!(&roles[winner].form, Form::Literal(text) if suits(text)) {
            let pattern = state.accepts.iter().find(|&&id| matches!(roles[id].form, Form::Regex));
            let host = pattern.copied().filter(|&host| !roles[host].skip && !roles[winner].skip);
            let host = host.filter(|&host| state.condition(host).is_none());
            let disagrees = std::mem::replace(&mut seen[winner], true) && hosts[winner] != host;
            hosts[winner] = if disagrees { None } else { host };
        }
    }
    hosts
}
