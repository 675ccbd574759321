//! What a parse has still to match, as stacks of symbols. Equal stacks have equal ids.

use ll_gen_grammar::index::{Id, IdVec, id};
use ll_gen_grammar::map::Set;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{TokenId, TokenSet};

use super::Sets;
use crate::program::{NonterminalId, PredicateId, Program, Step, Symbol, Verdict};

id!(pub StackId);

/// Pushing this many symbols costs as much of a budget as visiting one stack.
const PUSHES_PER_VISIT: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stack {
    /// Whatever can come after this nonterminal, wherever it is used.
    After(NonterminalId),
    Push(Symbol, StackId),
    /// The rest, on tokens that the predicate lets through.
    Require(PredicateId, StackId),
}

/// What is left of some stacks after a token.
pub(super) struct Taken {
    /// In ascending order.
    pub(super) left: Vec<StackId>,
    /// The most tokens after this one that a predicate on the way reads.
    pub(super) predicate_depth: usize,
    /// If the token is a host, those of its soft keywords after which something else may be left.
    pub(super) unlike: TokenSet,
}

/// What a stack with a nonterminal on top can become, which is the same for every token.
#[derive(Clone, Copy, Default)]
struct Expansion {
    /// A range of `Lookahead::expanded`.
    start: u32,
    end: u32,
    /// What it took to find them, which each use is charged again. 0 until then.
    work: u32,
}

#[derive(Default)]
pub struct Lookahead {
    stacks: Set<Stack>,
    first: IdVec<StackId, TokenSet>,
    expansions: IdVec<StackId, Expansion>,
    expanded: Vec<StackId>,
    /// How many stacks it has been asked for.
    pub work: usize,
}

impl Lookahead {
    pub fn after(&mut self, sets: &Sets, nonterminal: NonterminalId) -> StackId {
        self.intern(sets, Stack::After(nonterminal))
    }

    pub fn push(&mut self, program: &Program, sets: &Sets, steps: &[Step], on: StackId) -> StackId {
        let mut stack = on;
        for step in steps.iter().rev() {
            if let Some(symbol) = program.symbol(step) {
                stack = self.intern(sets, Stack::Push(symbol, stack));
                if let Symbol::Token(token) = symbol
                    && let Some(keywords) = program.soft.keywords(token)
                {
                    self.first[stack].add(keywords);
                }
            } else if let Some(predicate) = step.predicate() {
                stack = self.require(program, sets, predicate, stack);
            }
        }
        stack
    }

    pub fn first(&self, stack: StackId) -> &TokenSet {
        &self.first[stack]
    }

    pub(super) fn stack_count(&self) -> usize {
        self.first.len()
    }

    /// Each stack that it visits is taken off `budget`. If that runs out, the result is incomplete.
    pub(super) fn take(
        &mut self,
        program: &Program,
        sets: &Sets,
        stacks: &[StackId],
        token: TokenId,
        budget: &mut usize,
    ) -> Taken {
        let mut taken = Taken { left: Vec::new(), predicate_depth: 0, unlike: TokenSet::default() };
        let keywords = program.soft.keywords(token);
        // Each stack goes with the predicates that it has passed and that need more tokens.
        let (mut open, mut seen, mut waiting) = (Set::default(), Set::default(), Vec::new());
        open.insert(Vec::<PredicateId>::new());
        for &stack in stacks {
            waiting.push((stack, 0));
        }
        while *budget > 0
            && let Some((stack, passed)) = waiting.pop()
        {
            if !seen.insert((stack, passed)) {
                continue;
            }
            *budget -= 1;
            let before = self.work;
            if let Some(keywords) = keywords {
                taken.unlike.add(&told_apart(self.first(stack), token, keywords));
                if let Stack::Require(predicate, _) = self.stacks.members()[stack.index()] {
                    for (tokens, _) in &program.predicates[predicate].edges {
                        taken.unlike.add(&told_apart(tokens, token, keywords));
                    }
                }
            }
            if !self.first(stack).contains(token) {
                continue;
            }
            match self.stacks.members()[stack.index()] {
                Stack::Push(Symbol::Token(_), mut rest) => {
                    for &predicate in &open.members()[passed] {
                        taken.predicate_depth =
                            taken.predicate_depth.max(program.predicates[predicate].depth);
                        rest = self.require(program, sets, predicate, rest);
                    }
                    taken.left.push(rest);
                }
                Stack::Require(predicate, rest) => match program.predicates[predicate].after(token)
                {
                    Verdict::Holds => waiting.push((rest, passed)),
                    Verdict::Fails => {}
                    Verdict::Open(next) => {
                        let mut states = open.members()[passed].clone();
                        if !states.contains(&next) {
                            states.push(next);
                        }
                        waiting.push((rest, open.intern(states)));
                    }
                },
                top => {
                    // No production has the end of input, so the stack that takes it stays.
                    if token == TokenId::END && matches!(top, Stack::After(it) if sets.entry[it]) {
                        taken.left.push(stack);
                    }
                    for &next in self.expand(program, sets, stack) {
                        waiting.push((next, passed));
                    }
                }
            }
            *budget = budget.saturating_sub((self.work - before) / PUSHES_PER_VISIT);
        }
        taken.left.order();
        taken.left.dedup();
        taken
    }

    fn expand(&mut self, program: &Program, sets: &Sets, stack: StackId) -> &[StackId] {
        let (before, start) = (self.work, self.expanded.len() as u32);
        if self.expansions[stack].work == 0 {
            match self.stacks.members()[stack.index()] {
                Stack::Push(Symbol::Nonterminal(nonterminal), rest) => {
                    for production in &program.nonterminals[nonterminal].productions {
                        let next = self.push(program, sets, &production.steps, rest);
                        self.expanded.push(next);
                    }
                }
                Stack::After(nonterminal) => {
                    for position in &sets.returns[nonterminal] {
                        let after = self.after(sets, position.nonterminal);
                        let next = self.push(program, sets, position.rest(program), after);
                        self.expanded.push(next);
                    }
                }
                _ => {}
            }
            let (end, work) = (self.expanded.len() as u32, (self.work - before) as u32);
            self.expansions[stack] = Expansion { start, end, work };
        }
        let Expansion { start, end, work } = self.expansions[stack];
        self.work = before + work as usize;
        &self.expanded[start as usize..end as usize]
    }

    fn require(
        &mut self,
        program: &Program,
        sets: &Sets,
        predicate: PredicateId,
        rest: StackId,
    ) -> StackId {
        let stack = self.intern(sets, Stack::Require(predicate, rest));
        self.first[stack] = self.first[stack].without(&program.predicates[predicate].refused);
        stack
    }

    fn intern(&mut self, sets: &Sets, stack: Stack) -> StackId {
        self.work += 1;
        let index = self.stacks.intern(stack);
        if index < self.first.len() {
            return StackId::new(index);
        }
        let first = match stack {
            Stack::After(nonterminal) => sets.follow[nonterminal].clone(),
            Stack::Push(Symbol::Token(token), _) => TokenSet::of(token),
            Stack::Require(_, rest) => self.first(rest).clone(),
            Stack::Push(Symbol::Nonterminal(nonterminal), rest) => {
                let mut first = sets.first[nonterminal].clone();
                if sets.nullable[nonterminal] {
                    first.add(self.first(rest));
                }
                first
            }
        };
        self.expansions.push(Expansion::default());
        self.first.push(first)
    }
}

/// The keywords that `set` has without their host, or lacks though it has their host.
pub(super) fn told_apart(set: &TokenSet, host: TokenId, keywords: &TokenSet) -> TokenSet {
    if set.contains(host) { keywords.without(set) } else { keywords.intersection(set) }
}
