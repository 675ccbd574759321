//! What a configuration has still to match. Equal stacks have equal ids.

use ll_gen_grammar::index::{Id, IdVec, id};
use ll_gen_grammar::map::{Map, Set};
use ll_gen_grammar::{TokenSet, graph};

use super::bnf::{Bnf, EMPTY, SequenceId, Use};
use super::closure::Visits;
use super::masks::{Mask, Masks, mask};
use crate::program::NonterminalId;

id!(pub(super) StackId);

/// Matches anything. A configuration has it once it is not worth following.
pub(super) const ANYTHING: StackId = StackId(0);

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Anything,
    /// The parser's own stack, as far as it has not been asked for. Its top is one of the
    /// [`Stacks::callers`] with this index.
    Bottom(usize),
    /// The sequence is not empty.
    Push(SequenceId, StackId),
    /// One of [`Stacks::runs`].
    Run(usize, StackId),
}

/// Any number of these tokens, each opener with its bracket. See [`runs`](super::runs).
pub(super) struct Run {
    pub(super) tokens: TokenSet,
    /// Those of the tokens that lead on to the run with the next lower index.
    pub(super) guards: TokenSet,
}

pub(super) struct Stack {
    pub(super) shape: Shape,
    /// Whether a sequence in it depends on a minimum binding power.
    pub(super) climbs: bool,
    pub(super) visits: Visits,
}

pub(super) struct Stacks<'a> {
    pub(super) bnf: &'a Bnf,
    pub(super) stacks: IdVec<StackId, Stack>,
    first: Masks,
    /// For each stack, its sequence and the stack below, or else what makes it unlike all others.
    keys: Set<u64>,
    bottoms: Map<NonterminalId, StackId>,
    caller_steps: Set<Vec<u32>>,
    /// Lists of the steps that the parser may return to, none of them the last of its production.
    pub(super) callers: Vec<Vec<Use>>,
    pub(super) runs: Vec<Run>,
    /// Tells the [`Visits`] of one walk from those of earlier ones.
    pub(super) clock: u32,
    pub(super) work: usize,
}

impl<'a> Stacks<'a> {
    pub(super) fn new(bnf: &'a Bnf) -> Self {
        let (stacks, keys, bottoms, caller_steps, callers, runs) = Default::default();
        let first = Masks::new(bnf.words);
        let mut new = Self {
            bnf,
            stacks,
            first,
            keys,
            bottoms,
            caller_steps,
            callers,
            runs,
            clock: 0,
            work: 0,
        };
        new.keys.insert(u64::MAX);
        for word in 0..bnf.words {
            new.first.push(bnf.first.get(bnf.any.0, word));
        }
        new.add(Shape::Anything, false);
        new
    }

    /// A superset of the tokens that the stack can start with.
    pub(super) fn first(&self, stack: StackId, word: usize) -> Mask {
        self.first.get(stack.0, word)
    }

    /// What comes after `nonterminal`.
    pub(super) fn bottom(&mut self, nonterminal: NonterminalId) -> StackId {
        if let Some(&known) = self.bottoms.get(&nonterminal) {
            return known;
        }
        let (bnf, mut callers, mut steps) = (self.bnf, Vec::new(), Vec::new());
        graph::reach([nonterminal], |id| {
            let mut ended = Vec::new();
            for caller in &bnf.uses[id] {
                if let (None, Some(outer)) = (caller.rest, caller.outer) {
                    ended.push(outer);
                } else {
                    callers.push(*caller);
                    steps.push(caller.step);
                }
            }
            ended
        });
        self.work += 1 + steps.len();
        let list = self.caller_steps.intern(steps);
        let stack = StackId::new(self.keys.intern(list as u64));
        if list == self.callers.len() {
            self.callers.push(callers);
            for word in 0..bnf.words {
                self.first.push(mask(&bnf.follow[nonterminal], word));
            }
            self.add(Shape::Bottom(list), false);
        }
        *self.bottoms.get_or_insert(nonterminal, stack)
    }

    pub(super) fn push(&mut self, sequence: SequenceId, on: StackId) -> StackId {
        let (bnf, below) = (self.bnf, &self.stacks[on]);
        let own = &bnf.sequences[sequence];
        let is_twice =
            own.is_operator_loop && matches!(below.shape, Shape::Push(top, _) if top == sequence);
        if sequence == EMPTY || is_twice {
            return on;
        }
        let index = self.keys.intern(u64::from(sequence.0) << 32 | u64::from(on.0));
        if index == self.stacks.len() {
            let climbs = own.climbs || below.climbs;
            for word in 0..bnf.words {
                let after = bnf.passes.get(sequence.0, word) & self.first(on, word);
                self.first.push(bnf.first.get(sequence.0, word) | after);
            }
            self.add(Shape::Push(sequence, on), climbs);
        }
        StackId::new(index)
    }

    pub(super) fn run(&mut self, run: usize, on: StackId) -> StackId {
        let index = self.keys.intern(1 << 63 | (run as u64) << 32 | u64::from(on.0));
        if index == self.stacks.len() {
            for word in 0..self.bnf.words {
                self.first.push(mask(&self.runs[run].tokens, word) | self.first(on, word));
            }
            self.add(Shape::Run(run, on), self.stacks[on].climbs);
        }
        StackId::new(index)
    }

    /// What comes once the parser has returned to `caller`.
    pub(super) fn after(&mut self, caller: Use) -> StackId {
        let below = match caller.outer {
            Some(outer) => self.bottom(outer),
            None => ANYTHING,
        };
        self.push(caller.rest.unwrap_or(EMPTY), below)
    }

    /// `stack` with `new` in place of its bottom.
    pub(super) fn with_bottom(&mut self, mut stack: StackId, mut new: StackId) -> StackId {
        let mut frames = Vec::new();
        while let frame @ (Shape::Push(_, below) | Shape::Run(_, below)) = self.stacks[stack].shape
        {
            frames.push(frame);
            stack = below;
        }
        if stack == ANYTHING {
            new = ANYTHING;
        }
        self.work += frames.len() / 2;
        while let Some(frame) = frames.pop() {
            match frame {
                Shape::Push(sequence, _) => new = self.push(sequence, new),
                Shape::Run(run, _) => new = self.run(run, new),
                Shape::Anything | Shape::Bottom(_) => {}
            }
        }
        new
    }

    fn add(&mut self, shape: Shape, climbs: bool) {
        self.stacks.push(Stack { shape, climbs, visits: Visits::default() });
    }
}
