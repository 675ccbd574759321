//! The limits on nesting, and the reason why a parse was stopped.
//!
//! Frames vary with the grammar, its values and the profile, so no count of levels is safe by
//! itself. The guard also watches the address of the stack, which grows downwards on all of
//! Rust's targets.

use core::mem::MaybeUninit;

use super::Failed;
use crate::error::Error;

const DEFAULT_MAX_DEPTH: usize = 1000;
/// The main thread of Windows and of wasm32 has 1 MiB. A quarter of that is left for the caller
/// and for actions.
const DEFAULT_MAX_STACK: usize = 768 << 10;
/// The stack is measured again each time that it has grown by this many bytes.
const STRIDE: usize = 4 << 10;

/// The options of a generated `Parser` that bound nesting.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    max_depth: Option<usize>,
    max_stack: Option<usize>,
}

impl Limits {
    pub const DEFAULT: Self = Self { max_depth: None, max_stack: None };

    #[inline]
    pub const fn set_max_depth(&mut self, levels: usize) {
        self.max_depth = Some(levels);
    }

    #[inline]
    pub const fn set_max_stack(&mut self, bytes: usize) {
        self.max_stack = Some(bytes);
    }

    #[inline]
    pub(super) fn levels(self) -> usize {
        self.max_depth.unwrap_or(DEFAULT_MAX_DEPTH)
    }

    /// A user who sets only the depth has taken charge of the stack.
    #[inline]
    fn bytes(self) -> Option<usize> {
        self.max_stack.or(if self.max_depth.is_none() { Some(DEFAULT_MAX_STACK) } else { None })
    }
}

pub struct Guard {
    /// It is negative once the input nests too deeply.
    levels_left: isize,
    /// A new level below this address has the stack measured. It is 0 if there is no limit.
    measure_below: usize,
    /// The lowest address that was measured.
    lowest: usize,
    /// The lowest address that rule functions may use.
    limit: usize,
    /// The most that the stack has grown between two measurements. The next level is taken to
    /// need as much, so that large frames do not carry the parser far past the limit.
    largest_growth: usize,
    stopped: Option<Error>,
}

impl Guard {
    #[inline]
    pub(super) fn new(limits: Limits) -> Self {
        let levels_left = isize::try_from(limits.levels()).unwrap_or(isize::MAX);
        let (lowest, bytes) = limits.bytes().map_or((0, 0), |bytes| (stack_address(), bytes));
        Self {
            levels_left,
            measure_below: next_measurement(lowest, bytes),
            lowest,
            limit: lowest.saturating_sub(bytes),
            largest_growth: 0,
            stopped: None,
        }
    }

    /// Returns whether the new level is safe without asking [`Self::is_too_deep`].
    #[inline]
    pub(super) fn descend(&mut self) -> bool {
        let local = MaybeUninit::<u8>::uninit();
        self.levels_left -= 1;
        self.levels_left >= 0 && (&raw const local).addr() >= self.measure_below
    }

    #[inline]
    pub(super) fn ascend(&mut self) {
        self.levels_left += 1;
    }

    pub(super) fn is_too_deep(&mut self) -> bool {
        if self.levels_left < 0 {
            return true;
        }
        let here = stack_address();
        if here != stack_address() {
            // A sanitizer or an interpreter keeps locals off the stack, so addresses say nothing.
            self.measure_below = 0;
            return false;
        }
        self.largest_growth = self.largest_growth.max(self.lowest.saturating_sub(here));
        self.lowest = self.lowest.min(here);
        let room = here.saturating_sub(self.limit);
        self.measure_below = next_measurement(here, room);
        room <= self.largest_growth
    }

    pub(super) fn stop(&mut self, error: Error) -> Failed {
        self.stopped = Some(error);
        Failed
    }

    /// The error, if it was not the syntax that stopped the parse.
    pub(super) fn into_error(self) -> Option<Error> {
        self.stopped
    }

    /// [`Self::into_error`], for a cursor that is still needed.
    pub(super) fn take_error(&mut self) -> Option<Error> {
        self.stopped.take()
    }
}

/// The stride is shorter where there is little room, so that a small limit holds too.
#[inline]
fn next_measurement(here: usize, room: usize) -> usize {
    here.saturating_sub(STRIDE.min(room / 8))
}

#[inline(never)]
fn stack_address() -> usize {
    let local = 0_u8;
    core::ptr::from_ref(core::hint::black_box(&local)).addr()
}
