//! Left factoring, on demand.
//!
//! ```text
//! s = a ";" | c ";";
//! a = ID "=" NUM;       =>    s = ID ("=" NUM {a} ";" | "(" ")" {c} ";");
//! c = ID "(" ")";
//! ```
//!
//! Where the arms of a part collide, each becomes a [`Thread`]: all that the function would still
//! have to do. Threads that start alike run side by side, and their marks wait until one is left.
//! Where they start alike only inside a rule or a group, that is opened up. A function with no
//! collision is not touched, and neither is a part whose arms do not collide.
//!
//! A function is rewritten without regard to its callers, apart from its FOLLOW set.

mod attempt;
mod classify;
mod greedy;
mod loops;
mod narrow;
mod open;
mod regroup;
mod rest;
mod share;

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::analyze::lookahead::{self, Lookahead};
use ll_gen_analysis::program::{
    Arm, FunctionId, Mark, Op, Origin, Part, PartId, PartKind, Program, Scope, Step, Stuck,
    StuckReason,
};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, RuleId, TokenId, TokenSet};

use super::left_recursion::Groups;
use super::{Fault, Rewrite};
use rest::{RestId, Rests};

/// One such look takes about as long as the lookahead search takes for this many stacks.
const WORK_PER_LOOK: usize = 10;
/// How many times factoring may look at a thread: in all and in one function, and more for each
/// step that they have.
const BUDGET: usize = 100_000;
const FUNCTION_BUDGET: usize = 20_000;
const BUDGET_PER_STEP: usize = 50;
/// After this many failures in one part, its other arms are left as they are too.
const MAX_STUCK: usize = 8;
/// A failure that used up a budget is not worth many more tries.
const MAX_ENDLESS: usize = 2;

#[derive(Default)]
pub struct Report {
    pub steps: Vec<Rewrite>,
    pub work: usize,
    pub used_greedy: BTreeSet<(RuleId, TokenId)>,
}

/// One way that a parse may go on.
#[derive(Clone)]
struct Thread {
    /// The marks that it has passed but not run.
    pending: Vec<Mark>,
    rest: RestId,
    unless: TokenSet,
    /// The ends and beginnings of greedy rules that it has passed since the last token.
    crossed: Vec<Op>,
    origin: Origin,
    /// The arm of the colliding part that it came from.
    root: usize,
    /// Which thread it was at each decision on the way here.
    lineage: Vec<usize>,
    /// The exit of an operator loop, which must stay an arm of its own.
    sealed: bool,
}

struct Factorer<'a> {
    grammar: &'a Grammar,
    program: &'a mut Program,
    groups: &'a Groups,
    greedy: &'a IdVec<RuleId, TokenSet>,
    sets: Sets,
    lookahead: Lookahead,
    heights: HashMap<PartId, usize>,
    budget: usize,
    /// How many stacks it may still visit to see whether lookahead would do instead.
    lookahead_budget: usize,
    report: Report,
    function: InProgress,
}

/// What is known of the function being rewritten.
#[derive(Default)]
struct InProgress {
    rests: Rests,
    /// The new part for each place where only one thread is left.
    alone: HashMap<RestId, PartId>,
    /// Those of them that have no arms yet.
    waiting: VecDeque<RestId>,
    /// Places that several threads may reach, so that the code after them is written once.
    joins: HashSet<RestId>,
    /// What each call was opened up to. Opening it the same way again lets loops close.
    opened: HashMap<RestId, RestId>,
    /// Whether a place lies inside a use of a greedy rule, and the steps taken to find such things out.
    inside: HashMap<(RestId, Scope), bool>,
    walked: usize,
    /// How many more times it may look at a thread. With none left, every attempt fails.
    budget: usize,
    /// The tokens that start a shared prefix.
    collided: TokenSet,
    opened_rules: BTreeSet<RuleId>,
    /// Whether rules are opened up only for the tokens that collide.
    narrowly: bool,
    /// How many attempts failed, and whether any of them found no end.
    stuck: usize,
    endless: bool,
}

pub fn factor(
    grammar: &Grammar,
    program: &mut Program,
    groups: &Groups,
    greedy: &IdVec<RuleId, TokenSet>,
) -> Result<Report, Fault> {
    let steps = program.parts.iter().flat_map(Part::steps).count();
    let (sets, budget) = (Sets::new(program), BUDGET + BUDGET_PER_STEP * steps);
    let mut factorer = Factorer {
        grammar,
        program,
        groups,
        greedy,
        sets,
        lookahead: Lookahead::default(),
        heights: HashMap::new(),
        budget,
        lookahead_budget: budget,
        report: Report::default(),
        function: InProgress::default(),
    };
    // Callers open up the old bodies, so the new ones go in only at the end.
    let (mut bodies, mut fault) = (Vec::new(), None);
    graph::reach(factorer.program.entries.clone(), |function| {
        let old = factorer.program.functions[function].body;
        let body = factorer.rewrite(function).unwrap_or_else(|error| {
            fault.get_or_insert(error);
            old
        });
        bodies.push((function, body));
        factorer.program.functions[function].body = body;
        let calls = factorer.program.callees(function);
        factorer.program.functions[function].body = old;
        calls
    });
    for (function, body) in bodies {
        factorer.program.functions[function].body = body;
    }
    factorer.report.work = WORK_PER_LOOK * (budget - factorer.budget) + factorer.lookahead.work;
    fault.map_or(Ok(factorer.report), Err)
}

impl Factorer<'_> {
    /// The function's new body.
    fn rewrite(&mut self, function: FunctionId) -> Result<PartId, Fault> {
        let (rule, body) =
            (self.program.functions[function].rule, self.program.functions[function].body);
        if self.is_clean(body, self.sets.follow[body].clone()) {
            return Ok(body);
        }
        let (mut new_body, mut done) =
            self.rebuild(function, false).ok_or(Fault::TooLarge { rule })?;
        if done.endless
            && let Some(narrow) =
                self.rebuild(function, true).filter(|(_, narrow)| narrow.stuck < done.stuck)
        {
            (new_body, done) = narrow;
        }
        let (tokens, opened) = (done.collided, Vec::from_iter(done.opened_rules));
        if !tokens.is_empty() || !opened.is_empty() {
            self.report.steps.push(Rewrite::Factoring { rule, tokens, opened });
        }
        Ok(new_body)
    }

    /// A factored copy of a function's body, or `None` once the budget is spent.
    fn rebuild(&mut self, function: FunctionId, narrowly: bool) -> Option<(PartId, InProgress)> {
        let body = self.program.functions[function].body;
        let budget = FUNCTION_BUDGET + BUDGET_PER_STEP * self.program.steps_of(function).count();
        if self.budget == 0 {
            return None;
        }
        let rests = Rests::new(self.lookahead.after(&self.sets, body));
        self.function = InProgress { rests, narrowly, budget, ..InProgress::default() };
        let start = self.push(&[Step::Part(body)], RestId::END);
        let new_body = self.alone(start, self.program.parts[body].origin);
        while let Some(rest) = self.function.waiting.pop_front() {
            let id = self.function.alone[&rest];
            self.program.parts[id] = self.go_on(rest, self.program.parts[id].origin);
        }
        self.budget = self.budget.saturating_sub(budget - self.function.budget);
        Some((new_body, std::mem::take(&mut self.function)))
    }

    /// Whether one token decides every choice in `part`.
    fn is_clean(&self, part: PartId, follow: TokenSet) -> bool {
        let (program, sets) = (&*self.program, &self.sets);
        let (mut seen, mut waiting) = (HashSet::new(), vec![(part, follow)]);
        while let Some((part, follow)) = waiting.pop() {
            if !seen.insert((part, follow.clone())) {
                continue;
            }
            let arms = &program.parts[part].arms;
            let predict: Vec<_> =
                arms.iter().map(|arm| sets.predict(program, arm, &follow)).collect();
            if !lookahead::colliding(&predict).is_empty() {
                return false;
            }
            for steps in arms.iter().map(|arm| &arm.steps) {
                let inner = steps
                    .iter()
                    .enumerate()
                    .filter_map(|(index, step)| Some((index, step.part()?)));
                waiting.extend(inner.map(|(at, part)| {
                    (part, sets.first_before(program, &steps[at + 1..], &follow))
                }));
            }
        }
        true
    }

    /// The part that does `rest`, with no other thread beside it.
    fn alone(&mut self, rest: RestId, origin: Origin) -> PartId {
        *self.function.alone.entry(rest).or_insert_with(|| {
            self.function.waiting.push_back(rest);
            self.program.parts.push(Part::new(PartKind::Factored, origin, Vec::new()))
        })
    }

    /// The steps of a thread that has won.
    fn finish(&mut self, thread: Thread) -> Vec<Step> {
        let more = (thread.rest != RestId::END)
            .then(|| Step::Part(self.alone(thread.rest, thread.origin)));
        thread.pending.into_iter().map(Step::Mark).chain(more).collect()
    }

    /// Takes steps as they are, up to a join or a part that collides.
    fn go_on(&mut self, mut rest: RestId, origin: Origin) -> Part {
        let mut steps = Vec::new();
        while let Some((step, next)) = self.function.rests.split(rest) {
            let step = step.clone();
            let colliding =
                step.part().filter(|&part| !self.is_clean(part, self.first(next).clone()));
            if let Some(part) = colliding.filter(|_| steps.is_empty()) {
                return self.choose(part, next);
            }
            let joined =
                self.function.joins.contains(&rest) || self.function.alone.contains_key(&rest);
            if colliding.is_some() || joined && !steps.is_empty() {
                steps.push(Step::Part(self.alone(rest, origin)));
                break;
            }
            steps.push(step);
            rest = next;
        }
        Part::new(PartKind::Factored, origin, vec![Arm::new(origin, steps)])
    }

    /// A part that does what `id` and then `after` do. Arms that cannot be factored are left as
    /// they are, so that the conflict is reported between the alternatives as written.
    fn choose(&mut self, id: PartId, after: RestId) -> Part {
        let mut part = self.program.parts[id].clone();
        self.note_joins(id, after);
        let exit = part.operators.as_ref().map(|_| part.arms.len() - 1);
        let thread = |(root, arm): (usize, &Arm)| Thread {
            pending: Vec::new(),
            rest: self.push(&arm.steps, after),
            unless: arm.unless.clone(),
            crossed: Vec::new(),
            origin: arm.origin,
            root,
            lineage: Vec::new(),
            sealed: exit == Some(root),
        };
        let mut threads: Vec<Thread> = part.arms.iter().enumerate().map(thread).collect();
        let mut unlimited = usize::MAX;
        self.apply_greedy(&mut threads, &mut unlimited);
        let mut arms = Vec::new();
        loop {
            match attempt::run(self, threads.clone()) {
                Ok(factored) => break arms.extend(factored),
                Err(stuck) => {
                    let blamed =
                        |thread: &mut Thread| [stuck.arms.0, stuck.arms.1].contains(&thread.root);
                    for thread in threads.extract_if(.., blamed).collect::<Vec<_>>() {
                        arms.push((thread.root, self.arm_for(thread)));
                    }
                    self.function.stuck += 1;
                    self.function.endless |= stuck.reason == StuckReason::Endless;
                    part.stuck.push(stuck);
                }
            }
            let endless = part.stuck.iter().filter(|stuck| stuck.reason == StuckReason::Endless);
            if part.stuck.len() >= MAX_STUCK || endless.count() >= MAX_ENDLESS {
                break arms
                    .extend(threads.into_iter().map(|thread| (thread.root, self.arm_for(thread))));
            }
        }
        arms.order_by_key(|&(root, _)| root);
        for Stuck { arms: pair, .. } in &mut part.stuck {
            let position = |root| arms.partition_point(|&(other, _)| other < root);
            *pair = (position(pair.0), position(pair.1));
        }
        Part { arms: arms.into_iter().map(|(_, arm)| arm).collect(), shape: None, ..part }
    }

    /// Once `part` is opened up, its arms may meet again after it, or at the head of a loop.
    fn note_joins(&mut self, part: PartId, after: RestId) {
        self.function.joins.insert(after);
        let tails: Vec<_> = self.program.parts[part].arms.iter().filter_map(Arm::tail).collect();
        for tail in tails {
            let head = self.push(&[Step::Part(tail)], after);
            self.function.joins.insert(head);
        }
    }

    fn arm_for(&mut self, thread: Thread) -> Arm {
        Arm { origin: thread.origin, unless: thread.unless.clone(), steps: self.finish(thread) }
    }
}
