//! What a parse has still to match, as stacks of symbols. Equal stacks have equal ids.

use ll_gen_grammar::index::{Id, IdVec, id};
use ll_gen_grammar::map::Set;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{TokenId, TokenSet};

use super::Sets;
use crate::program::{NonterminalId, Program, Step, Symbol};

id!(pub StackId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stack {
    /// Whatever can come after this nonterminal, wherever it is used.
    After(NonterminalId),
    Push(Symbol, StackId),
}

#[derive(Default)]
pub struct Lookahead {
    stacks: Set<Stack>,
    first: IdVec<StackId, TokenSet>,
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

    /// What is left of `stacks` after `token`, in ascending order. Each stack that it visits is
    /// taken off `budget`, and if that runs out, the result is incomplete.
    pub(super) fn take(
        &mut self,
        program: &Program,
        sets: &Sets,
        stacks: &[StackId],
        token: TokenId,
        budget: &mut usize,
    ) -> Vec<StackId> {
        let (mut left, mut seen, mut waiting) = (Vec::new(), Set::default(), stacks.to_vec());
        while *budget > 0
            && let Some(stack) = waiting.pop()
        {
            if !seen.insert(stack) {
                continue;
            }
            *budget -= 1;
            if !self.first(stack).contains(token) {
                continue;
            }
            match self.stacks.members()[stack.index()] {
                Stack::Push(Symbol::Token(_), rest) => left.push(rest),
                Stack::Push(Symbol::Nonterminal(nonterminal), rest) => {
                    for production in &program.nonterminals[nonterminal].productions {
                        waiting.push(self.push(program, sets, &production.steps, rest));
                    }
                }
                Stack::After(nonterminal) => {
                    for position in &sets.returns[nonterminal] {
                        let after = self.after(sets, position.nonterminal);
                        waiting.push(self.push(program, sets, position.rest(program), after));
                    }
                }
            }
        }
        left.order();
        left.dedup();
        left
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
            Stack::Push(Symbol::Nonterminal(nonterminal), rest) => {
                let mut first = sets.first[nonterminal].clone();
                if sets.nullable[nonterminal] {
                    first.add(self.first(rest));
                }
                first
            }
        };
        self.first.push(first)
    }
}
