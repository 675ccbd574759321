//! The shape of the nonterminals that one nonterminal leads to by the last steps of productions.

use std::collections::HashSet;

use ll_gen_analysis::program::{NonterminalId, Program};
use ll_gen_grammar::graph;

use super::flow::Flow;

/// The nonterminals from `start` up to the targets of a flow.
pub struct Region<'a> {
    program: &'a Program,
    flow: &'a Flow,
    start: NonterminalId,
    /// Each nonterminal before those that it leads to, loops aside. `start` is first.
    pub nonterminals: Vec<NonterminalId>,
}

impl<'a> Region<'a> {
    pub fn new(program: &'a Program, flow: &'a Flow, start: NonterminalId) -> Self {
        let mut region = Self { program, flow, start, nonterminals: Vec::new() };
        region.nonterminals =
            graph::postorder([start], |nonterminal| region.onward(nonterminal).rev().collect());
        region.nonterminals.reverse();
        region
    }

    /// Whether something leads back to the start, and no loop around takes care of that.
    pub fn is_cycle(&self) -> bool {
        !self.flow.ends_at(Some(self.start))
            && self.tails(&self.nonterminals).any(|tail| tail == Some(self.start))
    }

    /// The nonterminals that one production of the start leads to, short of the start itself.
    pub fn behind(&self, production: usize) -> Vec<NonterminalId> {
        let tail = self.program.nonterminals[self.start].productions[production].tail();
        self.reach(tail.filter(|&nonterminal| self.is_inside(nonterminal)), None)
    }

    /// Where one production of the start can come out: back at the start, or at a target.
    pub fn outcomes(&self, production: usize) -> HashSet<Option<NonterminalId>> {
        let (own, behind) = (
            self.program.nonterminals[self.start].productions[production].tail(),
            self.behind(production),
        );
        self.tails(&behind)
            .chain([own])
            .filter(|tail| tail.is_none_or(|nonterminal| !self.is_inside(nonterminal)))
            .collect()
    }

    /// The nonterminals that more than one production of the start leads to.
    pub fn shared(&self) -> HashSet<NonterminalId> {
        let mut seen = HashSet::new();
        let productions = 0..self.program.nonterminals[self.start].productions.len();
        productions
            .flat_map(|production| self.behind(production))
            .filter(|&nonterminal| !seen.insert(nonterminal))
            .collect()
    }

    /// The first shared nonterminal that is the only way into all that lies behind it, and the
    /// nonterminals before it.
    pub fn join(&self) -> Option<(NonterminalId, Vec<NonterminalId>)> {
        let (shared, meetings) = (self.shared(), self.meetings());
        meetings.into_iter().filter(|nonterminal| shared.contains(nonterminal)).find_map(|join| {
            let (before, behind) = (self.reach([self.start], Some(join)), self.reach([join], None));
            let returns =
                self.is_cycle() && self.tails(&behind).any(|tail| tail == Some(self.start));
            let earlier: HashSet<_> = before.iter().collect();
            (!returns && !behind.iter().any(|nonterminal| earlier.contains(nonterminal)))
                .then_some((join, before))
        })
    }

    /// The nonterminals with more than one way in, in order.
    pub fn meetings(&self) -> Vec<NonterminalId> {
        let mut seen = HashSet::from([self.start]);
        let inside = self
            .tails(&self.nonterminals)
            .flatten()
            .filter(|&nonterminal| !self.flow.ends_at(Some(nonterminal)));
        let again: HashSet<_> = inside.filter(|&nonterminal| !seen.insert(nonterminal)).collect();
        self.nonterminals
            .iter()
            .copied()
            .filter(|nonterminal| again.contains(nonterminal))
            .collect()
    }

    fn is_inside(&self, nonterminal: NonterminalId) -> bool {
        nonterminal != self.start && !self.flow.ends_at(Some(nonterminal))
    }

    fn onward(&self, nonterminal: NonterminalId) -> impl DoubleEndedIterator<Item = NonterminalId> {
        self.program.nonterminals[nonterminal]
            .productions
            .iter()
            .filter_map(|production| production.tail())
            .filter(|&next| self.is_inside(next))
    }

    fn reach(
        &self,
        roots: impl IntoIterator<Item = NonterminalId>,
        avoiding: Option<NonterminalId>,
    ) -> Vec<NonterminalId> {
        graph::reach(roots, |nonterminal| {
            self.onward(nonterminal).filter(|&next| Some(next) != avoiding).collect()
        })
    }

    fn tails(&self, nonterminals: &[NonterminalId]) -> impl Iterator<Item = Option<NonterminalId>> {
        nonterminals
            .iter()
            .flat_map(|&nonterminal| &self.program.nonterminals[nonterminal].productions)
            .map(|production| production.tail())
    }
}
