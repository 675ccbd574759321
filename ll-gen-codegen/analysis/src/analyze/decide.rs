//! Decides one choice after another, within the budgets of the whole analysis.

use ll_gen_grammar::TokenSet;

use super::lookahead::{Candidate, Collision, Fallback, Lookahead, Tests, colliding};
use super::{Conflict, Decision, Preference, Sets, above};
use crate::program::{NonterminalId, Program, Stuck};

/// How many stacks the search for one decision may visit.
const DECISION_BUDGET: usize = 100_000;

/// How much work all searches may take together. After that each gets only `LEAN_BUDGET`.
pub(super) const TOTAL_BUDGET: usize = 3_000_000;
const LEAN_BUDGET: usize = 300;

/// The budgets for one decision and for all, where a choice can fall back on a scan.
const SCAN_BUDGET: usize = 5_000;
const TOTAL_SCAN_BUDGET: usize = 600_000;

/// How many tokens such a choice may look at before it scans, unless the grammar allows more.
const TOKENS_BEFORE_SCAN: usize = 4;

/// More tests before a scan would be more code than they are worth.
const MOST_TESTS_BEFORE_SCAN: usize = 8;

/// Stacks are kept from one decision to the next, until there are this many.
const MOST_STACKS: usize = 300_000;

pub(super) struct Decider<'a> {
    program: &'a Program,
    sets: &'a Sets,
    lookahead: Lookahead,
    limit: usize,
    /// The tokens of all greedy rules.
    greedy: TokenSet,
    /// The work that `lookahead` has not counted.
    earlier_work: usize,
    pub(super) failed: Vec<(NonterminalId, Collision)>,
    pub(super) scanned: Vec<Conflict>,
}

impl<'a> Decider<'a> {
    pub(super) fn new(
        program: &'a Program,
        sets: &'a Sets,
        limit: usize,
        earlier_work: usize,
    ) -> Self {
        let mut greedy = TokenSet::default();
        for function in program.functions.iter() {
            greedy.add(&function.greedy);
        }
        let (lookahead, failed, scanned) = Default::default();
        Self { program, sets, lookahead, limit, greedy, earlier_work, failed, scanned }
    }

    pub(super) fn work(&self) -> usize {
        self.earlier_work + self.lookahead.work
    }

    pub(super) fn decide(
        &mut self,
        nonterminal: NonterminalId,
        preferences: Vec<Preference>,
    ) -> Decision {
        let predict = self.predictions(nonterminal);
        let (mut tests, mut depth) = (Vec::new(), usize::from(predict.len() > 1));
        if !colliding(&predict).is_empty() {
            let candidates = self.candidates(nonterminal, &predict);
            if self.program.may_scan(nonterminal) {
                let found = self.before_scan(nonterminal, &candidates);
                for collision in &found.scanned {
                    self.scanned.push(conflict(
                        nonterminal,
                        collision.productions,
                        collision,
                        None,
                    ));
                }
                (tests, depth) = (found.tests, found.depth.max(2));
            } else {
                match self.separate(&candidates) {
                    Ok(found) => (tests, depth) = (found.tests, found.depth.max(2)),
                    Err(collision) => self.failed.push((nonterminal, collision)),
                }
            }
        }
        Decision { predict, depth, tests, preferences }
    }

    /// Where factoring gave up on two productions, those are to blame. Other productions of that
    /// nonterminal may collide only because it gave up, so they are reported only if nothing else
    /// is.
    pub(super) fn conflicts(&mut self) -> Vec<Conflict> {
        let (mut causes, mut effects) = (Vec::new(), Vec::new());
        for (nonterminal, collision) in std::mem::take(&mut self.failed) {
            let stuck = &self.program.nonterminals[nonterminal].stuck;
            let list = if stuck.is_empty() { &mut causes } else { &mut effects };
            list.push(conflict(nonterminal, collision.productions, &collision, stuck.first()));
            for stuck in stuck.iter().filter(|stuck| stuck.productions.0 != stuck.productions.1) {
                let all = self.candidates(nonterminal, &self.predictions(nonterminal));
                let pair = [all[stuck.productions.0].clone(), all[stuck.productions.1].clone()];
                if let Err(collision) = self.separate(&pair) {
                    causes.push(conflict(nonterminal, stuck.productions, &collision, Some(stuck)));
                }
            }
        }
        if causes.is_empty() { effects } else { causes }
    }

    fn predictions(&self, nonterminal: NonterminalId) -> Vec<TokenSet> {
        let mut predict = self.sets.predictions(self.program, nonterminal);
        above::narrow_exit(self.program, self.sets, nonterminal, &mut predict);
        predict
    }

    fn candidates(&mut self, nonterminal: NonterminalId, predict: &[TokenSet]) -> Vec<Candidate> {
        if self.lookahead.stack_count() > MOST_STACKS {
            (self.earlier_work, self.lookahead) = (self.work(), Lookahead::default());
        }
        let (program, sets) = (self.program, self.sets);
        let (after, mut candidates) = (self.lookahead.after(sets, nonterminal), Vec::new());
        for (production, predict) in
            program.nonterminals[nonterminal].productions.iter().zip(predict)
        {
            let stacks = vec![self.lookahead.push(program, sets, &production.steps, after)];
            candidates.push(Candidate { stacks, predict: predict.clone() });
        }
        candidates
    }

    fn separate(&mut self, candidates: &[Candidate]) -> Result<Tests, Collision> {
        let mut budget = if self.work() > TOTAL_BUDGET { LEAN_BUDGET } else { DECISION_BUDGET };
        self.lookahead.tests(self.program, self.sets, candidates, self.limit, None, &mut budget)
    }

    /// Tests that decide the choice if a few tokens can. Otherwise they decide the lookahead that
    /// is cheap to tell, and scan on the rest.
    fn before_scan(&mut self, nonterminal: NonterminalId, candidates: &[Candidate]) -> Tests {
        let mut limit = self.limit.max(TOKENS_BEFORE_SCAN);
        // The search for an ambiguity starts from where the tests gave up, so it wants them all.
        let mut may_give_up = !self.program.is_ordered(nonterminal);
        loop {
            let mut budget =
                if self.work() > TOTAL_SCAN_BUDGET { LEAN_BUDGET } else { SCAN_BUDGET };
            let fallback = Some(Fallback { nonterminal, at_once: &self.greedy, may_give_up });
            let tests = self.lookahead.tests(
                self.program,
                self.sets,
                candidates,
                limit,
                fallback,
                &mut budget,
            );
            if let Ok(tests) = tests
                && (tests.scanned.is_empty()
                    || tests.tests.len() <= MOST_TESTS_BEFORE_SCAN
                    || limit == 1)
            {
                return tests;
            }
            (limit, may_give_up) = ((limit - 1).min(2), true);
        }
    }
}

fn conflict(
    nonterminal: NonterminalId,
    productions: (usize, usize),
    collision: &Collision,
    stuck: Option<&Stuck>,
) -> Conflict {
    let (tokens, exhausted) = (collision.tokens.clone(), collision.exhausted);
    Conflict { nonterminal, productions, tokens, stuck: stuck.cloned(), exhausted }
}
