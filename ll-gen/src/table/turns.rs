//! Greedy *turns*: parts of a rule for which `greedy` holds by themselves. A turn is a base case or
//! one wrapping of a left recursion, or a helper that was written out in an operator rule.

use super::{Syntax, TokenRanges, number, range};

impl Syntax<'_> {
    /// The turn that ends at this step, if it is greedy for the token.
    pub(crate) fn greedy_turn(&self, at: u32, token: u16) -> Option<u32> {
        let row = &self.regions[self.region(at).checked_sub(1)? as usize];
        TokenRanges(&self.sets[range(row, 2)]).holds(token).then(|| number(row, 0))
    }

    /// How many turns lie around the step and inside `turn`, or `None` if the step is not in that.
    pub(crate) fn depth_in_turn(&self, at: u32, turn: u32) -> Option<u32> {
        let (mut region, mut depth) = (self.region(at), 0);
        loop {
            let row = &self.regions[region.checked_sub(1)? as usize];
            if number(row, 0) == turn {
                return Some(depth);
            }
            (region, depth) = (number(row, 1), depth + 1);
        }
    }

    /// How many turns lie around the step.
    pub(crate) fn turns_around(&self, at: u32) -> u32 {
        let (mut region, mut count) = (self.region(at), 0);
        while region != 0 {
            (region, count) = (number(&self.regions[region as usize - 1], 1), count + 1);
        }
        count
    }

    fn region(&self, at: u32) -> u32 {
        self.step_regions.get(at as usize).map_or(0, |row| number(row, 0))
    }
}
