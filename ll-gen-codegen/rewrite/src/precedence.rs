//! Prepares a rule with a `precedence` block for precedence climbing.
//!
//! ```text
//! e = e op e | "-" e | NUM;           e = e op e(5)    unless "*"
//! op = "+" | "*";               =>      | e op e(7)    unless "+"
//! prefix "-"; left "+"; left "*";       | "-" e(1) | NUM
//! ```
//!
//! Once the rule is flattened, each production is copied for each level that its operators have.
//! A right operand gets a minimum binding power, below which it takes no operator. Removing left
//! recursion then makes the loop.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{FunctionId, Production, Program, Step};
use ll_gen_grammar::precedence::Operator;
use ll_gen_grammar::{Fixity, Loc, Precedence, RuleId, TokenId, TokenSet};

use crate::budget::{self, Budget};
use crate::fault::{Fault, OperatorPosition};

pub struct Climbing {
    pub productions: Vec<Production>,
    /// Operators in the block that no alternative uses.
    pub idle: Vec<(TokenId, Loc)>,
}

/// `flat` are the flattened productions of `function`.
pub fn prepare(
    program: &Program,
    sets: &Sets,
    budget: &mut Budget,
    function: FunctionId,
    block: &Precedence,
    flat: Vec<Production>,
) -> Result<Climbing, Vec<Fault>> {
    let mut splitter = Splitter::new(program, function, block);
    for production in flat {
        splitter.split(program, sets, budget, production);
        if budget.is_spent() {
            return Err(vec![Fault::TooLarge { rule: splitter.rule }]);
        }
    }
    let Splitter { levels, mut productions, faults, .. } = splitter;
    if !faults.is_empty() {
        return Err(faults);
    }
    let mut idle = Vec::new();
    for (index, level) in block.levels.iter().enumerate() {
        for &(token, loc) in &level.operators {
            if !levels[index].used.contains(token) {
                idle.push((token, loc));
            }
        }
    }
    // A minimum binding power below that of the loosest operator bars nothing. All such become the
    // same, so that factoring can share those operands.
    let loosest = productions.iter().map(|it| it.power).filter(|&power| power > 0).min();
    for production in &mut productions {
        for step in &mut production.steps {
            if let Step::Call(call) = step
                && loosest.is_none_or(|loosest| call.min_power < loosest)
            {
                call.min_power = call.min_power.min(u16::from(loosest.is_some()));
            }
        }
    }
    Ok(Climbing { productions, idle })
}

struct Splitter {
    function: FunctionId,
    rule: RuleId,
    /// Loosest first.
    levels: Vec<Level>,
    productions: Vec<Production>,
    faults: Vec<Fault>,
}

struct Level {
    fixity: Fixity,
    operators: TokenSet,
    /// Those of the operators that some production starts its operator with.
    used: TokenSet,
}

impl Splitter {
    fn new(program: &Program, function: FunctionId, block: &Precedence) -> Self {
        let mut levels = Vec::new();
        for level in &block.levels {
            let mut operators = TokenSet::default();
            for &(token, _) in &level.operators {
                operators.insert(token);
            }
            levels.push(Level { fixity: level.fixity, operators, used: TokenSet::default() });
        }
        let rule = program.functions[function].rule;
        Self { function, rule, levels, productions: Vec::new(), faults: Vec::new() }
    }

    /// Adds a copy of `production` for each level of its operators, while `budget` lasts.
    fn split(
        &mut self,
        program: &Program,
        sets: &Sets,
        budget: &mut Budget,
        production: Production,
    ) {
        let steps = &production.steps;
        let is_operand =
            |&index: &usize| steps[index].call().is_some_and(|call| call.function == self.function);
        let left = steps.iter().position(|step| !step.is_mark()).filter(is_operand);
        let right = steps.iter().rposition(|step| !step.is_mark()).filter(is_operand);
        let position = match (left, right) {
            (None, None) => return self.productions.push(production),
            (None, Some(_)) => OperatorPosition::Prefix,
            (Some(_), None) => OperatorPosition::Postfix,
            (Some(_), Some(_)) => OperatorPosition::Infix,
        };
        let (tokens, _) = sets.first_of(program, &steps[left.map_or(0, |index| index + 1)..]);
        let (rule, alternative) = (self.rule, production.origin);
        let (mut missing, first_fault) = (tokens.clone(), self.faults.len());
        budget.charge(self.levels.len() / 4);
        for (index, level) in self.levels.iter_mut().enumerate() {
            let fits = (level.fixity == Fixity::Prefix) == (position == OperatorPosition::Prefix);
            if !fits || !level.operators.overlaps(&tokens) {
                continue;
            }
            budget.charge_with_sets(1, budget::steps_cost(steps));
            if budget.is_spent() {
                return;
            }
            let own = level.operators.intersection(&tokens);
            level.used.add(&own);
            missing = missing.without(&own);
            let operator = Operator { level: index, fixity: level.fixity };
            let power = if left.is_some() { operator.power() } else { 0 };
            let mut copy = Production { unless: tokens.without(&own), power, ..production.clone() };
            if let Some(right) = right
                && let Step::Call(call) = &mut copy.steps[right]
            {
                match operator.min_power() {
                    Some(min_power) => (call.min_power, call.is_operand) = (min_power, true),
                    None => self.faults.push(Fault::PostfixWithOperand {
                        rule,
                        alternative,
                        tokens: own,
                    }),
                }
            }
            self.productions.push(copy);
        }
        if !missing.is_empty() {
            let fault = Fault::MissingOperators { rule, alternative, tokens: missing, position };
            self.faults.insert(first_fault, fault);
        }
    }
}
