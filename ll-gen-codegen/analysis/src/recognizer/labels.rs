//! Where the rules that have a `#[display]` name start.
//!
//! A message says "an expression" only where one can start, not wherever the same tokens happen
//! to be expected. Mostly that is at a call. Where rewriting opened the rule up in another
//! function, it is at the steps that came from the rule's left edge.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use ll_gen_grammar::graph;
use ll_gen_grammar::index::Id;
use ll_gen_grammar::{Grammar, RuleId, TokenSet};

use crate::analyze::Sets;
use crate::program::lower;
use crate::program::{FunctionId, Mark, NonterminalId, Op, Origin, Program, Step};

#[derive(Default)]
pub(super) struct Labels {
    labels: BTreeMap<RuleId, Label>,
    /// For each nonterminal, the rules with a label that are inlined in its function.
    opened: HashMap<NonterminalId, BTreeSet<RuleId>>,
}

pub(super) struct Label {
    pub(super) name: String,
    pub(super) first: TokenSet,
    /// Numbers of steps in the table, in ascending order.
    pub(super) places: Vec<usize>,
    /// Where the items start that can come first in the rule, at any depth.
    left_edge: HashSet<u32>,
}

impl Labels {
    pub(super) fn new(grammar: &Grammar, program: &Program) -> Self {
        let mut labels = Self::default();
        if grammar.rules.iter().all(|rule| rule.display.is_none()) {
            return labels;
        }
        let written = lower(grammar);
        let sets = Sets::new(&written);
        for (id, rule) in grammar.rules.entries() {
            let Some(name) = rule.display.clone() else { continue };
            let body = written.functions[FunctionId::new(id.index())].body;
            let (first, left_edge) = (sets.first[body].clone(), left_edge(&written, &sets, body));
            labels.labels.insert(id, Label { name, first, places: Vec::new(), left_edge });
        }
        for (id, function) in program.functions.entries() {
            let rules = program.steps_of(id).filter_map(rule_of);
            let opened: BTreeSet<_> =
                rules.filter(|it| *it != function.rule && labels.labels.contains_key(it)).collect();
            labels
                .opened
                .extend(program.nonterminals_of(id).into_iter().map(|it| (it, opened.clone())));
        }
        labels
    }

    /// Notes that `step`, which stands in `nonterminal`, has this number in the table.
    pub(super) fn note_step(
        &mut self,
        program: &Program,
        nonterminal: NonterminalId,
        step: &Step,
        number: usize,
    ) {
        if let Step::Call(call) = step {
            self.note_call(program.functions[call.function].rule, number);
        }
        let Some(origin) = origin_of(step) else { return };
        for rule in self.opened.get(&nonterminal).into_iter().flatten() {
            let label = self.labels.get_mut(rule);
            if let Some(label) = label.filter(|it| it.left_edge.contains(&origin.loc.start)) {
                label.places.push(number);
            }
        }
    }

    pub(super) fn note_call(&mut self, rule: RuleId, number: usize) {
        if let Some(label) = self.labels.get_mut(&rule) {
            label.places.push(number);
        }
    }

    pub(super) fn finish(self) -> impl Iterator<Item = Label> {
        self.labels.into_values()
    }
}

fn left_edge(written: &Program, sets: &Sets, body: NonterminalId) -> HashSet<u32> {
    let mut items = HashSet::new();
    graph::reach([body], |nonterminal| {
        let mut next = Vec::new();
        for production in &written.nonterminals[nonterminal].productions {
            for step in &production.steps {
                let Some(symbol) = written.symbol(step) else { continue };
                items.extend(origin_of(step).map(|origin| origin.loc.start));
                next.extend(symbol.nonterminal());
                if !sets.is_nullable(symbol) {
                    break;
                }
            }
        }
        next
    });
    items
}

fn origin_of(step: &Step) -> Option<Origin> {
    match step {
        Step::Token { origin, .. } => Some(*origin),
        Step::Call(call) => Some(call.origin),
        Step::Nonterminal(_) | Step::Mark(_) => None,
    }
}

/// The written rule that a step belongs to, where that shows.
fn rule_of(step: &Step) -> Option<RuleId> {
    match step {
        Step::Mark(Mark { op: Op::Yield(rule, _) | Op::Node(rule) | Op::Fill(rule), .. }) => {
            Some(*rule)
        }
        _ => origin_of(step).map(|origin| origin.rule),
    }
}
