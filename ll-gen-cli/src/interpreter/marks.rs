//! Builds the tree as written from a derivation in a rewritten grammar, by running the marks of
//! its productions as a generated parser would. It keeps its own stack, so no input is too deep.
//!
//! `emit` gives the same marks their meaning as Rust. Logs, replays and slots come only from
//! factoring, but to derive in the unfactored grammar would not do. There a scan pays for every
//! alternative that shares a prefix, so with enough of them it reaches the limit on work on an input
//! that the generated parser takes with no scan at all. Recovery, contextual lexing and traces also
//! follow the factored grammar, so the tree would need a second table and a second parse.

use ll_gen::__private::{Builder, Checkpoint, END, Move, Slot};
use ll_gen::Span;

use super::instructions::{Instruction, Instructions, Local};

/// What a variable can hold. The grammar is a `#[tree]` one, so there are no values of the user's.
#[derive(Clone, Copy)]
enum Value {
    Checkpoint(Checkpoint),
    Slot(Slot),
    /// An index into `Machine::logs`.
    Log(usize),
    Unset,
}

#[derive(Default)]
struct Log {
    kinds: Vec<u32>,
    /// The values of all records, one after another.
    saved: Vec<Value>,
}

pub struct Machine<'a> {
    instructions: &'a Instructions,
    pub builder: Builder,
    /// Whether the text between tokens becomes skips.
    fills_gaps: bool,
    /// The next instruction.
    at: usize,
    /// For each open production, where it goes on, and its `base`.
    open: Vec<(usize, usize)>,
    /// The variables of all functions that are running, and where those of the innermost start.
    values: Vec<Value>,
    base: usize,
    logs: Vec<Log>,
    /// The logs that have been replayed, which happens once.
    free_logs: Vec<usize>,
}

impl<'a> Machine<'a> {
    pub fn new(instructions: &'a Instructions, builder: Builder, fills_gaps: bool) -> Self {
        let (values, open, logs) =
            (vec![Value::Unset; instructions.most_locals], Vec::new(), Vec::new());
        Self {
            instructions,
            builder,
            fills_gaps,
            at: 0,
            open,
            values,
            base: 0,
            logs,
            free_logs: Vec::new(),
        }
    }

    /// Goes on with the next `moves` of a derivation. `spans` are those of the tokens that they
    /// take, and of the one after.
    pub fn run(&mut self, moves: &[Move], mut spans: &[Span]) {
        if let (0, true, Some(first)) = (self.at, self.fills_gaps, spans.first()) {
            self.builder.skip(END, first.start);
        }
        let (instructions, mut at) = (self.instructions, self.at);
        let mut productions = moves.iter().filter_map(|step| match *step {
            Move::Expand { nonterminal, production } => {
                Some(instructions.start(nonterminal, production))
            }
            Move::Match { .. } => None,
        });
        loop {
            at = match instructions.all[at] {
                Instruction::Token(kind) => {
                    let [own, next, ..] = *spans else { break };
                    self.builder.token(kind, own.end);
                    if self.fills_gaps && own.end < next.start {
                        self.builder.skip(END, next.start);
                    }
                    spans = &spans[1..];
                    at + 1
                }
                Instruction::Enter(locals) => {
                    let Some(start) = productions.next() else { break };
                    self.open.push((at + 1, self.base));
                    self.base += locals as usize;
                    if self.values.len() < self.base + instructions.most_locals {
                        self.values.resize(self.base + instructions.most_locals, Value::Unset);
                    }
                    start
                }
                Instruction::Jump => {
                    let Some(start) = productions.next() else { break };
                    start
                }
                Instruction::Return => {
                    let Some((next, base)) = self.open.pop() else { break };
                    self.base = base;
                    next
                }
                mark => {
                    self.mark(mark);
                    at + 1
                }
            };
        }
        self.at = at;
    }

    #[inline(always)]
    fn mark(&mut self, mark: Instruction) {
        match mark {
            Instruction::Move { from, to } => *self.value(to) = *self.value(from),
            Instruction::Checkpoint(out) => {
                *self.value(out) = Value::Checkpoint(self.builder.checkpoint())
            }
            Instruction::Reserve(out) => *self.value(out) = Value::Slot(self.builder.reserve()),
            Instruction::Node { kind, start } => {
                let start = self.checkpoint(start);
                self.builder.node(kind, start);
            }
            Instruction::Fill { kind, start, slot } => {
                let (start, Value::Slot(slot)) = (self.checkpoint(start), *self.value(slot)) else {
                    unreachable!("a slot is reserved before it is filled")
                };
                self.builder.fill(slot, kind, start);
            }
            Instruction::Retag { host, start } => {
                let start = self.checkpoint(start);
                self.builder.retag(start, host);
            }
            Instruction::NewLog(out) => self.new_log(out),
            Instruction::Record { log, record } => self.record(log, record),
            Instruction::Replay { log, reader } => self.replay(log, reader),
            Instruction::Token(_)
            | Instruction::Enter(_)
            | Instruction::Jump
            | Instruction::Return => {
                unreachable!("it is no mark")
            }
        }
    }

    fn new_log(&mut self, out: Local) {
        let log = self.free_logs.pop().unwrap_or(self.logs.len());
        self.logs.resize_with(self.logs.len().max(log + 1), Log::default);
        *self.value(out) = Value::Log(log);
    }

    fn record(&mut self, log: Local, record: u32) {
        let (record, log) = (&self.instructions.records[record as usize], self.log(log));
        let log = &mut self.logs[log];
        log.kinds.push(record.kind as u32);
        log.saved.extend(record.saved.iter().map(|&local| self.values[self.base + local as usize]));
    }

    fn replay(&mut self, log: Local, reader: u32) {
        let (instructions, log) = (self.instructions, self.log(log));
        let reader = &instructions.readers[reader as usize];
        let Log { mut kinds, saved } = std::mem::take(&mut self.logs[log]);
        self.free_logs.push(log);
        if reader.backwards {
            kinds.reverse();
        }
        let (mut rest, mut hidden) = (&saved[..], Vec::new());
        for kind in kinds {
            let (locals, marks) = &reader.kinds[kind as usize];
            let values = if reader.backwards {
                rest.split_off(rest.len() - locals.len()..)
            } else {
                rest.split_off(..locals.len())
            };
            for (&local, &value) in locals.iter().zip(values.unwrap_or_default()) {
                hidden.push((local, std::mem::replace(self.value(local), value)));
            }
            instructions.all[marks.clone()].iter().for_each(|&mark| self.mark(mark));
            hidden.drain(..).for_each(|(local, value)| *self.value(local) = value);
        }
    }

    #[inline]
    fn value(&mut self, local: Local) -> &mut Value {
        &mut self.values[self.base + local as usize]
    }

    #[inline]
    fn checkpoint(&mut self, local: Local) -> Checkpoint {
        let Value::Checkpoint(start) = *self.value(local) else {
            unreachable!("a node begins before it closes")
        };
        start
    }

    fn log(&mut self, local: Local) -> usize {
        let Value::Log(log) = *self.value(local) else {
            unreachable!("a log is made before it is used")
        };
        log
    }
}
