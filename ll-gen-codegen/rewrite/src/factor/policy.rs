//! What a pass over a function may do, and how much it may spend. All amounts are in the units of
//! [`Budget`](crate::budget::Budget), and a size is a number of productions and steps.

use ll_gen_analysis::program::Call;

/// What one attempt may spend in the last round, and how much more for each production.
const ATTEMPT: usize = 600_000;
const PER_PRODUCTION: usize = 3_000;
/// How many attempts that run out a pass can pay for, and how many the whole grammar can.
const ATTEMPTS_PER_PASS: usize = 3;
const ATTEMPTS_PER_GRAMMAR: usize = 12;
/// A pass and the whole grammar get this much more for each unit of their size.
const PER_SIZE: usize = 1_500;
/// No grammar gets more than this, which bounds memory to a few hundred megabytes.
const MOST: usize = 30_000_000;

/// The part of the budget that is kept for the last round. It pays for both passes over at least
/// one function, so that some conflict is reported on the evidence of a full attempt.
pub const RESERVE: usize = 2 * ATTEMPTS_PER_PASS * ATTEMPT;

pub const ROUNDS: usize = 4;
pub const ROUNDS_BEFORE_SCAN: usize = 2;
/// Each round gives an attempt this many times what the round before gave.
const GROWTH: usize = 6;

/// The budget for factoring a program of this size.
pub fn total(size: usize) -> usize {
    MOST.min(ATTEMPTS_PER_GRAMMAR * ATTEMPT + allowance(size))
}

/// The part of a share that grows with the size of what is factored.
pub fn allowance(size: usize) -> usize {
    PER_SIZE * size.min(MOST / PER_SIZE)
}

#[derive(Clone, Copy)]
pub struct Policy {
    pub inlining: Inlining,
    /// What the shares of the last round are divided by.
    pub divisor: usize,
    /// Whether several configurations may become one, so that their first symbol can be inlined.
    pub may_merge: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inlining {
    /// A rule is inlined for all of its tokens.
    Whole,
    /// A rule is inlined for the tokens that collide, and called for the others. See `narrow`.
    Narrow,
}

impl Policy {
    pub fn new(round: usize, inlining: Inlining) -> Self {
        Self { inlining, divisor: GROWTH.pow((ROUNDS - 1 - round) as u32), may_merge: true }
    }

    pub fn pass_share(self, size: usize) -> usize {
        ATTEMPTS_PER_PASS * ATTEMPT / self.divisor + allowance(size)
    }

    pub fn attempt_share(self, productions: usize) -> usize {
        ATTEMPT.saturating_add(PER_PRODUCTION.saturating_mul(productions)) / self.divisor
    }

    /// An operand has to stay a call, since only a call can carry a minimum binding power.
    pub fn may_inline(self, call: &Call) -> bool {
        call.min_power == 0
    }

    /// Calls of one function may be shared if this is the same for them. A minimum binding power
    /// of 1 bars no operator, so it goes with 0.
    pub fn sharing_class(self, call: &Call) -> u16 {
        call.min_power.max(1)
    }
}
