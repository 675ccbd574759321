//! Rewrites a grammar so that it can be parsed from the top down, without changing its language,
//! its values, its trees or the order of its actions.
//!
//! Afterwards there is no left recursion, and alternatives that start alike are factored as far
//! as that can be done. What still collides is for the analysis to find.

mod budget;
mod copy;
mod factor;
mod fault;
mod flatten;
mod greedy;
mod left_corner;
mod left_recursion;
mod naming;
mod precedence;
mod tidy;
mod turns;

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{FunctionId, Mark, Op, Program, Step, lower_with_scopes};
use ll_gen_grammar::precedence::Listed;
use ll_gen_grammar::sparse::SparseSet;
use ll_gen_grammar::{Grammar, Loc, RuleId, TokenId, TokenSet};

use budget::Budget;
pub use fault::{Fault, Link, OperatorPosition};
use flatten::Flattener;
pub use greedy::Greed;
use left_corner::LeftCorners;
use left_recursion::Groups;
pub use tidy::tidy;

/// What precedence and left recursion may spend together, and how much more for each production and
/// step of the grammar.
const LOOP_BUDGET: usize = 10_000_000;
const LOOP_BUDGET_PER_SIZE: usize = 20;
/// This many units of the budget count as one of `Analysis::work`.
const UNITS_PER_WORK: usize = 4;

pub struct Rewritten {
    pub program: Program,
    /// Roughly how many steps rewriting took, in the unit of `Analysis::work`.
    pub work: usize,
    /// What was done, in order.
    pub steps: Vec<Rewrite>,
    /// The `greedy` attributes that settled a choice.
    pub used_greedy: SparseSet<(RuleId, TokenId)>,
    /// Tokens and names in a `precedence` block that give no operator its level.
    pub idle_operators: Vec<(RuleId, Listed, Loc)>,
}

#[derive(Clone, Debug)]
pub enum Rewrite {
    /// The rule became precedence climbing.
    Precedence(RuleId),
    /// These rules, left-recursive through one another, became loops.
    LeftRecursion(Vec<RuleId>),
    /// Choices in `rule` collided on `tokens`, and were factored by inlining the rules in
    /// `inlined`.
    Factoring { rule: RuleId, tokens: TokenSet, inlined: Vec<RuleId> },
}

/// The grammar between the removal of left recursion and factoring.
pub fn before_factoring(grammar: &Grammar) -> Result<Program, Vec<Fault>> {
    let (rewritten, _) = make_loops(grammar, &Greed::new(grammar))?;
    Ok(tidy::tidy(rewritten.program))
}

pub fn rewrite(grammar: &Grammar) -> Result<Rewritten, Vec<Fault>> {
    let greed = Greed::new(grammar);
    let (mut rewritten, groups) = make_loops(grammar, &greed)?;
    turns::keep_for_scans(grammar, &mut rewritten.program, &greed.tokens);
    let mut report = factor::factor(grammar, &mut rewritten.program, &groups, &greed.tokens);
    rewritten.work += report.spent / UNITS_PER_WORK;
    rewritten.steps.append(&mut report.steps);
    rewritten.used_greedy = greed.declarations(grammar, report.used_greedy);
    rewritten.program = tidy::tidy(rewritten.program);
    Ok(rewritten)
}

/// Turns operators and left recursion into loops. The parser cannot do without this, so here it is
/// a fault to run out of budget.
fn make_loops(grammar: &Grammar, greed: &Greed) -> Result<(Rewritten, Groups), Vec<Fault>> {
    let mut program = lower_with_scopes(grammar, &greed.tokens);
    let size = budget::size(&program.nonterminals);
    let budget = &mut Budget::new(LOOP_BUDGET + LOOP_BUDGET_PER_SIZE * size, grammar.tokens.len());
    let mut sets = Sets::default();
    sets.extend(&program);
    let mut corners = LeftCorners::new(&program, &sets);
    spread_order(&mut program, &corners);
    let mut faults = corners.faults(grammar, &program);
    if !faults.is_empty() {
        return Err(faults);
    }
    let (mut steps, mut idle_operators) = (Vec::new(), Vec::new());
    let mut flattener = Flattener::new(grammar, &program, &sets, budget, &corners);
    for (id, rule) in grammar.rules.entries() {
        let (Some(block), function) = (&rule.precedence, FunctionId(id.0)) else { continue };
        let climbing = match flattener.flatten(&mut program, &mut sets, budget, function, block) {
            Ok(flat) => precedence::prepare(&program, &sets, budget, function, block, flat),
            Err(fault) => Err(vec![fault]),
        };
        match climbing {
            Ok(climbing) => {
                let body = program.functions[function].body;
                program.nonterminals[body].productions = climbing.productions;
                let greedy = greedy_helpers(grammar, &program, function);
                let own = &mut program.functions[function];
                own.greedy_in_helpers = greedy.without(&own.greedy);
                own.greedy.add(&greedy);
                order_helpers(&mut program, function);
                for (listed, loc) in climbing.idle {
                    idle_operators.push((id, listed, loc));
                }
                steps.push(Rewrite::Precedence(id));
            }
            Err(mut found) => faults.append(&mut found),
        }
        // The rules after this one would be blamed for what it has spent.
        if budget.is_spent() {
            break;
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    if !steps.is_empty() {
        corners = LeftCorners::new(&program, &sets);
        spread_order(&mut program, &corners);
    }
    let groups = left_recursion::remove(grammar, &mut program, budget, &corners, &greed.tokens)
        .map_err(|fault| vec![fault])?;
    for group in &groups.all {
        let rules = group.rules();
        if grammar.rules[rules[0]].precedence.is_none() {
            steps.push(Rewrite::LeftRecursion(rules));
        }
    }
    let work = budget.spent() / UNITS_PER_WORK;
    let used_greedy = SparseSet::new();
    Ok((Rewritten { program, work, steps, used_greedy, idle_operators }, groups))
}

/// Rules that are left-recursive through one another become one loop, so `#[ordered]` on one of
/// them holds for all.
fn spread_order(program: &mut Program, corners: &LeftCorners) {
    for group in &corners.groups {
        if group.iter().any(|&nonterminal| program.is_ordered(nonterminal)) {
            for &nonterminal in group {
                program.ordered[program.nonterminals[nonterminal].origin.rule] = true;
            }
        }
    }
}

/// `#[ordered]` on a rule holds for the helpers that flattening has put into its `function`.
fn order_helpers(program: &mut Program, function: FunctionId) {
    if program.is_ordered(program.functions[function].body) {
        let origins: Vec<_> = program.steps_of(function).filter_map(Step::origin).collect();
        for origin in origins {
            program.ordered[origin.rule] = true;
        }
    }
}

/// The greedy tokens of the helper rules that flattening has put into `function`.
fn greedy_helpers(grammar: &Grammar, program: &Program, function: FunctionId) -> TokenSet {
    let mut tokens = TokenSet::default();
    for step in program.steps_of(function) {
        if let Step::Mark(Mark { op: Op::Enter(scope), .. }) = step {
            for &(token, _) in &grammar.rules[scope.rule].greedy {
                tokens.insert(token);
            }
        }
    }
    tokens
}
