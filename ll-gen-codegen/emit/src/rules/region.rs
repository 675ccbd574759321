//! The shape of the nonterminals that one nonterminal leads to by the last steps of productions.

use ll_gen_analysis::program::{NonterminalId, Program};
use ll_gen_grammar::graph;
use ll_gen_grammar::map::Map;
use ll_gen_grammar::sparse::SparseSet;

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
        region.nonterminals = graph::postorder([start], |nonterminal| {
            let mut onward = region.onward(nonterminal, None);
            onward.reverse();
            onward
        });
        region.nonterminals.reverse();
        region
    }

    /// Whether something leads back to the start, and no loop around takes care of that.
    pub fn is_cycle(&self) -> bool {
        !self.flow.ends_at(Some(self.start))
            && self.tails(&self.nonterminals).contains(&Some(self.start))
    }

    /// The nonterminals that one production of the start leads to, short of the start itself.
    pub fn behind(&self, production: usize) -> Vec<NonterminalId> {
        let tail = self.program.nonterminals[self.start].productions[production].tail();
        match tail {
            Some(tail) if self.is_inside(tail) => self.reach(tail, None),
            _ => Vec::new(),
        }
    }

    /// Where one production of the start can come out: back at the start, or at a target.
    pub fn outcomes(&self, production: usize) -> Vec<Option<NonterminalId>> {
        let mut outcomes = self.tails(&self.behind(production));
        outcomes.push(self.program.nonterminals[self.start].productions[production].tail());
        outcomes.retain(|tail| tail.is_none_or(|nonterminal| !self.is_inside(nonterminal)));
        outcomes
    }

    /// The nonterminals that more than one production of the start leads to.
    pub fn shared(&self) -> SparseSet<NonterminalId> {
        let (mut seen, mut shared) = (SparseSet::new(), SparseSet::new());
        for production in &self.program.nonterminals[self.start].productions {
            graph::reach(production.tail().filter(|&tail| self.is_inside(tail)), |nonterminal| {
                // All that lies behind a shared nonterminal is shared, and has been marked.
                let is_news = seen.insert(nonterminal) || shared.insert(nonterminal);
                if is_news { self.onward(nonterminal, None) } else { Vec::new() }
            });
        }
        shared
    }

    /// The first shared nonterminal that is the only way into all that lies behind it, and the
    /// nonterminals before it.
    pub fn join(&self) -> Option<(NonterminalId, Vec<NonterminalId>)> {
        let (shared, places) = (self.shared(), self.places());
        for join in self.meetings() {
            if !shared.contains(&join) || self.is_bypassed(join, &places) {
                continue;
            }
            let (before, behind) = (self.reach(self.start, Some(join)), self.reach(join, None));
            let returns = self.is_cycle() && self.tails(&behind).contains(&Some(self.start));
            let mut earlier = SparseSet::new();
            earlier.add(&before);
            if !returns && !behind.iter().any(|nonterminal| earlier.contains(nonterminal)) {
                return Some((join, before));
            }
        }
        None
    }

    /// The nonterminals with more than one way in, in order.
    pub fn meetings(&self) -> Vec<NonterminalId> {
        let (mut seen, mut again) = (SparseSet::new(), SparseSet::new());
        seen.insert(self.start);
        for tail in self.tails(&self.nonterminals) {
            if let Some(nonterminal) = tail
                && !self.flow.ends_at(tail)
                && !seen.insert(nonterminal)
            {
                again.insert(nonterminal);
            }
        }
        let mut meetings = self.nonterminals.clone();
        meetings.retain(|nonterminal| again.contains(nonterminal));
        meetings
    }

    /// For each nonterminal, its index and that of the first one that leads to it.
    fn places(&self) -> Map<NonterminalId, (usize, usize)> {
        let mut places = Map::default();
        for (index, &nonterminal) in self.nonterminals.iter().enumerate() {
            places.get_or_insert(nonterminal, (index, index)).0 = index;
            for next in self.onward(nonterminal, None) {
                places.get_or_insert(next, (index, index));
            }
        }
        places
    }

    /// Whether a nonterminal before `join` leads to one behind it. The search stops at the first,
    /// so that most meetings are ruled out without a walk over the whole region.
    fn is_bypassed(
        &self,
        join: NonterminalId,
        places: &Map<NonterminalId, (usize, usize)>,
    ) -> bool {
        let mut found = false;
        graph::reach([join], |nonterminal| {
            found |= nonterminal != join && places[&nonterminal].1 < places[&join].0;
            if found { Vec::new() } else { self.onward(nonterminal, None) }
        });
        found
    }

    fn is_inside(&self, nonterminal: NonterminalId) -> bool {
        nonterminal != self.start && !self.flow.ends_at(Some(nonterminal))
    }

    fn onward(
        &self,
        nonterminal: NonterminalId,
        avoiding: Option<NonterminalId>,
    ) -> Vec<NonterminalId> {
        let mut onward = Vec::new();
        for tail in self.tails(&[nonterminal]) {
            if let Some(next) = tail
                && tail != avoiding
                && self.is_inside(next)
            {
                onward.push(next);
            }
        }
        onward
    }

    fn reach(&self, root: NonterminalId, avoiding: Option<NonterminalId>) -> Vec<NonterminalId> {
        graph::reach([root], |nonterminal| self.onward(nonterminal, avoiding))
    }

    fn tails(&self, nonterminals: &[NonterminalId]) -> Vec<Option<NonterminalId>> {
        let mut tails = Vec::new();
        for &nonterminal in nonterminals {
            for production in &self.program.nonterminals[nonterminal].productions {
                tails.push(production.tail());
            }
        }
        tails
    }
}
