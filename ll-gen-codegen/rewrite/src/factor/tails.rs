//! A *tail* is the nonterminal for what a configuration has still to do once it is the only one
//! left. Tails are named at once and filled in later, so that a pass needs no deep recursion.

use ll_gen_analysis::program::{NonterminalId, Origin, Production, Step};

use super::configuration::{Configuration, add_marks};
use super::continuation::Continuation;
use super::table::Table;
use super::workspace::Workspace;

#[derive(Default)]
pub struct Tails {
    by_continuation: Table<Option<NonterminalId>>,
    /// In the order in which they were named.
    all: Vec<(Continuation, NonterminalId)>,
    /// How many have been handed out to be filled in.
    filled: usize,
}

impl Tails {
    pub fn get(&mut self, rest: Continuation) -> Option<NonterminalId> {
        *self.by_continuation.at(rest.0)
    }

    pub fn name(
        &mut self,
        ws: &mut Workspace,
        rest: Continuation,
        origin: Origin,
    ) -> NonterminalId {
        if let Some(tail) = self.get(rest) {
            return tail;
        }
        let tail = ws.add(origin, Vec::new());
        *self.by_continuation.at(rest.0) = Some(tail);
        self.all.push((rest, tail));
        tail
    }

    /// A production that runs the configuration's pending marks and goes on to its tail.
    pub fn production(&mut self, ws: &mut Workspace, configuration: Configuration) -> Production {
        let Configuration { pending, rest, origin, unless, power, .. } = configuration;
        let mut steps = Vec::new();
        add_marks(&mut steps, pending);
        if rest != Continuation::END {
            steps.push(Step::Nonterminal(self.name(ws, rest, origin)));
        }
        Production { steps, origin, unless, power }
    }

    pub fn next_unfilled(&mut self) -> Option<(Continuation, NonterminalId)> {
        let next = *self.all.get(self.filled)?;
        self.filled += 1;
        Some(next)
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Forgets the tails that were named since there were `count`, because nothing uses them.
    pub fn truncate(&mut self, count: usize) {
        for &(rest, _) in &self.all[count..] {
            *self.by_continuation.at(rest.0) = None;
        }
        self.all.truncate(count);
    }
}
