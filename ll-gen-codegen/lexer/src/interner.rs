//! Numbers for sequences of words.
//!
//! Every look-up by value in this crate has this one type of key, so the table is compiled once.

use ll_gen_grammar::map::Set;

#[derive(Default)]
pub(super) struct Interner(Set<Vec<u64>>);

impl Interner {
    pub fn len(&self) -> usize {
        self.0.members().len()
    }

    pub fn get(&self, number: usize) -> &[u64] {
        &self.0.members()[number]
    }

    /// Keys are numbered from 0, in the order in which they are first seen.
    pub fn intern(&mut self, key: &[u64]) -> usize {
        match self.0.position(key) {
            Some(number) => number,
            None => self.0.intern(key.to_vec()),
        }
    }
}
