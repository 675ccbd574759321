//! A general parser for the grammar as written, which need not be LL(k) or unambiguous.
//!
//! [`Search`] lists the derivations of an input, a [`Filter`] says which of them predicates,
//! `precedence` and `greedy` let stand, and `order` compares those. The explanations of conflicts
//! and the command's backtracking strategies both use them.

mod cycles;
mod derivation;
mod filter;
pub(crate) mod order;
mod precedence;
mod readings;
mod search;

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{FunctionId, NonterminalId, Production, Program, Symbol};
use ll_gen_analysis::recognizer::costs;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, RuleId, TokenId};

use cycles::{Cycles, Edge, corners};
pub use derivation::{Derivation, Vertex};
pub use filter::{Filter, Objection, Ruling};
pub use order::Decision;
pub use search::{Configuration, End, Event, Search, Strategy};

/// The longest input that [`Parser::derivations`] takes.
pub const LONGEST_INPUT: usize = 60;
/// What [`Parser::derivations`] may spend on one input: on the search, and on each of its tables.
const STEPS: usize = 10_000;
const TABLE_BUDGET: usize = 150_000;
const MOST_DERIVATIONS: usize = 24;

pub struct Parser<'a> {
    pub grammar: &'a Grammar,
    /// Function `i` is rule `i`, as in the program of `program::lower`.
    pub program: &'a Program,
    pub sets: &'a Sets,
    /// The fewest tokens that each nonterminal takes.
    shortest: IdVec<NonterminalId, u32>,
    /// Left recursion.
    left: Cycles,
    /// Each rule with a `precedence` block, and what hides its right operands.
    right: Cycles,
    /// Whether `#[ordered]` covers each rule, also by way of a cycle.
    ordered: IdVec<RuleId, bool>,
}

impl<'a> Parser<'a> {
    /// The attributes are those of `grammar`, which may differ in them from what was lowered.
    pub fn new(grammar: &'a Grammar, program: &'a Program, sets: &'a Sets) -> Self {
        let rule = |id: NonterminalId| program.nonterminals[id].origin.rule;
        let left = Cycles::new(program, sets, Edge::First, &|_| true);
        let right = Cycles::new(program, sets, Edge::Last, &|id| has_block(grammar, program, id));
        let mut ordered = grammar.rules.map(|rule| rule.ordered || grammar.header.ordered);
        for (cycles, needs_block) in [(&left, false), (&right, true)] {
            for cycle in &cycles.all {
                let spreads = |&id: &NonterminalId| {
                    ordered[rule(id)] && (!needs_block || has_block(grammar, program, id))
                };
                for &member in if cycle.iter().any(spreads) { &cycle[..] } else { &[] } {
                    ordered[rule(member)] = true;
                }
            }
        }
        let shortest = costs::of_nonterminals(program);
        Self { grammar, program, sets, shortest, left, right, ordered }
    }

    pub fn is_ordered(&self, rule: RuleId) -> bool {
        self.ordered[rule]
    }

    /// Whether the production of `id` starts with left recursion, or can end with the operand of an
    /// operator.
    pub(crate) fn has_operand(&self, id: NonterminalId, production: &Production) -> bool {
        [(&self.left, Edge::First), (&self.right, Edge::Last)].iter().any(|&(cycles, edge)| {
            !cycles.members(id).is_empty()
                && corners(self.program, self.sets, production, edge)
                    .iter()
                    .any(|&corner| cycles.joins(id, Symbol::Nonterminal(corner)))
        })
    }

    /// Whether `id` is a rule that is greedy, or is left-recursive through one.
    pub(crate) fn is_greedy(&self, id: NonterminalId) -> bool {
        let declares = |&id: &NonterminalId| {
            let rule = self.rule_at(Symbol::Nonterminal(id));
            rule.is_some_and(|rule| !self.grammar.rules[rule].greedy.is_empty())
        };
        declares(&id) || self.left.members(id).iter().any(declares)
    }

    fn has_block(&self, id: NonterminalId) -> bool {
        has_block(self.grammar, self.program, id)
    }

    pub fn body(&self, rule: RuleId) -> NonterminalId {
        self.program.functions[FunctionId(rule.0)].body
    }

    /// The rule, if `symbol` is a whole one.
    pub fn rule_at(&self, symbol: Symbol) -> Option<RuleId> {
        let nonterminal = symbol.nonterminal()?;
        let rule = self.program.nonterminals[nonterminal].origin.rule;
        (self.body(rule) == nonterminal).then_some(rule)
    }

    /// The first few derivations of a short input that the filter lets stand. The
    /// work is taken off `budget`.
    pub fn derivations(
        &self,
        entry: RuleId,
        input: &[TokenId],
        budget: &mut usize,
    ) -> Vec<Derivation> {
        let mut allowed = Vec::new();
        self.each_derivation(entry, input, budget, &mut |derivation, ruling| {
            if matches!(ruling, Ruling::Allowed) {
                allowed.push(derivation);
            }
            allowed.len() < MOST_DERIVATIONS
        });
        allowed
    }

    /// Gives `each` the derivations of a short input for as long as it returns `true`. Returns
    /// whether it got all of them.
    pub(crate) fn each_derivation(
        &self,
        entry: RuleId,
        input: &[TokenId],
        budget: &mut usize,
        each: &mut dyn FnMut(Derivation, Ruling) -> bool,
    ) -> bool {
        if input.len() > LONGEST_INPUT || *budget == 0 {
            return false;
        }
        let table = TABLE_BUDGET.min(*budget);
        let mut search = Search::new(self, entry, input, Strategy::Guided(table), STEPS, false);
        let mut filter = Filter::new(self, input, table);
        let is_complete = loop {
            match search.derive(&mut |_| Some(true)) {
                Ok(derivation) => {
                    let ruling = filter.rule_on(&derivation);
                    if !each(derivation, ruling) {
                        break false;
                    }
                }
                Err(end) => break !matches!(end, End::OutOfSteps),
            }
        };
        *budget = budget.saturating_sub(STEPS + 2 * table - search.budget() - filter.budget());
        is_complete
    }

    /// The bodies of the rules that are left-recursive through `rule`; none if it is not.
    fn cycle_of(&self, rule: RuleId) -> Vec<NonterminalId> {
        let mut bodies = self.left.members(self.body(rule)).to_vec();
        bodies.retain(|&member| self.rule_at(Symbol::Nonterminal(member)).is_some());
        bodies
    }
}

/// Whether `id` is a whole rule with a `precedence` block.
fn has_block(grammar: &Grammar, program: &Program, id: NonterminalId) -> bool {
    let rule = program.nonterminals[id].origin.rule;
    grammar.rules[rule].precedence.is_some() && program.functions[FunctionId(rule.0)].body == id
}
