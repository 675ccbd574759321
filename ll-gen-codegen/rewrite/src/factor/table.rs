//! Vectors that grow on demand, for ids that factoring hands out as it goes.

/// A value for each index, which is the default until it is set.
#[derive(Default)]
pub struct Table<T>(Vec<T>);

impl<T: Default> Table<T> {
    pub fn at(&mut self, index: u32) -> &mut T {
        while self.0.len() <= index as usize {
            self.0.push(T::default());
        }
        &mut self.0[index as usize]
    }
}
