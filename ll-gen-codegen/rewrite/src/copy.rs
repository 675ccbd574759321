//! Copies a rule's steps into another function, with variables of their own.

use std::collections::HashMap;

use ll_gen_analysis::program::{
    Call, Nonterminal, NonterminalId, Op, Production, Program, Role, Step, Var,
};
use ll_gen_grammar::Grammar;

#[derive(Default)]
pub struct Copier {
    variables: HashMap<Var, Var>,
    nonterminals: HashMap<NonterminalId, NonterminalId>,
    waiting: Vec<NonterminalId>,
}

impl Copier {
    /// Makes each of `old` stand for the one of `new` beside it.
    pub fn bind(&mut self, old: &[Var], new: &[Var]) {
        self.variables.extend(old.iter().copied().zip(new.iter().copied()));
    }

    pub fn variable(&mut self, program: &mut Program, old: Var) -> Var {
        *self.variables.entry(old).or_insert_with(|| program.fresh())
    }

    /// Copies `steps` and the nonterminals inside them.
    pub fn steps(&mut self, program: &mut Program, steps: &[Step]) -> Vec<Step> {
        let mut copy = steps.to_vec();
        copy.iter_mut().for_each(|step| self.rename(program, step));
        while let Some(id) = self.waiting.pop() {
            let mut nonterminal: Nonterminal = program.nonterminals[id].clone();
            nonterminal.steps_mut().for_each(|step| self.rename(program, step));
            if let Some(out) = nonterminal.shape.as_mut().and_then(|shape| shape.out.as_mut()) {
                *out = self.variable(program, *out);
            }
            if let Some(operators) = &mut nonterminal.operators {
                operators.powers.clear();
            }
            program.nonterminals[id] = nonterminal;
        }
        copy
    }

    pub fn production(&mut self, program: &mut Program, production: &Production) -> Production {
        Production {
            steps: self.steps(program, &production.steps),
            origin: production.origin,
            unless: production.unless.clone(),
        }
    }

    fn rename(&mut self, program: &mut Program, step: &mut Step) {
        match step {
            Step::Token { out, .. } => *out = out.map(|out| self.variable(program, out)),
            Step::Call(Call { arguments, out, .. }) => {
                for var in arguments.iter_mut().flat_map(|(_, inputs)| inputs).chain(out) {
                    *var = self.variable(program, *var);
                }
            }
            Step::Mark(mark) => {
                mark.rename(|var| self.variable(program, var));
                if let Op::Enter(scope) | Op::Leave(scope) = &mut mark.op {
                    scope.instance = self.variable(program, Var(scope.instance)).0;
                }
            }
            Step::Nonterminal(id) => {
                *id = *self.nonterminals.entry(*id).or_insert_with(|| {
                    let copy = program.nonterminals.push(program.nonterminals[*id].clone());
                    self.waiting.push(copy);
                    copy
                });
            }
        }
    }
}

/// The marks that evaluate the arguments of `call`, and the variables that they go to.
pub fn arguments(grammar: &Grammar, program: &mut Program, call: &Call) -> (Vec<Step>, Vec<Var>) {
    let rule = program.functions[call.function].rule;
    let declared = grammar.rules[rule].parameters.iter();
    let evaluate = |((code, inputs), (binding, _)): (&(_, Vec<Var>), &(_, _))| {
        let out = program.fresh();
        (Step::mark(Op::Run(*code, Role::Argument(rule, *binding)), inputs.clone(), out), out)
    };
    call.arguments.iter().zip(declared).map(evaluate).unzip()
}

/// Steps that do what `call` does, given its arguments in `parameters`.
pub fn body(program: &mut Program, call: &Call, parameters: &[Var]) -> Vec<Step> {
    let function = program.functions[call.function].clone();
    let mut copier = Copier::default();
    copier.bind(&function.parameters, parameters);
    let mut steps = copier.steps(program, &[Step::Nonterminal(function.body)]);
    if let Some((result, out)) = function.result.zip(call.out) {
        steps.push(Step::mark(Op::Move, [copier.variable(program, result)], out));
    }
    steps
}

/// One production for each production of the nonterminal at `index` in `production`, with that
/// production's steps in its place.
pub fn distribute(
    program: &Program,
    production: &Production,
    index: usize,
    nonterminal: NonterminalId,
) -> Vec<Production> {
    let spliced = |inner: &Production| {
        let steps =
            [&production.steps[..index], &inner.steps, &production.steps[index + 1..]].concat();
        Production::new(production.origin, steps)
    };
    program.nonterminals[nonterminal].productions.iter().map(spliced).collect()
}
