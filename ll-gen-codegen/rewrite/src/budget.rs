//! The one measure of what rewriting may cost, in time and in memory.
//!
//! A unit is about the time that it takes to copy one mark, or about 16 bytes that stay allocated.
//! Nothing here reads a clock, so a grammar gets the same verdict on every machine.

use ll_gen_analysis::program::{Nonterminal, Production, Program, Step};

/// What a nonterminal costs without its productions.
const NONTERMINAL_COST: usize = 16;
const PRODUCTION_COST: usize = 4;
pub const STEP_COST: usize = 5;

/// A count of the units spent, and a limit on it.
///
/// Charging never fails. Each loop that could run long asks [`Budget::is_spent`] once a turn, so
/// the limit is passed by at most the cost of one turn.
pub struct Budget {
    spent: usize,
    limit: usize,
    /// How many tokens the grammar has.
    tokens: usize,
}

/// The limit that holds again when a share ends.
#[must_use]
pub struct OuterLimit(usize);

impl Budget {
    pub fn new(limit: usize, tokens: usize) -> Self {
        Self { spent: 0, limit, tokens }
    }

    pub fn charge(&mut self, units: usize) {
        self.spent = self.spent.saturating_add(units);
    }

    /// Charges for `count` things that each cost `units` and hold a set of tokens. Such a set is as
    /// long as its last member, so on average it takes a unit for each 256 tokens of the grammar.
    pub fn charge_with_sets(&mut self, count: usize, units: usize) {
        self.charge(count.saturating_mul(units + self.tokens / 256));
    }

    /// Charges for the nonterminals that `program` has gained since it had `count` of them.
    pub fn charge_nonterminals(&mut self, program: &Program, count: usize) {
        let all: &[Nonterminal] = &program.nonterminals;
        for nonterminal in &all[count..] {
            self.charge_with_sets(1, NONTERMINAL_COST);
            self.charge_productions(&nonterminal.productions);
        }
    }

    pub fn charge_productions(&mut self, productions: &[Production]) {
        for production in productions {
            self.charge(PRODUCTION_COST + steps_cost(&production.steps));
            self.charge_with_sets(usize::from(!production.unless.is_empty()), 0);
        }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    pub fn left(&self) -> usize {
        self.limit.saturating_sub(self.spent)
    }

    pub fn is_spent(&self) -> bool {
        self.left() == 0
    }

    /// Begins a share of at most `units` of what is left. Shares nest, and what is charged to one
    /// is charged to all those around it.
    pub fn begin_share(&mut self, units: usize) -> OuterLimit {
        self.begin_overdraft(self.limit.min(self.spent.saturating_add(units)))
    }

    /// Begins a share that lasts until `limit` units are spent in all, even if that is past the
    /// present limit. It is for finishing work that cannot be dropped halfway.
    pub fn begin_overdraft(&mut self, limit: usize) -> OuterLimit {
        OuterLimit(std::mem::replace(&mut self.limit, limit))
    }

    pub fn end_share(&mut self, outer: OuterLimit) {
        self.limit = outer.0;
    }
}

pub fn steps_cost(steps: &[Step]) -> usize {
    let mut cost = STEP_COST * steps.len();
    for step in steps {
        match step {
            Step::Mark(mark) => cost += mark.inputs.len() / 4,
            Step::Call(call) => cost += 3 * call.arguments.len(),
            Step::Token { .. } | Step::Nonterminal(_) => {}
        }
    }
    cost
}

/// The number of productions and steps, which is what budgets grow with.
pub fn size(nonterminals: &[Nonterminal]) -> usize {
    let mut size = 0;
    for nonterminal in nonterminals {
        for production in &nonterminal.productions {
            size += 1 + production.steps.len();
        }
    }
    size
}
