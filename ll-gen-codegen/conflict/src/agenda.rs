//! The two collections that the best-first searches share. They hold only numbers, so each is
//! compiled once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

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

/// A set of keys, kept sorted.
#[derive(Default)]
pub struct Seen(Vec<Vec<u32>>);

impl Seen {
    /// Stands between two lists in a key.
    pub const SEPARATOR: u32 = u32::MAX;

    /// Returns whether the key is new.
    pub fn insert(&mut self, key: Vec<u32>) -> bool {
        let Err(place) = self.0.binary_search(&key) else { return false };
        self.0.insert(place, key);
        true
    }
}
