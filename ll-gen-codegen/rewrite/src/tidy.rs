//! Clears up after rewriting. Afterwards the program holds only what its entry points reach, with
//! functions in the order of their rules, and no nonterminal with one production that is used only
//! once.

use std::collections::HashMap;

use ll_gen_analysis::program::{
    FunctionId, Nonterminal, NonterminalId, NonterminalKind, Op, Program, Step,
};
use ll_gen_grammar::index::IdVec;

pub fn tidy(mut program: Program) -> Program {
    let mut uses = program.nonterminals.map(|_| 0);
    let reachable = program.reachable();
    for &nonterminal in &reachable {
        for production in &mut program.nonterminals[nonterminal].productions {
            production
                .steps
                .retain(|step| !matches!(step, Step::Mark(mark) if mark.op.is_signpost()));
            production.steps.iter().filter_map(Step::nonterminal).for_each(|used| uses[used] += 1);
        }
    }
    let absorbed = absorbed(&program, &uses);
    let mut nonterminals = program.nonterminals.map(|_| None);
    for &id in reachable.iter().filter(|&&id| !absorbed[id]) {
        let mut nonterminal = program.nonterminals[id].clone();
        nonterminal.productions.iter_mut().for_each(|production| {
            production.steps = splice(&program, &absorbed, &production.steps)
        });
        nonterminals[id] = Some(nonterminal);
    }
    renumber(&program, nonterminals)
}

/// The nonterminals that are written out where they are used.
fn absorbed(program: &Program, uses: &IdVec<NonterminalId, usize>) -> IdVec<NonterminalId, bool> {
    let absorb = |(id, nonterminal): (NonterminalId, &Nonterminal)| {
        let [production] = nonterminal.productions.as_slice() else { return false };
        let steps =
            &production.steps[..production.steps.len() - usize::from(production.tail().is_some())];
        // Passing a member on as another is cheaper to repeat than to make a state of.
        let cheap = |step: &Step| match step {
            Step::Mark(mark) => {
                matches!(nonterminal.kind, NonterminalKind::Ascent(_)) || mark.op == Op::Move
            }
            _ => false,
        };
        let plain = production.unless.is_empty() && nonterminal.operators.is_none();
        plain && (uses[id] == 1 || uses[id] > 1 && steps.iter().all(cheap))
    };
    let mut absorbed: IdVec<NonterminalId, bool> =
        program.nonterminals.entries().map(absorb).collect();
    // What a repeated nonterminal goes on to would be repeated with it.
    let repeated: Vec<NonterminalId> =
        absorbed.ids().filter(|&id| absorbed[id] && uses[id] > 1).collect();
    for id in repeated {
        if let Some(next) = program.nonterminals[id].productions[0]
            .tail()
            .filter(|&next| absorbed[next] && uses[next] == 1)
        {
            absorbed[next] = false;
        }
    }
    absorbed
}

fn splice(program: &Program, absorbed: &IdVec<NonterminalId, bool>, steps: &[Step]) -> Vec<Step> {
    let (mut spliced, mut open) = (Vec::new(), vec![steps.iter()]);
    while let Some(rest) = open.last_mut() {
        match rest.next() {
            Some(&Step::Nonterminal(nonterminal)) if absorbed[nonterminal] => {
                open.push(program.nonterminals[nonterminal].productions[0].steps.iter())
            }
            Some(step) => spliced.push(step.clone()),
            None => _ = open.pop(),
        }
    }
    spliced
}

fn renumber(old: &Program, nonterminals: IdVec<NonterminalId, Option<Nonterminal>>) -> Program {
    let mut new = old.without_nonterminals();
    let numbers = nonterminals.map(|nonterminal| Some(new.nonterminals.push(nonterminal.clone()?)));
    let mut functions: HashMap<FunctionId, FunctionId> = HashMap::new();
    for (id, function) in old.functions.entries() {
        if let Some(body) = numbers[function.body] {
            let mut function = function.clone();
            function.body = body;
            functions.insert(id, new.functions.push(function));
        }
    }
    for step in new.nonterminals.iter_mut().flat_map(Nonterminal::steps_mut) {
        match step {
            Step::Nonterminal(nonterminal) => {
                *nonterminal = numbers[*nonterminal].unwrap_or(*nonterminal)
            }
            Step::Call(call) => call.function = functions[&call.function],
            Step::Token { .. } | Step::Mark(_) => {}
        }
    }
    new.entries = old.entries.iter().map(|entry| functions[entry]).collect();
    new
}
