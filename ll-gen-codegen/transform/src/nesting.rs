//! Which calls count as a level of nesting.
//!
//! Every cycle of calls must pass one that counts. As few as can be do, so that a level of the
//! input counts about once, and they are the ones made least often: the `expr` in `"(" expr ")"`
//! rather than the `term` in `expr "+" term`.

use ll_gen_analysis::program::{FunctionId, NonterminalId, Program};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::sparse::{SparseMap, SparseSet};

use crate::liveness::nonterminals_in;

/// How often a function makes a call, most often first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Frequency {
    InLoop,
    Always,
    Sometimes,
}

/// For each function, the callees whose calls count.
pub fn counted_calls(
    program: &Program,
    callees: &IdVec<FunctionId, Vec<FunctionId>>,
) -> IdVec<FunctionId, Vec<FunctionId>> {
    let onward = |id: FunctionId| callees[id].clone();
    // Each recursive function's component, by its first member.
    let mut component = program.functions.map(|_| None);
    for members in graph::cycles(program.entries.clone(), onward) {
        for &id in &members {
            component[id] = Some(members[0]);
        }
    }
    let mut calls = Vec::new();
    for caller in graph::postorder(program.entries.clone(), onward).into_iter().rev() {
        if component[caller].is_none() {
            continue;
        }
        let frequencies = frequencies(program, caller);
        for callee in frequencies.keys() {
            if component[*callee] == component[caller] {
                calls.push((frequencies.get(callee).copied(), caller, *callee));
            }
        }
    }
    calls.order_by_key(|&(frequency, ..)| frequency);
    let mut free = program.functions.map(|_| Vec::new());
    let mut counted = free.clone();
    // For each function, the last search that came by.
    let mut seen = program.functions.map(|_| usize::MAX);
    for (search, (_, caller, callee)) in calls.into_iter().enumerate() {
        // A call must count if the calls that do not count lead from its callee back to its caller.
        let mut waiting = vec![callee];
        while let Some(id) = waiting.pop().filter(|_| seen[caller] != search) {
            if std::mem::replace(&mut seen[id], search) != search {
                waiting.extend_from_slice(&free[id]);
            }
        }
        if seen[caller] == search {
            counted[caller].push(callee);
        } else {
            free[caller].push(callee);
        }
    }
    counted
}

fn frequencies(program: &Program, function: FunctionId) -> SparseMap<FunctionId, Frequency> {
    let body = program.functions[function].body;
    let loops = graph::cycles([body], |id| program.inner_nonterminals(id)).concat();
    let nested = |id: NonterminalId| {
        let mut nested = Vec::new();
        for production in &program.nonterminals[id].productions {
            nested.append(&mut nonterminals_in(production.body()));
        }
        nested
    };
    let mut looping = SparseSet::new();
    looping.add(&graph::reach(loops, nested));
    let mut frequencies = SparseMap::default();
    for nonterminal in program.nonterminals_of(function) {
        let frequency = match program.nonterminals[nonterminal].productions.len() {
            _ if looping.contains(&nonterminal) => Frequency::InLoop,
            1 if nonterminal == body => Frequency::Always,
            _ => Frequency::Sometimes,
        };
        for step in program.nonterminals[nonterminal].steps() {
            if let Some(call) = step.call()
                && frequencies.get(&call.function).is_none_or(|&known| frequency < known)
            {
                frequencies.insert(call.function, frequency);
            }
        }
    }
    frequencies
}
