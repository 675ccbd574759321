//! Closes loops: configurations that come back to an earlier decision go on as they did then.
//!
//! ```text
//! s = (A => {1})* "x" | (A => {2})* "y";
//! ```
//!
//! Here each turn leaves more marks pending, so the configurations never come back quite the same.
//! Such a loop writes what it matches to a *log*. The configuration that is left in the end replays
//! its marks once for each record of the log.

use ll_gen_analysis::program::{Mark, NonterminalId, Op, Replay, ReplayId, Step, Var};
use ll_gen_grammar::TokenSet;
use ll_gen_grammar::map::Map;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::sparse::SparseMap;

use super::configuration::{Configuration, Failure, add_marks, copy_all};
use super::continuation::Continuation;
use super::pending;
use super::share::{self, Captures};
use super::uses::Starts;
use super::workspace::Workspace;
use crate::budget::STEP_COST;

/// The configurations at a decision, with their captures numbered in order of appearance.
type Key = Vec<(Continuation, Vec<Mark>, TokenSet, Starts)>;

/// The decisions that an attempt has made. A *decision* is a nonterminal that chooses between the
/// classes that are left after a shared prefix.
#[derive(Default)]
pub struct Decisions {
    /// In the order in which they were entered. `None` for one that was taken back.
    entered: Vec<Option<Known>>,
    indices: Map<Key, usize>,
    /// The decisions on the way here, outermost first.
    path: Vec<Ancestor>,
}

struct Known {
    nonterminal: NonterminalId,
    /// The captures that it reads, in the order of its key.
    captures: Vec<Var>,
}

struct Ancestor {
    nonterminal: NonterminalId,
    configurations: Vec<Configuration>,
    log: Option<Log>,
}

#[derive(Clone, Copy)]
pub struct Log {
    replay: ReplayId,
    var: Var,
}

/// How many decisions, and how many kinds of record in each log, there were on entering a decision.
pub struct Snapshot {
    entered: usize,
    records: Vec<(ReplayId, usize)>,
}

pub enum Revisit {
    New,
    /// The configurations have been here before, and the steps that go back there were added.
    Closed,
    /// They are back at the decision at this depth with more marks pending, and it has no log.
    NeedsLog(usize),
}

impl Decisions {
    pub fn depth(&self) -> usize {
        self.path.len()
    }

    pub fn enter(
        &mut self,
        ws: &mut Workspace,
        captures: &Captures,
        nonterminal: NonterminalId,
        live: &[Configuration],
        log: Option<Log>,
    ) -> Snapshot {
        let mut snapshot = Snapshot { entered: self.entered.len(), records: Vec::new() };
        for ancestor in &self.path {
            if let Some(Log { replay, .. }) = ancestor.log {
                snapshot.records.push((replay, ws.program.replays[replay].records.len()));
            }
        }
        let (key, captures) = key(ws, captures, live);
        self.indices.insert(key, self.entered.len());
        self.entered.push(Some(Known { nonterminal, captures }));
        self.path.push(Ancestor { nonterminal, configurations: copy_all(live, ws.budget), log });
        snapshot
    }

    pub fn leave(&mut self) {
        self.path.pop();
    }

    pub fn restore(&mut self, ws: &mut Workspace, snapshot: Snapshot) {
        ws.budget.charge((self.entered.len() - snapshot.entered) / 4);
        for known in &mut self.entered[snapshot.entered..] {
            *known = None;
        }
        for (replay, count) in snapshot.records {
            let Replay { records, readers, .. } = &mut ws.program.replays[replay];
            records.truncate(count);
            for reader in readers {
                reader.truncate(count);
            }
        }
    }

    pub fn revisit(
        &self,
        ws: &mut Workspace,
        captures: &mut Captures,
        live: &mut [Configuration],
        steps: &mut Vec<Step>,
    ) -> Result<Revisit, Failure> {
        let (key, held) = key(ws, captures, live);
        if let Some(&index) = self.indices.get(&key)
            && let Some(known) = &self.entered[index]
        {
            // A capture can be both a source and a target, so values go through spare variables.
            let mut second_moves = Vec::new();
            for (&from, &to) in held.iter().zip(&known.captures) {
                if from != to {
                    let spare = ws.program.fresh();
                    steps.push(Step::Mark(Mark::moving(from, spare)));
                    second_moves.push(Mark::moving(spare, to));
                }
            }
            add_marks(steps, second_moves);
            steps.push(Step::Nonterminal(known.nonterminal));
            return Ok(Revisit::Closed);
        }
        ws.budget.charge(self.path.len() / 8);
        for depth in (0..self.path.len()).rev() {
            let ancestor = &self.path[depth];
            if !is_same_place(live, &ancestor.configurations) {
                continue;
            }
            let (mut extends, mut descends, mut has_grown) = (true, true, false);
            for (index, then) in ancestor.configurations.iter().enumerate() {
                let now = &live[index];
                ws.budget.charge(1 + then.pending.len() / 4);
                extends &= now.pending.starts_with(&then.pending);
                descends &= now.lineage[depth] == index;
                has_grown |= now.pending.len() > then.pending.len();
            }
            match ancestor.log {
                Some(log) if extends => {
                    end_turn(ws, captures, ancestor, log, live, steps)?;
                    return Ok(Revisit::Closed);
                }
                None if descends && has_grown => return Ok(Revisit::NeedsLog(depth)),
                _ => {}
            }
        }
        Ok(Revisit::New)
    }
}

fn is_same_place(now: &[Configuration], then: &[Configuration]) -> bool {
    now.len() == then.len()
        && now
            .iter()
            .zip(then)
            .all(|(a, b)| a.rest == b.rest && a.unless == b.unless && a.starts == b.starts)
}

/// Makes a log, and has each configuration replay it after the marks that it has now.
pub fn start_log(
    ws: &mut Workspace,
    captures: &mut Captures,
    live: &mut [Configuration],
    steps: &mut Vec<Step>,
) -> Log {
    add_marks(steps, share::note_positions(ws, captures, live));
    ws.budget.charge(2 * live.len());
    let replay = Replay { readers: vec![Vec::new(); live.len()], ..Replay::default() };
    let log = Log { replay: ws.program.replays.push(replay), var: captures.fresh(ws) };
    steps.push(Step::mark(Op::NewLog(log.replay), [], log.var));
    for (index, configuration) in live.iter_mut().enumerate() {
        configuration.pending.push(Mark::new(Op::Replay(log.replay, index), [log.var], None));
    }
    log
}

/// Writes a record for the marks that were passed since `head`, and goes back there.
fn end_turn(
    ws: &mut Workspace,
    captures: &mut Captures,
    head: &Ancestor,
    log: Log,
    live: &mut [Configuration],
    steps: &mut Vec<Step>,
) -> Result<(), Failure> {
    add_marks(steps, share::note_positions(ws, captures, live));
    let (mut turns, mut saved) = (Vec::new(), Vec::new());
    for (now, then) in live.iter().zip(&head.configurations) {
        let turn = &now.pending[then.pending.len()..];
        if let Err(reason) = pending::can_wait_for_rule(ws.input.grammar, turn) {
            return Err(ws.failure(&live[0], &live[1], reason));
        }
        for mark in turn {
            for &var in &mark.inputs {
                if captures.contains(var) {
                    saved.push(var);
                }
            }
        }
        ws.budget.charge(STEP_COST * turn.len());
        turns.push(turn.to_vec());
    }
    saved.order();
    saved.dedup();
    let Replay { records, readers, .. } = &mut ws.program.replays[log.replay];
    let mut inputs = vec![log.var];
    inputs.extend_from_slice(&saved);
    steps.push(Step::mark(Op::Record(log.replay, records.len()), inputs, None));
    steps.push(Step::Nonterminal(head.nonterminal));
    records.push(saved);
    for (index, turn) in turns.into_iter().enumerate() {
        readers[index].push(turn);
    }
    Ok(())
}

/// The key of `live`, and the captures that it has numbered.
fn key(ws: &mut Workspace, captures: &Captures, live: &[Configuration]) -> (Key, Vec<Var>) {
    let (mut key, mut numbered, mut numbers) = (Vec::new(), Vec::new(), SparseMap::default());
    for configuration in live {
        // The marks are copied, renamed and hashed.
        ws.budget.charge(3 * configuration.cost());
        let mut pending = configuration.pending.clone();
        for mark in &mut pending {
            mark.rename(|var| {
                if !captures.may_rename(var) {
                    return var;
                }
                numbers.get(&var).copied().unwrap_or_else(|| {
                    // Counting down from the top keeps the numbers apart from real variables.
                    let number = Var(u32::MAX - numbered.len() as u32);
                    numbers.insert(var, number);
                    numbered.push(var);
                    number
                })
            });
        }
        key.push((
            configuration.rest,
            pending,
            configuration.unless.clone(),
            configuration.starts.clone(),
        ));
    }
    (key, numbered)
}
