//! Finds the listed name that gives an operator its level: the innermost one that holds the
//! operator's first token.
//!
//! ```text
//! e = e op e | NUM;                        e = e ">" e        by the token
//! op = ">" | #[name(Shift)] ">" ">";   =>    | e ">" ">" e    by `Shift`
//! ```
//!
//! One production can have only one name. So flattening also inlines what stands first in an
//! operator, for as long as the name depends on a choice in there.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{FunctionId, Origin, Program, Step};
use ll_gen_grammar::precedence::NameIndex;
use ll_gen_grammar::{Precedence, RuleId, graph};

use crate::budget::Budget;

/// The innermost listed name around a step, for an operator that follows an operand and for a
/// prefix operator. The step's origin says what holds it in its own rule, but not what holds the
/// calls that it was inlined for.
pub type Holders = [Option<NameIndex>; 2];

pub enum Naming {
    /// `None` if the operator goes by its first token, or the production has no operator.
    Settled(Option<NameIndex>),
    /// The name depends on how the step with this index is matched.
    DependsOn(usize),
}

pub struct Namer<'a> {
    pub block: &'a Precedence,
    pub function: FunctionId,
    pub instances: &'a [RuleId],
    /// Whether the search for a name goes inside a function.
    pub is_helper: &'a dyn Fn(&Program, FunctionId) -> bool,
}

/// The indices of the left and of the right operand among the flattened steps of `function`.
///
/// `instances` share its block, so a use of one that ends a longer production is a right operand too.
pub fn operands(
    steps: &[Step],
    function: FunctionId,
    instances: &[RuleId],
) -> (Option<usize>, Option<usize>) {
    let is_operand =
        |&index: &usize| steps[index].call().is_some_and(|call| call.function == function);
    // Function `i` is still rule `i`.
    let is_instance = |&index: &usize| {
        steps[index].call().is_some_and(|call| instances.contains(&RuleId(call.function.0)))
    };
    let first = steps.iter().position(|step| !step.is_mark());
    let last = steps.iter().rposition(|step| !step.is_mark());
    let left = first.filter(is_operand);
    let starts_with_another = left.is_none() && first.as_ref().is_some_and(is_instance);
    (left, if starts_with_another { last.filter(is_operand) } else { last.filter(is_instance) })
}

impl Namer<'_> {
    /// What holds the steps that take the place of `step`.
    pub fn holders(&self, program: &Program, step: &Step, outer: Holders) -> Holders {
        [self.own(program, step, false).or(outer[0]), self.own(program, step, true).or(outer[1])]
    }

    /// `holders` has one entry for each of `steps`, whose operands are in plain sight.
    pub fn name(
        &self,
        program: &Program,
        sets: &Sets,
        budget: &mut Budget,
        steps: &[Step],
        holders: &[Holders],
    ) -> Naming {
        let (left, right) = operands(steps, self.function, self.instances);
        let has_names = self.block.levels.iter().any(|level| !level.names.is_empty());
        if !has_names || left.or(right).is_none() {
            return Naming::Settled(None);
        }
        let (is_prefix, start) = (left.is_none(), left.map_or(0, |index| index + 1));
        let name_at = |index: usize| {
            self.own(program, &steps[index], is_prefix).or(holders[index][usize::from(is_prefix)])
        };
        let edge = leading(program, sets, &steps[start..]);
        let Some(first) = edge.first().map(|index| start + index) else {
            return Naming::Settled(None);
        };
        let (name, mut differs, mut roots) = (name_at(first), false, Vec::new());
        let inside = |step: &Step| match step {
            Step::Call(call) if !(self.is_helper)(program, call.function) => None,
            _ => program.symbol(step)?.nonterminal(),
        };
        for index in edge {
            differs |= name_at(start + index) != name;
            roots.extend(inside(&steps[start + index]));
        }
        graph::reach(roots, |id| {
            let mut inner = Vec::new();
            for production in &program.nonterminals[id].productions {
                for index in leading(program, sets, &production.steps) {
                    budget.charge(1 + self.block.levels.len() / 4);
                    let own = self.own(program, &production.steps[index], is_prefix);
                    differs |= own.is_some() && own != name;
                    inner.extend(inside(&production.steps[index]));
                }
            }
            if differs || budget.is_spent() { Vec::new() } else { inner }
        });
        if differs { Naming::DependsOn(first) } else { Naming::Settled(name) }
    }

    /// The innermost listed name that holds `step` in the rule where it was written.
    fn own(&self, program: &Program, step: &Step, is_prefix: bool) -> Option<NameIndex> {
        let Origin { rule, loc } = match step.nonterminal() {
            Some(id) => program.nonterminals[id].origin,
            None => step.origin()?,
        };
        let callee = step.call().map(|call| program.functions[call.function].rule);
        self.block.name_at(rule, loc, callee, is_prefix)
    }
}

/// The indices of the steps that can hold the first token.
fn leading(program: &Program, sets: &Sets, steps: &[Step]) -> Vec<usize> {
    let mut indices = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let Some(symbol) = program.symbol(step) else { continue };
        indices.push(index);
        if !sets.is_nullable(symbol) {
            break;
        }
    }
    indices
}
