//! Sets of tokens that are made while recognizing.

use alloc::vec;
use alloc::vec::Vec;

use crate::lexer::holds;

/// A bit set, in the form that the table lexer takes.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct TokenBits(Vec<u64>);

impl TokenBits {
    pub(crate) fn none(token_count: usize) -> Self {
        Self(vec![0; token_count.div_ceil(64)])
    }

    pub(crate) fn insert(&mut self, token: u16) {
        self.0[usize::from(token / 64)] |= 1 << (token % 64);
    }

    pub(crate) fn holds(&self, token: u16) -> bool {
        holds(&self.0, token)
    }

    pub(crate) fn is_subset_of(&self, other: &Self) -> bool {
        for index in 0..self.0.len() {
            if self.0[index] & !other.0[index] != 0 {
                return false;
            }
        }
        true
    }

    /// In the order of their numbers.
    pub(crate) fn to_vec(&self) -> Vec<u16> {
        let mut tokens = Vec::new();
        for index in 0..self.0.len() {
            let mut word = self.0[index];
            while word != 0 {
                tokens.push((64 * index) as u16 + word.trailing_zeros() as u16);
                word &= word - 1;
            }
        }
        tokens
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.0
    }
}
