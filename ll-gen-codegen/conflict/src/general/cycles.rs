//! The cycles of the grammar as written that rewriting turns into loops. What is declared on one
//! rule of such a cycle bears on all of them.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{NonterminalId, Production, Program, Symbol};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    First,
    Last,
}

/// The groups of nonterminals that reach one another at one edge of their productions.
pub struct Cycles {
    pub all: Vec<Vec<NonterminalId>>,
    of: IdVec<NonterminalId, Option<usize>>,
}

impl Cycles {
    /// Only the cycles that have a `wanted` member are kept.
    pub fn new(
        program: &Program,
        sets: &Sets,
        edge: Edge,
        wanted: &dyn Fn(NonterminalId) -> bool,
    ) -> Self {
        let mut roots = Vec::from_iter(program.nonterminals.ids());
        roots.retain(|&id| wanted(id));
        let mut all = graph::cycles(roots, |id| {
            let mut found = Vec::new();
            for production in &program.nonterminals[id].productions {
                found.append(&mut corners(program, sets, production, edge));
            }
            found
        });
        all.retain(|cycle| cycle.iter().any(|&member| wanted(member)));
        let mut of = program.nonterminals.map(|_| None);
        for (index, cycle) in all.iter().enumerate() {
            for &member in cycle {
                of[member] = Some(index);
            }
        }
        Self { all, of }
    }

    /// The cycle of `id`; empty if it is in none.
    pub fn members(&self, id: NonterminalId) -> &[NonterminalId] {
        self.of[id].map_or(&[], |index| &self.all[index])
    }

    pub fn joins(&self, id: NonterminalId, other: Symbol) -> bool {
        self.of[id].is_some() && other.nonterminal().is_some_and(|it| self.of[it] == self.of[id])
    }
}

/// The nonterminals that can stand at one edge of a production.
pub fn corners(
    program: &Program,
    sets: &Sets,
    production: &Production,
    edge: Edge,
) -> Vec<NonterminalId> {
    let (mut symbols, mut corners) = (program.symbols(&production.steps), Vec::new());
    while let Some(symbol) = if edge == Edge::First { symbols.next() } else { symbols.next_back() }
    {
        corners.extend(symbol.nonterminal());
        if !sets.is_nullable(symbol) {
            break;
        }
    }
    corners
}
