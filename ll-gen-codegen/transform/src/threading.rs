//! Jump threading: a production that goes on to a state with no choice does that state's work
//! itself. A *state* is a nonterminal that productions go on to as their last step.
//!
//! Removing indirect left recursion leaves such states in loops. Each is a way into the loop's head,
//! and a loop with several ways in needs a state variable.

use ll_gen_analysis::program::{Mark, Nonterminal, Op, Program, Step};
use ll_gen_grammar::graph;

/// A longer state is worth writing once.
const MAX_STEPS: usize = 4;

pub fn bypass_states(program: &mut Program) {
    let reachable = program.reachable();
    let mut bypasses = program.nonterminals.map(|_| Vec::new());
    for cycle in graph::cycles(reachable.clone(), |id| program.inner_nonterminals(id)) {
        for id in cycle {
            if only_forwards(&program.nonterminals[id]) {
                bypasses[id] = program.nonterminals[id].productions[0].steps.clone();
            }
        }
    }
    for id in reachable {
        for production in &mut program.nonterminals[id].productions {
            if let Some(tail) = production.tail()
                && !bypasses[tail].is_empty()
            {
                production.steps.pop();
                production.steps.extend_from_slice(&bypasses[tail]);
            }
        }
    }
}

/// Whether it reads no input and runs none of the user's code before it goes on.
fn only_forwards(nonterminal: &Nonterminal) -> bool {
    let [production] = nonterminal.productions.as_slice() else { return false };
    let is_cheap =
        |step: &Step| matches!(step, Step::Mark(Mark { op: Op::Move | Op::Node(..), .. }));
    nonterminal.operators.is_none()
        && production.tail().is_some()
        && production.steps.len() <= MAX_STEPS
        && production.body().iter().all(is_cheap)
}
