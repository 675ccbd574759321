//! Seeded random numbers, the same on every machine.

/// Knuth's 64-bit linear congruential generator, of which only the high half is used.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    /// A number from 0 up to `bound`; 0 if that is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: impl IntoIterator<Item = T>) -> Option<T> {
        let choices = Vec::from_iter(choices);
        choices.get(self.below(choices.len())).copied()
    }

    /// One of the choices with the least key.
    pub fn least<T: Copy, K: Ord>(&mut self, choices: &[T], key: impl Fn(T) -> K) -> Option<T> {
        let keys: Vec<K> = choices.iter().map(|&choice| key(choice)).collect();
        let least = keys.iter().min()?;
        self.pick(choices.iter().zip(&keys).filter(|&(_, key)| key == least).map(|(&it, _)| it))
    }
}
