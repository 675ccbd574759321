//! Sorts threads into classes that the lookahead tells apart, and whose members can share their
//! first symbol. Where classes collide, it inlines the one that can hold the other.

use std::cmp::Reverse;
use std::collections::HashMap;

use ll_gen_analysis::analyze::lookahead::{self, Candidate};
use ll_gen_analysis::program::{FunctionId, NonterminalId, Step, StuckReason, Symbol};
use ll_gen_grammar::graph;
use ll_gen_grammar::{TokenId, TokenSet};

use super::attempt::{Attempt, Stop};
use super::{Factorer, Thread};

/// The least and the most that one search for lookahead may cost.
const SEARCH_BUDGET: (usize, usize) = (300, 5_000);

/// What threads must have in common to share their first symbol.
#[derive(PartialEq, Eq, Hash)]
enum Head {
    Token(TokenId),
    /// A minimum binding power of 1 bars no operator, so it goes with 0.
    Call {
        function: FunctionId,
        min_power: u16,
        unless: TokenSet,
    },
    Shape {
        id: u32,
        unless: TokenSet,
    },
}

impl Attempt<'_, '_> {
    pub(super) fn classify(&mut self, mut threads: Vec<Thread>) -> Result<Vec<Vec<Thread>>, Stop> {
        loop {
            if !self.factorer.apply_greedy(&mut threads, &mut self.budget) {
                return Err(self.stuck(
                    &threads[0],
                    &threads[threads.len() - 1],
                    StuckReason::Endless,
                ));
            }
            let count = threads.len();
            let mut classes = self.classes(threads);
            if self.factorer.function.narrowly
                && let Some(index) = self.too_wide(&classes)
            {
                let thread = classes.remove(index).remove(0);
                self.charge(count, &thread, &thread)?;
                let opened = self.open_head(thread.clone());
                classes.push(opened.map_err(|reason| self.stuck(&thread, &thread, reason))?);
            } else if let Some((high, low)) = self.collision(&classes) {
                let (a, b) = (classes[high][0].clone(), classes[low][0].clone());
                self.charge(count, &a, &b)?;
                self.pry(&mut classes, high, low).map_err(|reason| self.stuck(&a, &b, reason))?;
            } else {
                return Ok(classes);
            }
            threads = classes.into_iter().flatten().collect();
        }
    }

    /// Takes one step toward telling two colliding classes apart.
    fn pry(
        &mut self,
        classes: &mut Vec<Vec<Thread>>,
        high: usize,
        low: usize,
    ) -> Result<(), StuckReason> {
        let (a, b) = (&classes[high][0], &classes[low][0]);
        if a.sealed || b.sealed || a.rest == b.rest {
            return Err(StuckReason::NothingShared);
        }
        // Inlining a rule that both start with would only hide why they cannot share it.
        let whole = matches!(self.head(a), Some(Head::Call { .. } | Head::Token(_)));
        if whole && self.head(a) == self.head(b) {
            self.gather(&mut [a.clone(), b.clone()])?;
        }
        if self.factorer.function.narrowly && self.narrow(classes, [high, low]) {
            return Ok(());
        }
        self.open(classes, high, low)
    }

    fn head(&self, thread: &Thread) -> Option<Head> {
        let (step, next) =
            self.factorer.function.rests.head(thread.rest).filter(|_| !thread.sealed)?;
        let unless = thread.unless.clone();
        match *step {
            Step::Token { token, .. } => unless.is_empty().then_some(Head::Token(token)),
            Step::Call(ref call) => Some(Head::Call {
                function: call.function,
                min_power: call.min_power.max(1),
                unless,
            }),
            Step::Nonterminal(nonterminal) => {
                let id = self.factorer.program.nonterminals[nonterminal].shape?.id;
                self.factorer
                    .is_clean(nonterminal, self.factorer.first(next).clone())
                    .then_some(Head::Shape { id, unless })
            }
            Step::Mark(_) => None,
        }
    }

    fn classes(&mut self, threads: Vec<Thread>) -> Vec<Vec<Thread>> {
        let (mut classes, mut by_head) = (Vec::<Vec<Thread>>::new(), HashMap::new());
        for thread in threads {
            let index = self
                .head(&thread)
                .map_or(classes.len(), |head| *by_head.entry(head).or_insert(classes.len()));
            classes.resize_with(classes.len().max(index + 1), Vec::new);
            classes[index].push(thread);
        }
        let mut checked = Vec::new();
        for class in classes {
            if class.len() == 1 || self.gather(&mut class.clone()).is_ok() {
                checked.push(class);
            } else {
                checked.extend(class.into_iter().map(|thread| vec![thread]));
            }
        }
        checked
    }

    /// Two classes that the lookahead cannot tell apart, the higher one first. It is the highest
    /// of all such classes, so that a rule is never opened before one that starts with it.
    fn collision(&mut self, classes: &[Vec<Thread>]) -> Option<(usize, usize)> {
        let candidate = |class: &Vec<Thread>| {
            let mut predict = TokenSet::default();
            class.iter().for_each(|thread| _ = predict.add(&self.factorer.predict(thread)));
            let stacks = class.iter().map(|thread| self.factorer.function.rests.stack(thread.rest));
            Candidate { stacks: stacks.collect(), predict }
        };
        let candidates: Vec<Candidate> = classes.iter().map(candidate).collect();
        let colliding = lookahead::colliding(candidates.iter().map(|candidate| &candidate.predict));
        let mut order: Vec<usize> =
            (0..classes.len()).filter(|&i| candidates[i].predict.overlaps(&colliding)).collect();
        order.sort_by_cached_key(|&index| Reverse(self.height(&classes[index][0])));
        let factorer = &mut *self.factorer;
        let mut separable = |those: &[usize]| {
            let those: Vec<_> = those.iter().map(|&index| candidates[index].clone()).collect();
            factorer.separable(&those)
        };
        if order.is_empty() || separable(&order) {
            return None;
        }
        let mut pairs = order
            .iter()
            .enumerate()
            .flat_map(|(at, &a)| order[at + 1..].iter().map(move |&b| (a, b)));
        pairs.find(|&(a, b)| {
            candidates[a].predict.overlaps(&candidates[b].predict) && !separable(&[a, b])
        })
    }

    /// The longest chain of nonterminals that the thread's first symbol can start with.
    fn height(&mut self, thread: &Thread) -> usize {
        let factorer = &mut *self.factorer;
        let (program, sets, heights) = (&*factorer.program, &factorer.sets, &mut factorer.heights);
        let head = factorer.function.rests.head(thread.rest);
        let Some(Symbol::Nonterminal(root)) = head.and_then(|(step, _)| program.symbol(step))
        else {
            return 0;
        };
        let corners = |nonterminal: NonterminalId| -> Vec<NonterminalId> {
            let leading = |steps| {
                let mut open = true;
                let symbols = program.symbols(steps);
                symbols.take_while(move |&symbol| {
                    std::mem::replace(&mut open, sets.is_nullable(symbol))
                })
            };
            program.nonterminals[nonterminal]
                .productions
                .iter()
                .flat_map(|production| leading(&production.steps))
                .filter_map(Symbol::nonterminal)
                .collect()
        };
        let unknown = |nonterminal| {
            if heights.contains_key(&nonterminal) { Vec::new() } else { corners(nonterminal) }
        };
        for nonterminal in graph::postorder([root], unknown) {
            let below =
                corners(nonterminal).iter().filter_map(|corner| heights.get(corner)).max().copied();
            heights.entry(nonterminal).or_insert(below.unwrap_or(0) + 1);
        }
        heights[&root]
    }
}

impl Factorer<'_> {
    /// Whether more lookahead is known to tell `candidates` apart. To give up early is safe: what
    /// then cannot be factored is left to the analysis, which searches further.
    fn separable(&mut self, candidates: &[Candidate]) -> bool {
        let limit = self.grammar.header.lookahead;
        if limit == 1 {
            return false;
        }
        let allowed = self.lookahead_budget.clamp(SEARCH_BUDGET.0, SEARCH_BUDGET.1);
        let mut left = allowed;
        let tests = self.lookahead.separate(self.program, &self.sets, candidates, limit, &mut left);
        self.lookahead_budget = self.lookahead_budget.saturating_sub(allowed - left);
        tests.is_ok()
    }
}
