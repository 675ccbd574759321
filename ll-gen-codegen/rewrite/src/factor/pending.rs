//! Questions about pending marks: whether they can wait, and what they will compute.

use ll_gen_analysis::program::{Call, Mark, Op, Role, StuckReason, Var};
use ll_gen_grammar::sparse::SparseMap;
use ll_gen_grammar::{CodeId, Grammar};

use super::configuration::Configuration;
use crate::budget::Budget;

/// A piece of the user's code, and the variables of its bindings.
pub type Code = (CodeId, Vec<Var>);

/// Whether `marks` may run after the actions of a rule that comes after them.
pub fn can_wait_for_rule(grammar: &Grammar, marks: &[Mark]) -> Result<(), StuckReason> {
    for mark in marks {
        if let Op::Run(code, role) = mark.op
            && (role == Role::Do || grammar.codes[code].names_parameter)
        {
            return Err(StuckReason::Effect(code));
        }
    }
    has_no_condition(marks)
}

/// Whether `marks` may run after a token that comes after them. With the user's own lexer a `do`
/// block may not, since it may steer that lexer.
pub fn can_wait_for_token(grammar: &Grammar, marks: &[Mark]) -> Result<(), StuckReason> {
    if grammar.header.extern_tokens.is_some() {
        for mark in marks {
            if let Op::Run(code, Role::Do) = mark.op {
                return Err(StuckReason::Effect(code));
            }
        }
    }
    has_no_condition(marks)
}

/// A condition is about the tokens at its own place, so it can wait for nothing.
fn has_no_condition(marks: &[Mark]) -> Result<(), StuckReason> {
    if marks.iter().any(|mark| mark.op.is_condition()) {
        Err(StuckReason::NothingShared)
    } else {
        Ok(())
    }
}

/// Takes the pending marks that all configurations start with.
pub fn take_common_prefix(budget: &mut Budget, live: &mut [Configuration]) -> Vec<Mark> {
    let (first, mut count) = (&live[0].pending, live[0].pending.len());
    for Configuration { pending, .. } in live.iter() {
        budget.charge(1 + pending.len() / 4);
        let mut same = 0;
        while same < count && pending.get(same) == Some(&first[same]) {
            same += 1;
        }
        count = same;
    }
    let marks = first[..count].to_vec();
    for configuration in live {
        configuration.pending.drain(..count);
    }
    marks
}

/// The variables that hold now what `vars` will hold after `pending`, if all of them have one.
pub fn resolve(budget: &mut Budget, pending: &[Mark], vars: &[Var]) -> Option<Vec<Var>> {
    let mut resolved = vars.to_vec();
    for var in &mut resolved {
        budget.charge(1 + pending.len() / 8);
        for mark in pending.iter().rev() {
            match mark.op {
                Op::Replay(..) => return None,
                _ if mark.out != Some(*var) => {}
                Op::Move => *var = mark.inputs[0],
                _ => return None,
            }
        }
    }
    Some(resolved)
}

/// The arguments of `call`, if they can be evaluated before `pending`. For that, the marks must
/// neither make the values that the arguments read nor use them.
pub fn resolve_arguments(budget: &mut Budget, pending: &[Mark], call: &Call) -> Option<Vec<Code>> {
    let (mut arguments, mut passed) = (Vec::new(), Vec::new());
    for (code, inputs) in &call.arguments {
        let inputs = resolve(budget, pending, inputs)?;
        passed.extend_from_slice(&inputs);
        arguments.push((*code, inputs));
    }
    if passed.is_empty() {
        return Some(arguments);
    }
    budget.charge(pending.len());
    // What `resolve` gives for each variable that is written so far, found in one pass.
    let mut written: SparseMap<Var, Option<Var>> = SparseMap::default();
    for mark in pending {
        let now = |var: Var| written.get(&var).copied().unwrap_or(Some(var));
        let is_passed = |&var: &Var| now(var).is_some_and(|var| passed.contains(&var));
        let value = match mark.op {
            Op::Move => now(mark.inputs[0]),
            _ if mark.inputs.iter().any(is_passed) => return None,
            _ => None,
        };
        if let Some(out) = mark.out {
            written.insert(out, value);
        }
    }
    Some(arguments)
}

/// Whether two pieces of code are written alike and read the same values.
pub fn is_same_code(grammar: &Grammar, budget: &mut Budget, a: &Code, b: &Code) -> bool {
    if a == b {
        return true;
    }
    let (a_words, a_names) = spelling(grammar, budget, a);
    let (b_words, b_names) = spelling(grammar, budget, b);
    a_words == b_words
        && a_names.len() == b_names.len()
        && a_names.iter().all(|name| b_names.contains(name))
}

/// The tokens of the code, and the variable behind each name that it binds.
fn spelling(
    grammar: &Grammar,
    budget: &mut Budget,
    (code, inputs): &Code,
) -> (Vec<String>, Vec<(String, Var)>) {
    let (code, mut words, mut names) = (&grammar.codes[*code], Vec::new(), Vec::new());
    for (&binding, &var) in code.bindings.iter().zip(inputs) {
        names.push((grammar.bindings[binding].name.to_string(), var));
    }
    for token in code.tokens.clone() {
        let word = token.to_string();
        budget.charge(2 + word.len() / 4);
        words.push(word);
    }
    // In `x`, `&x` and `x.clone()`, the name of the binding does not matter.
    if let Some(subject) = words.iter().position(|word| word != "&" && word != "mut")
        && (words.len() == subject + 1 || words[subject + 1..] == [".", "clone", "()"])
        && let Some(index) = names.iter().position(|(name, _)| *name == words[subject])
    {
        words[subject] = format!("{:?}", names.remove(index).1);
    }
    (words, names)
}
