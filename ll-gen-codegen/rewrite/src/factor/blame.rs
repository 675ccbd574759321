//! Settles which failures to report when the budget did not last for every function.
//!
//! The analysis reports a failure that names two productions as a conflict between them. If a
//! failure names one production twice, it reports that choice only when it finds no other conflict.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{FunctionId, NonterminalId, Program, StuckReason};

/// `finished` are the functions that had their full share, and `unfinished` those that did not. An
/// unfinished function may well have no conflict, so its failures that found no end go behind those
/// of the finished ones.
pub fn settle(program: &mut Program, finished: &[FunctionId], unfinished: &[FunctionId]) {
    if unfinished.is_empty() {
        return;
    }
    for &function in unfinished {
        for id in program.nonterminals_of(function) {
            for stuck in &mut program.nonterminals[id].stuck {
                if stuck.reason == StuckReason::Endless {
                    stuck.productions.1 = stuck.productions.0;
                }
            }
        }
    }
    let sets = Sets::new(program);
    for &function in finished {
        for id in program.nonterminals_of(function) {
            if let Some(stuck) = program.nonterminals[id].stuck.first()
                && let (a, b) = stuck.productions
                && a == b
                && let Some(b) = rival(program, &sets, id, a)
            {
                program.nonterminals[id].stuck[0].productions = (a.min(b), a.max(b));
            }
        }
    }
}

/// Another production of `id` that can start with the same token as the one at `index`.
fn rival(program: &Program, sets: &Sets, id: NonterminalId, index: usize) -> Option<usize> {
    let productions = &program.nonterminals[id].productions;
    let predict = |index: usize| sets.predict(program, &productions[index], &sets.follow[id]);
    let own = predict(index);
    (0..productions.len()).find(|&other| other != index && predict(other).overlaps(&own))
}
