//! How many tokens each part takes at the least. Recovery leaves rules by the cheapest way.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;

use crate::program::{PartId, Program, Step, Symbol};

/// `error` is dear, so that a way without it is the cheapest where there is one.
pub const ERROR: u64 = 1 << 12;
/// The shortest sentence can be exponential in the size of the grammar.
const LIMIT: u32 = 1 << 16;

/// A part is nullable just if its cost is 0.
pub fn of_parts(program: &Program) -> IdVec<PartId, u32> {
    let order = graph::postorder(program.parts.ids(), |part| {
        program.parts[part].steps().filter_map(|step| program.symbol(step)?.part()).collect()
    });
    let mut costs = program.parts.map(|_| LIMIT);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &part in &order {
            for arm in &program.parts[part].arms {
                let cost: u64 = arm.steps.iter().map(|step| of_step(program, &costs, step)).sum();
                if cost < costs[part].into() {
                    (costs[part], changed) = (cost as u32, true);
                }
            }
        }
    }
    costs
}

pub fn of_step(program: &Program, costs: &IdVec<PartId, u32>, step: &Step) -> u64 {
    match program.symbol(step) {
        None => 0,
        Some(Symbol::Token(TokenId::ERROR)) => ERROR,
        Some(Symbol::Token(_)) => 1,
        Some(Symbol::Part(part)) => costs[part].into(),
    }
}
