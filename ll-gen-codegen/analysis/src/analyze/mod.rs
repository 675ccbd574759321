//! Proves a rewritten program LL(k), or finds where it is not.
//!
//! Afterwards, if there are no conflicts, the next few tokens alone pick the production of every
//! nonterminal.

mod context;
pub mod lookahead;
mod sets;
mod stacks;

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{TokenId, TokenSet};

use crate::program::{NonterminalId, Program, Stuck};
use lookahead::{Candidate, Collision, Lookahead};
pub use lookahead::{Outcome, TokenTest};
pub use sets::{Position, Sets};

/// How many stacks the search for one decision may visit.
const DECISION_BUDGET: usize = 100_000;
/// How much work all searches may take together. After that each gets only `LEAN_BUDGET`.
const TOTAL_BUDGET: usize = 3_000_000;
const LEAN_BUDGET: usize = 300;

/// Stacks are kept from one decision to the next, until there are this many.
const MOST_STACKS: usize = 300_000;

/// How many nonterminals may be analysed again after copying rules by context.
const CONTEXT_BUDGET: usize = 50_000;
/// A pass over one nonterminal takes about as long as visiting this many stacks.
const WORK_PER_NONTERMINAL: usize = 30;

#[derive(Clone, Debug)]
pub struct Analysis {
    pub program: Program,
    pub sets: Sets,
    pub decisions: IdVec<NonterminalId, Decision>,
    pub conflicts: Vec<Conflict>,
    /// Roughly how many steps it took, for those who run it again and again.
    pub work: usize,
}

#[derive(Clone, Debug)]
pub struct Decision {
    /// For each production, the tokens that it may start on.
    pub predict: Vec<TokenSet>,
    /// How many tokens it looks at; 0 for a nonterminal with one production.
    pub depth: usize,
    /// The tests, where it looks at more than one token.
    pub nodes: Vec<TokenTest>,
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub nonterminal: NonterminalId,
    pub productions: (usize, usize),
    /// Lookahead on which both productions could be taken.
    pub tokens: Vec<TokenId>,
    /// Why factoring did not remove it.
    pub stuck: Option<Stuck>,
    /// The search ran out of its budget, so the productions may yet differ within k tokens.
    pub exhausted: bool,
}

/// Decides each nonterminal with the fewest tokens that serve, and at most `limit`.
pub fn analyze(mut program: Program, limit: usize) -> Analysis {
    let (mut work, mut stacks) = (0, 0);
    loop {
        let sets = Sets::new(&program);
        let mut decider = Decider {
            program: &program,
            sets: &sets,
            lookahead: Lookahead::default(),
            limit,
            earlier_work: stacks,
        };
        let mut failed = Vec::new();
        let mut decisions = IdVec::default();
        for nonterminal in program.nonterminals.ids() {
            decisions.push(decider.decide(nonterminal, &mut failed));
        }
        let split = failed.iter().filter(|_| limit > 1).find_map(|(nonterminal, collision)| {
            work += program.nonterminals.len();
            let worth_trying =
                !collision.exhausted && work <= CONTEXT_BUDGET && decider.work() <= TOTAL_BUDGET;
            worth_trying.then(|| context::split(&program, &sets, *nonterminal, collision))?
        });
        if let Some(split) = split {
            stacks = decider.work();
            program = split;
            continue;
        }
        let conflicts = decider.conflicts(&failed);
        let work = decider.work() + WORK_PER_NONTERMINAL * (work + program.nonterminals.len());
        return Analysis { program, sets, decisions, conflicts, work };
    }
}

struct Decider<'a> {
    program: &'a Program,
    sets: &'a Sets,
    lookahead: Lookahead,
    limit: usize,
    /// The work that `lookahead` has not counted.
    earlier_work: usize,
}

impl Decider<'_> {
    fn work(&self) -> usize {
        self.earlier_work + self.lookahead.work
    }

    fn decide(
        &mut self,
        nonterminal: NonterminalId,
        failed: &mut Vec<(NonterminalId, Collision)>,
    ) -> Decision {
        let productions = &self.program.nonterminals[nonterminal].productions;
        let follow = &self.sets.follow[nonterminal];
        let predict: Vec<_> = productions
            .iter()
            .map(|production| self.sets.predict(self.program, production, follow))
            .collect();
        let (mut nodes, mut depth) = (Vec::new(), usize::from(productions.len() > 1));
        if !lookahead::colliding(&predict).is_empty() {
            match self.separate(nonterminal, &(0..productions.len()).collect::<Vec<_>>()) {
                Ok(tests) => (nodes, depth) = tests,
                Err(collision) => failed.push((nonterminal, collision)),
            }
        }
        Decision { predict, depth, nodes }
    }

    fn separate(
        &mut self,
        nonterminal: NonterminalId,
        productions: &[usize],
    ) -> Result<(Vec<TokenTest>, usize), Collision> {
        let (program, sets) = (self.program, self.sets);
        if self.lookahead.stack_count() > MOST_STACKS {
            (self.earlier_work, self.lookahead) = (self.work(), Lookahead::default());
        }
        let after = self.lookahead.after(sets, nonterminal);
        let candidate = |&index: &usize| {
            let production = &program.nonterminals[nonterminal].productions[index];
            let stacks = vec![self.lookahead.push(program, sets, &production.steps, after)];
            Candidate {
                stacks,
                predict: sets.predict(program, production, &sets.follow[nonterminal]),
            }
        };
        let candidates: Vec<_> = productions.iter().map(candidate).collect();
        let mut budget = if self.work() > TOTAL_BUDGET { LEAN_BUDGET } else { DECISION_BUDGET };
        self.lookahead.separate(program, sets, &candidates, self.limit, &mut budget)
    }

    /// Where factoring gave up on two productions, those are to blame. Other productions of that
    /// nonterminal may collide only because it gave up, so they are reported only if nothing else
    /// is.
    fn conflicts(&mut self, failed: &[(NonterminalId, Collision)]) -> Vec<Conflict> {
        let conflict =
            |nonterminal, productions, collision: &Collision, stuck: Option<&Stuck>| Conflict {
                nonterminal,
                productions,
                tokens: collision.tokens.clone(),
                stuck: stuck.cloned(),
                exhausted: collision.exhausted,
            };
        let (mut causes, mut effects) = (Vec::new(), Vec::new());
        for (nonterminal, collision) in failed {
            let stuck = &self.program.nonterminals[*nonterminal].stuck;
            let list = if stuck.is_empty() { &mut causes } else { &mut effects };
            list.push(conflict(*nonterminal, collision.productions, collision, stuck.first()));
            let pairs = stuck.iter().filter(|stuck| stuck.productions.0 != stuck.productions.1);
            for stuck in pairs {
                if let Err(collision) =
                    self.separate(*nonterminal, &[stuck.productions.0, stuck.productions.1])
                {
                    causes.push(conflict(*nonterminal, stuck.productions, &collision, Some(stuck)));
                }
            }
        }
        if causes.is_empty() { effects } else { causes }
    }
}
