//! The program as one pass sees it. Whatever is made or searched here is charged to the budget.

use ll_gen_analysis::analyze::lookahead::{Candidate, Lookahead};
use ll_gen_analysis::program::{
    Call, FunctionId, Nonterminal, NonterminalId, NonterminalKind, Op, Origin, Production, Program,
    Step, StuckReason,
};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, RuleId, TokenSet};

use super::configuration::{Configuration, Failure};
use super::continuation::{Continuation, Continuations};
use super::facts::Facts;
use crate::budget::{self, Budget};
use crate::left_recursion::Groups;

/// How many stacks one search for lookahead may visit.
const SEARCH_LIMIT: usize = 5_000;

/// What factoring only reads.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub grammar: &'a Grammar,
    pub groups: &'a Groups,
    /// The tokens that each rule is greedy for.
    pub greedy: &'a IdVec<RuleId, TokenSet>,
}

pub struct Workspace<'a> {
    pub input: Input<'a>,
    pub program: &'a mut Program,
    pub facts: &'a mut Facts,
    pub budget: &'a mut Budget,
    pub continuations: Continuations,
    lookahead: Lookahead,
}

impl<'a> Workspace<'a> {
    pub fn new(
        input: Input<'a>,
        program: &'a mut Program,
        facts: &'a mut Facts,
        budget: &'a mut Budget,
        function: FunctionId,
    ) -> Self {
        let mut lookahead = Lookahead::default();
        let after = lookahead.after(&facts.sets, program.functions[function].body);
        Self { input, program, facts, budget, continuations: Continuations::new(after), lookahead }
    }

    /// A new nonterminal. One that must be named before its productions are known starts with none.
    pub fn add(&mut self, origin: Origin, productions: Vec<Production>) -> NonterminalId {
        let nonterminal = Nonterminal::new(NonterminalKind::Factored, origin, productions);
        self.program.nonterminals.push(nonterminal)
    }

    pub fn define(&mut self, id: NonterminalId, nonterminal: Nonterminal) {
        self.facts.catch_up(self.program, self.budget);
        self.budget.charge_productions(&nonterminal.productions);
        self.program.nonterminals[id] = nonterminal;
    }

    /// `steps`, and then `rest`.
    pub fn prepend(&mut self, steps: &[Step], mut rest: Continuation) -> Continuation {
        self.facts.catch_up(self.program, self.budget);
        self.budget.charge(2 * steps.len());
        for step in steps.iter().rev() {
            rest = self.continuations.prepend(step, rest, |below| {
                let step = std::slice::from_ref(step);
                // The step is kept twice, in its list and in the index of lists.
                self.budget.charge_with_sets(1, 2 * budget::steps_cost(step));
                self.lookahead.push(self.program, &self.facts.sets, step, below)
            });
        }
        rest
    }

    /// One production of `nonterminal`, and then `rest`.
    pub fn prepend_production(
        &mut self,
        nonterminal: NonterminalId,
        index: usize,
        rest: Continuation,
    ) -> Continuation {
        let steps = self.program.nonterminals[nonterminal].productions[index].steps.clone();
        self.prepend(&steps, rest)
    }

    /// The productions of `nonterminal` may meet again after it, or at the head of a loop.
    pub fn set_joins(&mut self, nonterminal: NonterminalId, after: Continuation) {
        self.continuations.set_join(after);
        for index in 0..self.program.nonterminals[nonterminal].productions.len() {
            if let Some(tail) = self.program.nonterminals[nonterminal].productions[index].tail() {
                let head = self.prepend(&[Step::Nonterminal(tail)], after);
                self.continuations.set_join(head);
            }
        }
    }

    /// The tokens that can come first in `rest`, or after the function where it can be empty.
    pub fn first(&self, rest: Continuation) -> &TokenSet {
        self.lookahead.first(self.continuations.stack(rest))
    }

    pub fn predict(&self, configuration: &Configuration) -> TokenSet {
        self.first(configuration.rest).without(&configuration.unless)
    }

    /// The call that the configuration starts with, past its marks.
    pub fn leading_call(&self, configuration: &Configuration) -> Option<&Call> {
        self.continuations.head(configuration.rest)?.0.call()
    }

    /// Whether one token decides every choice in `nonterminal`, when `after` follows it.
    pub fn is_ll1(&mut self, nonterminal: NonterminalId, after: Continuation) -> bool {
        let follow = self.first(after).clone();
        self.facts.is_ll1(self.program, self.budget, nonterminal, follow)
    }

    /// Whether more lookahead is known to tell `candidates` apart. It is safe to give up early,
    /// since what then cannot be factored is left to the analysis, which searches further.
    pub fn is_separable(&mut self, candidates: &[Candidate]) -> bool {
        let depth = self.input.grammar.header.lookahead;
        if depth == 1 {
            return false;
        }
        let allowed = SEARCH_LIMIT.min(self.budget.left());
        let (mut left, before, sets) = (allowed, self.lookahead.work, &self.facts.sets);
        let tests = self.lookahead.separate(self.program, sets, candidates, depth, &mut left);
        self.budget.charge(allowed - left);
        self.budget.charge_with_sets(candidates.len() + (self.lookahead.work - before), 1);
        tests.is_ok()
    }

    /// Moves the configuration past the marks at its front.
    pub fn pass_marks(&mut self, configuration: &mut Configuration) {
        while let Some((Step::Mark(mark), next)) = self.continuations.split(configuration.rest) {
            self.budget.charge(1);
            match mark.op {
                Op::Enter(_) | Op::Leave(_) => configuration.signposts.push(mark.op.clone()),
                Op::Inlined(_) => {}
                _ => configuration.pending.push(mark.clone()),
            }
            if mark.op.turn().is_some() {
                configuration.pending.push(mark.clone());
            }
            configuration.rest = next;
        }
    }

    pub fn failure(&self, a: &Configuration, b: &Configuration, reason: StuckReason) -> Failure {
        let tokens = self.predict(a).intersection(&self.predict(b));
        Failure { roots: (a.root, b.root), reason, tokens }
    }

    /// Fails, and blames `a` and `b`, if the budget is spent.
    pub fn check_budget(&self, a: &Configuration, b: &Configuration) -> Result<(), Failure> {
        if self.budget.is_spent() { Err(self.failure(a, b, StuckReason::Endless)) } else { Ok(()) }
    }
}
