//! Where each part is used: the way up from a choice to an entry point.

use ll_gen_analysis::program::{Arm, PartId, Program, Step, Symbol};
use ll_gen_grammar::index::IdVec;

/// One step of one arm.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    pub part: PartId,
    pub arm: &'a Arm,
    pub step: usize,
}

impl<'a> Use<'a> {
    pub fn before(self) -> &'a [Step] {
        &self.arm.steps[..self.step]
    }

    pub fn after(self) -> &'a [Step] {
        &self.arm.steps[self.step + 1..]
    }

    fn is_right_operand(self) -> bool {
        self.arm.steps[self.step].call().is_some_and(|call| call.floor > 0)
    }
}

/// A right operand is left out where its rule has other uses. What precedence lets follow it can
/// follow the whole expression too, and the rest would give examples that precedence has settled.
pub fn uses(program: &Program) -> IdVec<PartId, Vec<Use<'_>>> {
    let mut uses = program.parts.map(|_| Vec::new());
    for part in program.reachable() {
        for arm in &program.parts[part].arms {
            for (step, written) in arm.steps.iter().enumerate() {
                if let Some(Symbol::Part(used)) = program.symbol(written) {
                    uses[used].push(Use { part, arm, step });
                }
            }
        }
    }
    for part in program.parts.ids() {
        let is_entry =
            || program.entries.iter().any(|&entry| program.functions[entry].body == part);
        let operands = uses[part].iter().filter(|place| place.is_right_operand()).count();
        if operands > 0 && (operands < uses[part].len() || is_entry()) {
            uses[part].retain(|place| !place.is_right_operand());
        }
    }
    uses
}
