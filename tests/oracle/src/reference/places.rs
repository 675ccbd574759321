//! Sets of the places where a reading can stand.

use std::ops::BitOrAssign;

/// The most tokens that an input can have.
pub const LONGEST_INPUT: usize = 63;

/// The bound of a place that any operator may follow.
pub const UNBOUNDED: usize = 15;

#[derive(Clone, Copy)]
pub struct Place {
    /// How many tokens lie before it.
    pub position: usize,
    /// Operators of this level or a tighter one cannot wrap what ends here. An operand at its right
    /// edge would have had to take them.
    pub bound: usize,
}

impl Place {
    pub fn at(position: usize) -> Self {
        Self { position, bound: UNBOUNDED }
    }
}

/// For each bound, a bit for each position.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Places([u64; UNBOUNDED + 1]);

impl Places {
    pub fn at(positions: u64) -> Self {
        let mut places = Self::default();
        places.0[UNBOUNDED] = positions;
        places
    }

    pub fn positions(&self) -> u64 {
        self.before_operator(None)
    }

    /// The positions where an operator of this level may follow.
    pub fn before_operator(&self, level: Option<usize>) -> u64 {
        self.0[level.map_or(0, |level| level + 1)..].iter().fold(0, |all, some| all | some)
    }

    pub fn only(self, positions: u64) -> Self {
        Self(self.0.map(|own| own & positions))
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(own, other)| own & other != 0)
    }

    /// These ends of a use, as its caller sees them. Only a right operand has a `bound`, and passes
    /// on its own.
    pub fn bounded(mut self, bound: Option<usize>) -> Self {
        let Some(bound) = bound else { return Self::at(self.positions()) };
        for wider in bound + 1..=UNBOUNDED {
            self.0[bound] |= std::mem::take(&mut self.0[wider]);
        }
        self
    }

    pub fn filter(self, mut keeps: impl FnMut(Self) -> bool) -> Self {
        let mut kept = Self::default();
        for (bound, &positions) in self.0.iter().enumerate() {
            for position in bits(positions) {
                let place = Place { position, bound }.into();
                if keeps(place) {
                    kept |= place;
                }
            }
        }
        kept
    }
}

impl From<Place> for Places {
    fn from(place: Place) -> Self {
        let mut places = Self::default();
        places.0[place.bound] = 1 << place.position;
        places
    }
}

impl BitOrAssign for Places {
    fn bitor_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own |= other);
    }
}

pub fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}
