//! Finds what decides each choice of a rewritten program, or that nothing does.
//!
//! The cheapest thing that serves is taken:
//!
//! 1. The next token, by [`Sets`]. `above` adds what binding powers settle.
//! 2. Under `#[ordered]`, the `order` of the productions alone.
//! 3. A few tokens, by [`lookahead`], if need be in a copy of the rule for each `context`.
//! 4. Where the grammar allows it, a scan at run time, for which `sites` prepares the calls.
//!
//! A choice that none of these decides is a [`Conflict`].

mod above;
mod context;
mod decide;
pub mod lookahead;
mod order;
mod sets;
mod sites;
mod stacks;

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{TokenId, TokenSet};

use crate::program::{NonterminalId, Program, Stuck};
use decide::{Decider, TOTAL_BUDGET};
pub use lookahead::{Outcome, TokenTest};
pub use order::Preference;
pub use sets::{Position, Sets};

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
    /// For each choice that scans, each two productions that a few tokens did not tell apart.
    pub scanned: Vec<Conflict>,
    /// Empty unless some choice scans. For a group, an option or a loop that leads to a scan: the
    /// step in its function after which parsing goes on, or `None` if the function is then done.
    pub enclosing: IdVec<NonterminalId, Option<Position>>,
    /// Roughly how many steps it took, for those who run it again and again.
    pub work: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Decision {
    /// For each production, the tokens that it may start on.
    pub predict: Vec<TokenSet>,
    /// How many tokens it looks at; 0 for a nonterminal with one production. A decision that
    /// scans counts as looking at 2 at least.
    pub depth: usize,
    /// The tests, where it looks at more than one token.
    pub tests: Vec<TokenTest>,
    /// What order alone has settled. Each loser has those tokens in its `unless`.
    pub preferences: Vec<Preference>,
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

impl Analysis {
    /// Whether the parser ever looks past the next token, or tests a token without taking it.
    pub fn looks_ahead(&self) -> bool {
        !self.program.predicates.is_empty() || self.decisions.iter().any(|it| it.depth > 1)
    }
}

impl Decision {
    /// Whether some lookahead leads to a scan.
    pub fn scans(&self) -> bool {
        let is_scan = |(_, outcome): &(TokenSet, Outcome)| matches!(outcome, Outcome::Scan(_));
        self.tests.iter().any(|test| test.edges.iter().any(is_scan))
    }
}

/// Decides each nonterminal with the fewest tokens that serve, and at most `limit`, except where
/// the program lets it scan.
pub fn analyze(mut program: Program, limit: usize) -> Analysis {
    let (mut copied, mut work) = (0, 0);
    let mut analysis = loop {
        let sets = Sets::new(&program);
        // `context::split` needs the program without preferences, so they go into a copy of it.
        let preferences = order::preferences(&program, &sets);
        let ordered = with_preferences(&program, &preferences);
        let mut decider = Decider::new(ordered.as_ref().unwrap_or(&program), &sets, limit, work);
        let mut decisions = IdVec::default();
        for (nonterminal, preferences) in preferences.entries() {
            decisions.push(decider.decide(nonterminal, preferences.clone()));
        }
        work = decider.work();
        let mut split = None;
        for (nonterminal, collision) in decider.failed.iter().filter(|_| limit > 1) {
            copied += program.nonterminals.len();
            if !collision.exhausted && copied <= CONTEXT_BUDGET && work <= TOTAL_BUDGET {
                split = context::split(&program, &sets, *nonterminal, collision);
            }
            if split.is_some() {
                break;
            }
        }
        if let Some(split) = split {
            program = split;
            continue;
        }
        let conflicts = decider.conflicts();
        let work = decider.work() + WORK_PER_NONTERMINAL * (copied + program.nonterminals.len());
        let (scanned, enclosing) = (decider.scanned, IdVec::default());
        let program = ordered.unwrap_or(program);
        break Analysis { program, sets, decisions, conflicts, scanned, enclosing, work };
    };
    if analysis.conflicts.is_empty() && !analysis.scanned.is_empty() {
        sites::mark(&mut analysis);
    }
    analysis
}

/// The program and the sets that [`analyze`] gives for one token, without the costly decisions.
pub fn undecided(program: Program) -> (Program, Sets) {
    let sets = Sets::new(&program);
    (with_preferences(&program, &order::preferences(&program, &sets)).unwrap_or(program), sets)
}

/// The program in which each loser is barred, if there are any.
fn with_preferences(
    program: &Program,
    preferences: &IdVec<NonterminalId, Vec<Preference>>,
) -> Option<Program> {
    let mut changed: Option<Program> = None;
    for (nonterminal, preferences) in preferences.entries() {
        for Preference { loser, tokens, .. } in preferences {
            let program = changed.get_or_insert_with(|| program.clone());
            program.nonterminals[nonterminal].productions[*loser].unless.add(tokens);
        }
    }
    changed
}
