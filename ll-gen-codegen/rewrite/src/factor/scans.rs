//! What factoring must leave alone where choices may be left to a scan.
//!
//! A scan follows the program as factoring leaves it. So it must still find there the order of the
//! productions, each use of a greedy rule, each greedy turn, and each operator loop as a whole.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::analyze::lookahead::colliding;
use ll_gen_analysis::program::{FunctionId, Program, Step};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, RuleId, TokenSet, graph};

use super::extent::Extents;
use crate::budget::Budget;

pub struct Scans {
    /// Whether each function can reach a choice that may scan.
    may_scan: IdVec<FunctionId, bool>,
    /// Only where order may settle some choice.
    extents: Option<Extents>,
}

impl Scans {
    pub fn new(grammar: &Grammar, program: &Program, sets: &Sets) -> Self {
        let (mut scanning, mut uses_order) = (Vec::new(), false);
        let mut users = program.nonterminals.map(|_| Vec::new());
        let is_plain = !program.scans_anywhere && !program.ordered.contains(&true);
        for id in if is_plain { Vec::new() } else { program.reachable() } {
            for used in program.used_by(id) {
                users[used].push(id);
            }
            if program.may_scan(id) && !colliding(&sets.predictions(program, id)).is_empty() {
                scanning.push(id);
                uses_order |= program.is_ordered(id);
            }
        }
        let extents = uses_order.then(|| Extents::new(grammar, program, &scanning));
        let mut reaches = program.nonterminals.map(|_| false);
        for id in graph::reach(scanning, |id| users[id].clone()) {
            reaches[id] = true;
        }
        Self { may_scan: program.functions.map(|function| reaches[function.body]), extents }
    }

    pub fn may_scan(&self, function: FunctionId) -> bool {
        self.may_scan[function]
    }

    pub fn uses_order(&self) -> bool {
        self.extents.is_some()
    }

    /// For each rule, the tokens for which a scan may have to apply its `greedy`.
    pub fn greedy_at_run_time(
        &self,
        grammar: &Grammar,
        program: &Program,
        sets: &Sets,
    ) -> IdVec<RuleId, TokenSet> {
        let mut tokens = TokenSet::default();
        for (id, function) in program.functions.entries() {
            if self.may_scan[id] {
                tokens.add(&function.greedy.intersection(&sets.follow[function.body]));
                tokens.add(&turn_tokens(program, id));
            }
        }
        grammar.rules.map(|_| tokens.clone())
    }

    pub fn may_inline(&self, grammar: &Grammar, program: &Program, id: FunctionId) -> bool {
        let function = &program.functions[id];
        let climbs = grammar.rules[function.rule].precedence.is_some();
        !(self.may_scan[id]
            && (!function.greedy.is_empty() || climbs && program.may_scan(function.body)))
    }

    /// Whether `step` may be matched once for several configurations, which go on with `follow`.
    pub fn may_share(
        &mut self,
        program: &Program,
        sets: &Sets,
        budget: &mut Budget,
        step: &Step,
        follow: &TokenSet,
    ) -> bool {
        let Some(extents) = &mut self.extents else { return true };
        let Some(id) = program.symbol(step).and_then(|symbol| symbol.nonterminal()) else {
            return true;
        };
        !extents.continuations(program, sets, budget, id).overlaps(follow)
    }
}

/// The greedy tokens of the turns of `function` that a scan has to see.
pub fn turn_tokens(program: &Program, function: FunctionId) -> TokenSet {
    let mut tokens = TokenSet::default();
    if !program.turns.is_empty() {
        for step in program.steps_of(function) {
            if let Step::Mark(mark) = step
                && let Some(turn) = mark.op.turn()
            {
                tokens.add(&program.turns[turn]);
            }
        }
    }
    tokens
}
