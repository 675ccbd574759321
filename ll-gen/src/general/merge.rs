//! Collects configurations, and merges those that have the same future.

use alloc::vec;
use alloc::vec::Vec;

use super::history::Histories;
use super::state::Survivor;
use crate::table::Syntax;

/// So few are compared with one another sooner than a table is made.
const FEW: usize = 8;

pub(super) struct Merger {
    pub(super) distinct: Vec<Survivor>,
    /// A hash table with open addressing, of indices into `distinct` plus one. Empty for a few.
    table: Vec<u32>,
}

impl Merger {
    pub(super) fn with_capacity(count: usize) -> Self {
        let size = if count <= FEW { 0 } else { (2 * count).next_power_of_two() };
        Self { distinct: Vec::with_capacity(count), table: vec![0; size] }
    }

    pub(super) fn add(
        &mut self,
        syntax: &Syntax<'_>,
        new: Survivor,
        histories: Option<&mut Histories>,
    ) {
        let Some(index) = self.find_or_reserve(&new) else { return self.distinct.push(new) };
        if let Some(histories) = histories {
            let history = &mut self.distinct[index].configuration.history;
            *history = histories.merge(syntax, *history, new.configuration.history);
        }
    }

    /// The index of the one that `new` merges with. If there is none, `new` must be pushed.
    fn find_or_reserve(&mut self, new: &Survivor) -> Option<usize> {
        let merges = |old: &Survivor| {
            old.configuration.can_merge_with(&new.configuration) && old.predicates == new.predicates
        };
        let Some(mask) = self.table.len().checked_sub(1) else {
            return self.distinct.iter().position(merges);
        };
        let mut slot = (new.configuration.merge_hash() >> 32) as usize & mask;
        while let Some(index) = (self.table[slot] as usize).checked_sub(1) {
            if merges(&self.distinct[index]) {
                return Some(index);
            }
            slot = (slot + 1) & mask;
        }
        self.table[slot] = self.distinct.len() as u32 + 1;
        None
    }
}
