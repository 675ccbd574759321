//! Where the rules that have a `#[display]` name start.
//!
//! A message says "an expression" only where one can start, not wherever the same tokens happen
//! to be expected. Mostly that is at a call. Where rewriting inlined the rule in another
//! function, it is at the steps that came from the rule's left edge.

use ll_gen_grammar::graph;
use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::map::Set;
use ll_gen_grammar::{Grammar, RuleId, TokenSet};

use crate::analyze::Sets;
use crate::program::lower;
use crate::program::{FunctionId, Mark, NonterminalId, Op, Program, Step};

#[derive(Default)]
pub(super) struct Labels {
    /// Both are empty if no rule has a label.
    labels: IdVec<RuleId, Option<Label>>,
    /// For each nonterminal, the rules with a label that are inlined in its function.
    inlined: IdVec<NonterminalId, Vec<RuleId>>,
}

pub(super) struct Label {
    pub(super) name: String,
    pub(super) first: TokenSet,
    /// Numbers of steps in the table, in ascending order.
    pub(super) places: Vec<usize>,
    /// Where the items start that can come first in the rule, at any depth.
    left_edge: Set<(RuleId, u32)>,
}

impl Labels {
    pub(super) fn new(grammar: &Grammar, program: &Program) -> Self {
        let mut labels = Self::default();
        if grammar.rules.iter().all(|rule| rule.display.is_none()) {
            return labels;
        }
        labels.labels = grammar.rules.map(|_| None);
        labels.inlined = program.nonterminals.map(|_| Vec::new());
        let written = lower(grammar);
        let sets = Sets::new(&written);
        for (id, rule) in grammar.rules.entries() {
            let Some(name) = rule.display.clone() else { continue };
            let body = written.functions[FunctionId::new(id.index())].body;
            let (first, left_edge) = (sets.first[body].clone(), left_edge(&written, &sets, body));
            labels.labels[id] = Some(Label { name, first, places: Vec::new(), left_edge });
        }
        for (id, function) in program.functions.entries() {
            let mut inlined = Vec::new();
            for step in program.steps_of(id) {
                if let Some(rule) = rule_of(step)
                    && rule != function.rule
                    && labels.labels[rule].is_some()
                    && !inlined.contains(&rule)
                {
                    inlined.push(rule);
                }
            }
            for nonterminal in program.nonterminals_of(id) {
                labels.inlined[nonterminal].clone_from(&inlined);
            }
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
        if self.labels.is_empty() {
            return;
        }
        if let Step::Call(call) = step {
            self.note_call(program.functions[call.function].rule, number);
        }
        let Some(origin) = step.origin() else { return };
        for &rule in &self.inlined[nonterminal] {
            if let Some(label) = &mut self.labels[rule]
                && label.left_edge.contains(&(origin.rule, origin.loc.start))
            {
                label.places.push(number);
            }
        }
    }

    pub(super) fn note_call(&mut self, rule: RuleId, number: usize) {
        if let Some(Some(label)) = self.labels.get_mut(rule.index()) {
            label.places.push(number);
        }
    }

    pub(super) fn finish(mut self) -> Vec<Label> {
        self.labels.iter_mut().filter_map(Option::take).collect()
    }
}

fn left_edge(written: &Program, sets: &Sets, body: NonterminalId) -> Set<(RuleId, u32)> {
    let mut items = Set::default();
    graph::reach([body], |nonterminal| {
        let mut next = Vec::new();
        for production in &written.nonterminals[nonterminal].productions {
            for step in &production.steps {
                let Some(symbol) = written.symbol(step) else { continue };
                if let Some(origin) = step.origin() {
                    items.insert((origin.rule, origin.loc.start));
                }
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

/// The written rule that a step belongs to, where that shows.
fn rule_of(step: &Step) -> Option<RuleId> {
    match step {
        Step::Mark(Mark {
            op: Op::Yield(rule, _) | Op::Node(rule, _) | Op::Fill(rule, _), ..
        }) => Some(*rule),
        _ => step.origin().map(|origin| origin.rule),
    }
}
