//! Why a token can follow a piece of the grammar as written.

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
    // Each nonterminal that can end with `inner`, with the one before it and the call between them.
    let mut found: Vec<(NonterminalId, usize, Option<Origin>)> = vec![(start, 0, None)];
    let (mut seen, mut next) = (written.nonterminals.map(|_| false), 0);
    seen[start] = true;
    let (mut calls, source) = 'search: loop {
        let &(nonterminal, ..) = found.get(next)?;
        if token == TokenId::END && sets.entry[nonterminal] {
            break (Vec::new(), None);
        }
        for place in &uses[nonterminal] {
            let call = place.production.steps[place.step].call().map(|call| call.origin);
            let mut can_end = true;
            for step in place.after() {
                let (first, nullable) = sets.first_of(written, std::slice::from_ref(step));
                if first.contains(token) {
                    break 'search (Vec::from_iter(call), origin_of(written, step));
                }
                if !nullable {
                    can_end = false;
                    break;
                }
            }
            if can_end && !std::mem::replace(&mut seen[place.nonterminal], true) {
                found.push((place.nonterminal, next, call));
            }
        }
        next += 1;
    };
    while next > 0 {
        calls.extend(found[next].2);
        next = found[next].1;
    }
    calls.reverse();
    Some(FollowChain { token, inner, uses: calls, source })
}

fn origin_of(program: &Program, step: &Step) -> Option<Origin> {
    match step {
        Step::Token { origin, .. } => Some(*origin),
        Step::Call(call) => Some(call.origin),
        Step::Nonterminal(nonterminal) => Some(program.nonterminals[*nonterminal].origin),
        Step::Mark(_) => None,
    }
}
