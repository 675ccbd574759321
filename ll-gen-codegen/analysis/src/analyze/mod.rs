//! Proves a rewritten program LL(k), or finds where it is not.
//!
//! Afterwards, if there are no conflicts, the next few tokens alone pick the arm of every part.

mod context;
pub mod lookahead;
mod sets;

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{TokenId, TokenSet};

use crate::program::{PartId, Program, Stuck};
use lookahead::{Candidate, Collision, Lookahead};
pub use lookahead::{Node, Outcome};
pub use sets::{Position, Sets};

/// How many stacks the search for one decision may visit.
const DECISION_BUDGET: usize = 100_000;
/// How many parts may be analysed again after copying rules by context.
const CONTEXT_BUDGET: usize = 50_000;
/// A pass over one part takes about as long as visiting this many stacks.
const WORK_PER_PART: usize = 30;

#[derive(Clone, Debug)]
pub struct Analysis {
    pub program: Program,
    pub sets: Sets,
    pub decisions: IdVec<PartId, Decision>,
    pub conflicts: Vec<Conflict>,
    /// Roughly how many steps it took, for those who run it again and again.
    pub work: usize,
}

#[derive(Clone, Debug)]
pub struct Decision {
    /// For each arm, the tokens that it may start on.
    pub predict: Vec<TokenSet>,
    /// How many tokens it looks at; 0 for a part with one arm.
    pub depth: usize,
    /// The tests, where it looks at more than one token.
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub part: PartId,
    pub arms: (usize, usize),
    /// Lookahead on which both arms could be taken.
    pub tokens: Vec<TokenId>,
    /// Why factoring did not remove it.
    pub stuck: Option<Stuck>,
    /// The search ran out of its budget, so the arms may yet differ within k tokens.
    pub exhausted: bool,
}

/// Decides each part with the fewest tokens that serve, and at most `limit`.
pub fn analyze(mut program: Program, limit: usize) -> Analysis {
    let (mut work, mut stacks) = (0, 0);
    loop {
        let sets = Sets::new(&program);
        let mut decider =
            Decider { program: &program, sets: &sets, lookahead: Lookahead::default(), limit };
        let mut failed = Vec::new();
        let decisions = program.parts.ids().map(|part| decider.decide(part, &mut failed)).collect();
        let split = failed.iter().filter(|_| limit > 1).find_map(|(part, collision)| {
            work += program.parts.len();
            let worth_trying = !collision.exhausted && work <= CONTEXT_BUDGET;
            worth_trying.then(|| context::split(&program, &sets, *part, collision))?
        });
        if let Some(split) = split {
            stacks += decider.lookahead.work;
            program = split;
            continue;
        }
        let conflicts = decider.conflicts(&failed);
        let work = stacks + decider.lookahead.work + WORK_PER_PART * (work + program.parts.len());
        return Analysis { program, sets, decisions, conflicts, work };
    }
}

struct Decider<'a> {
    program: &'a Program,
    sets: &'a Sets,
    lookahead: Lookahead,
    limit: usize,
}

impl Decider<'_> {
    fn decide(&mut self, part: PartId, failed: &mut Vec<(PartId, Collision)>) -> Decision {
        let arms = &self.program.parts[part].arms;
        let follow = &self.sets.follow[part];
        let predict: Vec<_> =
            arms.iter().map(|arm| self.sets.predict(self.program, arm, follow)).collect();
        let (mut nodes, mut depth) = (Vec::new(), usize::from(arms.len() > 1));
        if !lookahead::colliding(&predict).is_empty() {
            match self.separate(part, &(0..arms.len()).collect::<Vec<_>>()) {
                Ok(tests) => (nodes, depth) = tests,
                Err(collision) => failed.push((part, collision)),
            }
        }
        Decision { predict, depth, nodes }
    }

    fn separate(&mut self, part: PartId, arms: &[usize]) -> Result<(Vec<Node>, usize), Collision> {
        let (program, sets) = (self.program, self.sets);
        let after = self.lookahead.after(sets, part);
        let candidate = |&index: &usize| {
            let arm = &program.parts[part].arms[index];
            let stacks = vec![self.lookahead.push(program, sets, &arm.steps, after)];
            Candidate { stacks, predict: sets.predict(program, arm, &sets.follow[part]) }
        };
        let candidates: Vec<_> = arms.iter().map(candidate).collect();
        let mut budget = DECISION_BUDGET;
        self.lookahead.separate(program, sets, &candidates, self.limit, &mut budget)
    }

    /// Where factoring gave up on two arms, those are to blame. Other arms of that part may
    /// collide only because it gave up, so they are reported only if nothing else is.
    fn conflicts(&mut self, failed: &[(PartId, Collision)]) -> Vec<Conflict> {
        let conflict = |part, arms, collision: &Collision, stuck: Option<&Stuck>| Conflict {
            part,
            arms,
            tokens: collision.tokens.clone(),
            stuck: stuck.cloned(),
            exhausted: collision.exhausted,
        };
        let (mut causes, mut effects) = (Vec::new(), Vec::new());
        for (part, collision) in failed {
            let stuck = &self.program.parts[*part].stuck;
            let list = if stuck.is_empty() { &mut causes } else { &mut effects };
            list.push(conflict(*part, collision.arms, collision, stuck.first()));
            let pairs = stuck.iter().filter(|stuck| stuck.arms.0 != stuck.arms.1);
            for stuck in pairs {
                if let Err(collision) = self.separate(*part, &[stuck.arms.0, stuck.arms.1]) {
                    causes.push(conflict(*part, stuck.arms, &collision, Some(stuck)));
                }
            }
        }
        if causes.is_empty() { effects } else { causes }
    }
}
