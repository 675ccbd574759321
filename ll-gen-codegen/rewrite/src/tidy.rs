//! Clears up after rewriting. Afterwards the program holds only what its entry points reach, with
//! functions in the order of their rules, and no nonterminal with one production that is used only
//! once.

use ll_gen_analysis::program::{
    Nonterminal, NonterminalId, NonterminalKind, Op, Production, Program, Step,
};
use ll_gen_grammar::index::IdVec;

use crate::budget::{self, Budget, STEP_COST};

/// Writing cheap nonterminals out at each use may make a program this many times as large, and add
/// this many steps more.
const GROWTH: usize = 4;
const EXTRA_STEPS: usize = 100_000;

pub fn tidy(mut program: Program) -> Program {
    let (mut uses, mut size) = (program.nonterminals.map(|_| 0), 0);
    let reachable = program.reachable();
    for &id in &reachable {
        for Production { steps, .. } in &mut program.nonterminals[id].productions {
            steps.retain(|step| !matches!(step, Step::Mark(mark) if mark.op.is_signpost()));
            size += steps.len();
            for step in steps {
                if let Step::Nonterminal(used) = step {
                    uses[*used] += 1;
                }
            }
        }
    }
    let budget = Budget::new(STEP_COST * (GROWTH * size + EXTRA_STEPS), 0);
    let inlined = choose(&program, &uses, true);
    let mut kept = inline(&program, &reachable, &inlined, budget);
    if kept.is_none() {
        // With nothing written out twice, no step is copied twice, so this needs no limit.
        let inlined = choose(&program, &uses, false);
        kept = inline(&program, &reachable, &inlined, Budget::new(usize::MAX, 0));
    }
    renumber(&program, kept.expect("an unlimited budget is never spent"))
}

/// The nonterminals to write out where they are used: those that are used once, and with
/// `repeat_cheap`, those that are cheaper to repeat than to jump to.
fn choose(
    program: &Program,
    uses: &IdVec<NonterminalId, usize>,
    repeat_cheap: bool,
) -> IdVec<NonterminalId, bool> {
    let (mut inlined, mut repeated) = (program.nonterminals.map(|_| false), Vec::new());
    for (id, nonterminal) in program.nonterminals.entries() {
        let [production] = nonterminal.productions.as_slice() else { continue };
        if production.unless.is_empty() && nonterminal.operators.is_none() {
            let repeats = uses[id] > 1 && repeat_cheap && is_cheap(nonterminal, production);
            inlined[id] = uses[id] == 1 || repeats;
            if repeats {
                repeated.push(production);
            }
        }
    }
    // What a repeated nonterminal goes on to would be repeated with it.
    for production in repeated {
        if let Some(next) = production.tail()
            && uses[next] == 1
        {
            inlined[next] = false;
        }
    }
    inlined
}

/// Whether the production only moves values, or only makes one member of a left-recursive group
/// into another.
fn is_cheap(nonterminal: &Nonterminal, production: &Production) -> bool {
    let is_ascent = matches!(nonterminal.kind, NonterminalKind::Ascent(_));
    production.body().iter().all(|step| match step {
        Step::Mark(mark) => is_ascent || mark.op == Op::Move,
        _ => false,
    })
}

/// The nonterminals that remain, with the others written out in them. `None` if that costs more
/// than `budget`.
fn inline(
    program: &Program,
    reachable: &[NonterminalId],
    inlined: &IdVec<NonterminalId, bool>,
    mut budget: Budget,
) -> Option<IdVec<NonterminalId, Option<Nonterminal>>> {
    let mut kept = program.nonterminals.map(|_| None);
    for &id in reachable {
        if inlined[id] {
            continue;
        }
        let mut nonterminal = program.nonterminals[id].clone();
        for production in &mut nonterminal.productions {
            let written = std::mem::take(&mut production.steps);
            let mut stack = vec![written.iter()];
            while let Some(rest) = stack.last_mut() {
                match rest.next() {
                    Some(&Step::Nonterminal(inner)) if inlined[inner] => {
                        budget.charge(1);
                        stack.push(program.nonterminals[inner].productions[0].steps.iter());
                    }
                    Some(step) => production.steps.push(step.clone()),
                    None => _ = stack.pop(),
                }
            }
            budget.charge(budget::steps_cost(&production.steps));
            if budget.is_spent() {
                return None;
            }
        }
        kept[id] = Some(nonterminal);
    }
    Some(kept)
}

fn renumber(old: &Program, mut kept: IdVec<NonterminalId, Option<Nonterminal>>) -> Program {
    let mut new = old.without_nonterminals();
    let (mut nonterminals, mut functions) = (kept.map(|_| None), old.functions.map(|_| None));
    for id in kept.ids() {
        if let Some(nonterminal) = kept[id].take() {
            nonterminals[id] = Some(new.nonterminals.push(nonterminal));
        }
    }
    for (id, function) in old.functions.entries() {
        if let Some(body) = nonterminals[function.body] {
            let mut function = function.clone();
            function.body = body;
            functions[id] = Some(new.functions.push(function));
        }
    }
    const KEPT: &str = "what a kept nonterminal uses is kept";
    for nonterminal in new.nonterminals.iter_mut() {
        for production in &mut nonterminal.productions {
            for step in &mut production.steps {
                match step {
                    Step::Nonterminal(id) => *id = nonterminals[*id].expect(KEPT),
                    Step::Call(call) => call.function = functions[call.function].expect(KEPT),
                    Step::Token { .. } | Step::Mark(_) => {}
                }
            }
        }
    }
    for &entry in &old.entries {
        new.entries.push(functions[entry].expect("an entry point is reachable"));
    }
    new
}
