//! Matches one symbol for several threads at once.
//!
//! The symbol's value goes to a capture, and each thread gets a pending move from it. Marks that
//! note a position cannot wait, but do no harm, so they run at once in the same way.

use std::collections::BTreeMap;

use ll_gen_analysis::program::{Call, Mark, Op, Role, Step, StuckReason, Var};
use ll_gen_grammar::{CodeId, Grammar};

use super::Thread;
use super::attempt::{Attempt, Stop};
use crate::copy::Copier;

type Arguments = Vec<(CodeId, Vec<Var>)>;

impl Attempt<'_, '_> {
    pub(super) fn share(
        &mut self,
        threads: &mut [Thread],
        steps: &mut Vec<Step>,
    ) -> Result<(), Stop> {
        self.charge(threads.len(), &threads[0], &threads[1])?;
        let taken = self.take_head(threads);
        let (marks, head) = taken.map_err(|reason| self.stuck(&threads[0], &threads[1], reason))?;
        steps.extend(marks.into_iter().map(Step::Mark).chain([head]));
        for thread in threads {
            thread.unless = Default::default();
            thread.crossed.clear();
        }
        Ok(())
    }

    /// Moves the threads past their first symbol. Returns the marks to run before it, and a step
    /// that matches it for all.
    pub(super) fn take_head(
        &mut self,
        threads: &mut [Thread],
    ) -> Result<(Vec<Mark>, Step), StuckReason> {
        let (marks, arguments) = self.gather(threads)?;
        let mut heads = Vec::new();
        for thread in threads.iter_mut() {
            let (step, next) = self
                .factorer
                .function
                .rests
                .split(thread.rest)
                .ok_or(StuckReason::NothingShared)?;
            heads.push((step.clone(), self.output(step)));
            thread.rest = next;
        }
        let (head, out) = heads.iter().find(|(_, out)| out.is_some()).unwrap_or(&heads[0]).clone();
        let capture = out.map(|_| self.capture());
        let head = match head {
            Step::Token { token, origin, .. } => Step::Token { token, out: capture, origin },
            Step::Call(call) => {
                let min_power = heads
                    .iter()
                    .filter_map(|(step, _)| Some(step.call()?.min_power))
                    .max()
                    .unwrap_or(0);
                Step::Call(Call { arguments, min_power, out: capture, ..call })
            }
            nonterminal => {
                let mut copier = Copier::default();
                copier.bind(out.as_slice(), capture.as_slice());
                copier.steps(self.factorer.program, &[nonterminal]).remove(0)
            }
        };
        for (thread, (_, out)) in threads.iter_mut().zip(heads) {
            thread
                .pending
                .extend(capture.zip(out).map(|(capture, out)| Mark::moving(capture, out)));
        }
        Ok((marks, head))
    }

    fn output(&self, step: &Step) -> Option<Var> {
        match step {
            Step::Token { out, .. } | Step::Call(Call { out, .. }) => *out,
            Step::Nonterminal(nonterminal) => {
                self.factorer.program.nonterminals[*nonterminal].shape?.out
            }
            Step::Mark(mark) => mark.out,
        }
    }

    /// Brings the threads up to their first symbol. Returns the marks to run now, and the
    /// arguments that all of them pass to it.
    pub(super) fn gather(
        &mut self,
        threads: &mut [Thread],
    ) -> Result<(Vec<Mark>, Arguments), StuckReason> {
        threads.iter_mut().for_each(|thread| self.factorer.advance(thread));
        let mut marks = self.common_marks(threads);
        let (grammar, mut arguments) = (self.factorer.grammar, None::<Arguments>);
        for thread in threads.iter() {
            let head = self.factorer.function.rests.split(thread.rest).map(|(step, _)| step);
            if !matches!(head, Some(Step::Token { .. })) {
                can_wait(grammar, &thread.pending)?;
            } else if grammar.header.extern_tokens.is_some() {
                // A `do` block may steer the user's lexer, so it cannot wait for a token either.
                refuse(&thread.pending, |_, role| role == Role::Do)?;
            }
            let Some(call) = head.and_then(Step::call) else { continue };
            let different =
                StuckReason::Arguments(self.factorer.program.functions[call.function].rule);
            let own = resolve_arguments(&thread.pending, call).ok_or(different)?;
            let first = arguments.get_or_insert_with(|| own.clone());
            if !first.iter().zip(&own).all(|(a, b)| same_code(grammar, a, b)) {
                return Err(different);
            }
        }
        marks.extend(self.note_positions(threads));
        Ok((marks, arguments.unwrap_or_default()))
    }

    /// Takes the marks that all threads would run first, whichever wins.
    pub(super) fn common_marks(&mut self, threads: &mut [Thread]) -> Vec<Mark> {
        let mut marks = Vec::new();
        loop {
            let same = |(index, mark): &(usize, &Mark)| {
                threads.iter().all(|thread| thread.pending.get(*index) == Some(mark))
            };
            let count = threads[0].pending.iter().enumerate().take_while(same).count();
            marks.extend_from_slice(&threads[0].pending[..count]);
            threads.iter_mut().for_each(|thread| _ = thread.pending.drain(..count));
            match self.common_code(threads) {
                Some(mark) => marks.push(mark),
                None => return marks,
            }
        }
    }

    /// Where every thread starts with the same `do` block or argument, runs it once for all.
    fn common_code(&mut self, threads: &mut [Thread]) -> Option<Mark> {
        let grammar = self.factorer.grammar;
        let mut found = Vec::new();
        for thread in threads.iter() {
            let index = thread
                .pending
                .iter()
                .position(|mark| !is_position(&mark.op) && mark.op != Op::Move)?;
            let mark = &thread.pending[index];
            let (code, ty) = match mark.op {
                Op::Run(code, Role::Do) => (code, None),
                Op::Run(code, Role::Argument(rule, binding)) => {
                    let declared =
                        grammar.rules[rule].parameters.iter().find(|(own, _)| *own == binding)?;
                    (code, Some(declared.1.to_string()))
                }
                _ => return None,
            };
            found.push((index, ty, (code, resolve_all(&thread.pending[..index], &mark.inputs)?)));
        }
        let (index, ty, code) = &found[0];
        if !found
            .iter()
            .all(|(_, other_ty, other)| ty == other_ty && same_code(grammar, code, other))
        {
            return None;
        }
        let op = threads[0].pending[*index].op.clone();
        let valued = threads
            .iter()
            .zip(&found)
            .any(|(thread, (index, ..))| thread.pending[*index].out.is_some());
        let capture = valued.then(|| self.capture());
        for (thread, &(index, ..)) in threads.iter_mut().zip(&found) {
            let moved = capture
                .zip(thread.pending[index].out)
                .map(|(capture, out)| Mark::moving(capture, out));
            thread.pending.splice(index..=index, moved);
        }
        Some(Mark::new(op, code.1.clone(), capture))
    }

    /// Returns marks that note the positions which pending marks ask for, and makes those read
    /// the notes.
    pub(super) fn note_positions(&mut self, threads: &mut [Thread]) -> Vec<Mark> {
        let mut notes: Vec<Mark> = Vec::new();
        for mark in threads.iter_mut().flat_map(|thread| &mut thread.pending) {
            let op = if matches!(mark.op, Op::Node(_)) { Op::Reserve } else { mark.op.clone() };
            if !is_position(&op) {
                continue;
            }
            // A reserved place is a node's own, and a checkpoint after it lies past that node.
            let since =
                notes.iter().rposition(|note| note.op == Op::Reserve).map_or(0, |index| index + 1);
            let same = notes[since..].iter().find(|note| note.op == op).and_then(|note| note.out);
            let note = same.unwrap_or_else(|| {
                let capture = self.capture();
                notes.push(Mark::new(op, [], capture));
                capture
            });
            *mark = match mark.op {
                Op::Node(rule) => Mark::new(Op::Fill(rule), [mark.inputs[0], note], None),
                _ => Mark::new(Op::Move, [note], mark.out),
            };
        }
        notes
    }
}

fn is_position(op: &Op) -> bool {
    matches!(op, Op::Start | Op::End | Op::Checkpoint | Op::Reserve)
}

/// Whether `marks` may run after the actions of a rule that comes after them.
pub fn can_wait(grammar: &Grammar, marks: &[Mark]) -> Result<(), StuckReason> {
    refuse(marks, |code, role| role == Role::Do || grammar.codes[code].names_parameter)
}

fn refuse(marks: &[Mark], urgent: impl Fn(CodeId, Role) -> bool) -> Result<(), StuckReason> {
    marks.iter().try_for_each(|mark| match mark.op {
        Op::Run(code, role) if urgent(code, role) => Err(StuckReason::Effect(code)),
        _ => Ok(()),
    })
}

/// The variable that holds now what `var` will hold after `pending`, if there is one.
fn resolve(pending: &[Mark], var: Var) -> Option<Var> {
    pending.iter().rev().try_fold(var, |var, mark| match mark.op {
        Op::Replay(..) => None,
        Op::Move if mark.out == Some(var) => Some(mark.inputs[0]),
        _ => (mark.out != Some(var)).then_some(var),
    })
}

fn resolve_all(pending: &[Mark], vars: &[Var]) -> Option<Vec<Var>> {
    vars.iter().map(|&var| resolve(pending, var)).collect()
}

/// The arguments of `call`, if they can be evaluated before `pending`: it must neither make their
/// values nor use them.
fn resolve_arguments(pending: &[Mark], call: &Call) -> Option<Arguments> {
    let resolved =
        call.arguments.iter().map(|(code, inputs)| Some((*code, resolve_all(pending, inputs)?)));
    let arguments: Arguments = resolved.collect::<Option<_>>()?;
    if arguments.iter().all(|(_, inputs)| inputs.is_empty()) {
        return Some(arguments);
    }
    let passed = |var: Var| arguments.iter().any(|(_, inputs)| inputs.contains(&var));
    // What `resolve` gives for each variable written so far. One pass, as `pending` can be long.
    let mut written: BTreeMap<Var, Option<Var>> = BTreeMap::new();
    for mark in pending {
        let now = |var: Var| written.get(&var).copied().unwrap_or(Some(var));
        let value = match mark.op {
            Op::Move => now(mark.inputs[0]),
            _ if mark.inputs.iter().any(|&var| now(var).is_some_and(passed)) => return None,
            Op::Replay(..) => break,
            _ => None,
        };
        written.extend(mark.out.map(|out| (out, value)));
    }
    Some(arguments)
}

/// Whether two pieces of code say the same of the same values.
fn same_code(grammar: &Grammar, a: &(CodeId, Vec<Var>), b: &(CodeId, Vec<Var>)) -> bool {
    let meaning = |(code, inputs): &(CodeId, Vec<Var>)| {
        let code = &grammar.codes[*code];
        let names = code.bindings.iter().map(|&binding| grammar.bindings[binding].name.to_string());
        let mut names: BTreeMap<String, Var> = names.zip(inputs.iter().copied()).collect();
        let mut words: Vec<String> =
            code.tokens.clone().into_iter().map(|token| token.to_string()).collect();
        // In `x`, `&x` and `x.clone()`, the name of the binding does not matter.
        let subject = words.iter().position(|word| word != "&" && word != "mut");
        if let Some(index) = subject
            .filter(|&index| words.len() == index + 1 || words[index + 1..] == [".", "clone", "()"])
            && let Some(var) = names.remove(&words[index])
        {
            words[index] = format!("{var:?}");
        }
        (words, names)
    };
    meaning(a) == meaning(b)
}
