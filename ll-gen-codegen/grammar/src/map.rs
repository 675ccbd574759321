//! Hash tables that cost little to compile, and keep their order of insertion.
//!
//! The standard table is built anew, in about a hundred functions, for each type of key and value,
//! and every user compiles the generator. Here the entries lie in a vector, and one table of
//! indices serves all types.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::Index;

#[derive(Clone, Debug)]
pub struct Map<K, V> {
    entries: Vec<(K, V)>,
    indices: Indices,
}

#[derive(Clone, Debug)]
pub struct Set<K> {
    members: Vec<K>,
    indices: Indices,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { entries: Vec::new(), indices: Indices::default() }
    }
}

impl<K: Eq + Hash, V> Map<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.entries[self.find(key)?].1)
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let index = self.find(key)?;
        Some(&mut self.entries[index].1)
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.find(key).is_some()
    }

    /// Replaces any value that the key has.
    pub fn insert(&mut self, key: K, value: V) {
        match self.find(&key) {
            Some(index) => self.entries[index].1 = value,
            None => _ = self.add(key, value),
        }
    }

    /// The value of `key`, which is `value` if it had none.
    pub fn get_or_insert(&mut self, key: K, value: V) -> &mut V {
        let index = match self.find(&key) {
            Some(index) => index,
            None => self.add(key, value),
        };
        &mut self.entries[index].1
    }

    /// In the order in which their keys first came.
    pub fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    fn find(&self, key: &K) -> Option<usize> {
        self.indices.find(hash(key), &|index| self.entries[index].0 == *key)
    }

    fn add(&mut self, key: K, value: V) -> usize {
        self.indices.push(hash(&key));
        self.entries.push((key, value));
        self.entries.len() - 1
    }
}

impl<K: Eq + Hash, V> Index<&K> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K> Default for Set<K> {
    fn default() -> Self {
        Self { members: Vec::new(), indices: Indices::default() }
    }
}

impl<K: Eq + Hash> Set<K> {
    /// Returns whether the set grew.
    pub fn insert(&mut self, member: K) -> bool {
        let count = self.members.len();
        self.intern(member) == count
    }

    /// The member's place in [`Self::members`], where it is added if it is new.
    pub fn intern(&mut self, member: K) -> usize {
        if let Some(index) = self.position(&member) {
            return index;
        }
        self.indices.push(hash(&member));
        self.members.push(member);
        self.members.len() - 1
    }

    pub fn position<Q: Eq + Hash + ?Sized>(&self, member: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        self.indices.find(hash(member), &|index| self.members[index].borrow() == member)
    }

    pub fn contains<Q: Eq + Hash + ?Sized>(&self, member: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.position(member).is_some()
    }

    /// In the order in which they first came.
    pub fn members(&self) -> &[K] {
        &self.members
    }

    pub fn into_members(self) -> Vec<K> {
        self.members
    }
}

/// The indices of entries, chained by their hashes.
#[derive(Clone, Debug, Default)]
struct Indices {
    /// The newest index in each bucket. Their number is 0 or a power of two.
    buckets: Vec<u32>,
    /// For each index, its hash and the next index in its bucket.
    chains: Vec<(u32, u32)>,
}

const NONE: u32 = u32::MAX;

impl Indices {
    fn find(&self, hash: u32, is_wanted: &dyn Fn(usize) -> bool) -> Option<usize> {
        let mask = self.buckets.len().checked_sub(1)?;
        let mut index = self.buckets[hash as usize & mask];
        while index != NONE {
            let (own, next) = self.chains[index as usize];
            if own == hash && is_wanted(index as usize) {
                return Some(index as usize);
            }
            index = next;
        }
        None
    }

    fn push(&mut self, hash: u32) {
        let mut unlinked = self.chains.len();
        self.chains.push((hash, NONE));
        if self.chains.len() > self.buckets.len() {
            self.buckets = vec![NONE; 4 * self.buckets.len().max(4)];
            unlinked = 0;
        }
        while unlinked < self.chains.len() {
            let (mask, (hash, next)) = (self.buckets.len() - 1, &mut self.chains[unlinked]);
            *next = std::mem::replace(&mut self.buckets[*hash as usize & mask], unlinked as u32);
            unlinked += 1;
        }
    }
}

fn hash(key: &(impl Hash + ?Sized)) -> u32 {
    let mut hasher = Multiplier(0);
    key.hash(&mut hasher);
    (hasher.finish() >> 32) as u32
}

/// Fibonacci hashing, of which the high half is good. Keys are the generator's own numbers.
struct Multiplier(u64);

impl Hasher for Multiplier {
    /// A slice of numbers comes here as its bytes.
    fn write(&mut self, mut bytes: &[u8]) {
        while let &[a, b, c, d, e, f, g, h, ref rest @ ..] = bytes {
            self.write_u64(u64::from_le_bytes([a, b, c, d, e, f, g, h]));
            bytes = rest;
        }
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    fn write_u32(&mut self, number: u32) {
        self.write_u64(number.into());
    }

    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    fn write_u64(&mut self, number: u64) {
        self.0 = (self.0.rotate_left(26) ^ number).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::{Map, Set};

    #[test]
    fn agrees_with_the_standard_table_and_keeps_order() {
        let (mut ours, mut set, mut theirs) = (Map::default(), Set::default(), HashMap::new());
        let (mut order, mut seed) = (Vec::new(), 1_u64);
        for value in 0..5000 {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let key = (seed >> 58, format!("{}", seed >> 40 & 31));
            assert_eq!(ours.get(&key), theirs.get(&key));
            let is_new = theirs.insert(key.clone(), value).is_none();
            order.extend(is_new.then(|| key.clone()));
            assert_eq!(set.insert(key.clone()), is_new);
            ours.insert(key, value);
        }
        assert_eq!(set.members(), order);
        assert!(ours.entries().iter().map(|(key, _)| key).eq(&order));
    }
}
