//! What rule functions build values with. They name these through the runtime, since the user's
//! module may have an `Option` or an `Ok` of its own.

use alloc::boxed::Box;
use core::marker::PhantomData;
use core::ops::Deref;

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

/// What code that runs in place would have to return. rustc shows the name to whoever tries.
pub enum CannotReturnFromHere {}

/// Makes the code after it dead. It stands only in branches that are never taken.
pub fn dead_end() -> ! {
    any()
}

/// Takes a copy of code that runs in place, so that rustc refuses any jump out of it.
pub fn never_returns(_copy: impl FnOnce() -> CannotReturnFromHere) {}

/// The type of an action's error, as far as rustc has inferred it.
///
/// Looking up `settle` makes an unknown type [`AnyError`], since that `impl` then fits. For any
/// other type, the lookup goes on to [`BoxedError`], and from there to [`KnownError`].
pub struct ErrorType<E>(BoxedError<E>);

pub struct BoxedError<E>(PhantomData<E>);

pub struct KnownError;

#[inline(always)]
pub fn error_type<T, E>(_outcome: &Outcome<T, E>) -> ErrorType<E> {
    ErrorType(BoxedError(PhantomData))
}

impl ErrorType<AnyError> {
    #[inline(always)]
    pub fn settle<T>(self, outcome: T) -> T {
        outcome
    }
}

impl<E> Deref for ErrorType<E> {
    type Target = BoxedError<E>;

    #[inline(always)]
    fn deref(&self) -> &BoxedError<E> {
        &self.0
    }
}

impl<E: core::error::Error + Send + Sync + 'static> BoxedError<Box<E>> {
    /// Converting the box would box it again, and `source()` would then not be an `E`.
    #[inline(always)]
    pub fn settle<T>(&self, outcome: Outcome<T, Box<E>>) -> Outcome<T, AnyError> {
        outcome.map_err(|error| error as AnyError)
    }
}

impl<E> Deref for BoxedError<E> {
    type Target = KnownError;

    #[inline(always)]
    fn deref(&self) -> &KnownError {
        &KnownError
    }
}

impl KnownError {
    #[inline(always)]
    pub fn settle<T>(&self, outcome: T) -> T {
        outcome
    }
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

/// The items of all open lists of one type. A finished list moves to a `Vec` of its exact size,
/// which takes one allocation and wastes no memory.
pub struct Stack<T>(Vec<T>);

impl<T> Stack<T> {
    /// A list this long at the bottom of the stack takes over the stack's memory.
    const LONG: usize = 1024;

    #[inline]
    #[allow(clippy::new_without_default, reason = "only generated code makes one")]
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.0.len()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, item: T) {
        while self.0.len() == self.0.capacity() {
            grow(&mut self.0);
        }
        self.0.push(item);
    }

    /// Removes the items above `height`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn list_above(&mut self, height: usize) -> Vec<T> {
        if height == self.0.len() {
            Vec::new()
        } else if height == 0 && self.0.len() >= Self::LONG {
            core::mem::take(&mut self.0)
        } else {
            self.0.split_off(height)
        }
    }
}

/// `extern "C"` cannot unwind. The item to be pushed thus never has to be dropped, and can go
/// from registers straight to its place. Running out of memory aborts in any case.
#[cold]
#[inline(never)]
extern "C" fn grow<T>(items: &mut Vec<T>) {
    items.reserve(16);
}
