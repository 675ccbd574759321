//! Sets of bytes.

use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ByteSet([u128; 2]);

impl ByteSet {
    pub const ASCII: Self = Self([u128::MAX, 0]);

    pub fn of(byte: u8) -> Self {
        Self::range(byte, byte)
    }

    /// From `low` to `high`, both included.
    pub fn range(low: u8, high: u8) -> Self {
        let below = |bound: u32| {
            let half = |bits: u32| u128::MAX.checked_shl(bits).map_or(u128::MAX, |rest| !rest);
            Self([half(bound), half(bound.saturating_sub(128))])
        };
        below(u32::from(high) + 1) & !below(low.into())
    }

    pub fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte / 128)] >> (byte % 128) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn len(self) -> usize {
        (self.0[0].count_ones() + self.0[1].count_ones()) as usize
    }

    pub fn overlaps(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub fn first(self) -> Option<u8> {
        let [low, high] = self.0.map(u128::trailing_zeros);
        u8::try_from(if low < 128 { low } else { 128 + high }).ok()
    }

    /// The fewest inclusive ranges that make up the set, in order.
    pub fn ranges(mut self) -> Vec<(u8, u8)> {
        let mut ranges = Vec::new();
        while let Some(low) = self.first() {
            let high = (!self & Self::range(low, u8::MAX)).first().map_or(u8::MAX, |gap| gap - 1);
            ranges.push((low, high));
            self = self & !Self::range(low, high);
        }
        ranges
    }
}

impl BitOr for ByteSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitAnd for ByteSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }
}

impl Not for ByteSet {
    type Output = Self;

    fn not(self) -> Self {
        Self([!self.0[0], !self.0[1]])
    }
}
