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
    Arm, Call, Function, FunctionId, Part, PartId, PartKind, Program, Step,
};
use ll_gen_grammar::graph;

pub fn recursive_lists(analysis: &mut Analysis) {
    let program = &analysis.program;
    let mut chosen = Vec::new();
    for group in graph::cycles(program.functions.ids(), |id| program.callees(id)) {
        let members: HashSet<_> = group.iter().copied().collect();
        chosen.extend(group.iter().map(|&id| (id, list_arms(program, id, &members))));
    }
    for (function, arms) in chosen {
        arms.into_iter().for_each(|arm| outline(analysis, function, arm));
    }
    analysis.sets.extend(&analysis.program);
}

pub fn has_loop(program: &Program, parts: Vec<PartId>) -> bool {
    !graph::cycles(parts, |part| program.inner_parts(part)).is_empty()
}

/// The arms with loops, provided that each can stand alone and recurses, and that some other
/// arm gains by it.
fn list_arms(program: &Program, id: FunctionId, group: &HashSet<FunctionId>) -> Vec<usize> {
    let function = &program.functions[id];
    let arms = &program.parts[function.body].arms;
    let (mut seen, mut lists) = (HashSet::from([function.body]), Vec::new());
    for (index, arm) in arms.iter().enumerate() {
        let own = arm.steps.iter().filter_map(Step::part);
        let parts = graph::reach(own, |part| program.inner_parts(part));
        let alone =
            parts.iter().all(|&it| seen.insert(it) && program.parts[it].operators.is_none());
        let steps = arm.steps.iter().chain(parts.iter().flat_map(|&it| program.parts[it].steps()));
        let recurses = steps.filter_map(Step::call).any(|call| group.contains(&call.function));
        let loops = has_loop(program, parts);
        if !alone || (loops && !recurses) {
            return Vec::new();
        }
        lists.extend(loops.then_some(index));
    }
    if function.parameters.is_empty() && lists.len() < arms.len() { lists } else { Vec::new() }
}

fn outline(analysis: &mut Analysis, id: FunctionId, index: usize) {
    let program = &mut analysis.program;
    let caller = program.functions[id].clone();
    let arm = &mut program.parts[caller.body].arms[index];
    let origin = arm.origin;
    let moved = Arm::new(origin, std::mem::take(&mut arm.steps));
    let body = program.parts.push(Part::new(PartKind::Alternatives, origin, vec![moved]));
    let function = program.functions.push(Function { body, ..caller });
    let call = Call { function, arguments: Vec::new(), floor: 0, out: caller.result, origin };
    program.parts[caller.body].arms[index].steps = vec![Step::Call(call)];
    let predict = vec![analysis.decisions[caller.body].predict[index].clone()];
    analysis.decisions.push(Decision { predict, depth: 0, nodes: Vec::new() });
}
