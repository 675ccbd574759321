//! What a thread has still to do, as lists that share their ends. Equal lists have equal ids.

use std::collections::HashMap;

use ll_gen_analysis::analyze::lookahead::StackId;
use ll_gen_analysis::program::{Op, Step};
use ll_gen_grammar::TokenSet;
use ll_gen_grammar::index::{IdVec, id};

use super::{Factorer, Thread};

id!(pub RestId);

impl RestId {
    /// The end of the function.
    pub const END: Self = Self(0);
}

#[derive(Default)]
pub struct Rests {
    cells: IdVec<RestId, Cell>,
    known: HashMap<(Step, RestId), RestId>,
}

struct Cell {
    split: Option<(Step, RestId)>,
    length: usize,
    stack: StackId,
}

impl Rests {
    /// `after` is what follows the function.
    pub fn new(after: StackId) -> Self {
        let cells = [Cell { split: None, length: 0, stack: after }].into_iter().collect();
        Self { cells, known: HashMap::new() }
    }

    pub fn split(&self, rest: RestId) -> Option<(&Step, RestId)> {
        self.cells[rest].split.as_ref().map(|(step, next)| (step, *next))
    }

    /// Each step, with what comes after it.
    pub fn steps(&self, rest: RestId) -> impl Iterator<Item = (&Step, RestId)> {
        std::iter::successors(self.split(rest), |&(_, next)| self.split(next))
    }

    /// The first step that is no mark, and what comes after it.
    pub fn head(&self, rest: RestId) -> Option<(&Step, RestId)> {
        self.steps(rest).find(|(step, _)| !step.is_mark())
    }

    pub fn stack(&self, rest: RestId) -> StackId {
        self.cells[rest].stack
    }

    /// The longest end that both have.
    pub fn common_end(&self, mut a: RestId, mut b: RestId) -> RestId {
        while a != b {
            let longer = if self.cells[a].length >= self.cells[b].length { &mut a } else { &mut b };
            *longer = self.split(*longer).map_or(RestId::END, |(_, next)| next);
        }
        a
    }

    /// The steps of `rest` before `end`, which is one of its ends.
    pub fn before(&self, rest: RestId, end: RestId) -> impl Iterator<Item = &Step> {
        self.steps(rest)
            .map(|(step, _)| step)
            .take(self.cells[rest].length - self.cells[end].length)
    }
}

impl Factorer<'_> {
    /// `steps`, and then `rest`.
    pub(super) fn push(&mut self, steps: &[Step], rest: RestId) -> RestId {
        self.sets.extend(self.program);
        let Rests { cells, known } = &mut self.function.rests;
        steps.iter().rev().fold(rest, |next, step| {
            *known.entry((step.clone(), next)).or_insert_with(|| {
                let (length, below) = (cells[next].length + 1, cells[next].stack);
                let stack = self.lookahead.push(
                    self.program,
                    &self.sets,
                    std::slice::from_ref(step),
                    below,
                );
                cells.push(Cell { split: Some((step.clone(), next)), length, stack })
            })
        })
    }

    /// The tokens that can come first in `rest`, or after the function where it can be empty.
    pub(super) fn first(&self, rest: RestId) -> &TokenSet {
        self.lookahead.first(self.function.rests.stack(rest))
    }

    pub(super) fn predict(&self, thread: &Thread) -> TokenSet {
        self.first(thread.rest).without(&thread.unless)
    }

    /// Passes the marks at the front of the thread.
    pub(super) fn advance(&self, thread: &mut Thread) {
        while let Some((Step::Mark(mark), next)) = self.function.rests.split(thread.rest) {
            match mark.op {
                Op::Enter(_) | Op::Leave(_) => thread.crossed.push(mark.op.clone()),
                Op::Opened(_) => {}
                _ => thread.pending.push(mark.clone()),
            }
            thread.rest = next;
        }
    }
}
