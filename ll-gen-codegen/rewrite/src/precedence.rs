//! Prepares a rule with a `precedence` block for precedence climbing.
//!
//! ```text
//! e = e op e | "-" e | NUM;           e = e op e(5)    unless "*"
//! op = "+" | "*";               =>      | e op e(7)    unless "+"
//! prefix "-"; left "+"; left "*";       | "-" e(1) | NUM
//! ```
//!
//! Once the rule is flattened, each production is copied for each level that its operators have.
//! A right operand gets a minimum binding power, below which it takes no operator, unless `#[above]`
//! has given it one. Removing left recursion then makes the loop.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{FunctionId, Production, Program, Step};
use ll_gen_grammar::precedence::{Listed, NameIndex, Operator};
use ll_gen_grammar::{Fixity, Loc, Precedence, RuleId, TokenSet};

use crate::budget::{self, Budget};
use crate::fault::{Fault, OperatorPosition};
use crate::flatten::Flat;

pub struct Climbing {
    pub productions: Vec<Production>,
    /// What the block lists that gives no operator its level.
    pub idle: Vec<(Listed, Loc)>,
}

/// `flat` are the flattened productions of `function`.
pub fn prepare(
    program: &Program,
    sets: &Sets,
    budget: &mut Budget,
    function: FunctionId,
    block: &Precedence,
    flat: Vec<Flat>,
) -> Result<Climbing, Vec<Fault>> {
    let mut splitter = Splitter::new(program, function, block);
    for each in flat {
        splitter.split(program, sets, budget, each);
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
        for (token, loc) in program.soft.written(&level.operators) {
            if !levels[index].used.contains(token) {
                idle.push((Listed::Token(token), loc));
            }
        }
        for (name, is_used) in level.names.iter().zip(&levels[index].used_names) {
            if !is_used {
                idle.push((Listed::Name(name.text.clone()), name.loc));
            }
        }
    }
    // A minimum binding power below that of the loosest operator bars nothing. All such become the
    // same, so that factoring can share those operands. Any other call with a minimum may be of
    // another rule, whose levels are not these.
    let loosest = productions.iter().map(|it| it.power).filter(|&power| power > 0).min();
    for production in &mut productions {
        for step in &mut production.steps {
            if let Step::Call(call) = step
                && call.is_operand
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
    used_names: Vec<bool>,
}

impl Splitter {
    fn new(program: &Program, function: FunctionId, block: &Precedence) -> Self {
        let mut levels = Vec::new();
        for level in &block.levels {
            let mut operators = TokenSet::default();
            for &(token, _) in &level.operators {
                operators.insert(token);
            }
            let (used, used_names) = (TokenSet::default(), vec![false; level.names.len()]);
            levels.push(Level { fixity: level.fixity, operators, used, used_names });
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
        Flat { production, name, operands: (left, right) }: Flat,
    ) {
        let (rule, alternative, steps) = (self.rule, production.origin, &production.steps);

        // Another instance gets the minimum of the operator's level, as by `#[above]`. It has a loop of
        // its own, so the block does not settle whether that or this one takes a tighter operator.
        let is_own = right
            .and_then(|index| steps[index].call())
            .is_some_and(|call| call.function == self.function);
        let position = match (left, right) {
            (None, None) => return self.productions.push(production),
            (None, Some(_)) => OperatorPosition::Prefix,
            (Some(_), None) => OperatorPosition::Postfix,
            (Some(_), Some(_)) => OperatorPosition::Infix,
        };
        let with_above = |index: Option<usize>| steps[index?].call().filter(|it| it.min_power > 0);
        if let Some(call) = with_above(left) {
            return self.faults.push(Fault::AboveOnLeftOperand { rule, at: call.origin.loc });
        }
        let (tokens, _) = sets.first_of(program, &steps[left.map_or(0, |index| index + 1)..]);
        budget.charge(self.levels.len() / 4);
        let levels = self.levels_of(&tokens, name, left.is_none());
        let above = with_above(right).map(|call| call.min_power);
        if let (None, Some(min_power)) = (left, above) {
            // The level of a prefix operator says nothing but what `#[above]` has said.
            return self.productions.push(with_operand(production, right, min_power, is_own));
        }
        if left.is_none() && !is_own && levels.is_empty() {
            return self.productions.push(production);
        }
        let (mut missing, first_fault) = (tokens.clone(), self.faults.len());
        for (operator, own) in levels {
            budget.charge_with_sets(1, budget::steps_cost(steps));
            if budget.is_spent() {
                return;
            }
            missing = missing.without(&own);
            let power = if left.is_some() { operator.power() } else { 0 };
            let copy = Production { unless: tokens.without(&own), power, ..production.clone() };
            match operator.min_power() {
                Some(min_power) => {
                    self.productions.push(with_operand(
                        copy,
                        right,
                        above.unwrap_or(min_power),
                        is_own,
                    ));
                }
                None if !is_own => self.productions.push(copy),
                None => {
                    self.faults.push(Fault::PostfixWithOperand {
                        rule,
                        alternative,
                        tokens: own,
                        name,
                    });
                }
            }
        }
        if !missing.is_empty() {
            let fault = Fault::MissingOperators { rule, alternative, tokens: missing, position };
            self.faults.insert(first_fault, fault);
        }
    }

    /// The levels of the operators that start with `tokens`, each with its share of those.
    fn levels_of(
        &mut self,
        tokens: &TokenSet,
        name: Option<NameIndex>,
        is_prefix: bool,
    ) -> Vec<(Operator, TokenSet)> {
        if let Some(NameIndex(level, index)) = name {
            self.levels[level].used_names[index] = true;
            return vec![(Operator { level, fixity: self.levels[level].fixity }, tokens.clone())];
        }
        let mut found = Vec::new();
        for (index, level) in self.levels.iter_mut().enumerate() {
            if (level.fixity == Fixity::Prefix) == is_prefix && level.operators.overlaps(tokens) {
                let own = level.operators.intersection(tokens);
                level.used.add(&own);
                found.push((Operator { level: index, fixity: level.fixity }, own));
            }
        }
        found
    }
}

/// Gives the right operand, if there is one, its minimum binding power.
fn with_operand(
    mut production: Production,
    right: Option<usize>,
    min_power: u16,
    is_own: bool,
) -> Production {
    if let Some(Step::Call(call)) = right.map(|index| &mut production.steps[index]) {
        (call.min_power, call.is_operand) = (min_power, is_own);
    }
    production
}
