//! Where each nonterminal is used: the way up from a choice to an entry point.

use ll_gen_analysis::program::{NonterminalId, Production, Program, Step, Symbol};
use ll_gen_grammar::index::IdVec;

/// One step of one production.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    pub nonterminal: NonterminalId,
    pub production: &'a Production,
    pub step: usize,
}

impl<'a> Use<'a> {
    pub fn before(self) -> &'a [Step] {
        &self.production.steps[..self.step]
    }

    pub fn after(self) -> &'a [Step] {
        &self.production.steps[self.step + 1..]
    }

    fn is_right_operand(self) -> bool {
        self.production.steps[self.step].call().is_some_and(|call| call.min_power > 0)
    }
}

/// A use as a right operand is left out where its rule has other uses. An operand is followed either
/// by what can follow the whole expression, which the other uses cover, or by an operator, and
/// precedence has already settled who takes that.
pub fn uses(program: &Program) -> IdVec<NonterminalId, Vec<Use<'_>>> {
    let mut uses = program.nonterminals.map(|_| Vec::new());
    for nonterminal in program.reachable() {
        for production in &program.nonterminals[nonterminal].productions {
            for (step, written) in production.steps.iter().enumerate() {
                if let Some(Symbol::Nonterminal(used)) = program.symbol(written) {
                    uses[used].push(Use { nonterminal, production, step });
                }
            }
        }
    }
    for nonterminal in program.nonterminals.ids() {
        let is_entry =
            || program.entries.iter().any(|&entry| program.functions[entry].body == nonterminal);
        let operands = uses[nonterminal].iter().filter(|place| place.is_right_operand()).count();
        if operands > 0 && (operands < uses[nonterminal].len() || is_entry()) {
            uses[nonterminal].retain(|place| !place.is_right_operand());
        }
    }
    uses
}
