//! The one budget that all of a lexer's construction draws on.

/// A step is about the work of visiting one NFA node, and stands for at most a few dozen bytes
/// of memory. An unoptimised build takes this many in a few seconds.
const STEPS: usize = 16_000_000;

/// A *tail* is a state inside a character. A large class has some 300 in the NFA, and as many in
/// the DFA. Past this many, a lexer with such a class is built over stand-ins.
const MOST_TAILS: usize = 3000;

/// The budget is used up.
pub(super) struct Exhausted;

#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
    /// Whether to give up at [`MOST_TAILS`].
    watches_tails: bool,
    tails: usize,
    pub has_large_class: bool,
}

impl Budget {
    pub fn watching_tails() -> Self {
        Self { watches_tails: true, ..Self::default() }
    }

    pub fn count_tails(&mut self, tails: usize) -> Result<(), Exhausted> {
        self.tails += tails;
        if self.has_too_many_tails() { Err(Exhausted) } else { Ok(()) }
    }

    pub fn has_too_many_tails(&self) -> bool {
        self.watches_tails && self.has_large_class && self.tails > MOST_TAILS
    }

    /// Work whose size the input decides is paid for before it is done.
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > STEPS { Err(Exhausted) } else { Ok(()) }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }
}
