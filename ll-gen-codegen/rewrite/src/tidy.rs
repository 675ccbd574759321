//! Clears up after rewriting. Afterwards the program holds only what its entry points reach, with
//! functions in the order of their rules, and no part with one arm that is used only once.

use std::collections::HashMap;

use ll_gen_analysis::program::{FunctionId, Op, Part, PartId, PartKind, Program, Step};
use ll_gen_grammar::index::IdVec;

pub fn tidy(mut program: Program) -> Program {
    let mut uses = program.parts.map(|_| 0);
    let reachable = program.reachable();
    for &part in &reachable {
        for arm in &mut program.parts[part].arms {
            arm.steps.retain(|step| !matches!(step, Step::Mark(mark) if mark.op.is_signpost()));
            arm.steps.iter().filter_map(Step::part).for_each(|used| uses[used] += 1);
        }
    }
    let absorbed = absorbed(&program, &uses);
    let mut parts = program.parts.map(|_| None);
    for &id in reachable.iter().filter(|&&id| !absorbed[id]) {
        let mut part = program.parts[id].clone();
        part.arms.iter_mut().for_each(|arm| arm.steps = splice(&program, &absorbed, &arm.steps));
        parts[id] = Some(part);
    }
    renumber(&program, parts)
}

/// The parts that are written out where they are used.
fn absorbed(program: &Program, uses: &IdVec<PartId, usize>) -> IdVec<PartId, bool> {
    let absorb = |(id, part): (PartId, &Part)| {
        let [arm] = part.arms.as_slice() else { return false };
        let steps = &arm.steps[..arm.steps.len() - usize::from(arm.tail().is_some())];
        // Passing a member on as another is cheaper to repeat than to make a state of.
        let cheap = |step: &Step| match step {
            Step::Mark(mark) => matches!(part.kind, PartKind::Ascent(_)) || mark.op == Op::Move,
            _ => false,
        };
        let plain = arm.unless.is_empty() && part.operators.is_none();
        plain && (uses[id] == 1 || uses[id] > 1 && steps.iter().all(cheap))
    };
    let mut absorbed: IdVec<PartId, bool> = program.parts.entries().map(absorb).collect();
    // What a repeated part goes on to would be repeated with it.
    let repeated: Vec<PartId> = absorbed.ids().filter(|&id| absorbed[id] && uses[id] > 1).collect();
    for id in repeated {
        if let Some(next) =
            program.parts[id].arms[0].tail().filter(|&next| absorbed[next] && uses[next] == 1)
        {
            absorbed[next] = false;
        }
    }
    absorbed
}

fn splice(program: &Program, absorbed: &IdVec<PartId, bool>, steps: &[Step]) -> Vec<Step> {
    let (mut spliced, mut open) = (Vec::new(), vec![steps.iter()]);
    while let Some(rest) = open.last_mut() {
        match rest.next() {
            Some(&Step::Part(part)) if absorbed[part] => {
                open.push(program.parts[part].arms[0].steps.iter())
            }
            Some(step) => spliced.push(step.clone()),
            None => _ = open.pop(),
        }
    }
    spliced
}

fn renumber(old: &Program, parts: IdVec<PartId, Option<Part>>) -> Program {
    let mut new = old.without_parts();
    let numbers = parts.map(|part| Some(new.parts.push(part.clone()?)));
    let mut functions: HashMap<FunctionId, FunctionId> = HashMap::new();
    for (id, function) in old.functions.entries() {
        if let Some(body) = numbers[function.body] {
            let mut function = function.clone();
            function.body = body;
            functions.insert(id, new.functions.push(function));
        }
    }
    for step in new.parts.iter_mut().flat_map(Part::steps_mut) {
        match step {
            Step::Part(part) => *part = numbers[*part].unwrap_or(*part),
            Step::Call(call) => call.function = functions[&call.function],
            Step::Token { .. } | Step::Mark(_) => {}
        }
    }
    new.entries = old.entries.iter().map(|entry| functions[entry]).collect();
    new
}
