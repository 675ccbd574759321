//! Rewrites a grammar so that it can be parsed from the top down, without changing its language,
//! its values, its trees or the order of its actions.
//!
//! Afterwards there is no left recursion, and alternatives that start alike are factored as far
//! as that can be done. What still collides is for the analysis to find.

mod copy;
mod factor;
mod fault;
mod greedy;
mod left_corner;
mod left_recursion;
mod precedence;
mod tidy;

use std::collections::{BTreeSet, HashMap};

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{FunctionId, Program, lower_with_scopes};
use ll_gen_grammar::{Grammar, Loc, RuleId, TokenId, TokenSet};

pub use fault::{Fault, Link, OperatorPosition};
pub use greedy::Greed;
use left_corner::LeftCorners;
use left_recursion::Groups;
pub use tidy::tidy;

pub struct Rewritten {
    pub program: Program,
    /// Roughly how many steps factoring took, in the unit of `Analysis::work`.
    pub work: usize,
    /// What was done, in order.
    pub steps: Vec<Rewrite>,
    /// The `greedy` attributes that settled a choice.
    pub used_greedy: BTreeSet<(RuleId, TokenId)>,
    /// Operators in a `precedence` block that no alternative of its rule uses.
    pub idle_operators: Vec<(RuleId, TokenId, Loc)>,
}

#[derive(Clone, Debug)]
pub enum Rewrite {
    /// The rule became precedence climbing.
    Precedence(RuleId),
    /// These rules, left-recursive through one another, became loops.
    LeftRecursion(Vec<RuleId>),
    /// Choices in `rule` collided on `tokens`, and were factored, through the rules in `opened`.
    Factoring { rule: RuleId, tokens: TokenSet, opened: Vec<RuleId> },
}

/// The grammar between the removal of left recursion and factoring.
pub fn before_factoring(grammar: &Grammar) -> Result<Program, Vec<Fault>> {
    let (rewritten, _) = make_loops(grammar, &Greed::new(grammar))?;
    Ok(tidy::tidy(rewritten.program))
}

pub fn rewrite(grammar: &Grammar) -> Result<Rewritten, Vec<Fault>> {
    let greed = Greed::new(grammar);
    let (mut rewritten, groups) = make_loops(grammar, &greed)?;
    let report = factor::factor(grammar, &mut rewritten.program, &groups, &greed.tokens)
        .map_err(|fault| vec![fault])?;
    rewritten.work = report.work;
    rewritten.steps.extend(report.steps);
    rewritten.used_greedy = greed.declarations(grammar, &report.used_greedy);
    rewritten.program = tidy::tidy(rewritten.program);
    Ok(rewritten)
}

fn make_loops(grammar: &Grammar, greed: &Greed) -> Result<(Rewritten, Groups), Vec<Fault>> {
    let mut program = lower_with_scopes(grammar, &greed.tokens);
    let mut sets = Sets::default();
    sets.extend(&program);
    let mut corners = LeftCorners::new(&program, &sets);
    let mut faults = corners.faults(grammar, &program);
    if !faults.is_empty() {
        return Err(faults);
    }
    let (mut steps, mut idle_operators, mut powers) = (Vec::new(), Vec::new(), HashMap::new());
    for (id, rule) in grammar.rules.entries() {
        let (Some(block), function) = (&rule.precedence, FunctionId(id.0)) else { continue };
        match precedence::prepare(grammar, &mut program, &mut sets, &corners, function, block) {
            Ok(climbing) => {
                let body = program.functions[function].body;
                program.nonterminals[body].productions = climbing.productions;
                powers.insert(function, climbing.powers);
                idle_operators
                    .extend(climbing.idle.into_iter().map(|(token, loc)| (id, token, loc)));
                steps.push(Rewrite::Precedence(id));
            }
            Err(found) => faults.extend(found),
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    if !powers.is_empty() {
        corners = LeftCorners::new(&program, &sets);
    }
    let groups = left_recursion::remove(&mut program, &corners, &greed.tokens, &powers)
        .map_err(|fault| vec![fault])?;
    let plain = groups.all.iter().map(left_recursion::Group::rules);
    steps.extend(
        plain
            .filter(|rules| grammar.rules[rules[0]].precedence.is_none())
            .map(Rewrite::LeftRecursion),
    );
    Ok((
        Rewritten { program, work: 0, steps, used_greedy: BTreeSet::new(), idle_operators },
        groups,
    ))
}
