//! Gives each alternative that is a recursive list a function of its own.
//!
//! What is left of the rule can then be inlined into the list's loop, so that only nesting costs
//! a call and a depth check, and a plain item costs neither.

use ll_gen_analysis::analyze::{Analysis, Decision};
use ll_gen_analysis::program::{
    Call, Function, FunctionId, Nonterminal, NonterminalId, NonterminalKind, Production, Program,
    Step,
};
use ll_gen_grammar::graph;
use ll_gen_grammar::sparse::SparseSet;

use crate::liveness::nonterminals_in;

pub fn recursive_lists(analysis: &mut Analysis) {
    let program = &analysis.program;
    let mut chosen = Vec::new();
    for group in graph::cycles(program.functions.ids(), |id| program.callees(id)) {
        for &id in &group {
            chosen.push((id, list_productions(program, id, &group)));
        }
    }
    for (function, productions) in chosen {
        for production in productions {
            outline(analysis, function, production);
        }
    }
    analysis.sets.extend(&analysis.program);
}

pub fn has_loop(program: &Program, nonterminals: Vec<NonterminalId>) -> bool {
    !graph::cycles(nonterminals, |nonterminal| program.inner_nonterminals(nonterminal)).is_empty()
}

/// The productions with loops, provided that each can stand alone and recurses, and that some other
/// production gains by it. `group` holds the functions that recurse with this one, in order.
fn list_productions(program: &Program, id: FunctionId, group: &[FunctionId]) -> Vec<usize> {
    let function = &program.functions[id];
    let productions = &program.nonterminals[function.body].productions;
    let (mut seen, mut lists) = (SparseSet::new(), Vec::new());
    seen.insert(function.body);
    let is_recursive =
        |step: &Step| step.call().is_some_and(|call| group.binary_search(&call.function).is_ok());
    for (index, production) in productions.iter().enumerate() {
        let own = nonterminals_in(&production.steps);
        let nonterminals = graph::reach(own, |nonterminal| program.inner_nonterminals(nonterminal));
        let (mut alone, mut recurses) = (true, production.steps.iter().any(is_recursive));
        for &inner in &nonterminals {
            alone &= seen.insert(inner) && program.nonterminals[inner].operators.is_none();
            recurses |= program.nonterminals[inner].steps().any(is_recursive);
        }
        let loops = has_loop(program, nonterminals);
        if !alone || (loops && !recurses) {
            return Vec::new();
        }
        if loops {
            lists.push(index);
        }
    }
    if function.parameters.is_empty() && lists.len() < productions.len() {
        lists
    } else {
        Vec::new()
    }
}

fn outline(analysis: &mut Analysis, id: FunctionId, index: usize) {
    let program = &mut analysis.program;
    let caller = program.functions[id].clone();
    let production = &mut program.nonterminals[caller.body].productions[index];
    let origin = production.origin;
    let moved = Production::new(origin, std::mem::take(&mut production.steps));
    let body = program.nonterminals.push(Nonterminal::new(
        NonterminalKind::Alternatives,
        origin,
        vec![moved],
    ));
    let function = program.functions.push(Function { body, ..caller });
    let call = Call {
        function,
        arguments: Vec::new(),
        min_power: 0,
        is_operand: false,
        site: None,
        out: caller.result,
        origin,
    };
    program.nonterminals[caller.body].productions[index].steps = vec![Step::Call(call)];
    let predict = vec![analysis.decisions[caller.body].predict[index].clone()];
    analysis.decisions.push(Decision { predict, ..Decision::default() });
}
