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

    /// Its minimum binding power, and whether it is the right operand of its own rule's operator.
    fn bound(self) -> (u16, bool) {
        let call = self.production.steps[self.step].call();
        call.map_or((0, false), |call| (call.min_power, call.is_operand))
    }
}

/// A use as a right operand is left out where its rule has other uses. An operand is followed either
/// by what can follow the whole expression, which the other uses cover, or by an operator, and
/// precedence has already settled who takes that. It has not under `#[above]`, nor for an operand of
/// another instance. Of such uses the loosest stay, which can take any operator that the others can.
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
        let (mut bounded, mut loosest) = (0, u16::MAX);
        for place in &uses[nonterminal] {
            let (min_power @ 1.., is_operand) = place.bound() else { continue };
            bounded += 1;
            if !is_operand {
                loosest = loosest.min(min_power);
            }
        }
        if bounded > 0 && (bounded < uses[nonterminal].len() || is_entry()) {
            uses[nonterminal]
                .retain(|place| place.bound().0 == 0 || place.bound() == (loosest, false));
        }
    }
    uses
}
