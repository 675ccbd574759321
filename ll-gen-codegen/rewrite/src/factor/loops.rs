//! Closes loops: threads that come back to where they have been go on as they did then.
//!
//! ```text
//! s = (A => {1})* "x" | (A => {2})* "y";
//! ```
//!
//! Here each turn leaves more marks pending, so the threads never stand quite where they did. Such
//! a loop writes what it matches to a log, and the thread that wins replays its marks from that.

use std::collections::HashMap;

use ll_gen_analysis::program::{Mark, NonterminalId, Op, Replay, ReplayId, Step, Var};
use ll_gen_grammar::TokenSet;
use ll_gen_grammar::order::Order;

use super::Thread;
use super::attempt::{Attempt, Stop};
use super::rest::RestId;
use super::share;

/// Where threads stand, with their captures numbered in order of appearance.
type Key = Vec<(RestId, Vec<Mark>, TokenSet)>;

#[derive(Default)]
pub struct Visited {
    /// Each decision so far, with the captures that it expects.
    decisions: HashMap<Key, (NonterminalId, Vec<Var>)>,
    order: Vec<Key>,
    /// The decisions on the way here.
    path: Vec<Decision>,
}

struct Decision {
    nonterminal: NonterminalId,
    threads: Vec<Thread>,
    log: Option<Log>,
}

#[derive(Clone, Copy)]
pub struct Log {
    replay: ReplayId,
    var: Var,
}

/// How much had been recorded on arriving at a decision.
pub struct Snapshot {
    decisions: usize,
    records: Vec<(ReplayId, usize)>,
}

impl Visited {
    pub fn depth(&self) -> usize {
        self.path.len()
    }

    pub fn leave(&mut self) {
        self.path.pop();
    }
}

impl Attempt<'_, '_> {
    pub(super) fn arrive(
        &mut self,
        nonterminal: NonterminalId,
        threads: &[Thread],
        log: Option<Log>,
    ) -> Snapshot {
        let logs = self.visited.path.iter().filter_map(|decision| decision.log);
        let records =
            logs.map(|log| (log.replay, self.factorer.program.replays[log.replay].records.len()));
        let snapshot = Snapshot { decisions: self.visited.order.len(), records: records.collect() };
        let (key, captures) = self.key(threads);
        self.visited.order.push(key.clone());
        self.visited.decisions.insert(key, (nonterminal, captures));
        self.visited.path.push(Decision { nonterminal, threads: threads.to_vec(), log });
        snapshot
    }

    pub(super) fn restore(&mut self, snapshot: Snapshot) {
        for key in self.visited.order.drain(snapshot.decisions..) {
            self.visited.decisions.remove(&key);
        }
        for (replay, count) in snapshot.records {
            let Replay { records, scripts, .. } = &mut self.factorer.program.replays[replay];
            records.truncate(count);
            scripts.iter_mut().for_each(|script| script.truncate(count));
        }
    }

    /// If `threads` have been here before, adds the steps that go back there and returns true.
    pub(super) fn revisit(
        &mut self,
        threads: &mut [Thread],
        steps: &mut Vec<Step>,
    ) -> Result<bool, Stop> {
        let (key, captures) = self.key(threads);
        if let Some((nonterminal, expected)) = self.visited.decisions.get(&key) {
            // Through spare variables, since a capture can be both a source and a target.
            let pairs = captures.iter().zip(expected).filter(|(from, to)| from != to);
            let moves: Vec<_> =
                pairs.map(|(&from, &to)| (from, self.factorer.program.fresh(), to)).collect();
            steps.extend(
                moves.iter().map(|&(from, spare, _)| Step::Mark(Mark::moving(from, spare))),
            );
            steps.extend(moves.iter().map(|&(_, spare, to)| Step::Mark(Mark::moving(spare, to))));
            steps.push(Step::Nonterminal(*nonterminal));
            return Ok(true);
        }
        for (depth, decision) in self.visited.path.iter().enumerate().rev() {
            let pairs = || threads.iter().zip(&decision.threads);
            let same_place = |(now, then): (&Thread, &Thread)| {
                now.rest == then.rest && now.unless == then.unless
            };
            if threads.len() != decision.threads.len() || !pairs().all(same_place) {
                continue;
            }
            if let Some(log) = decision.log {
                if pairs().all(|(now, then)| now.pending.starts_with(&then.pending)) {
                    return self.record(depth, log, threads, steps).map(|()| true);
                }
            } else if threads
                .iter()
                .enumerate()
                .all(|(index, thread)| thread.lineage[depth] == index)
                && pairs().any(|(now, then)| now.pending.len() > then.pending.len())
            {
                return Err(Stop::NeedsLog(depth));
            }
        }
        Ok(false)
    }

    /// Makes a log, and has each thread replay it after the marks that it has now.
    pub(super) fn start_log(&mut self, threads: &mut [Thread], steps: &mut Vec<Step>) -> Log {
        steps.extend(self.note_positions(threads).into_iter().map(Step::Mark));
        let replay = Replay { scripts: vec![Vec::new(); threads.len()], ..Replay::default() };
        let log = Log { replay: self.factorer.program.replays.push(replay), var: self.capture() };
        steps.push(Step::mark(Op::NewLog(log.replay), [], log.var));
        for (index, thread) in threads.iter_mut().enumerate() {
            thread.pending.push(Mark::new(Op::Replay(log.replay, index), [log.var], None));
        }
        log
    }

    /// Ends one turn of the loop through the decision at `depth`.
    fn record(
        &mut self,
        depth: usize,
        log: Log,
        threads: &mut [Thread],
        steps: &mut Vec<Step>,
    ) -> Result<(), Stop> {
        steps.extend(self.note_positions(threads).into_iter().map(Step::Mark));
        let decision = &self.visited.path[depth];
        let turns: Vec<&[Mark]> = threads
            .iter()
            .zip(&decision.threads)
            .map(|(now, then)| &now.pending[then.pending.len()..])
            .collect();
        let waits =
            turns.iter().try_for_each(|marks| share::can_wait(self.factorer.grammar, marks));
        waits.map_err(|reason| self.stuck(&threads[0], &threads[1], reason))?;
        let read = turns.iter().copied().flatten().flat_map(|mark| &mark.inputs);
        let mut saved: Vec<Var> = read.copied().filter(|var| self.captures.contains(var)).collect();
        saved.order();
        saved.dedup();
        let Replay { records, scripts, .. } = &mut self.factorer.program.replays[log.replay];
        let inputs: Vec<Var> = std::iter::once(log.var).chain(saved.iter().copied()).collect();
        steps.extend([
            Step::mark(Op::Record(log.replay, records.len()), inputs, None),
            Step::Nonterminal(decision.nonterminal),
        ]);
        records.push(saved);
        scripts.iter_mut().zip(turns).for_each(|(script, marks)| script.push(marks.to_vec()));
        Ok(())
    }

    fn key(&self, threads: &[Thread]) -> (Key, Vec<Var>) {
        let mut captures = Vec::new();
        let mut number = |var: Var| {
            if !self.captures.contains(&var) || self.pinned.contains(&var) {
                return var;
            }
            let index = captures.iter().position(|&known| known == var).unwrap_or_else(|| {
                captures.push(var);
                captures.len() - 1
            });
            Var(u32::MAX - index as u32)
        };
        let mut key: Key = threads
            .iter()
            .map(|thread| (thread.rest, thread.pending.clone(), thread.unless.clone()))
            .collect();
        key.iter_mut()
            .flat_map(|(_, pending, _)| pending)
            .for_each(|mark| mark.rename(&mut number));
        (key, captures)
    }
}
