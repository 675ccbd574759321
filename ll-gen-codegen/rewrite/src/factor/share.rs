//! Matches one symbol for several configurations at once.
//!
//! The symbol's value goes to a capture, and each configuration gets a pending move from it. A mark
//! that notes a position cannot wait, but has no effect, so it runs at once in the same way.

use ll_gen_analysis::program::{Call, Mark, Op, Role, Step, StuckReason, Var};
use ll_gen_grammar::TokenSet;
use ll_gen_grammar::sparse::SparseMap;

use super::configuration::{Configuration, Failure, add_marks};
use super::facts::Facts;
use super::pending::{self, Code};
use super::workspace::Workspace;
use crate::copy::Copier;

/// A *capture* is a variable that holds what several configurations matched or ran together.
#[derive(Default)]
pub struct Captures {
    is_pinned: SparseMap<Var, bool>,
}

impl Captures {
    pub fn fresh(&mut self, ws: &mut Workspace) -> Var {
        let var = ws.program.fresh();
        self.is_pinned.insert(var, false);
        var
    }

    pub fn contains(&self, var: Var) -> bool {
        self.is_pinned.get(&var).is_some()
    }

    /// Notes that a nonterminal reads `vars`, so that closing a loop may not swap them for others.
    pub fn pin(&mut self, vars: &[Var]) {
        for &var in vars {
            if self.contains(var) {
                self.is_pinned.insert(var, true);
            }
        }
    }

    pub fn may_rename(&self, var: Var) -> bool {
        self.is_pinned.get(&var) == Some(&false)
    }

    pub fn forget_after(&mut self, last: Var) {
        self.is_pinned.remove_after(last);
    }
}

/// Adds the steps that take a class of two or more past its first symbol.
pub fn first_symbol(
    ws: &mut Workspace,
    captures: &mut Captures,
    class: &mut [Configuration],
    steps: &mut Vec<Step>,
) -> Result<(), Failure> {
    ws.check_budget(&class[0], &class[1])?;
    let (marks, head) = match take_head(ws, captures, class) {
        Ok(taken) => taken,
        Err(reason) => return Err(ws.failure(&class[0], &class[1], reason)),
    };
    add_marks(steps, marks);
    steps.push(head);
    for member in class {
        member.unless = TokenSet::default();
        member.power = 0;
    }
    Ok(())
}

/// Moves the class past its first symbol. Returns the marks to run before the symbol, and a step
/// that matches it for all.
pub fn take_head(
    ws: &mut Workspace,
    captures: &mut Captures,
    class: &mut [Configuration],
) -> Result<(Vec<Mark>, Step), StuckReason> {
    let (marks, arguments) = prepare(ws, captures, class)?;
    // The model for the shared step is the first whose value is used, if there is one.
    let (mut model, mut model_out, mut outs) = (None, None, Vec::new());
    let (mut min_power, mut is_operand) = (0, false);
    for member in class.iter_mut() {
        let (step, next) = ws.continuations.split(member.rest).ok_or(StuckReason::NothingShared)?;
        let out = output(ws, step);
        if model.is_none() || model_out.is_none() && out.is_some() {
            (model, model_out) = (Some(step.clone()), out);
        }
        if let Step::Call(call) = step {
            min_power = call.min_power.max(min_power);
            is_operand |= call.is_operand;
        }
        outs.push(out);
        member.rest = next;
    }
    let capture = model_out.map(|_| captures.fresh(ws));
    let head = match model.ok_or(StuckReason::NothingShared)? {
        Step::Token { token, origin, .. } => Step::Token { token, out: capture, origin },
        Step::Call(call) => {
            Step::Call(Call { arguments, min_power, is_operand, out: capture, ..call })
        }
        nonterminal => {
            let mut copier = Copier::default();
            copier.bind(model_out.as_slice(), capture.as_slice());
            let copy = copier.steps(ws.program, &[nonterminal]).remove(0);
            ws.facts.catch_up(ws.program, ws.budget);
            copy
        }
    };
    for (index, member) in class.iter_mut().enumerate() {
        if let (Some(capture), Some(out)) = (capture, outs[index]) {
            member.pending.push(Mark::moving(capture, out));
        }
    }
    Ok((marks, head))
}

fn output(ws: &Workspace, step: &Step) -> Option<Var> {
    match step {
        Step::Token { out, .. } | Step::Call(Call { out, .. }) => *out,
        Step::Nonterminal(nonterminal) => ws.program.nonterminals[*nonterminal].shape?.out,
        Step::Mark(mark) => mark.out,
    }
}

/// Brings the class up to its first symbol, or says why it cannot share it. Returns the marks to
/// run now, and the arguments that all members pass to the symbol.
pub fn prepare(
    ws: &mut Workspace,
    captures: &mut Captures,
    class: &mut [Configuration],
) -> Result<(Vec<Mark>, Vec<Code>), StuckReason> {
    for member in class.iter_mut() {
        ws.pass_marks(member);
    }
    if !keeps_order(ws, class) {
        return Err(StuckReason::NothingShared);
    }
    let mut marks = common_marks(ws, captures, class);
    let (grammar, mut arguments) = (ws.input.grammar, None::<Vec<Code>>);
    for member in class.iter() {
        let head = ws.continuations.split(member.rest);
        if let Some((Step::Token { .. }, _)) = head {
            pending::can_wait_for_token(grammar, &member.pending)?;
        } else {
            pending::can_wait_for_rule(grammar, &member.pending)?;
        }
        let Some((Step::Call(call), _)) = head else { continue };
        let different = StuckReason::Arguments(ws.program.functions[call.function].rule);
        let own = pending::resolve_arguments(ws.budget, &member.pending, call).ok_or(different)?;
        let Some(first) = &arguments else {
            arguments = Some(own);
            continue;
        };
        for (a, b) in first.iter().zip(&own) {
            if !pending::is_same_code(grammar, ws.budget, a, b) {
                return Err(different);
            }
        }
    }
    marks.append(&mut note_positions(ws, captures, class));
    Ok((marks, arguments.unwrap_or_default()))
}

/// Whether the first trees stay the same if the class shares its first symbol.
fn keeps_order(ws: &mut Workspace, class: &[Configuration]) -> bool {
    if !ws.facts.scans.uses_order() {
        return true;
    }
    let mut follow = TokenSet::default();
    for member in class {
        if let Some((_, next)) = ws.continuations.split(member.rest) {
            follow.add(ws.first(next));
        }
    }
    let Facts { scans, sets, .. } = ws.facts;
    class.iter().all(|member| {
        let head = ws.continuations.split(member.rest);
        head.is_none_or(|(step, _)| scans.may_share(ws.program, sets, ws.budget, step, &follow))
    })
}

/// Takes the marks that every configuration would run first.
pub fn common_marks(
    ws: &mut Workspace,
    captures: &mut Captures,
    live: &mut [Configuration],
) -> Vec<Mark> {
    let mut marks = Vec::new();
    loop {
        marks.append(&mut pending::take_common_prefix(ws.budget, live));
        match common_code(ws, captures, live) {
            Some(mark) => marks.push(mark),
            None => return marks,
        }
    }
}

/// Where every configuration starts with the same `do` block or argument, runs it once for all.
fn common_code(
    ws: &mut Workspace,
    captures: &mut Captures,
    live: &mut [Configuration],
) -> Option<Mark> {
    let grammar = ws.input.grammar;
    let (mut first, mut indices, mut has_value) = (None, Vec::new(), false);
    for Configuration { pending, .. } in live.iter() {
        let index =
            pending.iter().position(|mark| !is_position(&mark.op) && mark.op != Op::Move)?;
        let mark = &pending[index];
        let (code, ty) = match mark.op {
            Op::Run(code, Role::Do) => (code, None),
            Op::Run(code, Role::Argument(rule, binding)) => {
                let declared = grammar.rules[rule].parameters.iter().find(|it| it.0 == binding)?;
                (code, Some(declared.1.to_string()))
            }
            _ => return None,
        };
        let code = (code, pending::resolve(ws.budget, &pending[..index], &mark.inputs)?);
        match &first {
            None => first = Some((mark.op.clone(), ty, code)),
            Some((_, first_ty, first_code)) => {
                if *first_ty != ty || !pending::is_same_code(grammar, ws.budget, first_code, &code)
                {
                    return None;
                }
            }
        }
        has_value |= mark.out.is_some();
        indices.push(index);
    }
    let (op, _, (_, inputs)) = first?;
    let capture = has_value.then(|| captures.fresh(ws));
    for (Configuration { pending, .. }, &index) in live.iter_mut().zip(&indices) {
        match (capture, pending[index].out) {
            (Some(capture), Some(out)) => pending[index] = Mark::moving(capture, out),
            _ => _ = pending.remove(index),
        }
    }
    Some(Mark::new(op, inputs, capture))
}

/// Returns marks that note the present position for the pending marks that need it, and changes
/// those to read the notes.
pub fn note_positions(
    ws: &mut Workspace,
    captures: &mut Captures,
    live: &mut [Configuration],
) -> Vec<Mark> {
    // A place that is reserved for a node serves only that node, and a checkpoint after it lies
    // past the node. So only the notes since the last reservation can be used again.
    let (mut notes, mut reusable) = (Vec::<Mark>::new(), 0);
    for configuration in live {
        for mark in &mut configuration.pending {
            let op = match &mark.op {
                Op::Node(..) => Op::Reserve,
                op if is_position(op) => op.clone(),
                _ => continue,
            };
            ws.budget.charge(2);
            let note = match notes[reusable..].iter().find(|note| note.op == op) {
                Some(&Mark { out: Some(note), .. }) => note,
                _ => {
                    let capture = captures.fresh(ws);
                    if op == Op::Reserve {
                        reusable = notes.len() + 1;
                    }
                    notes.push(Mark::new(op, [], capture));
                    capture
                }
            };
            *mark = match mark.op {
                Op::Node(rule, index) => {
                    Mark::new(Op::Fill(rule, index), [mark.inputs[0], note], None)
                }
                _ => Mark::new(Op::Move, [note], mark.out),
            };
        }
    }
    notes
}

fn is_position(op: &Op) -> bool {
    matches!(op, Op::Start | Op::End | Op::Checkpoint | Op::Reserve)
}
