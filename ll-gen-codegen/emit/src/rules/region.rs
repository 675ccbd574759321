//! The shape of the parts that one part leads to by the last steps of arms.

use std::collections::HashSet;

use ll_gen_analysis::program::{PartId, Program};
use ll_gen_grammar::graph;

use super::flow::Flow;

/// The parts from `start` up to the targets of a flow.
pub struct Region<'a> {
    program: &'a Program,
    flow: &'a Flow,
    start: PartId,
    /// Each part before those that it leads to, loops aside. `start` is first.
    pub parts: Vec<PartId>,
}

impl<'a> Region<'a> {
    pub fn new(program: &'a Program, flow: &'a Flow, start: PartId) -> Self {
        let mut region = Self { program, flow, start, parts: Vec::new() };
        region.parts = graph::postorder([start], |part| region.onward(part).rev().collect());
        region.parts.reverse();
        region
    }

    /// Whether something leads back to the start, and no loop around takes care of that.
    pub fn is_cycle(&self) -> bool {
        !self.flow.ends_at(Some(self.start))
            && self.tails(&self.parts).any(|tail| tail == Some(self.start))
    }

    /// The parts that one arm of the start leads to, short of the start itself.
    pub fn behind(&self, arm: usize) -> Vec<PartId> {
        let tail = self.program.parts[self.start].arms[arm].tail();
        self.reach(tail.filter(|&part| self.is_inside(part)), None)
    }

    /// Where one arm of the start can come out: back at the start, or at a target.
    pub fn outcomes(&self, arm: usize) -> HashSet<Option<PartId>> {
        let (own, behind) = (self.program.parts[self.start].arms[arm].tail(), self.behind(arm));
        self.tails(&behind)
            .chain([own])
            .filter(|tail| tail.is_none_or(|part| !self.is_inside(part)))
            .collect()
    }

    /// The parts that more than one arm of the start leads to.
    pub fn shared(&self) -> HashSet<PartId> {
        let mut seen = HashSet::new();
        let arms = 0..self.program.parts[self.start].arms.len();
        arms.flat_map(|arm| self.behind(arm)).filter(|&part| !seen.insert(part)).collect()
    }

    /// The first shared part that is the only way into all that lies behind it, and the parts
    /// before it.
    pub fn join(&self) -> Option<(PartId, Vec<PartId>)> {
        let (shared, meetings) = (self.shared(), self.meetings());
        meetings.into_iter().filter(|part| shared.contains(part)).find_map(|join| {
            let (before, behind) = (self.reach([self.start], Some(join)), self.reach([join], None));
            let returns =
                self.is_cycle() && self.tails(&behind).any(|tail| tail == Some(self.start));
            let earlier: HashSet<_> = before.iter().collect();
            (!returns && !behind.iter().any(|part| earlier.contains(part)))
                .then_some((join, before))
        })
    }

    /// The parts with more than one way in, in order.
    pub fn meetings(&self) -> Vec<PartId> {
        let mut seen = HashSet::from([self.start]);
        let inside =
            self.tails(&self.parts).flatten().filter(|&part| !self.flow.ends_at(Some(part)));
        let again: HashSet<_> = inside.filter(|&part| !seen.insert(part)).collect();
        self.parts.iter().copied().filter(|part| again.contains(part)).collect()
    }

    fn is_inside(&self, part: PartId) -> bool {
        part != self.start && !self.flow.ends_at(Some(part))
    }

    fn onward(&self, part: PartId) -> impl DoubleEndedIterator<Item = PartId> {
        self.program.parts[part]
            .arms
            .iter()
            .filter_map(|arm| arm.tail())
            .filter(|&next| self.is_inside(next))
    }

    fn reach(
        &self,
        roots: impl IntoIterator<Item = PartId>,
        avoiding: Option<PartId>,
    ) -> Vec<PartId> {
        graph::reach(roots, |part| {
            self.onward(part).filter(|&next| Some(next) != avoiding).collect()
        })
    }

    fn tails(&self, parts: &[PartId]) -> impl Iterator<Item = Option<PartId>> {
        parts.iter().flat_map(|&part| &self.program.parts[part].arms).map(|arm| arm.tail())
    }
}
