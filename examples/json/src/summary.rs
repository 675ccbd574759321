//! Counts what a value holds.

use std::fmt;

use crate::Value;

/// How many values of each type there are. The names of members are not counted as strings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub objects: usize,
    pub arrays: usize,
    pub strings: usize,
    pub numbers: usize,
    pub booleans: usize,
    pub nulls: usize,
    /// The most arrays and objects that are open at once.
    pub depth: usize,
}

impl Summary {
    pub fn of(value: &Value<'_>) -> Self {
        let mut summary = Self::default();
        summary.add(value, 0);
        summary
    }

    fn add(&mut self, value: &Value<'_>, depth: usize) {
        match value {
            Value::Null => self.nulls += 1,
            Value::Bool(_) => self.booleans += 1,
            Value::Number(_) => self.numbers += 1,
            Value::String(_) => self.strings += 1,
            Value::Array(items) => {
                self.arrays += 1;
                self.add_all(items.iter(), depth + 1);
            }
            Value::Object(members) => {
                self.objects += 1;
                self.add_all(members.iter().map(|(_, value)| value), depth + 1);
            }
        }
    }

    fn add_all<'a>(&mut self, values: impl Iterator<Item = &'a Value<'a>>, depth: usize) {
        self.depth = self.depth.max(depth);
        for value in values {
            self.add(value, depth);
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (count, noun) in [
            (self.objects, "object"),
            (self.arrays, "array"),
            (self.strings, "string"),
            (self.numbers, "number"),
            (self.booleans, "boolean"),
            (self.nulls, "null"),
        ] {
            write!(f, "{count} {noun}{}, ", if count == 1 { "" } else { "s" })?;
        }
        write!(f, "depth {}", self.depth)
    }
}
