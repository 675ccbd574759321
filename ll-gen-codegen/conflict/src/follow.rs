//! Why a token can follow a piece of the grammar as written.

use std::collections::{HashSet, VecDeque};

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{NonterminalId, Origin, Program, Step};
use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::IdVec;

use super::uses::Use;

/// The way that a token takes into a FOLLOW set.
#[derive(Clone, Debug)]
pub struct FollowChain {
    pub token: TokenId,
    /// The piece that it can follow.
    pub inner: Origin,
    /// Uses of rules, innermost first. Each but the last can end the rule that it stands in.
    pub uses: Vec<Origin>,
    /// What comes next and can start with the token. `None` for the end of input.
    pub source: Option<Origin>,
}

/// The shortest chain from the end of `inner` to `token`, in the program of `program::lower`.
pub fn chain(
    written: &Program,
    sets: &Sets,
    uses: &IdVec<NonterminalId, Vec<Use<'_>>>,
    inner: Origin,
    token: TokenId,
) -> Option<FollowChain> {
    let is_inner = |origin: &Origin| origin.loc == inner.loc;
    let mut holders = written
        .nonterminals
        .entries()
        .filter(|(_, nonterminal)| nonterminal.origin.rule == inner.rule);
    let (start, _) = holders.find(|(_, nonterminal)| {
        is_inner(&nonterminal.origin)
            || nonterminal.productions.iter().any(|production| is_inner(&production.origin))
    })?;
    let mut queue = VecDeque::from([(start, Vec::new())]);
    let mut seen = HashSet::from([start]);
    while let Some((nonterminal, path)) = queue.pop_front() {
        if token == TokenId::END && sets.entry[nonterminal] {
            return Some(FollowChain { token, inner, uses: path, source: None });
        }
        for place in &uses[nonterminal] {
            let call = place.production.steps[place.step].call();
            let path = || path.iter().copied().chain(call.map(|call| call.origin)).collect();
            let (first, nullable) = sets.first_of(written, place.after());
            if first.contains(token) {
                let starts = |step: &&Step| {
                    sets.first_of(written, std::slice::from_ref(step)).0.contains(token)
                };
                let source =
                    place.after().iter().find(starts).and_then(|step| origin_of(written, step));
                return Some(FollowChain { token, inner, uses: path(), source });
            }
            if nullable && seen.insert(place.nonterminal) {
                queue.push_back((place.nonterminal, path()));
            }
        }
    }
    None
}

fn origin_of(program: &Program, step: &Step) -> Option<Origin> {
    match step {
        Step::Token { origin, .. } => Some(*origin),
        Step::Call(call) => Some(call.origin),
        Step::Nonterminal(nonterminal) => Some(program.nonterminals[*nonterminal].origin),
        Step::Mark(_) => None,
    }
}
