//! Left factoring, on demand.
//!
//! ```text
//! s = a ";" | c ";";
//! a = ID "=" NUM;       =>    s = ID ("=" NUM {a} ";" | "(" ")" {c} ";");
//! c = ID "(" ")";
//! ```
//!
//! Productions *collide* if the lookahead cannot tell them apart. Each production of such a choice
//! becomes a *configuration*: all that the function would still have to do after taking it.
//! Configurations that start with the same symbol match it once, and their marks stay pending until
//! one configuration is left. Where they start alike only inside a rule or group, that is inlined.
//! A function is factored without regard to its callers, apart from its FOLLOW set.
//!
//! Each module uses only those below it, and owns the state that is named beside it.
//!
//! | Module | Job | State |
//! | --- | --- | --- |
//! | this one | picks the functions, in rounds | the best body of each |
//! | `blame` | ranks the failures if the budget did not last | |
//! | `function` | one pass: copies a body and stops at each collision | |
//! | `choice` | makes attempts, and leaves the productions that fail | |
//! | `attempt` | shares and decides until one configuration is left | |
//! | `tails` | queues what that configuration has still to do | `Tails`, for a pass |
//! | `loops`, `regroup` | keep the result finite and small | `Decisions`, for an attempt |
//! | `classify` | groups configurations by their first symbol | |
//! | `narrow`, `inline`, `soft` | expose a first symbol | `Inliner` and `Splitter`, for a pass |
//! | `uses` | tells apart the uses of a greedy rule by where they start | |
//! | `greedy` | takes tokens from configurations that must give way | `Greedy`, for a pass |
//! | `share`, `pending` | match a symbol once, if the marks can wait | `Captures`, for an attempt |
//! | `policy` | says what a pass may do and spend | |
//! | `workspace` | makes and charges for steps and nonterminals | `Continuations`, for a pass |
//! | `facts` | answers questions about nonterminals | `Facts` |
//! | `scans`, `extent` | say what a scan must still find in the program | `Scans` |
//!
//! The workspace only grows. So a failed attempt or a discarded pass needs no undoing, and `tidy`
//! drops what it made.
//!
//! There is one [`Budget`]. A pass has a share of it, and an attempt has a share of the pass's.
//! Factoring cannot fail: a choice that it cannot pay for stays as written, with `greedy` applied,
//! and the analysis reports it if it is a conflict. A hopeless choice spends all that it is given.
//! So the first round gives every attempt little, and each later round gives more to the functions
//! that ran out. That way every easy choice is factored before a hopeless one gets to spend much. A
//! function that never got the last round's share is not blamed while there is another conflict.
//! A function whose choices may scan has that to fall back on, so it gets only the first rounds.

mod attempt;
mod blame;
mod choice;
mod classify;
mod configuration;
mod continuation;
mod extent;
mod facts;
mod function;
mod greedy;
mod inline;
mod loops;
mod narrow;
mod pending;
mod policy;
mod regroup;
pub(crate) mod scans;
mod share;
mod soft;
mod table;
mod tails;
mod uses;
mod workspace;

use ll_gen_analysis::program::{FunctionId, Program};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, RuleId, TokenSet};

use crate::Rewrite;
use crate::budget::{self, Budget};
use crate::left_recursion::Groups;
use facts::Facts;
use function::Factored;
use policy::{Inlining, Policy, ROUNDS, ROUNDS_BEFORE_SCAN};
use scans::turn_tokens;
use workspace::{Input, Workspace};

pub struct Report {
    pub steps: Vec<Rewrite>,
    /// The units of the budget that were spent.
    pub spent: usize,
    /// For each rule, the tokens for which its being greedy settled a choice.
    pub used_greedy: IdVec<RuleId, TokenSet>,
}

/// How far one function has come.
enum Progress {
    Unseen,
    /// One token decides each of its choices, or factoring gained nothing and they may scan.
    Untouched,
    /// A larger share might do better.
    Provisional(Factored),
    Final(Factored),
}

struct Rounds<'a> {
    input: Input<'a>,
    program: &'a mut Program,
    facts: Facts,
    budget: Budget,
}

pub fn factor(
    grammar: &Grammar,
    program: &mut Program,
    groups: &Groups,
    greedy: &IdVec<RuleId, TokenSet>,
) -> Report {
    let budget =
        Budget::new(policy::total(budget::size(&program.nonterminals)), grammar.tokens.len());
    let mut progress = program.functions.map(|_| Progress::Unseen);
    let facts = Facts::new(grammar, program);
    let mut rounds = Rounds { input: Input { grammar, groups, greedy }, program, facts, budget };
    let mut reached = Vec::new();
    for round in 0..ROUNDS {
        let reserve = if round + 1 < ROUNDS { policy::RESERVE } else { 0 };
        let outer = rounds.budget.begin_share(rounds.budget.left().saturating_sub(reserve));
        let mut is_done = true;
        reached = graph::reach(rounds.program.entries.clone(), |function| {
            let before = std::mem::replace(&mut progress[function], Progress::Unseen);
            progress[function] = rounds.advance(function, before, round);
            is_done &= !matches!(progress[function], Progress::Provisional(_));
            rounds.callees(function, &progress[function])
        });
        rounds.budget.end_share(outer);
        if is_done {
            break;
        }
    }
    let used_greedy =
        rounds.facts.scans.greedy_at_run_time(grammar, rounds.program, &rounds.facts.sets);
    let mut report = Report { steps: Vec::new(), spent: rounds.budget.spent(), used_greedy };
    let (mut finished, mut unfinished) = (Vec::new(), Vec::new());
    // Callers inline the old bodies, so the new ones go in only now.
    for id in reached {
        let (Progress::Provisional(factored) | Progress::Final(factored)) = &progress[id] else {
            continue;
        };
        program.functions[id].body = factored.body;
        match progress[id] {
            Progress::Final(_) => finished.push(id),
            _ => unfinished.push(id),
        }
        for (rule, tokens) in &factored.used_greedy {
            report.used_greedy[*rule].add(tokens);
        }
        let (tokens, inlined) = (factored.tally.collided.clone(), factored.tally.inlined.clone());
        if !tokens.is_empty() || !inlined.is_empty() {
            report.steps.push(Rewrite::Factoring {
                rule: program.functions[id].rule,
                tokens,
                inlined,
            });
        }
    }
    blame::settle(program, &finished, &unfinished);
    report
}

impl Rounds<'_> {
    fn advance(&mut self, function: FunctionId, progress: Progress, round: usize) -> Progress {
        let earlier = match progress {
            Progress::Unseen if self.is_ll1(function) => return Progress::Untouched,
            Progress::Unseen => None,
            Progress::Provisional(factored) if !self.budget.is_spent() => Some(factored),
            _ => return progress,
        };
        let mut best = self.pass(function, Policy::new(round, Inlining::Whole));
        let body = self.program.functions[function].body;
        if self.program.may_scan(body) {
            if best.tally.ran_out && round + 1 < ROUNDS_BEFORE_SCAN {
                return Progress::Provisional(best);
            }
            let is_idle = best.tally.collided.is_empty()
                && best.tally.inlined.is_empty()
                && best.used_greedy.is_empty();
            return if is_idle { Progress::Untouched } else { Progress::Final(best) };
        }
        let (mut ran_out, mut starved) = (best.tally.ran_out, best.tally.starved);
        if best.tally.endless && self.budget.is_spent() {
            (ran_out, starved) = (true, true);
        } else if best.tally.endless {
            let narrow = self.pass(function, Policy::new(round, Inlining::Narrow));
            ran_out |= narrow.tally.ran_out;
            starved |= narrow.tally.starved;
            best = best.or_better(narrow);
        }
        // With more for each attempt, the first few can leave nothing for the rest of the function.
        if let Some(earlier) = earlier
            && starved
        {
            best = earlier.or_better(best);
        }
        let had_full_share = round + 1 == ROUNDS && !self.budget.is_spent();
        if ran_out && !had_full_share { Progress::Provisional(best) } else { Progress::Final(best) }
    }

    fn is_ll1(&mut self, function: FunctionId) -> bool {
        let body = self.program.functions[function].body;
        let follow = self.facts.sets.follow[body].clone();
        self.facts.is_ll1(self.program, &mut self.budget, body, follow)
    }

    fn pass(&mut self, function: FunctionId, mut policy: Policy) -> Factored {
        let Self { input, program, facts, budget } = self;
        // A merge would put the end of a turn in another frame than its start.
        policy.may_merge &= turn_tokens(program, function).is_empty();
        let workspace = &mut Workspace::new(*input, program, facts, budget, function);
        let factored = function::factor(workspace, function, policy);
        // A merge leaves a choice for later, whose productions are in no order. That does no harm
        // only if no choice is left over in the end.
        if factored.tally.failures > 0 && factored.tally.merged && self.facts.scans.uses_order() {
            return self.pass(function, Policy { may_merge: false, ..policy });
        }
        factored
    }

    /// The functions that the best body so far calls.
    fn callees(&mut self, function: FunctionId, progress: &Progress) -> Vec<FunctionId> {
        let old = self.program.functions[function].body;
        if let Progress::Provisional(factored) | Progress::Final(factored) = progress {
            self.program.functions[function].body = factored.body;
        }
        let callees = self.program.callees(function);
        self.program.functions[function].body = old;
        callees
    }
}
