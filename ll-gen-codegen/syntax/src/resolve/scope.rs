//! The bindings that code at some point of a rule can see.

use ll_gen_grammar::map::Map;
use ll_gen_grammar::{BindingId, Loc};

#[derive(Default)]
pub struct Scope {
    /// The open sequences, innermost last. A rule's parameters are the outermost one.
    sequences: Vec<Map<String, (BindingId, Loc)>>,
}

impl Scope {
    pub fn open(&mut self) {
        self.sequences.push(Map::default());
    }

    pub fn close(&mut self) {
        self.sequences.pop();
    }

    /// Returns where the same sequence bound the name before. One of an outer sequence is only
    /// shadowed, as by a `let` in an inner block.
    pub fn bind(&mut self, name: &str, binding: BindingId, loc: Loc) -> Option<Loc> {
        let (sequence, name) = (self.sequences.last_mut()?, name.to_owned());
        let earlier = sequence.get(&name).map(|&(_, earlier)| earlier);
        sequence.insert(name, (binding, loc));
        earlier
    }

    pub fn find(&self, name: &str) -> Option<BindingId> {
        let name = name.to_owned();
        self.sequences.iter().rev().find_map(|sequence| Some(sequence.get(&name)?.0))
    }
}
