//! A general parser for the grammar as written, which need not be LL(k) or unambiguous.
//!
//! [`Search`] lists the derivations of an input, and a [`Filter`] says which of them `precedence`
//! and `greedy` let stand. The explanations of conflicts and the command's backtracking strategies
//! both use them.

mod derivation;
mod filter;
mod precedence;
mod search;

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{FunctionId, NonterminalId, Program, Symbol};
use ll_gen_analysis::recognizer::costs;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, RuleId, TokenId, graph};

pub use derivation::{Derivation, Vertex};
pub use filter::{Filter, Objection, Ruling};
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
    /// The bodies of each group of rules that are left-recursive through one another.
    cycles: Vec<Vec<NonterminalId>>,
}

impl<'a> Parser<'a> {
    pub fn new(grammar: &'a Grammar, program: &'a Program, sets: &'a Sets) -> Self {
        let shortest = costs::of_nonterminals(program);
        let mut parser = Self { grammar, program, sets, shortest, cycles: Vec::new() };
        let mut cycles = graph::cycles(program.nonterminals.ids(), |it| parser.left_corners(it));
        for cycle in &mut cycles {
            cycle.retain(|&member| parser.rule_at(Symbol::Nonterminal(member)).is_some());
        }
        parser.cycles = cycles;
        parser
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

    /// The first few derivations of a short input that `precedence` and `greedy` let stand. The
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
    fn cycle_of(&self, rule: RuleId) -> &[NonterminalId] {
        for cycle in &self.cycles {
            if cycle.contains(&self.body(rule)) {
                return cycle;
            }
        }
        &[]
    }

    fn left_corners(&self, nonterminal: NonterminalId) -> Vec<NonterminalId> {
        let mut corners = Vec::new();
        for production in &self.program.nonterminals[nonterminal].productions {
            for symbol in self.program.symbols(&production.steps) {
                corners.extend(symbol.nonterminal());
                if !self.sets.is_nullable(symbol) {
                    break;
                }
            }
        }
        corners
    }
}
