//! The result of a parse that goes on after errors.

use alloc::vec;
use alloc::vec::Vec;

use crate::error::Error;

/// What `recover_RULE` made of its input.
#[derive(Debug)]
#[must_use]
pub struct Recovered<T> {
    /// A `#[tree]` grammar always has one, unless the input is too large for a tree. A typed
    /// grammar has none if no `error` alternative fits, an action fails, or nesting is too deep.
    pub value: Option<T>,
    /// In the order of the input, and at most 100. It is empty just if the input is valid.
    pub errors: Vec<Error>,
}

impl<T> Recovered<T> {
    pub(crate) fn clean(value: T) -> Self {
        Self { value: Some(value), errors: Vec::new() }
    }

    /// For an input that has no syntax error.
    pub(crate) fn unrepaired(outcome: Result<T, Error>) -> Self {
        outcome.map_or_else(Self::failed, Self::clean)
    }

    pub(crate) fn failed(error: Error) -> Self {
        Self { value: None, errors: vec![error] }
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<T: Clone> Clone for Recovered<T> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), errors: self.errors.clone() }
    }
}
