//! The bindings that code at some point of a rule can see.

use ll_gen_grammar::{BindingId, Loc};

use super::name_table::NameTable;

#[derive(Default)]
pub struct Scope {
    /// The open sequences, innermost last. A rule's parameters are the outermost one.
    sequences: Vec<NameTable<(BindingId, Loc)>>,
}

impl Scope {
    pub fn open(&mut self) {
        self.sequences.push(NameTable::new());
    }

    pub fn close(&mut self) {
        self.sequences.pop();
    }

    /// Returns where the same sequence bound the name before. One of an outer sequence is only
    /// shadowed, as by a `let` in an inner block.
    pub fn bind(&mut self, name: &str, binding: BindingId, loc: Loc) -> Option<Loc> {
        let (_, earlier) = self.sequences.last_mut()?.insert(name, (binding, loc))?;
        Some(earlier)
    }

    pub fn find(&self, name: &str) -> Option<BindingId> {
        self.sequences.iter().rev().find_map(|sequence| Some(sequence.get(name)?.0))
    }
}
