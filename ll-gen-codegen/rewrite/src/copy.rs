//! Copies a rule's steps into another function, with variables of their own.

use ll_gen_analysis::program::{
    Call, Nonterminal, NonterminalId, Op, Production, Program, Role, Step, Var,
};
use ll_gen_grammar::Grammar;
use ll_gen_grammar::map::Map;

use crate::budget::{self, Budget};

/// How many alternatives a rule may gain when its groups and options are multiplied out.
pub const MOST_ALTERNATIVES: usize = 4096;

#[derive(Default)]
pub struct Copier {
    variables: Map<Var, Var>,
    nonterminals: Map<NonterminalId, NonterminalId>,
    waiting: Vec<NonterminalId>,
}

impl Copier {
    /// Has each of `old` renamed to the variable at the same index in `new`.
    pub fn bind(&mut self, old: &[Var], new: &[Var]) {
        for (&old, &new) in old.iter().zip(new) {
            self.variables.insert(old, new);
        }
    }

    pub fn variable(&mut self, program: &mut Program, old: Var) -> Var {
        if let Some(&new) = self.variables.get(&old) {
            return new;
        }
        *self.variables.get_or_insert(old, program.fresh())
    }

    /// Copies `steps` and the nonterminals inside them.
    pub fn steps(&mut self, program: &mut Program, steps: &[Step]) -> Vec<Step> {
        let mut copy = steps.to_vec();
        for step in &mut copy {
            self.rename(program, step);
        }
        while let Some(id) = self.waiting.pop() {
            let mut nonterminal: Nonterminal = program.nonterminals[id].clone();
            for production in &mut nonterminal.productions {
                for step in &mut production.steps {
                    self.rename(program, step);
                }
            }
            if let Some(out) = nonterminal.shape.as_mut().and_then(|shape| shape.out.as_mut()) {
                *out = self.variable(program, *out);
            }
            // Only a call with a minimum binding power of 0 is inlined, and that bars no operator.
            if let Some(operators) = &mut nonterminal.operators {
                operators.inlined = true;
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
            power: production.power,
        }
    }

    fn rename(&mut self, program: &mut Program, step: &mut Step) {
        match step {
            Step::Token { out, .. } => *out = out.map(|out| self.variable(program, out)),
            Step::Call(Call { arguments, out, .. }) => {
                for (_, inputs) in arguments {
                    for var in inputs {
                        *var = self.variable(program, *var);
                    }
                }
                *out = out.map(|out| self.variable(program, out));
            }
            Step::Mark(mark) => {
                mark.rename(|var| self.variable(program, var));
                if let Op::Enter(scope) | Op::Leave(scope) = &mut mark.op {
                    scope.instance = self.variable(program, Var(scope.instance)).0;
                    scope.start = self.variable(program, Var(scope.start)).0;
                }
            }
            Step::Nonterminal(id) => {
                if !self.nonterminals.contains_key(id) {
                    let copy = program.nonterminals.push(program.nonterminals[*id].clone());
                    self.nonterminals.insert(*id, copy);
                    self.waiting.push(copy);
                }
                *id = self.nonterminals[&*id];
            }
        }
    }
}

/// The marks that evaluate the arguments of `call`, and the variables that they go to.
pub fn arguments(grammar: &Grammar, program: &mut Program, call: &Call) -> (Vec<Step>, Vec<Var>) {
    let rule = program.functions[call.function].rule;
    let (mut steps, mut parameters) = (Vec::new(), Vec::new());
    for ((code, inputs), (binding, _)) in call.arguments.iter().zip(&grammar.rules[rule].parameters)
    {
        let out = program.fresh();
        steps.push(Step::mark(Op::Run(*code, Role::Argument(rule, *binding)), inputs.clone(), out));
        parameters.push(out);
    }
    (steps, parameters)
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

/// Multiplies out the nonterminal at `index` in `production`, as in `(a | b) c => a c | b c`.
/// Returns `None` if that spends the budget.
pub fn distribute(
    program: &Program,
    budget: &mut Budget,
    production: &Production,
    index: usize,
) -> Option<Vec<Production>> {
    let Step::Nonterminal(id) = production.steps[index] else {
        return Some(vec![production.clone()]);
    };
    let mut productions = Vec::new();
    for inner in &program.nonterminals[id].productions {
        let steps =
            [&production.steps[..index], &inner.steps, &production.steps[index + 1..]].concat();
        budget.charge(budget::steps_cost(&steps));
        if budget.is_spent() {
            return None;
        }
        productions.push(Production::new(production.origin, steps));
    }
    Some(productions)
}
