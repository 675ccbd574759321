//! Numbers for sequences of words.
//!
//! Every look-up by value in this crate goes through this one table. A standard map would be
//! compiled anew for each type of key, in every user's build.

#[derive(Default)]
pub(super) struct Interner {
    keys: Vec<Vec<u64>>,
    /// An open-addressed table, at most half full. A slot is 0, or one more than a key's number.
    slots: Vec<u32>,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn get(&self, number: usize) -> &[u64] {
        &self.keys[number]
    }

    /// Keys are numbered from 0, in the order in which they are first seen.
    pub fn intern(&mut self, key: &[u64]) -> usize {
        if 2 * self.keys.len() >= self.slots.len() {
            self.slots = vec![0; (2 * self.slots.len()).max(8)];
            for number in 0..self.keys.len() {
                let slot = self.slot(&self.keys[number]);
                self.slots[slot] = number as u32 + 1;
            }
        }
        let slot = self.slot(key);
        if self.slots[slot] == 0 {
            self.keys.push(key.to_vec());
            self.slots[slot] = self.keys.len() as u32;
        }
        self.slots[slot] as usize - 1
    }

    /// The slot that holds `key`, or the empty one where it belongs.
    fn slot(&self, key: &[u64]) -> usize {
        let mut hash = key.len() as u64;
        for word in key {
            hash = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            hash ^= hash >> 32;
        }
        let mask = self.slots.len() - 1;
        let mut slot = (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while self.slots[slot] != 0 && self.get(self.slots[slot] as usize - 1) != key {
            slot = (slot + 1) & mask;
        }
        slot
    }
}
