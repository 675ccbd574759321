//! A map from names to values.

use std::collections::BTreeMap;

/// The B-tree holds only indices, so its code is compiled once for all types of value.
pub struct NameTable<T> {
    indices: BTreeMap<String, usize>,
    values: Vec<T>,
}

impl<T: Copy> NameTable<T> {
    pub fn new() -> Self {
        Self { indices: BTreeMap::new(), values: Vec::new() }
    }

    pub fn get(&self, name: &str) -> Option<T> {
        Some(self.values[*self.indices.get(name)?])
    }

    /// Returns the value that `name` had before.
    pub fn insert(&mut self, name: &str, value: T) -> Option<T> {
        let earlier = self.indices.insert(name.to_owned(), self.values.len());
        self.values.push(value);
        Some(self.values[earlier?])
    }

    pub fn len(&self) -> usize {
        self.indices.len()
    }

    /// In alphabetical order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.indices.keys().map(String::as_str)
    }
}
