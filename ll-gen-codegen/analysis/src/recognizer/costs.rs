//! How many tokens each nonterminal takes at the least. Recovery leaves rules by the cheapest way.

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::IdVec;

use crate::program::{NonterminalId, Program, Step, Symbol};

/// `error` is dear, so that a way without it is the cheapest where there is one.
pub const ERROR: u64 = 1 << 12;
/// The shortest sentence can be exponential in the size of the grammar.
const LIMIT: u32 = 1 << 16;

/// A nonterminal is nullable just if its cost is 0.
pub fn of_nonterminals(program: &Program) -> IdVec<NonterminalId, u32> {
    let order = program.bottom_up();
    let mut costs = program.nonterminals.map(|_| LIMIT);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &nonterminal in &order {
            for production in &program.nonterminals[nonterminal].productions {
                let cost: u64 =
                    production.steps.iter().map(|step| of_step(program, &costs, step)).sum();
                if cost < costs[nonterminal].into() {
                    (costs[nonterminal], changed) = (cost as u32, true);
                }
            }
        }
    }
    costs
}

pub fn of_step(program: &Program, costs: &IdVec<NonterminalId, u32>, step: &Step) -> u64 {
    match program.symbol(step) {
        None => 0,
        Some(Symbol::Token(TokenId::ERROR)) => ERROR,
        Some(Symbol::Token(_)) => 1,
        Some(Symbol::Nonterminal(nonterminal)) => costs[nonterminal].into(),
    }
}
