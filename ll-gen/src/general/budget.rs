//! The limit on the work of the general parser, which keeps it linear on any grammar.

/// How many steps each token of the input pays for.
const PER_TOKEN: usize = 2_000;

/// How many steps there are at the start, and how many can be saved up.
const RESERVE: usize = 2_000_000;

/// Steps that may still be taken.
pub(crate) struct Budget(usize);

impl Budget {
    pub(crate) const FULL: Self = Self(RESERVE);

    /// Notes that one more token of the input has been reached.
    pub(crate) fn earn(&mut self) {
        self.earn_for(1);
    }

    pub(crate) fn earn_for(&mut self, tokens: usize) {
        self.0 = RESERVE.min(self.0 + PER_TOKEN * tokens.min(RESERVE / PER_TOKEN));
    }

    /// Returns whether there were enough steps left.
    pub(crate) fn spend(&mut self, steps: usize) -> bool {
        let enough = steps <= self.0;
        self.0 = self.0.saturating_sub(steps);
        enough
    }
}
