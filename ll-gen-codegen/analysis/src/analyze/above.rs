//! Operators that follow an expression only where it could not take them.
//!
//! ```text
//! e = ID | e "and" e | e "between" #[above("and")] e "and" e;
//! ```
//!
//! `"and"` is in FOLLOW of `e`, so the operator loop seems to have to choose between taking it and
//! ending. But it follows only a call whose minimum binding power bars `"and"`, and there the loop
//! ends anyway. The token is thus left to the operator.

use ll_gen_grammar::TokenSet;

use super::Sets;
use super::sets::{Position, return_positions};
use crate::program::{NonterminalId, Program};

/// One call of the rule.
struct Site {
    min_power: u16,
    /// The tokens that can come after it, other than by way of the loop's exit.
    follow: TokenSet,
    /// For an operand, which ends where its rule does: the power of its operator, or `u16::MAX`
    /// where that may stand under any minimum.
    operator: Option<u16>,
}

/// Takes such operators out of the last of `predict`, which are the sets of an operator loop.
pub(super) fn narrow_exit(
    program: &Program,
    sets: &Sets,
    id: NonterminalId,
    predict: &mut [TokenSet],
) {
    let nonterminal = &program.nonterminals[id];
    let Some((exit, operators)) = predict.split_last_mut() else { return };
    if !nonterminal.climbs() || !operators.iter().any(|tokens| tokens.overlaps(exit)) {
        return;
    }
    let sites = sites(program, sets, id);
    let mut barred = TokenSet::default();
    for token in exit.iter() {
        let mut tightest = None;
        for (production, tokens) in nonterminal.productions.iter().zip(&*operators) {
            tightest = tightest.max(tokens.contains(token).then_some(production.power));
        }
        let Some(tightest) = tightest else { continue };
        // The least minimum binding power under which the token can follow.
        let (mut least, mut before) = (u16::MAX, 0);
        while std::mem::replace(&mut before, least) != least {
            for site in &sites {
                let inherits =
                    least < u16::MAX && site.operator.is_some_and(|power| power >= least);
                if inherits || site.follow.contains(token) {
                    least = least.min(site.min_power);
                }
            }
        }
        if tightest < least {
            barred.insert(token);
        }
    }
    *exit = exit.without(&barred);
}

fn sites(program: &Program, sets: &Sets, operator_loop: NonterminalId) -> Vec<Site> {
    let rule = program.nonterminals[operator_loop].origin.rule;
    let mut sites = Vec::new();
    for (id, nonterminal) in program.nonterminals.entries() {
        for (index, production) in nonterminal.productions.iter().enumerate() {
            for (at, step) in production.steps.iter().enumerate() {
                let Some(call) =
                    step.call().filter(|it| program.functions[it.function].rule == rule)
                else {
                    continue;
                };
                let mut site =
                    Site { min_power: call.min_power, follow: TokenSet::default(), operator: None };
                let after = Position { nonterminal: id, production: index, step: at + 1 };
                for position in return_positions(program, after, step) {
                    if position.nonterminal == operator_loop && position.step == 0 {
                        site.operator =
                            Some(if id == operator_loop { production.power } else { u16::MAX });
                    } else {
                        let follow = &sets.follow[position.nonterminal];
                        site.follow.add(&sets.first_before(
                            program,
                            position.rest(program),
                            follow,
                        ));
                    }
                }
                sites.push(site);
            }
        }
    }
    sites
}
