//! Left factoring, on demand.
//!
//! ```text
//! s = a ";" | c ";";
//! a = ID "=" NUM;       =>    s = ID ("=" NUM {a} ";" | "(" ")" {c} ";");
//! c = ID "(" ")";
//! ```
//!
//! Where the productions of a nonterminal collide, each becomes a [`Thread`]: all that the function
//! would still have to do. Threads that start alike run side by side, and their marks wait until
//! one is left. Where they start alike only inside a rule or a group, that is inlined. A function
//! with no collision is not touched, and neither is a nonterminal whose productions do not collide.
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
    FunctionId, Mark, Nonterminal, NonterminalId, NonterminalKind, Op, Origin, Production, Program,
    Scope, Step, Stuck, StuckReason,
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
/// After this many failures in one nonterminal, its other productions are left as they are too.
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
    /// The production of the colliding nonterminal that it came from.
    root: usize,
    /// Which thread it was at each decision on the way here.
    lineage: Vec<usize>,
    /// The exit of an operator loop, which must stay a production of its own.
    sealed: bool,
}

struct Factorer<'a> {
    grammar: &'a Grammar,
    program: &'a mut Program,
    groups: &'a Groups,
    greedy: &'a IdVec<RuleId, TokenSet>,
    sets: Sets,
    lookahead: Lookahead,
    heights: HashMap<NonterminalId, usize>,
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
    /// The new nonterminal for each place where only one thread is left.
    alone: HashMap<RestId, NonterminalId>,
    /// Those of them that have no productions yet.
    waiting: VecDeque<RestId>,
    /// Places that several threads may reach, so that the code after them is written once.
    joins: HashSet<RestId>,
    /// What each call was inlined to. Opening it the same way again lets loops close.
    opened: HashMap<RestId, RestId>,
    /// Whether a place lies inside a use of a greedy rule, and the steps taken to find such things
    /// out.
    inside: HashMap<(RestId, Scope), bool>,
    walked: usize,
    /// How many more times it may look at a thread. With none left, every attempt fails.
    budget: usize,
    /// The tokens that start a shared prefix.
    collided: TokenSet,
    opened_rules: BTreeSet<RuleId>,
    /// Whether rules are inlined only for the tokens that collide.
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
    let steps = program.nonterminals.iter().flat_map(Nonterminal::steps).count();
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
    // Callers inline the old bodies, so the new ones go in only at the end.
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
    fn rewrite(&mut self, function: FunctionId) -> Result<NonterminalId, Fault> {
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
    fn rebuild(
        &mut self,
        function: FunctionId,
        narrowly: bool,
    ) -> Option<(NonterminalId, InProgress)> {
        let body = self.program.functions[function].body;
        let budget = FUNCTION_BUDGET + BUDGET_PER_STEP * self.program.steps_of(function).count();
        if self.budget == 0 {
            return None;
        }
        let rests = Rests::new(self.lookahead.after(&self.sets, body));
        self.function = InProgress { rests, narrowly, budget, ..InProgress::default() };
        let start = self.push(&[Step::Nonterminal(body)], RestId::END);
        let new_body = self.alone(start, self.program.nonterminals[body].origin);
        while let Some(rest) = self.function.waiting.pop_front() {
            let id = self.function.alone[&rest];
            self.program.nonterminals[id] = self.go_on(rest, self.program.nonterminals[id].origin);
        }
        self.budget = self.budget.saturating_sub(budget - self.function.budget);
        Some((new_body, std::mem::take(&mut self.function)))
    }

    /// Whether one token decides every choice in `nonterminal`.
    fn is_clean(&self, nonterminal: NonterminalId, follow: TokenSet) -> bool {
        let (program, sets) = (&*self.program, &self.sets);
        let (mut seen, mut waiting) = (HashSet::new(), vec![(nonterminal, follow)]);
        while let Some((nonterminal, follow)) = waiting.pop() {
            if !seen.insert((nonterminal, follow.clone())) {
                continue;
            }
            let productions = &program.nonterminals[nonterminal].productions;
            let predict: Vec<_> = productions
                .iter()
                .map(|production| sets.predict(program, production, &follow))
                .collect();
            if !lookahead::colliding(&predict).is_empty() {
                return false;
            }
            for steps in productions.iter().map(|production| &production.steps) {
                let inner = steps
                    .iter()
                    .enumerate()
                    .filter_map(|(index, step)| Some((index, step.nonterminal()?)));
                waiting.extend(inner.map(|(at, nonterminal)| {
                    (nonterminal, sets.first_before(program, &steps[at + 1..], &follow))
                }));
            }
        }
        true
    }

    /// The nonterminal that does `rest`, with no other thread beside it.
    fn alone(&mut self, rest: RestId, origin: Origin) -> NonterminalId {
        *self.function.alone.entry(rest).or_insert_with(|| {
            self.function.waiting.push_back(rest);
            self.program.nonterminals.push(Nonterminal::new(
                NonterminalKind::Factored,
                origin,
                Vec::new(),
            ))
        })
    }

    /// The steps of a thread that has won.
    fn finish(&mut self, thread: Thread) -> Vec<Step> {
        let more = (thread.rest != RestId::END)
            .then(|| Step::Nonterminal(self.alone(thread.rest, thread.origin)));
        thread.pending.into_iter().map(Step::Mark).chain(more).collect()
    }

    /// Takes steps as they are, up to a join or a nonterminal that collides.
    fn go_on(&mut self, mut rest: RestId, origin: Origin) -> Nonterminal {
        let mut steps = Vec::new();
        while let Some((step, next)) = self.function.rests.split(rest) {
            let step = step.clone();
            let colliding = step
                .nonterminal()
                .filter(|&nonterminal| !self.is_clean(nonterminal, self.first(next).clone()));
            if let Some(nonterminal) = colliding.filter(|_| steps.is_empty()) {
                return self.choose(nonterminal, next);
            }
            let joined =
                self.function.joins.contains(&rest) || self.function.alone.contains_key(&rest);
            if colliding.is_some() || joined && !steps.is_empty() {
                steps.push(Step::Nonterminal(self.alone(rest, origin)));
                break;
            }
            steps.push(step);
            rest = next;
        }
        Nonterminal::new(NonterminalKind::Factored, origin, vec![Production::new(origin, steps)])
    }

    /// A nonterminal that does what `id` and then `after` do. Productions that cannot be factored
    /// are left as they are, so that the conflict is reported between the alternatives as written.
    fn choose(&mut self, id: NonterminalId, after: RestId) -> Nonterminal {
        let mut nonterminal = self.program.nonterminals[id].clone();
        self.note_joins(id, after);
        let exit = nonterminal.operators.as_ref().map(|_| nonterminal.productions.len() - 1);
        let thread = |(root, production): (usize, &Production)| Thread {
            pending: Vec::new(),
            rest: self.push(&production.steps, after),
            unless: production.unless.clone(),
            crossed: Vec::new(),
            origin: production.origin,
            root,
            lineage: Vec::new(),
            sealed: exit == Some(root),
        };
        let mut threads: Vec<Thread> =
            nonterminal.productions.iter().enumerate().map(thread).collect();
        let mut unlimited = usize::MAX;
        self.apply_greedy(&mut threads, &mut unlimited);
        let mut productions = Vec::new();
        loop {
            match attempt::run(self, threads.clone()) {
                Ok(factored) => break productions.extend(factored),
                Err(stuck) => {
                    let blamed = |thread: &mut Thread| {
                        [stuck.productions.0, stuck.productions.1].contains(&thread.root)
                    };
                    for thread in threads.extract_if(.., blamed).collect::<Vec<_>>() {
                        productions.push((thread.root, self.production_for(thread)));
                    }
                    self.function.stuck += 1;
                    self.function.endless |= stuck.reason == StuckReason::Endless;
                    nonterminal.stuck.push(stuck);
                }
            }
            let endless =
                nonterminal.stuck.iter().filter(|stuck| stuck.reason == StuckReason::Endless);
            if nonterminal.stuck.len() >= MAX_STUCK || endless.count() >= MAX_ENDLESS {
                break productions.extend(
                    threads.into_iter().map(|thread| (thread.root, self.production_for(thread))),
                );
            }
        }
        productions.order_by_key(|&(root, _)| root);
        for Stuck { productions: pair, .. } in &mut nonterminal.stuck {
            let position = |root| productions.partition_point(|&(other, _)| other < root);
            *pair = (position(pair.0), position(pair.1));
        }
        Nonterminal {
            productions: productions.into_iter().map(|(_, production)| production).collect(),
            shape: None,
            ..nonterminal
        }
    }

    /// Once `nonterminal` is inlined, its productions may meet again after it, or at the head of a
    /// loop.
    fn note_joins(&mut self, nonterminal: NonterminalId, after: RestId) {
        self.function.joins.insert(after);
        let tails: Vec<_> = self.program.nonterminals[nonterminal]
            .productions
            .iter()
            .filter_map(Production::tail)
            .collect();
        for tail in tails {
            let head = self.push(&[Step::Nonterminal(tail)], after);
            self.function.joins.insert(head);
        }
    }

    fn production_for(&mut self, thread: Thread) -> Production {
        Production {
            origin: thread.origin,
            unless: thread.unless.clone(),
            steps: self.finish(thread),
        }
    }
}
