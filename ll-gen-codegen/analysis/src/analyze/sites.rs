//! Lets a scan see the stack of the generated parser.
//!
//! A function that can reach a scan is told by its caller at which step it was called. That must
//! say all that the caller has left to do. So afterwards each group, option or loop on the way to a
//! scan has one place to return to: one that stood in several places has been copied.

use ll_gen_grammar::graph;
use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::map::Map;

use super::{Analysis, Outcome, Position};
use crate::program::{NonterminalId, Program, Step};

/// Fills in `Call::site`, `Function::reaches_scan` and `Analysis::enclosing`.
pub(super) fn mark(analysis: &mut Analysis) {
    let leads = leading_to_scans(analysis);
    let mut enclosing = analysis.program.nonterminals.map(|_| None);
    let (mut is_placed, mut copies) = (leads.map(|_| false), Map::default());
    let originals = analysis.program.nonterminals.clone();
    let mut waiting = Vec::new();
    for function in analysis.program.functions.iter_mut() {
        function.reaches_scan = leads[function.body];
        if function.reaches_scan && !std::mem::replace(&mut is_placed[function.body], true) {
            copies.insert((function.body, None), function.body);
            waiting.push((function.body, function.body));
        }
    }
    while let Some((original, id)) = waiting.pop() {
        for (production, written) in originals[original].productions.iter().enumerate() {
            for (step, inner) in written.steps.iter().enumerate() {
                let Some(inner) = inner.nonterminal().filter(|&inner| leads[inner]) else {
                    continue;
                };
                let is_tail = !written.steps[step + 1..].iter().any(Step::is_in_table);
                let place = if is_tail {
                    enclosing[id]
                } else {
                    Some(Position { nonterminal: id, production, step })
                };
                if !copies.contains_key(&(inner, place)) {
                    let mut copy = inner;
                    if std::mem::replace(&mut is_placed[inner], true) {
                        copy = analysis.program.nonterminals.push(originals[inner].clone());
                        add_copy(analysis, inner, copy);
                        enclosing.push(None);
                    }
                    enclosing[copy] = place;
                    copies.insert((inner, place), copy);
                    waiting.push((inner, copy));
                }
                analysis.program.nonterminals[id].productions[production].steps[step] =
                    Step::Nonterminal(copies[&(inner, place)]);
            }
        }
    }
    analysis.enclosing = enclosing;
    number_calls(&mut analysis.program);
}

fn leading_to_scans(analysis: &Analysis) -> IdVec<NonterminalId, bool> {
    let program = &analysis.program;
    let mut users = program.nonterminals.map(|_| Vec::new());
    let mut scanning = Vec::new();
    for id in program.nonterminals.ids() {
        for used in program.used_by(id) {
            users[used].push(id);
        }
        if analysis.decisions[id].scans() {
            scanning.push(id);
        }
    }
    let mut leads = program.nonterminals.map(|_| false);
    for id in graph::reach(scanning, |id| users[id].clone()) {
        leads[id] = true;
    }
    leads
}

/// Gives a copy of a nonterminal the sets and the decision of its original.
fn add_copy(analysis: &mut Analysis, original: NonterminalId, copy: NonterminalId) {
    analysis.sets.push_copy(original);
    let mut decision = analysis.decisions[original].clone();
    for test in &mut decision.tests {
        for (_, outcome) in &mut test.edges {
            if let Outcome::Scan(nonterminal) = outcome {
                *nonterminal = copy;
            }
        }
    }
    analysis.decisions.push(decision);
}

fn number_calls(program: &mut Program) {
    let starts = program.step_numbers();
    for (index, nonterminal) in program.nonterminals.iter_mut().enumerate() {
        for (production, &start) in
            nonterminal.productions.iter_mut().zip(&starts[NonterminalId::new(index)])
        {
            let mut number = start;
            for step in &mut production.steps {
                if let Step::Call(call) = step
                    && program.functions[call.function].reaches_scan
                {
                    call.site = Some(number);
                }
                number += u32::from(step.is_in_table());
            }
        }
    }
}
