//! Configurations: the ways that a parse may go on from a choice.

use ll_gen_analysis::program::{Mark, Op, Origin, Step, StuckReason};
use ll_gen_grammar::TokenSet;

use super::continuation::Continuation;
use super::uses::Starts;
use crate::budget::Budget;

/// It is not `Clone`, so that every copy is charged for.
pub struct Configuration {
    /// The marks that it has passed but not run.
    pub pending: Vec<Mark>,
    pub rest: Continuation,
    /// The tokens that it leaves to other configurations.
    pub unless: TokenSet,
    /// The beginnings and ends of greedy rules that it has passed since the last token.
    pub signposts: Vec<Op>,
    /// Where its open uses of greedy rules started, if others are in uses that started earlier.
    pub starts: Starts,
    pub origin: Origin,
    /// The index of the production of the colliding nonterminal that it came from.
    pub root: usize,
    /// For each decision on the way here, the index that its ancestor had there.
    pub lineage: Vec<usize>,
    /// Whether it is the exit of an operator loop, which must stay a production of its own.
    pub is_exit: bool,
    /// The binding power of its production of an operator loop, until it has matched a symbol.
    pub power: u16,
}

/// Configurations that can match their first symbol together.
pub type Class = Vec<Configuration>;

/// Two configurations that could not be told apart.
pub struct Failure {
    pub roots: (usize, usize),
    pub reason: StuckReason,
    /// The tokens that both could start with.
    pub tokens: TokenSet,
}

impl Configuration {
    pub fn copy(&self, budget: &mut Budget) -> Self {
        budget.charge(self.cost());
        budget.charge_with_sets(usize::from(!self.unless.is_empty()), 0);
        Self {
            pending: self.pending.clone(),
            unless: self.unless.clone(),
            signposts: self.signposts.clone(),
            starts: self.starts.clone(),
            lineage: self.lineage.clone(),
            ..*self
        }
    }

    /// The cost of copying it, or of going through it once.
    pub fn cost(&self) -> usize {
        2 + self.pending.len() + self.signposts.len() / 4 + self.lineage.len() / 16
    }
}

pub fn copy_all(configurations: &[Configuration], budget: &mut Budget) -> Vec<Configuration> {
    let mut copies = Vec::with_capacity(configurations.len());
    for configuration in configurations {
        copies.push(configuration.copy(budget));
    }
    copies
}

pub fn add_marks(steps: &mut Vec<Step>, marks: Vec<Mark>) {
    for mark in marks {
        steps.push(Step::Mark(mark));
    }
}
