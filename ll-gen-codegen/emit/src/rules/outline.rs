//! Gives each alternative that is a recursive list a function of its own.
//!
//! ```text
//! value = NUMBER | "[" value* "]";    =>    value = NUMBER | value_2;  value_2 = "[" value* "]";
//! ```
//!
//! What is left of the rule can then be inlined into the list's loop, so that only nesting costs
//! a call and a depth check, and a plain item costs neither.

use std::collections::HashSet;

use ll_gen_analysis::analyze::{Analysis, Decision};
use ll_gen_analysis::program::{
    Call, Function, FunctionId, Nonterminal, NonterminalId, NonterminalKind, Production, Program,
    Step,
};
use ll_gen_grammar::graph;

pub fn recursive_lists(analysis: &mut Analysis) {
    let program = &analysis.program;
    let mut chosen = Vec::new();
    for group in graph::cycles(program.functions.ids(), |id| program.callees(id)) {
        let members: HashSet<_> = group.iter().copied().collect();
        chosen.extend(group.iter().map(|&id| (id, list_productions(program, id, &members))));
    }
    for (function, productions) in chosen {
        productions.into_iter().for_each(|production| outline(analysis, function, production));
    }
    analysis.sets.extend(&analysis.program);
}

pub fn has_loop(program: &Program, nonterminals: Vec<NonterminalId>) -> bool {
    !graph::cycles(nonterminals, |nonterminal| program.inner_nonterminals(nonterminal)).is_empty()
}

/// The productions with loops, provided that each can stand alone and recurses, and that some other
/// production gains by it.
fn list_productions(program: &Program, id: FunctionId, group: &HashSet<FunctionId>) -> Vec<usize> {
    let function = &program.functions[id];
    let productions = &program.nonterminals[function.body].productions;
    let (mut seen, mut lists) = (HashSet::from([function.body]), Vec::new());
    for (index, production) in productions.iter().enumerate() {
        let own = production.steps.iter().filter_map(Step::nonterminal);
        let nonterminals = graph::reach(own, |nonterminal| program.inner_nonterminals(nonterminal));
        let alone = nonterminals
            .iter()
            .all(|&it| seen.insert(it) && program.nonterminals[it].operators.is_none());
        let steps = production
            .steps
            .iter()
            .chain(nonterminals.iter().flat_map(|&it| program.nonterminals[it].steps()));
        let recurses = steps.filter_map(Step::call).any(|call| group.contains(&call.function));
        let loops = has_loop(program, nonterminals);
        if !alone || (loops && !recurses) {
            return Vec::new();
        }
        lists.extend(loops.then_some(index));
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
    let call = Call { function, arguments: Vec::new(), min_power: 0, out: caller.result, origin };
    program.nonterminals[caller.body].productions[index].steps = vec![Step::Call(call)];
    let predict = vec![analysis.decisions[caller.body].predict[index].clone()];
    analysis.decisions.push(Decision { predict, depth: 0, nodes: Vec::new() });
}
