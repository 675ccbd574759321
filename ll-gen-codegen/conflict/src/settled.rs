//! The derivations that `precedence` and `greedy` have already ruled out.

use std::cmp::Ordering;

use ll_gen_grammar::{Fixity, RuleId, TokenSet};

use super::derivations::{Derivation, Parser};
use super::phrases::Phrases;

#[derive(Clone, Copy)]
enum Edge {
    First,
    Last,
}

/// Whether the operator at the top of `node` may have these operands.
pub fn keeps_precedence(parser: &Parser<'_>, node: &Derivation) -> bool {
    let Some(rule) = parser.rule_of(node) else { return true };
    let Some((level, fixity)) = operator(parser, rule, node) else { return true };
    let sides = [(Edge::First, Edge::Last, Fixity::Left), (Edge::Last, Edge::First, Fixity::Right)];
    sides.into_iter().all(|(side, facing, associative)| {
        // Each operator that is open towards this one took an operand that this one could have had.
        let mut rival = operand(parser, rule, node, side);
        while let Some(inner) = rival {
            rival = operand(parser, rule, inner, facing);
            let order =
                rival.and(operator(parser, rule, inner)).map(|(other, _)| other.cmp(&level));
            if order == Some(Ordering::Less)
                || order == Some(Ordering::Equal) && fixity != associative
            {
                return false;
            }
        }
        true
    })
}

/// The level and the fixity of the operator that `node` applies.
fn operator(parser: &Parser<'_>, rule: RuleId, node: &Derivation) -> Option<(usize, Fixity)> {
    let levels = &parser.grammar.rules[rule].precedence.as_ref()?.levels;
    let left = operand(parser, rule, node, Edge::First);
    let token = parser.input[left.map_or(node.tokens.start, |left| left.tokens.end)];
    let index = levels.iter().position(|level| {
        (level.fixity == Fixity::Prefix) == left.is_none()
            && level.operators.iter().any(|&(listed, _)| listed == token)
    })?;
    Some((index, levels[index].fixity))
}

fn operand<'d>(
    parser: &Parser<'_>,
    rule: RuleId,
    mut node: &'d Derivation,
    edge: Edge,
) -> Option<&'d Derivation> {
    loop {
        let mut filled = node.children.iter().filter(|child| !child.tokens.is_empty());
        node = match edge {
            Edge::First => filled.next()?,
            Edge::Last => filled.next_back()?,
        };
        if parser.rule_of(node) == Some(rule) {
            return Some(node);
        }
    }
}

/// Whether no greedy rule in `node` is done where it could have taken the next token. `around`
/// holds the rules that are open, each with its extent.
pub fn keeps_greedy(
    parser: &Parser<'_>,
    node: &Derivation,
    around: &mut Vec<(RuleId, usize, usize)>,
) -> bool {
    let (start, end, depth) = (node.tokens.start, node.tokens.end, around.len());
    if let Some(rule) = parser.rule_of(node) {
        let is_greedy =
            parser.grammar.rules[rule].greedy.iter().any(|&(token, _)| token == parser.input[end]);
        let is_wrapped = || {
            let mut longer = around.iter().filter(|&&(_, from, to)| from == start && to > end);
            longer.any(|&(outer, ..)| can_start_with(parser, rule, outer))
        };
        if is_greedy && could_take_next(parser, rule, node, is_wrapped()) {
            return false;
        }
        around.push((rule, start, end));
    }
    let kept = node.children.iter().all(|child| keeps_greedy(parser, child, around));
    around.truncate(depth);
    kept
}

/// Where `outer` starts with `rule`, this tells whether the two are one left-recursive group.
fn can_start_with(parser: &Parser<'_>, rule: RuleId, outer: RuleId) -> bool {
    let (program, sets) = (parser.phrases.program, parser.phrases.sets);
    let reached = ll_gen_grammar::graph::reach([parser.body(rule)], |nonterminal| {
        let mut corners = Vec::new();
        for production in &program.nonterminals[nonterminal].productions {
            for symbol in program.symbols(&production.steps) {
                corners.extend(symbol.nonterminal());
                if !sets.is_nullable(symbol) {
                    break;
                }
            }
        }
        corners
    });
    reached.contains(&parser.body(outer))
}

/// A left-recursive group that goes on to wrap `node` does take the token that way, so then only
/// the ways to take it without wrapping `node` count.
fn could_take_next(parser: &Parser<'_>, rule: RuleId, node: &Derivation, is_wrapped: bool) -> bool {
    let mut phrases = Phrases::new(parser.phrases.program, parser.phrases.sets);
    let longer = &parser.input[node.tokens.start..=node.tokens.end];
    if is_wrapped {
        phrases.forbid(parser.body(rule), longer.len(), 1);
    }
    let start = phrases.start(longer, &TokenSet::default());
    let reach = phrases.through(start, [node.symbol]);
    phrases.is_exhausted() || reach.keys().any(|&id| phrases.state(id).wanted.is_empty())
}
