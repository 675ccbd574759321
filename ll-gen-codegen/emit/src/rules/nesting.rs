//! Which calls count as a level of nesting.
//!
//! Every cycle of calls must pass one that counts. As few as can be do, so that a level of the
//! input counts about once, and they are the ones made least often: the `expr` in `"(" expr ")"`
//! rather than the `term` in `expr "+" term`.

use std::collections::{BTreeMap, HashMap, HashSet};

use ll_gen_analysis::program::{FunctionId, NonterminalId, Program, Step};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;

/// How often a function makes a call, most often first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Frequency {
    InLoop,
    Always,
    Sometimes,
}

/// Pairs of caller and callee.
pub fn counted_calls(
    program: &Program,
    callees: &IdVec<FunctionId, Vec<FunctionId>>,
) -> HashSet<(FunctionId, FunctionId)> {
    let onward = |id: FunctionId| callees[id].clone();
    let groups = graph::cycles(program.entries.clone(), onward).into_iter().enumerate();
    let group: HashMap<_, _> =
        groups.flat_map(|(index, group)| group.into_iter().map(move |id| (id, index))).collect();
    let mut calls = Vec::new();
    for caller in graph::postorder(program.entries.clone(), onward).into_iter().rev() {
        let Some(own) = group.get(&caller) else { continue };
        let recursive = frequencies(program, caller)
            .into_iter()
            .filter(|(callee, _)| group.get(callee) == Some(own));
        calls.extend(recursive.map(|(callee, frequency)| (frequency, caller, callee)));
    }
    calls.order_by_key(|&(frequency, ..)| frequency);
    let (mut free, mut counted) = (program.functions.map(|_| Vec::new()), HashSet::new());
    // For each function, the last search that came by.
    let mut seen = program.functions.map(|_| usize::MAX);
    for (search, (_, caller, callee)) in calls.into_iter().enumerate() {
        let mut waiting = vec![callee];
        while let Some(id) = waiting.pop().filter(|_| seen[caller] != search) {
            if std::mem::replace(&mut seen[id], search) != search {
                waiting.extend(&free[id]);
            }
        }
        if seen[caller] == search {
            counted.insert((caller, callee));
        } else {
            free[caller].push(callee);
        }
    }
    counted
}

fn frequencies(program: &Program, function: FunctionId) -> BTreeMap<FunctionId, Frequency> {
    let body = program.functions[function].body;
    let inner = |nonterminal: NonterminalId| program.inner_nonterminals(nonterminal);
    let looping = graph::reach(graph::cycles([body], inner).into_iter().flatten(), |nonterminal| {
        let bodies = program.nonterminals[nonterminal]
            .productions
            .iter()
            .flat_map(|production| production.body());
        bodies.filter_map(Step::nonterminal).collect()
    });
    let looping: HashSet<NonterminalId> = looping.into_iter().collect();
    let mut frequencies = BTreeMap::new();
    for nonterminal in program.nonterminals_of(function) {
        let frequency = match program.nonterminals[nonterminal].productions.len() {
            _ if looping.contains(&nonterminal) => Frequency::InLoop,
            1 if nonterminal == body => Frequency::Always,
            _ => Frequency::Sometimes,
        };
        for call in program.nonterminals[nonterminal].steps().filter_map(Step::call) {
            let known = frequencies.entry(call.function).or_insert(frequency);
            *known = frequency.min(*known);
        }
    }
    frequencies
}
