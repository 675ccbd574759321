//! A seeded generator, so that every run has the same inputs.

use std::ops::Range;

/// SplitMix64.
pub struct Random(u64);

impl Random {
    pub fn new() -> Self {
        Self(1)
    }

    pub fn within(&mut self, range: Range<usize>) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        range.start + ((mixed ^ (mixed >> 31)) % range.len() as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.within(0..items.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.within(0..last + 1));
        }
    }

    /// Some number of items, joined.
    pub fn list(
        &mut self,
        count: Range<usize>,
        separator: &str,
        mut item: impl FnMut(&mut Self, usize) -> String,
    ) -> String {
        let items: Vec<String> = (0..self.within(count)).map(|index| item(self, index)).collect();
        items.join(separator)
    }
}
