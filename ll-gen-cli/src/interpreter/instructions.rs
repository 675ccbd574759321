//! A tree grammar's productions as one flat list of instructions, whose variables are numbered.

use std::collections::HashMap;
use std::ops::Range;

use ll_gen_codegen::grammar::{Grammar, RuleId};
use ll_gen_codegen::program::{Mark, NonterminalId, Op, Program, ReplayId, Step, Var};
use ll_gen_codegen::recognizer::kind_number;

/// The place of a variable among those of its function.
pub type Local = u32;

#[derive(Clone, Copy)]
pub enum Instruction {
    /// A soft keyword has the kind that it is used as.
    Token(u16),
    /// Runs the next production of the derivation, whose variables lie past so many.
    Enter(Local),
    /// The same for a group or a loop that comes last, so nothing is kept to come back to.
    Jump,
    Return,
    Move {
        from: Local,
        to: Local,
    },
    Checkpoint(Local),
    Reserve(Local),
    Node {
        kind: u16,
        start: Local,
    },
    Fill {
        kind: u16,
        start: Local,
        slot: Local,
    },
    Retag {
        host: u16,
        start: Local,
    },
    NewLog(Local),
    /// Adds the variables of a [`Record`] to a log.
    Record {
        log: Local,
        record: u32,
    },
    /// Goes through a log with one of the [`Reader`]s.
    Replay {
        log: Local,
        reader: u32,
    },
}

pub struct Record {
    pub kind: usize,
    pub saved: Vec<Local>,
}

pub struct Reader {
    pub backwards: bool,
    /// For each kind of record, the variables to restore, and the instructions to run then.
    pub kinds: Vec<(Vec<Local>, Range<usize>)>,
}

#[derive(Default)]
pub struct Instructions {
    pub all: Vec<Instruction>,
    pub records: Vec<Record>,
    pub readers: Vec<Reader>,
    /// No function has more variables.
    pub most_locals: usize,
    /// Where each production starts, and for each nonterminal where its first is in that list.
    starts: Vec<u32>,
    first_productions: Vec<u32>,
}

impl Instructions {
    pub fn new(grammar: &Grammar, program: &Program) -> Self {
        // The functions of one rule may share nonterminals, so they share the numbers too.
        let mut owners = program.nonterminals.map(|_| RuleId(0));
        for (id, function) in program.functions.entries() {
            program.nonterminals_of(id).into_iter().for_each(|it| owners[it] = function.rule);
        }
        let mut made = Self::default();
        // An entry point starts at the first, and ends at the second.
        made.all.extend([Instruction::Enter(0), Instruction::Return]);
        let (locals, counts) = (HashMap::new(), vec![0; grammar.rules.len()]);
        let mut writer =
            Writer { grammar, program, made, owner: RuleId(0), locals, counts, calls: Vec::new() };
        for id in program.nonterminals.ids() {
            writer.owner = owners[id];
            writer.nonterminal(id);
        }
        let Writer { mut made, counts, calls, .. } = writer;
        for (at, caller) in calls {
            made.all[at] = Instruction::Enter(counts[caller.0 as usize]);
        }
        made.most_locals = counts.into_iter().max().unwrap_or(0) as usize;
        made
    }

    #[inline]
    pub fn start(&self, nonterminal: u32, production: usize) -> usize {
        self.starts[self.first_productions[nonterminal as usize] as usize + production] as usize
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    made: Instructions,
    /// The rule whose function is being written.
    owner: RuleId,
    locals: HashMap<(RuleId, Var), Local>,
    /// How many variables each rule has so far.
    counts: Vec<Local>,
    /// The calls, each with its caller, whose variables have yet to be counted.
    calls: Vec<(usize, RuleId)>,
}

impl Writer<'_> {
    fn nonterminal(&mut self, id: NonterminalId) {
        self.made.first_productions.push(self.made.starts.len() as u32);
        for production in &self.program.nonterminals[id].productions {
            let mut own = Vec::new();
            for (index, step) in production.steps.iter().enumerate() {
                let instruction = match step {
                    Step::Mark(mark) => self.mark(mark),
                    Step::Token { token, .. } => Some(Instruction::Token(token.0 as u16)),
                    Step::Nonterminal(_) if index + 1 == production.steps.len() => {
                        Some(Instruction::Jump)
                    }
                    _ => Some(Instruction::Enter(0)),
                };
                own.extend(instruction.map(|it| (it, step.call().is_some())));
            }
            self.made.starts.push(self.made.all.len() as u32);
            for (instruction, is_call) in own {
                if is_call {
                    self.calls.push((self.made.all.len(), self.owner));
                }
                self.made.all.push(instruction);
            }
            self.made.all.push(Instruction::Return);
        }
    }

    fn mark(&mut self, mark: &Mark) -> Option<Instruction> {
        let (inputs, out) = (self.locals(&mark.inputs), mark.out.map(|var| self.local(var)));
        let kind = |rule| kind_number(self.grammar, rule);
        Some(match (&mark.op, &inputs[..]) {
            // The derivation has met the conditions already, and only views read tags.
            (Op::Require(_) | Op::Enter(_) | Op::Leave(_) | Op::Tag(_), _) => return None,
            (Op::Move, &[from]) => Instruction::Move { from, to: out? },
            (Op::Checkpoint, []) => Instruction::Checkpoint(out?),
            (Op::Reserve, []) => Instruction::Reserve(out?),
            (&Op::Node(rule, _), &[start]) => Instruction::Node { kind: kind(rule), start },
            (&Op::Fill(rule, _), &[start, slot]) => {
                Instruction::Fill { kind: kind(rule), start, slot }
            }
            (Op::Retag(host), &[start]) => Instruction::Retag { host: host.0 as u16, start },
            (Op::NewLog(_), []) => Instruction::NewLog(out?),
            (&Op::Record(_, kind), &[log, ref saved @ ..]) => {
                self.made.records.push(Record { kind, saved: saved.to_vec() });
                Instruction::Record { log, record: self.made.records.len() as u32 - 1 }
            }
            (&Op::Replay(replay, reader), &[log]) => {
                Instruction::Replay { log, reader: self.reader(replay, reader) }
            }
            _ => unreachable!("{mark:?} is no mark of a tree grammar, or lacks an input"),
        })
    }

    fn reader(&mut self, replay: ReplayId, reader: usize) -> u32 {
        let (replay, mut kinds) = (&self.program.replays[replay], Vec::new());
        for (variables, marks) in replay.records.iter().zip(&replay.readers[reader]) {
            let own = Vec::from_iter(marks.iter().filter_map(|mark| self.mark(mark)));
            let start = self.made.all.len();
            self.made.all.extend(own);
            kinds.push((self.locals(variables), start..self.made.all.len()));
        }
        self.made.readers.push(Reader { backwards: replay.backwards, kinds });
        self.made.readers.len() as u32 - 1
    }

    fn locals(&mut self, variables: &[Var]) -> Vec<Local> {
        variables.iter().map(|&var| self.local(var)).collect()
    }

    fn local(&mut self, var: Var) -> Local {
        let count = &mut self.counts[self.owner.0 as usize];
        *self
            .locals
            .entry((self.owner, var))
            .or_insert_with(|| std::mem::replace(count, *count + 1))
    }
}
