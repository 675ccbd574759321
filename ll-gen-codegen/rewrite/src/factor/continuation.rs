//! Continuations: lists of the steps that are left until the end of the function. They share their
//! ends, and equal lists have equal ids.

use ll_gen_analysis::analyze::lookahead::StackId;
use ll_gen_analysis::program::Step;
use ll_gen_grammar::index::{IdVec, id};
use ll_gen_grammar::map::Map;

id!(pub Continuation);

impl Continuation {
    /// The end of the function.
    pub const END: Self = Self(0);
}

pub struct Continuations {
    cells: IdVec<Continuation, Cell>,
    known: Map<(Step, Continuation), Continuation>,
}

struct Cell {
    split: Option<(Step, Continuation)>,
    /// This list without its leading marks.
    past_marks: Continuation,
    length: usize,
    /// The same list as the lookahead search sees it.
    stack: StackId,
    is_join: bool,
}

impl Continuations {
    /// `after` is what follows the function.
    pub fn new(after: StackId) -> Self {
        let (mut cells, past_marks) = (IdVec::default(), Continuation::END);
        cells.push(Cell { split: None, past_marks, length: 0, stack: after, is_join: false });
        Self { cells, known: Map::default() }
    }

    /// `step` and then `next`. If that list is new, `stack` makes its stack from that of `next`.
    pub fn prepend(
        &mut self,
        step: &Step,
        next: Continuation,
        stack: impl FnOnce(StackId) -> StackId,
    ) -> Continuation {
        let id = Continuation(self.cells.len() as u32);
        let known = *self.known.get_or_insert((step.clone(), next), id);
        if known != id {
            return known;
        }
        let below = &self.cells[next];
        let cell = Cell {
            split: Some((step.clone(), next)),
            past_marks: if step.is_mark() { below.past_marks } else { id },
            length: below.length + 1,
            stack: stack(below.stack),
            is_join: false,
        };
        self.cells.push(cell)
    }

    /// The first step, and what comes after it.
    pub fn split(&self, list: Continuation) -> Option<(&Step, Continuation)> {
        let (step, next) = self.cells[list].split.as_ref()?;
        Some((step, *next))
    }

    /// The first step that is not a mark, and what comes after it.
    pub fn head(&self, list: Continuation) -> Option<(&Step, Continuation)> {
        self.split(self.cells[list].past_marks)
    }

    pub fn length(&self, list: Continuation) -> usize {
        self.cells[list].length
    }

    pub fn stack(&self, list: Continuation) -> StackId {
        self.cells[list].stack
    }

    /// A *join* is a place that several configurations may reach. It gets a nonterminal of its
    /// own, so that the code after it is written once.
    pub fn is_join(&self, list: Continuation) -> bool {
        self.cells[list].is_join
    }

    pub fn set_join(&mut self, list: Continuation) {
        self.cells[list].is_join = true;
    }

    /// The longest end that both have.
    pub fn common_end(&self, mut a: Continuation, mut b: Continuation) -> Continuation {
        while a != b {
            let longer = if self.length(a) >= self.length(b) { &mut a } else { &mut b };
            *longer = self.split(*longer).map_or(Continuation::END, |(_, next)| next);
        }
        a
    }
}
