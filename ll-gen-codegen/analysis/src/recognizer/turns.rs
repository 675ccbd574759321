//! The greedy turns that each step lies in.
//!
//! Factoring never moves the `Enter` or the `Leave` of a turn past a symbol. So the turns that are
//! open at a step are the same on every way there.

use ll_gen_grammar::index::IdVec;

use crate::program::{Mark, NonterminalId, Op, Program, Step, TurnId};

/// A turn, and the region around it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Region {
    pub(super) turn: TurnId,
    pub(super) outer: usize,
}

#[derive(Default)]
pub(super) struct Regions {
    /// They are numbered from 1, and 0 stands for none.
    pub(super) all: Vec<Region>,
    /// The innermost region of each step of the table, up to the last step that has one.
    pub(super) of_step: Vec<usize>,
}

impl Regions {
    /// Only functions that can reach a scan have any. In the others factoring has settled `greedy`.
    pub(super) fn new(program: &Program, step_numbers: &IdVec<NonterminalId, Vec<u32>>) -> Self {
        let (mut regions, mut waiting) = (Self::default(), Vec::new());
        for function in program.functions.iter() {
            if function.reaches_scan && !program.turns.is_empty() {
                waiting.push((function.body, 0));
            }
        }
        let mut is_seen = program.nonterminals.map(|_| false);
        while let Some((id, start)) = waiting.pop() {
            if std::mem::replace(&mut is_seen[id], true) {
                continue;
            }
            for (index, production) in program.nonterminals[id].productions.iter().enumerate() {
                let steps = Vec::from_iter(production.steps.iter().filter(|it| it.is_in_table()));
                let mut region = start;
                for (place, step) in steps.iter().enumerate() {
                    regions.note(step_numbers[id][index] as usize + place, region);
                    match step {
                        // One that is no tail has a frame, and what is below that tells its turn.
                        Step::Nonterminal(inner) => {
                            waiting
                                .push((*inner, if place + 1 == steps.len() { region } else { 0 }));
                        }
                        Step::Mark(Mark { op, .. }) => region = regions.after(op, region),
                        Step::Token { .. } | Step::Call(_) => {}
                    }
                }
            }
        }
        regions
    }

    fn note(&mut self, step: usize, region: usize) {
        if region != 0 {
            self.of_step.resize(self.of_step.len().max(step + 1), 0);
            self.of_step[step] = region;
        }
    }

    fn after(&mut self, op: &Op, region: usize) -> usize {
        let Some(turn) = op.turn() else { return region };
        if let Op::Leave(_) = op {
            return self.all[region - 1].outer;
        }
        let inner = Region { turn, outer: region };
        if !self.all.contains(&inner) {
            self.all.push(inner);
        }
        1 + self.all.iter().take_while(|&&it| it != inner).count()
    }
}
