//! One attempt to tell the productions of a nonterminal apart: share what they have in common,
//! decide as soon as they differ. A failed attempt leaves nothing behind that anything refers to.

use std::collections::{BTreeSet, HashSet};

use ll_gen_analysis::program::{
    Nonterminal, NonterminalKind, Production, Step, Stuck, StuckReason, Var,
};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{RuleId, TokenSet};

use super::loops::Visited;
use super::regroup::Family;
use super::{Factorer, Thread};

/// How many times one attempt may look at a thread, beyond an allowance for each production.
const BUDGET: usize = 10_000;
const BUDGET_PER_PRODUCTION: usize = 100;
/// How many decisions may lie between a collision and its end.
const MAX_DEPTH: usize = 100;

pub struct Attempt<'a, 'b> {
    pub(super) factorer: &'a mut Factorer<'b>,
    pub(super) visited: Visited,
    /// The variables that hold what the threads matched together.
    pub(super) captures: HashSet<Var>,
    /// Captures that nonterminals refer to by name, which must therefore keep it.
    pub(super) pinned: HashSet<Var>,
    pub(super) opened: BTreeSet<RuleId>,
    collided: TokenSet,
    pub(super) budget: usize,
}

pub enum Stop {
    Stuck {
        roots: (usize, usize),
        reason: StuckReason,
        tokens: TokenSet,
    },
    /// Marks pile up in a loop through the decision at this depth. It needs a log.
    NeedsLog(usize),
}

/// The productions that replace `threads`, each with the first old production that it stands for.
pub(super) fn run(
    factorer: &mut Factorer,
    threads: Vec<Thread>,
) -> Result<Vec<(usize, Production)>, Stuck> {
    let allowed = (BUDGET + BUDGET_PER_PRODUCTION * threads.len()).min(factorer.function.budget);
    let waiting = factorer.function.waiting.len();
    let first_root = threads.first().map_or(0, |thread| thread.root);
    let mut attempt = Attempt {
        factorer,
        visited: Visited::default(),
        captures: HashSet::new(),
        pinned: HashSet::new(),
        opened: BTreeSet::new(),
        collided: TokenSet::default(),
        budget: allowed,
    };
    let result = attempt.classify(threads).and_then(|classes| attempt.productions(classes));
    attempt.factorer.function.budget -= allowed - attempt.budget;
    let (roots, reason, tokens) = match result {
        Ok(productions) => {
            let function = &mut attempt.factorer.function;
            function.collided.add(&attempt.collided);
            function.opened_rules.extend(attempt.opened);
            return Ok(productions);
        }
        Err(Stop::Stuck { roots, reason, tokens }) => (roots, reason, tokens),
        // The decision that is asked for a log is always still open, and answers.
        Err(Stop::NeedsLog(_)) => {
            ((first_root, first_root), StuckReason::Endless, TokenSet::default())
        }
    };
    attempt.forget_since(waiting);
    let productions = (roots.0.min(roots.1), roots.0.max(roots.1));
    Err(Stuck { productions, reason, tokens, opened: Vec::from_iter(attempt.opened) })
}

impl Attempt<'_, '_> {
    /// A production for each class of threads.
    fn productions(
        &mut self,
        mut classes: Vec<Vec<Thread>>,
    ) -> Result<Vec<(usize, Production)>, Stop> {
        let mut productions = Vec::new();
        // The productions of an operator loop must each keep to one level.
        let families =
            if self.visited.depth() > 0 { self.families(&mut classes) } else { Vec::new() };
        for Family { marks, members } in families {
            let (root, origin) = (members[0][0].root, members[0][0].origin);
            let inner =
                self.productions(members)?.into_iter().map(|(_, production)| production).collect();
            let inner = self.factorer.program.nonterminals.push(Nonterminal::new(
                NonterminalKind::Factored,
                origin,
                inner,
            ));
            let steps =
                marks.into_iter().map(Step::Mark).chain([Step::Nonterminal(inner)]).collect();
            productions.push((root, Production::new(origin, steps)));
        }
        for mut class in classes {
            class.order_by_key(|thread| thread.root);
            let (root, origin, unless) = (class[0].root, class[0].origin, class[0].unless.clone());
            let mut steps = Vec::new();
            if class.len() > 1 {
                if self.visited.depth() == 0 {
                    self.collided.add(&self.factorer.predict(&class[0]));
                }
                self.share(&mut class, &mut steps)?;
            }
            self.go_on(class, &mut steps)?;
            productions.push((root, Production { steps, origin, unless }));
        }
        productions.order_by_key(|&(root, _)| root);
        Ok(productions)
    }

    /// Adds the steps that take `threads` to the end of the function.
    fn go_on(&mut self, mut threads: Vec<Thread>, steps: &mut Vec<Step>) -> Result<(), Stop> {
        while threads.len() > 1 {
            steps.extend(self.common_marks(&mut threads).into_iter().map(Step::Mark));
            threads.order_by_key(|thread| thread.rest);
            if self.revisit(&mut threads, steps)? {
                return Ok(());
            }
            let mut classes = self.classify(descendants(&threads))?;
            if classes.len() > 1 {
                return self.decide(threads, classes, steps);
            }
            threads = classes.pop().unwrap_or_default();
            threads.iter_mut().for_each(|thread| _ = thread.lineage.pop());
            if threads.len() > 1 {
                self.share(&mut threads, steps)?;
            }
        }
        steps.extend(threads.pop().into_iter().flat_map(|thread| self.factorer.finish(thread)));
        Ok(())
    }

    /// Adds a decision between `classes`, which is what `threads` came to.
    fn decide(
        &mut self,
        mut threads: Vec<Thread>,
        mut classes: Vec<Vec<Thread>>,
        steps: &mut Vec<Step>,
    ) -> Result<(), Stop> {
        let depth = self.visited.depth();
        if depth >= MAX_DEPTH {
            return Err(self.stuck(&threads[0], &threads[1], StuckReason::Endless));
        }
        let nonterminal =
            Nonterminal::new(NonterminalKind::Factored, threads[0].origin, Vec::new());
        let nonterminal = self.factorer.program.nonterminals.push(nonterminal);
        let (waiting, mut log) = (self.factorer.function.waiting.len(), None);
        loop {
            let snapshot = self.arrive(nonterminal, &threads, log);
            let result = self.productions(classes);
            self.visited.leave();
            match result {
                Ok(productions) => {
                    self.factorer.program.nonterminals[nonterminal].productions =
                        productions.into_iter().map(|(_, production)| production).collect();
                    steps.push(Step::Nonterminal(nonterminal));
                    return Ok(());
                }
                Err(Stop::NeedsLog(at)) if at == depth => {
                    self.restore(snapshot);
                    self.forget_since(waiting);
                    log = Some(self.start_log(&mut threads, steps));
                    classes = self.classify(descendants(&threads))?;
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    fn forget_since(&mut self, waiting: usize) {
        let function = &mut self.factorer.function;
        for rest in function.waiting.drain(waiting..) {
            function.alone.remove(&rest);
        }
    }

    /// Pays for looking at `threads`, of which `a` and `b` collide.
    pub(super) fn charge(&mut self, threads: usize, a: &Thread, b: &Thread) -> Result<(), Stop> {
        self.budget = self.budget.saturating_sub(threads);
        if self.budget == 0 { Err(self.stuck(a, b, StuckReason::Endless)) } else { Ok(()) }
    }

    pub(super) fn stuck(&self, a: &Thread, b: &Thread, reason: StuckReason) -> Stop {
        let tokens = self.factorer.predict(a).intersection(&self.factorer.predict(b));
        Stop::Stuck { roots: (a.root, b.root), reason, tokens }
    }

    pub(super) fn capture(&mut self) -> Var {
        let var = self.factorer.program.fresh();
        self.captures.insert(var);
        var
    }
}

/// Copies of `threads` that remember which one each was.
fn descendants(threads: &[Thread]) -> Vec<Thread> {
    let mut copies = threads.to_vec();
    copies.iter_mut().enumerate().for_each(|(index, thread)| thread.lineage.push(index));
    copies
}
