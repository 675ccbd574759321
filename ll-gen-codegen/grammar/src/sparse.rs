//! Sets and maps of a few ids among many, as sorted vectors.
//!
//! Variables and nonterminals are numbered across the whole program, and one function has few of
//! them. A bit set or a vector by id for each place in a function would take quadratic space.

#[derive(Clone, Debug, PartialEq)]
pub struct SparseSet<I>(Vec<I>);

impl<I: Copy + Ord> SparseSet<I> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn contains(&self, id: &I) -> bool {
        self.0.binary_search(id).is_ok()
    }

    /// Returns whether the set grew.
    pub fn insert(&mut self, id: I) -> bool {
        let Err(place) = self.0.binary_search(&id) else { return false };
        self.0.insert(place, id);
        true
    }

    pub fn remove(&mut self, id: &I) {
        if let Ok(place) = self.0.binary_search(id) {
            self.0.remove(place);
        }
    }

    pub fn retain(&mut self, keep: impl FnMut(&I) -> bool) {
        self.0.retain(keep);
    }

    pub fn add(&mut self, ids: &[I]) {
        for &id in ids {
            self.insert(id);
        }
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.select(other, true)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.select(other, false)
    }

    fn select(&self, other: &Self, members: bool) -> Self {
        let mut selected = Vec::new();
        for id in &self.0 {
            if other.contains(id) == members {
                selected.push(*id);
            }
        }
        Self(selected)
    }
}

impl<I> Default for SparseSet<I> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// The members in ascending order.
impl<I> std::ops::Deref for SparseSet<I> {
    type Target = [I];

    fn deref(&self) -> &[I] {
        &self.0
    }
}

impl<I: Copy + Ord> FromIterator<I> for SparseSet<I> {
    fn from_iter<T: IntoIterator<Item = I>>(ids: T) -> Self {
        let mut set = Self::new();
        for id in ids {
            set.insert(id);
        }
        set
    }
}

#[derive(Clone)]
pub struct SparseMap<I, T> {
    keys: Vec<I>,
    values: Vec<T>,
}

impl<I: Copy + Ord, T> SparseMap<I, T> {
    pub fn get(&self, id: &I) -> Option<&T> {
        Some(&self.values[self.keys.binary_search(id).ok()?])
    }

    pub fn get_mut(&mut self, id: &I) -> Option<&mut T> {
        Some(&mut self.values[self.keys.binary_search(id).ok()?])
    }

    pub fn insert(&mut self, id: I, value: T) {
        match self.keys.binary_search(&id) {
            Ok(place) => self.values[place] = value,
            Err(place) => {
                self.keys.insert(place, id);
                self.values.insert(place, value);
            }
        }
    }

    pub fn or_default(&mut self, id: I) -> &mut T
    where
        T: Default,
    {
        let place = self.keys.binary_search(&id).unwrap_or_else(|place| {
            self.keys.insert(place, id);
            self.values.insert(place, T::default());
            place
        });
        &mut self.values[place]
    }

    /// Removes the keys that are greater than `last`.
    pub fn remove_after(&mut self, last: I) {
        let count = self.keys.partition_point(|key| *key <= last);
        self.keys.truncate(count);
        self.values.truncate(count);
    }

    /// In ascending order.
    pub fn keys(&self) -> &[I] {
        &self.keys
    }
}

impl<I, T> Default for SparseMap<I, T> {
    fn default() -> Self {
        Self { keys: Vec::new(), values: Vec::new() }
    }
}
