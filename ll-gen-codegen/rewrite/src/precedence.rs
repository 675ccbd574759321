//! Prepares a rule with a `precedence` block for precedence climbing.
//!
//! ```text
//! e = e op e | neg | NUM;             e = e op e(5)    unless "*"
//! op = "+" | "*";   neg = "-" e;  =>    | e op e(7)    unless "+"
//! prefix "-"; left "+"; left "*";       | "-" e(1) | NUM
//! ```
//!
//! Helper rules that hide an operand are inlined, each alternative is copied for each level
//! that its operators have, and a right operand gets the minimum binding power below which it takes
//! no operator. Removing left recursion then makes the loop.

use std::collections::{BTreeMap, HashSet};

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{
    FunctionId, NonterminalId, NonterminalKind, Production, Program, Step, Symbol,
};
use ll_gen_grammar::graph;
use ll_gen_grammar::{Fixity, Grammar, Loc, Precedence, RuleId, TokenId, TokenSet};

use super::copy;
use super::fault::{Fault, OperatorPosition};
use super::left_corner::LeftCorners;
use super::left_recursion::ALTERNATIVE_BUDGET;

pub struct Climbing {
    pub productions: Vec<Production>,
    pub powers: Vec<(TokenId, u16)>,
    /// Operators in the block that no alternative uses.
    pub idle: Vec<(TokenId, Loc)>,
}

/// `corners` and `sets` are those of the grammar as written.
pub fn prepare(
    grammar: &Grammar,
    program: &mut Program,
    sets: &mut Sets,
    corners: &LeftCorners,
    function: FunctionId,
    block: &Precedence,
) -> Result<Climbing, Vec<Fault>> {
    let flat = Flattener::new(grammar, program, sets, corners, function)
        .run()
        .map_err(|fault| vec![fault])?;
    let rule = program.functions[function].rule;
    let mut levels = Levels { block, rule, used: HashSet::new(), faults: Vec::new() };
    let mut productions: Vec<Production> = flat
        .into_iter()
        .flat_map(|production| levels.split(program, sets, function, production))
        .collect();
    if !levels.faults.is_empty() {
        return Err(levels.faults);
    }
    let (mut powers, mut idle) = (Vec::new(), Vec::new());
    for (index, level) in block.levels.iter().enumerate() {
        for &(token, loc) in &level.operators {
            if !levels.used.contains(&(index, token)) {
                idle.push((token, loc));
            } else if level.fixity != Fixity::Prefix {
                powers.push((token, power(index)));
            }
        }
    }
    // Minimum binding powers that bar no operator are all one minimum binding power, so that
    // factoring can share those operands.
    let loosest = powers.iter().map(|&(_, power)| power).min();
    for step in productions.iter_mut().flat_map(|production| &mut production.steps) {
        if let Step::Call(call) = step
            && loosest.is_none_or(|loosest| call.min_power < loosest)
        {
            call.min_power = call.min_power.min(u16::from(loosest.is_some()));
        }
    }
    Ok(Climbing { productions, powers, idle })
}

fn power(level: usize) -> u16 {
    u16::try_from(2 * level + 2).unwrap_or(u16::MAX - 1)
}

struct Levels<'a> {
    block: &'a Precedence,
    rule: RuleId,
    used: HashSet<(usize, TokenId)>,
    faults: Vec<Fault>,
}

impl Levels<'_> {
    /// A copy of `production` for each level of its operators.
    fn split(
        &mut self,
        program: &Program,
        sets: &Sets,
        function: FunctionId,
        production: Production,
    ) -> Vec<Production> {
        let operand = |index: &usize| {
            production.steps[*index].call().is_some_and(|call| call.function == function)
        };
        let left = production.steps.iter().position(|step| !step.is_mark()).filter(operand);
        let right = production.steps.iter().rposition(|step| !step.is_mark()).filter(operand);
        let position = match (left, right) {
            (None, None) => return vec![production],
            (None, Some(_)) => OperatorPosition::Prefix,
            (Some(_), None) => OperatorPosition::Postfix,
            (Some(_), Some(_)) => OperatorPosition::Infix,
        };
        let (tokens, _) =
            sets.first_of(program, &production.steps[left.map_or(0, |index| index + 1)..]);
        let (rule, alternative) = (self.rule, production.origin);
        let (by_level, missing) = self.sort(&tokens, position == OperatorPosition::Prefix);
        if !missing.is_empty() {
            self.faults.push(Fault::MissingOperators {
                rule,
                alternative,
                tokens: missing,
                position,
            });
        }
        let copy = |(level, own): (usize, TokenSet)| {
            let mut production = Production { unless: tokens.without(&own), ..production.clone() };
            if let Some(Step::Call(call)) = right.map(|index| &mut production.steps[index]) {
                call.min_power = match self.block.levels[level].fixity {
                    Fixity::Left | Fixity::Prefix => power(level) + 1,
                    Fixity::Right => power(level) - 1,
                    Fixity::Nonassoc => power(level),
                    Fixity::Postfix => {
                        self.faults.push(Fault::PostfixWithOperand {
                            rule,
                            alternative,
                            tokens: own,
                        });
                        0
                    }
                };
            }
            production
        };
        by_level.into_iter().map(copy).collect()
    }

    /// `tokens` by level, and those that have none.
    fn sort(&mut self, tokens: &TokenSet, prefix: bool) -> (BTreeMap<usize, TokenSet>, TokenSet) {
        let (mut by_level, mut missing) = (BTreeMap::new(), tokens.clone());
        for (index, level) in self.block.levels.iter().enumerate() {
            let own = level
                .operators
                .iter()
                .map(|&(token, _)| token)
                .collect::<TokenSet>()
                .intersection(tokens);
            if (level.fixity == Fixity::Prefix) == prefix && !own.is_empty() {
                self.used.extend(own.iter().map(|token| (index, token)));
                missing = missing.without(&own);
                by_level.insert(index, own);
            }
        }
        (by_level, missing)
    }
}

/// Inlines groups and rules until every operand stands first or last in a production of the rule.
struct Flattener<'a> {
    grammar: &'a Grammar,
    program: &'a mut Program,
    sets: &'a mut Sets,
    function: FunctionId,
    /// The functions that are left-recursive through this one.
    leading: HashSet<FunctionId>,
    /// The functions that can end with this one.
    trailing: HashSet<FunctionId>,
}

/// A production, and the functions inlined at its left and at its right end.
#[derive(Clone)]
struct Partial {
    production: Production,
    left: Vec<FunctionId>,
    right: Vec<FunctionId>,
}

impl<'a> Flattener<'a> {
    fn new(
        grammar: &'a Grammar,
        program: &'a mut Program,
        sets: &'a mut Sets,
        corners: &LeftCorners,
        function: FunctionId,
    ) -> Self {
        let group = corners.group_of[program.functions[function].body];
        let leads = |id: &FunctionId| {
            group.is_some() && corners.group_of[program.functions[*id].body] == group
        };
        let leading = program.functions.ids().filter(leads).collect();
        let mut enders = program.functions.map(|_| Vec::new());
        for (id, caller) in program.functions.entries() {
            let called = edge_calls(program, sets, &[Step::Nonterminal(caller.body)], End::Right);
            called.into_iter().for_each(|callee| enders[callee].push(id));
        }
        let trailing = graph::reach([function], |id| enders[id].clone()).into_iter().collect();
        Self { grammar, program, sets, function, leading, trailing }
    }

    fn run(mut self) -> Result<Vec<Production>, Fault> {
        let function = self.program.functions[self.function].clone();
        let written = self.program.nonterminals[function.body].productions.iter().rev();
        let mut waiting: Vec<_> = written
            .map(|production| Partial {
                production: production.clone(),
                left: Vec::new(),
                right: Vec::new(),
            })
            .collect();
        let (mut budget, mut productions) = (waiting.len() + ALTERNATIVE_BUDGET, Vec::new());
        while let Some(partial) = waiting.pop() {
            budget = budget.checked_sub(1).ok_or(Fault::TooLarge { rule: function.rule })?;
            match self.hidden_operand(&partial) {
                Some((index, end)) => {
                    waiting.extend(self.open(partial, index, end)?.into_iter().rev())
                }
                None => productions.push(partial.production),
            }
        }
        Ok(productions)
    }

    fn hidden_operand(&self, partial: &Partial) -> Option<(usize, End)> {
        let steps = &partial.production.steps;
        let first = steps.iter().position(|step| !step.is_mark())?;
        let last = steps.iter().rposition(|step| !step.is_mark())?;
        let callee = |index: usize| steps[index].call().map(|call| call.function);
        let reaches = |steps: &[Step], end, goal: &HashSet<FunctionId>| {
            edge_calls(self.program, self.sets, steps, end)
                .iter()
                .any(|callee| goal.contains(callee))
        };
        if callee(first) != Some(self.function)
            && reaches(&steps[first..=first], End::Left, &self.leading)
        {
            return Some((first, End::Left));
        }
        // What cannot be inlined stays; if it is ambiguous, the analysis finds the conflict.
        let closed = match &steps[last] {
            Step::Call(call) => {
                let rule = &self.grammar.rules[self.program.functions[call.function].rule];
                rule.precedence.is_some() || partial.right.contains(&call.function)
            }
            Step::Nonterminal(nonterminal) => {
                self.program.nonterminals[*nonterminal].kind == NonterminalKind::Repetition
            }
            _ => true,
        };
        (!closed && reaches(steps, End::Right, &self.trailing)).then_some((last, End::Right))
    }

    fn open(
        &mut self,
        mut partial: Partial,
        index: usize,
        end: End,
    ) -> Result<Vec<Partial>, Fault> {
        let call = match &partial.production.steps[index] {
            Step::Call(call) => call.clone(),
            step => {
                let nonterminal: Option<NonterminalId> = step.nonterminal();
                let productions = nonterminal.map(|nonterminal| {
                    copy::distribute(self.program, &partial.production, index, nonterminal)
                });
                return Ok(productions
                    .into_iter()
                    .flatten()
                    .map(|production| Partial { production, ..partial.clone() })
                    .collect());
            }
        };
        let (mut steps, parameters) = if end == End::Left {
            let other = self.program.functions[call.function].rule;
            if partial.left.contains(&call.function)
                || self.grammar.rules[other].precedence.is_some()
            {
                return Err(Fault::TangledPrecedence {
                    rule: self.program.functions[self.function].rule,
                    other,
                });
            }
            partial.left.push(call.function);
            (Vec::new(), self.program.functions[self.function].parameters.clone())
        } else {
            partial.right.push(call.function);
            copy::arguments(self.grammar, self.program, &call)
        };
        steps.extend(copy::body(self.program, &call, &parameters));
        self.sets.extend(self.program);
        partial.production.steps.splice(index..=index, steps);
        Ok(vec![partial])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Left,
    Right,
}

/// The functions that `steps` can call at one end, looking into nonterminals but not into calls.
fn edge_calls(program: &Program, sets: &Sets, steps: &[Step], end: End) -> Vec<FunctionId> {
    let mut calls = Vec::new();
    let mut visit = |steps: &[Step]| {
        let mut ordered: Vec<&Step> = steps.iter().filter(|step| !step.is_mark()).collect();
        if end == End::Right {
            ordered.reverse();
        }
        let nullable = |step: &Step| {
            program.symbol(step).is_some_and(|symbol: Symbol| sets.is_nullable(symbol))
        };
        ordered.truncate(ordered.iter().take_while(|step| nullable(step)).count() + 1);
        calls.extend(ordered.iter().filter_map(|step| Some(step.call()?.function)));
        ordered.iter().filter_map(|step| step.nonterminal()).collect::<Vec<_>>()
    };
    let roots = visit(steps);
    graph::reach(roots, |nonterminal| {
        program.nonterminals[nonterminal]
            .productions
            .iter()
            .flat_map(|production| visit(&production.steps))
            .collect()
    });
    calls
}
