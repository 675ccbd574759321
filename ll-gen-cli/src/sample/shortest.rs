//! A shortest sentence of one rule, as tokens.

use ll_gen_codegen::analyze::Sets;
use ll_gen_codegen::conflict::general::{LONGEST_INPUT, Parser};
use ll_gen_codegen::grammar::{RuleId, TokenId};
use ll_gen_codegen::program::lower;

use super::coverage::Coverage;
use super::derive::Deriver;
use super::random::Random;
use crate::bnf::Bnf;

/// How many derivations are tried, where a predicate, `greedy` or `precedence` rules the first out.
const ATTEMPTS: usize = 48;
/// In the unit of the general parser, for all of them.
const BUDGET: usize = 2_000_000;

/// `bnf` is the grammar as written. `None` if every sentence is long, or needs `error`.
pub fn shortest_sentence(bnf: &Bnf<'_>, rule: RuleId) -> Option<Vec<TokenId>> {
    let (coverage, mut random) = (Coverage::new(bnf, rule), Random::new(0));
    let least = *coverage.lengths[coverage.root].iter().min()? as usize;
    if least > LONGEST_INPUT {
        return None;
    }
    let program = lower(bnf.grammar);
    let sets = Sets::new(&program);
    let (parser, mut budget) = (Parser::new(bnf.grammar, &program, &sets), BUDGET);
    let (mut first, mut best) = (None, None::<Vec<TokenId>>);
    for attempt in 0..ATTEMPTS {
        let deriver = Deriver::new(bnf, &coverage, &mut random, 0).wandering(attempt / 8);
        let tokens = deriver.run().tokens()?;
        first.get_or_insert_with(|| tokens.clone());
        let is_better = best.as_ref().is_none_or(|best| tokens.len() < best.len());
        if is_better && !parser.derivations(rule, &tokens, &mut budget).is_empty() {
            if tokens.len() == least {
                return Some(tokens);
            }
            best = Some(tokens);
        }
    }
    // A rule that ends in a predicate may have sentences only where something follows it.
    best.or(first)
}
