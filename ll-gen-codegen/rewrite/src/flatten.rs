//! Inlines groups and helper rules in a rule with a `precedence` block, until each operand stands
//! first or last in a production of the rule itself, and `naming` finds one name for its operator.
//!
//! ```text
//! e = e ("+" e | "!") | neg | NUM;    =>    e = e "+" e | e "!" | "-" e | NUM;
//! neg = "-" e;
//! ```

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{Call, FunctionId, NonterminalKind, Production, Program, Step};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::precedence::NameIndex;
use ll_gen_grammar::{Grammar, Precedence, graph};

use crate::budget::{self, Budget};
use crate::copy::{self, MOST_ALTERNATIVES};
use crate::fault::Fault;
use crate::left_corner::LeftCorners;
use crate::naming::{Holders, Namer, Naming, operands};

pub struct Flattener<'a> {
    grammar: &'a Grammar,
    /// Those of the grammar as written.
    corners: &'a LeftCorners,
    /// For each function, the functions that can end with a call of it.
    enders: IdVec<FunctionId, Vec<FunctionId>>,
    /// For each function, the last flattened function that it was found to be able to end with.
    ends_with: IdVec<FunctionId, Option<FunctionId>>,
}

/// A flattened production, and the listed name that gives its operator a level.
pub struct Flat {
    pub production: Production,
    pub name: Option<NameIndex>,
    /// The indices of its left and its right operand.
    pub operands: (Option<usize>, Option<usize>),
}

/// A production, and the functions inlined at its left and at its right end.
struct Partial {
    production: Production,
    /// One for each step.
    holders: Vec<Holders>,
    left: Vec<FunctionId>,
    right: Vec<FunctionId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Left,
    Right,
}

impl<'a> Flattener<'a> {
    pub fn new(
        grammar: &'a Grammar,
        program: &Program,
        sets: &Sets,
        budget: &mut Budget,
        corners: &'a LeftCorners,
    ) -> Self {
        let mut enders = program.functions.map(|_| Vec::new());
        for (id, caller) in program.functions.entries() {
            let body = [Step::Nonterminal(caller.body)];
            for callee in calls_at(End::Right, program, sets, budget, &body) {
                enders[callee].push(id);
            }
        }
        Self { grammar, corners, enders, ends_with: program.functions.map(|_| None) }
    }

    /// The new productions of `function`.
    pub fn flatten(
        &mut self,
        program: &mut Program,
        sets: &mut Sets,
        budget: &mut Budget,
        function: FunctionId,
        block: &Precedence,
    ) -> Result<Vec<Flat>, Fault> {
        let instances = &self.grammar.instances(program.functions[function].rule);
        let functions = instances.iter().map(|rule| FunctionId(rule.0));
        for ender in graph::reach(functions, |id| self.enders[id].clone()) {
            budget.charge(1 + self.enders[ender].len());
            self.ends_with[ender] = Some(function);
        }
        let (rule, body) = (program.functions[function].rule, program.functions[function].body);
        let is_helper = |program: &Program, id: FunctionId| {
            let group = self.corners.group_of[program.functions[id].body];
            self.grammar.rules[program.functions[id].rule].precedence.is_none()
                && (group.is_none() || group == self.corners.group_of[body])
        };
        let namer = Namer { block, function, instances, is_helper: &is_helper };
        let (mut waiting, mut flat) = (Vec::new(), Vec::new());
        for production in program.nonterminals[body].productions.iter().rev() {
            let (production, holders) =
                (production.clone(), vec![[None; 2]; production.steps.len()]);
            waiting.push(Partial { production, holders, left: Vec::new(), right: Vec::new() });
        }
        let mut turns_left = waiting.len() + MOST_ALTERNATIVES;
        while let Some(mut partial) = waiting.pop() {
            if turns_left == 0 || budget.is_spent() {
                return Err(Fault::TooLarge { rule });
            }
            turns_left -= 1;
            let steps = &partial.production.steps;
            let (index, end) = match self.hidden_operand(program, sets, budget, function, &partial)
            {
                Some((index, end)) => (index, Some(end)),
                None => match namer.name(program, sets, budget, steps, &partial.holders) {
                    Naming::DependsOn(index) => (index, None),
                    Naming::Settled(name) => {
                        let operands = operands(steps, function, instances);
                        flat.push(Flat { production: partial.production, name, operands });
                        continue;
                    }
                },
            };
            let inner = namer.holders(program, &steps[index], partial.holders[index]);
            let mut productions = Vec::new();
            if let Step::Call(call) = steps[index].clone() {
                if end.is_none() && !is_helper(program, call.function) {
                    let other = program.functions[call.function].rule;
                    return Err(Fault::EmptyBeforeName { rule, other, at: call.origin.loc });
                }
                let count = program.nonterminals.len();
                let steps = self.inline(program, function, &mut partial, &call, end)?;
                budget.charge_nonterminals(program, count);
                budget.charge(budget::steps_cost(&steps));
                sets.extend(program);
                partial.production.steps.splice(index..=index, steps);
                productions.push(partial.production);
            } else {
                productions = copy::distribute(program, budget, &partial.production, index)
                    .ok_or(Fault::TooLarge { rule })?;
            }
            while let Some(production) = productions.pop() {
                let (left, right) = (partial.left.clone(), partial.right.clone());
                budget.charge((left.len() + right.len()) / 4);
                let mut holders = partial.holders[..index].to_vec();
                let after = &partial.holders[index + 1..];
                holders.resize(production.steps.len() - after.len(), inner);
                holders.extend_from_slice(after);
                waiting.push(Partial { production, holders, left, right });
            }
        }
        Ok(flat)
    }

    /// The index of a group or a call, at one end of the production, that has an operand inside.
    fn hidden_operand(
        &self,
        program: &Program,
        sets: &Sets,
        budget: &mut Budget,
        function: FunctionId,
        partial: &Partial,
    ) -> Option<(usize, End)> {
        let steps = &partial.production.steps;
        budget.charge(1 + steps.len() / 8);
        let first = steps.iter().position(|step| !step.is_mark())?;
        let last = steps.iter().rposition(|step| !step.is_mark())?;
        let group_of = |id: FunctionId| self.corners.group_of[program.functions[id].body];
        let is_operand = steps[first].call().is_some_and(|call| call.function == function);
        if !is_operand && group_of(function).is_some() {
            for callee in calls_at(End::Left, program, sets, budget, &steps[first..=first]) {
                if group_of(callee) == group_of(function) {
                    return Some((first, End::Left));
                }
            }
        }
        // What cannot be inlined stays. If it is ambiguous, the analysis finds the conflict.
        let can_inline = match &steps[last] {
            Step::Call(call) => {
                let rule = &self.grammar.rules[program.functions[call.function].rule];
                rule.precedence.is_none() && !partial.right.contains(&call.function)
            }
            Step::Nonterminal(id) => program.nonterminals[*id].kind != NonterminalKind::Repetition,
            Step::Token { .. } | Step::Mark(_) => false,
        };
        if can_inline && !self.grammar.rules[program.functions[function].rule].direct_operands {
            for callee in calls_at(End::Right, program, sets, budget, steps) {
                if self.ends_with[callee] == Some(function) {
                    return Some((last, End::Right));
                }
            }
        }
        None
    }

    /// The steps to put in the place of `call`, which stands at `end` of `partial`, or else first
    /// in its operator.
    fn inline(
        &self,
        program: &mut Program,
        function: FunctionId,
        partial: &mut Partial,
        call: &Call,
        end: Option<End>,
    ) -> Result<Vec<Step>, Fault> {
        let (mut steps, parameters) = if end == Some(End::Left) {
            let other = program.functions[call.function].rule;
            if partial.left.contains(&call.function)
                || self.grammar.rules[other].precedence.is_some()
            {
                let rule = program.functions[function].rule;
                return Err(Fault::TangledPrecedence { rule, other });
            }
            partial.left.push(call.function);
            (Vec::new(), program.functions[function].parameters.clone())
        } else {
            partial.right.extend(end.map(|_| call.function));
            copy::arguments(self.grammar, program, call)
        };
        steps.append(&mut copy::body(program, call, &parameters));
        Ok(steps)
    }
}

/// The functions that `steps` can call at one end, looking into nonterminals but not into calls.
fn calls_at(
    end: End,
    program: &Program,
    sets: &Sets,
    budget: &mut Budget,
    steps: &[Step],
) -> Vec<FunctionId> {
    let mut calls = Vec::new();
    let mut scan = |steps: &[Step], inner: &mut Vec<_>| {
        for count in 0..steps.len() {
            budget.charge(1);
            let step = &steps[if end == End::Left { count } else { steps.len() - 1 - count }];
            match step {
                Step::Call(call) => calls.push(call.function),
                Step::Nonterminal(id) => inner.push(*id),
                Step::Token { .. } | Step::Mark(_) => {}
            }
            if program.symbol(step).is_some_and(|symbol| !sets.is_nullable(symbol)) {
                break;
            }
        }
    };
    let mut roots = Vec::new();
    scan(steps, &mut roots);
    graph::reach(roots, |id| {
        let mut inner = Vec::new();
        for production in &program.nonterminals[id].productions {
            scan(&production.steps, &mut inner);
        }
        inner
    });
    calls
}
