//! The limits on nesting, and the reason why a parse was stopped.

use super::Failed;
use crate::Error;

pub(super) const DEFAULT_MAX_DEPTH: usize = 1000;
/// Half of the stack that Rust gives a new thread. Frames vary with the grammar and the profile,
/// so no count of levels alone is safe.
const DEFAULT_MAX_STACK: usize = 1 << 20;
/// So few levels are always safe, and most inputs have no more.
const UNCHECKED_DEPTH: usize = 12;

pub struct Guard {
    /// How many more levels need no check. It is negative beyond them.
    unchecked: isize,
    /// The least that `unchecked` may become.
    floor: isize,
    /// Where the stack stood at the start, unless the user has set a limit of their own.
    stack_base: Option<usize>,
    stopped: Option<Error>,
}

impl Guard {
    #[inline]
    pub(super) fn new(max_depth: Option<usize>) -> Self {
        let limit = isize::try_from(max_depth.unwrap_or(DEFAULT_MAX_DEPTH)).unwrap_or(isize::MAX);
        let unchecked = limit.min(UNCHECKED_DEPTH.cast_signed());
        let stack_base = max_depth.is_none().then(stack_address);
        Self { unchecked, floor: unchecked - limit, stack_base, stopped: None }
    }

    /// Returns whether the new level is safe without a check.
    #[inline]
    pub(super) fn descend(&mut self) -> bool {
        self.unchecked -= 1;
        self.unchecked >= 0
    }

    #[inline]
    pub(super) fn ascend(&mut self) {
        self.unchecked += 1;
    }

    #[inline]
    pub(super) fn is_too_deep(&self) -> bool {
        let overdrawn = |base: usize| base.abs_diff(stack_address()) > DEFAULT_MAX_STACK;
        self.unchecked < self.floor || self.stack_base.is_some_and(overdrawn)
    }

    pub(super) fn stop(&mut self, error: Error) -> Failed {
        self.stopped = Some(error);
        Failed
    }

    /// The error, if it was not the syntax that stopped the parse.
    pub(super) fn into_error(self) -> Option<Error> {
        self.stopped
    }
}

/// One function takes every address. A sanitizer that moves locals off the stack then keeps them
/// all in one small region, so that it causes no false alarm.
#[inline(never)]
fn stack_address() -> usize {
    let local = 0_u8;
    core::ptr::from_ref(core::hint::black_box(&local)).addr()
}
