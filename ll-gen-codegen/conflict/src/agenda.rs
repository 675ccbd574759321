//! The two collections that the best-first searches share. They hold only numbers, so each is
//! compiled once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ll_gen_grammar::map::Set;

/// Indices of tasks, cheapest first, and among equals oldest first.
#[derive(Default)]
pub struct Agenda(BinaryHeap<Reverse<[usize; 3]>>);

impl Agenda {
    pub fn push(&mut self, cost: usize, tie_break: usize, index: usize) {
        self.0.push(Reverse([cost, tie_break, index]));
    }

    /// The cost and the index.
    pub fn pop(&mut self) -> Option<(usize, usize)> {
        let Reverse([cost, _, index]) = self.0.pop()?;
        Some((cost, index))
    }
}

/// The keys of the states that a search has visited.
pub type Seen = Set<Vec<u32>>;

/// Stands between two lists in a key.
pub const SEPARATOR: u32 = u32::MAX;
