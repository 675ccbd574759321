//! The one budget that all of a lexer's construction draws on.

/// A step is about the work of visiting one NFA node, and stands for at most a few dozen bytes
/// of memory. An unoptimised build takes this many in a few seconds.
const STEPS: usize = 16_000_000;

/// The budget is used up.
pub(super) struct Exhausted;

#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
}

impl Budget {
    /// Work whose size the input decides is paid for before it is done.
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > STEPS { Err(Exhausted) } else { Ok(()) }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }
}
