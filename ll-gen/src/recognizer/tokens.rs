//! Sets of tokens that are made while recognizing.

use alloc::vec;
use alloc::vec::Vec;

use super::Syntax;
use crate::lexer::holds;

/// A bit set, in the form that the table lexer takes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tokens(Vec<u64>);

impl Tokens {
    pub(super) fn none(syntax: &Syntax<'_>) -> Self {
        Self(vec![0; syntax.token_count().div_ceil(64)])
    }

    pub(super) fn insert(&mut self, token: u16) {
        self.0[usize::from(token / 64)] |= 1 << (token % 64);
    }

    pub(crate) fn holds(&self, token: u16) -> bool {
        holds(&self.0, token)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u16> {
        (0..=u16::MAX).take(64 * self.0.len()).filter(|&token| self.holds(token))
    }

    pub(super) fn words(&self) -> &[u64] {
        &self.0
    }
}
