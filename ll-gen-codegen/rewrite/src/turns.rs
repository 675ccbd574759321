//! Keeps the ends of the greedy turns that a scan has to see.
//!
//! ```text
//! #[greedy("a")]
//! r = p | p "a" "b" | r "a";
//! ```
//!
//! A *turn* of a left-recursive loop is its base case, or one wrapping. `greedy` holds for each, so
//! after `p` the `a` goes to the second alternative, and not to the loop. A scan knows where a use
//! of a function ends by its stack, which shows neither a turn nor a helper that was flattened into
//! a rule with a `precedence` block. So where a greedy token can follow one of those, its `Enter`
//! and `Leave` stay in the program, and become steps of the runtime's table.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{FunctionId, Mark, Op, Program, Step};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::sparse::SparseMap;
use ll_gen_grammar::{Grammar, RuleId, TokenSet};

use crate::factor::scans::Scans;

/// `program` has its loops, and is not factored yet.
pub fn keep_for_scans(grammar: &Grammar, program: &mut Program, greedy: &IdVec<RuleId, TokenSet>) {
    let may_scan = program.scans_anywhere || program.ordered.contains(&true);
    if !may_scan || program.functions.iter().all(|it| it.greedy.is_empty()) {
        return;
    }
    let sets = Sets::new(program);
    let scans = Scans::new(grammar, program, &sets);
    for id in program.functions.ids() {
        if scans.may_scan(id) && !program.functions[id].greedy.is_empty() {
            keep_in(program, &sets, id, greedy);
        }
    }
}

fn keep_in(program: &mut Program, sets: &Sets, id: FunctionId, greedy: &IdVec<RuleId, TokenSet>) {
    let (function, own) = (&program.functions[id], program.nonterminals_of(id));
    // A turn that ends the function needs no marks for the tokens that the stack takes care of.
    let mut whole = function.greedy_as_a_whole();
    whole.add(&greedy[function.rule]);
    let mut turns = SparseMap::default();
    for &nonterminal in &own {
        let follow = sets.follow[nonterminal].without(&whole);
        for production in &program.nonterminals[nonterminal].productions {
            for (index, step) in production.steps.iter().enumerate() {
                let Step::Mark(Mark { op: Op::Leave(scope), .. }) = step else { continue };
                let next = sets.first_before(program, &production.steps[index..], &follow);
                if next.overlaps(&greedy[scope.rule]) && turns.get(&scope.instance).is_none() {
                    turns.insert(scope.instance, program.turns.push(greedy[scope.rule].clone()));
                }
            }
        }
    }
    for nonterminal in own {
        for step in program.nonterminals[nonterminal].steps_mut() {
            if let Step::Mark(Mark { op: Op::Enter(scope) | Op::Leave(scope), .. }) = step {
                scope.turn = turns.get(&scope.instance).copied();
            }
        }
    }
}
