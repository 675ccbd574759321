//! What rule functions build values with. They name these through the runtime, since the user's
//! module may have an `Option` or an `Ok` of its own.

use alloc::boxed::Box;

pub use alloc::vec::Vec;
pub use core::option::Option::{self, None, Some};
pub use core::result::Result::{self as Outcome, Err, Ok};

/// The error of a fallible action that does not name one.
pub type AnyError = Box<dyn core::error::Error + Send + Sync>;

/// Runs an action as a function of its own, so that `return` and `?` leave only the action.
#[inline(always)]
pub fn run<T>(action: impl FnOnce() -> T) -> T {
    action()
}

/// `None`, of the type that `witness` would make. The closure never runs.
#[inline(always)]
pub fn none_like<T>(_witness: impl FnOnce() -> T) -> Option<T> {
    None
}

/// An empty list, of the type that `witness` would make. The closure never runs.
#[inline(always)]
pub fn list_like<T>(_witness: impl FnOnce() -> T) -> Vec<T> {
    Vec::new()
}

/// Stands for a value inside a witness.
pub fn any<T>() -> T {
    unreachable!("a witness never runs")
}

/// Stands for any of several values inside a witness, and so gives them one type.
pub fn one_of<T, const N: usize>(_values: [T; N]) -> T {
    any()
}
