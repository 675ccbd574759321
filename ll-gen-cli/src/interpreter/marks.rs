//! Builds the tree as written from a derivation in a rewritten grammar, by running the marks of
//! its productions as a generated parser would. It keeps its own stack, so no input is too deep.
//!
//! `emit` gives the same marks their meaning as Rust. Logs, replays and slots come only from
//! factoring, but to derive in the unfactored grammar would not do. There a scan pays for every
//! alternative that shares a prefix, so with enough of them it reaches the limit on work on an input
//! that the generated parser takes with no scan at all. Recovery, contextual lexing and traces also
//! follow the factored grammar, so the tree would need a second table and a second parse.

use ll_gen::__private::{Builder, Checkpoint, Move, Slot};
use ll_gen_codegen::grammar::Grammar;
use ll_gen_codegen::program::{Mark, NonterminalId, Op, Program, Replay, Step, Var};
use ll_gen_codegen::recognizer::kind_number;

/// What a variable can hold. The grammar is a `#[tree]` one, so there are no values of the user's.
#[derive(Clone, Copy)]
enum Value {
    Checkpoint(Checkpoint),
    Slot(Slot),
    /// An index into `Machine::logs`.
    Log(usize),
    Unset,
}

/// The kind of a record, and the values that it saves.
type Record = (usize, Vec<Value>);

struct Machine<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    builder: &'a mut Builder,
    /// The variables of all functions that are running.
    variables: Vec<(Var, Value)>,
    /// Where those of the innermost one start.
    base: usize,
    logs: Vec<Vec<Record>>,
}

/// `moves` derive a whole sentence. `consume` adds the token of a given index to the tree.
pub fn run(
    grammar: &Grammar,
    program: &Program,
    moves: &[Move],
    builder: &mut Builder,
    mut consume: impl FnMut(&mut Builder, usize),
) {
    let mut productions = moves.iter().filter_map(|step| match *step {
        Move::Expand { nonterminal, production } => Some(
            program.nonterminals[NonterminalId(nonterminal)].productions[production].steps.iter(),
        ),
        Move::Match { .. } => None,
    });
    let (variables, logs) = Default::default();
    let mut machine = Machine { grammar, program, builder, variables, base: 0, logs };
    // The rest of each open production, and for a function's body the base of its caller.
    let mut open = Vec::from_iter(productions.next().map(|steps| (steps, None)));
    let mut consumed = 0;
    while let Some((steps, caller)) = open.last_mut() {
        match steps.next() {
            Some(Step::Mark(mark)) => machine.mark(mark),
            Some(Step::Token { token, .. }) => {
                let start = machine.builder.checkpoint();
                consume(machine.builder, consumed);
                // A soft keyword has the kind that it is used as.
                machine.builder.retag(start, token.0 as u16);
                consumed += 1;
            }
            Some(step) => {
                let caller = step.call().map(|_| machine.enter());
                open.extend(productions.next().map(|steps| (steps, caller)));
            }
            None => {
                caller.iter().for_each(|&base| machine.leave(base));
                open.pop();
            }
        }
    }
}

impl Machine<'_> {
    fn enter(&mut self) -> usize {
        std::mem::replace(&mut self.base, self.variables.len())
    }

    fn leave(&mut self, caller: usize) {
        self.variables.truncate(std::mem::replace(&mut self.base, caller));
    }

    fn mark(&mut self, mark: &Mark) {
        let inputs = self.values(&mark.inputs);
        let kind = |rule| kind_number(self.grammar, rule);
        let mut value = Value::Unset;
        match (&mark.op, inputs.as_slice()) {
            // The derivation has met the condition already.
            (Op::Require(_) | Op::Enter(_) | Op::Leave(_), []) => {}
            // Only views read tags.
            (Op::Tag(_), _) => {}
            (Op::Move, &[input]) => value = input,
            (Op::Checkpoint, []) => value = Value::Checkpoint(self.builder.checkpoint()),
            (Op::Reserve, []) => value = Value::Slot(self.builder.reserve()),
            (&Op::Node(rule, _), &[Value::Checkpoint(start)]) => {
                self.builder.node(kind(rule), start)
            }
            (&Op::Fill(rule, _), &[Value::Checkpoint(start), Value::Slot(slot)]) => {
                self.builder.fill(slot, kind(rule), start);
            }
            (Op::Retag(host), &[Value::Checkpoint(start)]) => {
                self.builder.retag(start, host.0 as u16)
            }
            (Op::NewLog(_), []) => {
                value = Value::Log(self.logs.len());
                self.logs.push(Vec::new());
            }
            (&Op::Record(_, kind), [Value::Log(log), saved @ ..]) => {
                self.logs[*log].push((kind, saved.to_vec()));
            }
            (&Op::Replay(replay, reader), &[Value::Log(log)]) => {
                self.replay(&self.program.replays[replay], reader, log);
            }
            _ => unreachable!("{mark:?} is no mark of a tree grammar, or lacks an input"),
        }
        mark.out.into_iter().for_each(|out| self.set(out, value));
    }

    fn replay(&mut self, replay: &Replay, reader: usize, log: usize) {
        let mut records = std::mem::take(&mut self.logs[log]);
        if replay.backwards {
            records.reverse();
        }
        for (kind, saved) in records {
            let variables = &replay.records[kind];
            let hidden = self.values(variables);
            variables.iter().zip(saved).for_each(|(&var, value)| self.set(var, value));
            replay.readers[reader][kind].iter().for_each(|mark| self.mark(mark));
            variables.iter().zip(hidden).for_each(|(&var, value)| self.set(var, value));
        }
    }

    fn values(&self, variables: &[Var]) -> Vec<Value> {
        let value = |&var| self.position(var).map_or(Value::Unset, |at| self.variables[at].1);
        variables.iter().map(value).collect()
    }

    fn set(&mut self, var: Var, value: Value) {
        match self.position(var) {
            Some(at) => self.variables[at].1 = value,
            None => self.variables.push((var, value)),
        }
    }

    fn position(&self, var: Var) -> Option<usize> {
        (self.base..self.variables.len()).find(|&at| self.variables[at].0 == var)
    }
}
