//! One pass over a function: copies its body, and factors each choice that collides.

use ll_gen_analysis::program::{
    FunctionId, Nonterminal, NonterminalId, NonterminalKind, Origin, Production, Step,
};
use ll_gen_grammar::{RuleId, TokenSet};

use super::choice::{Choices, Tally};
use super::continuation::Continuation;
use super::policy::{self, Policy};
use super::workspace::Workspace;
use crate::budget;

/// The result of a pass. The function keeps its old body until this one is chosen.
pub struct Factored {
    pub body: NonterminalId,
    pub tally: Tally,
    pub used_greedy: Vec<(RuleId, TokenSet)>,
}

impl Factored {
    /// The one with fewer failures, or `self` if they have as many.
    pub fn or_better(self, other: Self) -> Self {
        let (mut best, mut worse) =
            if other.tally.failures < self.tally.failures { (other, self) } else { (self, other) };
        // A `greedy` that either pass needed must not be reported as unused.
        best.used_greedy.append(&mut worse.used_greedy);
        best
    }
}

pub fn factor(ws: &mut Workspace, function: FunctionId, policy: Policy) -> Factored {
    let mut size = 0;
    for id in ws.program.nonterminals_of(function) {
        size += budget::size(std::slice::from_ref(&ws.program.nonterminals[id]));
    }
    ws.budget.charge(size);
    let outer = ws.budget.begin_share(policy.pass_share(size));
    // Once the share is spent, the rest of the body and of what was inlined still has to be copied,
    // with `greedy` applied.
    let overdraft = ws.budget.spent() + 2 * ws.budget.left() + policy::allowance(size);
    let mut choices = Choices::new(policy, overdraft);

    let old = ws.program.functions[function].body;
    let start = ws.prepend(&[Step::Nonterminal(old)], Continuation::END);
    let body = choices.tails.name(ws, start, ws.program.nonterminals[old].origin);
    while let Some((rest, tail)) = choices.tails.next_unfilled() {
        let origin = ws.program.nonterminals[tail].origin;
        let nonterminal = fill(ws, &mut choices, rest, origin);
        ws.define(tail, nonterminal);
    }
    ws.budget.end_share(outer);
    let (tally, used_greedy) = choices.finish();
    Factored { body, tally, used_greedy }
}

/// The tail for `rest`: a factored choice if it starts with one that collides, and otherwise its
/// steps as they are, up to such a choice or a join.
fn fill(
    ws: &mut Workspace,
    choices: &mut Choices,
    mut rest: Continuation,
    origin: Origin,
) -> Nonterminal {
    let mut steps = Vec::new();
    while let Some((step, next)) = ws.continuations.split(rest) {
        let step = step.clone();
        let mut ends_here = ws.continuations.is_join(rest) || choices.tails.get(rest).is_some();
        if let Step::Nonterminal(nonterminal) = step
            && !choices.is_overdrawn(ws)
            && !ws.is_ll1(nonterminal, next)
        {
            if steps.is_empty() {
                return choices.factor(ws, nonterminal, next);
            }
            ends_here = true;
        }
        if ends_here && !steps.is_empty() {
            steps.push(Step::Nonterminal(choices.tails.name(ws, rest, origin)));
            break;
        }
        steps.push(step);
        rest = next;
    }
    Nonterminal::new(NonterminalKind::Factored, origin, vec![Production::new(origin, steps)])
}
