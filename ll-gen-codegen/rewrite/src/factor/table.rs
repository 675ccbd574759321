//! Small maps, for keys that are numbers.

use ll_gen_analysis::program::Var;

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

/// A value for a few of the program's many variables, in the order of the variables.
pub struct VarMap<T>(Vec<(Var, T)>);

impl<T> Default for VarMap<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> VarMap<T> {
    pub fn get(&self, var: Var) -> Option<T> {
        Some(self.0[self.find(var).ok()?].1)
    }

    pub fn set(&mut self, var: Var, value: T) {
        match self.find(var) {
            Ok(index) => self.0[index].1 = value,
            Err(index) => self.0.insert(index, (var, value)),
        }
    }

    pub fn remove_after(&mut self, last: Var) {
        let (Ok(count) | Err(count)) = self.find(Var(last.0 + 1));
        self.0.truncate(count);
    }

    fn find(&self, var: Var) -> Result<usize, usize> {
        self.0.binary_search_by(|entry| entry.0.0.cmp(&var.0))
    }
}
