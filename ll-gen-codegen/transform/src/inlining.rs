//! Which rule functions to inline.
//!
//! The optimiser judges a rule by its size once the token scanning in it has been inlined, and so
//! leaves even a rule of one token as a call.

use ll_gen_analysis::program::{FunctionId, Mark, Op, Program, Step};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, graph};

use crate::fragments;
use crate::outline::has_loop;

/// Sizes are counted in tokens and calls. These bound one function, and all its copies together.
const MAX_SIZE: usize = 24;
const MAX_COPIES_SIZE: usize = 128;
/// This many Rust tokens of an action count as one step.
const RUST_TOKENS: usize = 24;

/// Chooses among the functions that are `called` the small ones that neither loop nor recurse.
pub fn inlined(
    grammar: &Grammar,
    program: &Program,
    called: &[FunctionId],
) -> IdVec<FunctionId, bool> {
    let (mut sites, mut straight) =
        (program.functions.map(|_| 0), program.functions.map(|_| false));
    let mut candidates = Vec::new();
    for &id in called {
        for callee in program.callees(id) {
            sites[callee] += 1;
        }
        if !has_loop(program, program.nonterminals_of(id)) {
            straight[id] = true;
            candidates.push(id);
        }
    }
    let onward = |id| {
        let mut callees = program.callees(id);
        callees.retain(|&callee| straight[callee]);
        callees
    };
    let order = graph::postorder(candidates.clone(), onward);
    for id in graph::cycles(candidates, onward).concat() {
        straight[id] = false;
    }
    // What a call of each function adds to the size of its caller.
    let mut sizes = program.functions.map(|_| 1);
    let mut inlined = program.functions.map(|_| false);
    for id in order {
        let mut size = 0;
        for step in program.steps_of(id) {
            size += match step {
                Step::Token { .. } => 1,
                Step::Call(call) => sizes[call.function],
                Step::Mark(Mark { op: Op::Run(code, _), .. }) => {
                    fragments::length(grammar.codes[*code].tokens.clone()) / RUST_TOKENS
                }
                Step::Mark(_) | Step::Nonterminal(_) => 0,
            };
        }
        if straight[id] && size <= MAX_SIZE && size * sites[id] <= MAX_COPIES_SIZE {
            (inlined[id], sizes[id]) = (true, size);
        }
    }
    inlined
}
