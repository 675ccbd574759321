//! `precedence` and `greedy`, as conditions on finished trees.

use std::iter::successors;

use super::{Node, NodeKind, Reference};
use crate::grammar::{Fixity, Token};

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl Reference<'_> {
    pub(super) fn allows(&self, tree: &Node, tokens: &[Token]) -> bool {
        let nodes = tree.rules();
        let keeps_precedence = |&(rule, node): &(usize, &Node)| {
            self.binds_rightly(rule, node, Side::Left, tokens)
                && self.binds_rightly(rule, node, Side::Right, tokens)
        };
        let is_greedy = |rule: usize, token| self.grammar.rules[rule].greedy.contains(&token);
        nodes.iter().all(keeps_precedence) && self.declined(tree, tokens, is_greedy).is_empty()
    }

    /// Each rule that is done somewhere in the tree though it could have taken the next token,
    /// with that token. A left-recursive rule is not done until its outermost node is, and
    /// which of its operands gets an operator is for `precedence` to say.
    pub(crate) fn declined(
        &self,
        tree: &Node,
        tokens: &[Token],
        matters: impl Fn(usize, Token) -> bool,
    ) -> Vec<(usize, Token)> {
        let nodes = tree.rules();
        let is_left_corner = |rule, node: &Node| {
            nodes.iter().any(|&(outer_rule, outer)| {
                outer_rule == rule
                    && outer.tokens.start == node.tokens.start
                    && outer.tokens.end > node.tokens.end
                    && holds(outer, node)
            })
        };
        let goes_on = |rule: usize, node: &Node| {
            let has_operators = !self.grammar.rules[rule].precedence.is_empty();
            nodes.iter().any(|&(outer_rule, outer)| {
                outer_rule == rule
                    && outer.tokens.end == node.tokens.end
                    && (std::ptr::eq(outer, node) || (has_operators && holds(outer, node)))
                    && is_left_corner(rule, outer)
            })
        };
        let declined = nodes.iter().filter_map(|&(rule, node)| {
            let &next = tokens.get(node.tokens.end)?;
            let could_take =
                || self.next_tokens(rule, &tokens[node.tokens.clone()]).contains(&next);
            (matters(rule, next) && !goes_on(rule, node) && could_take()).then_some((rule, next))
        });
        declined.collect()
    }

    /// Every operator along the inner edge of this operand competes with the node's own for what
    /// stands between them, and has won. It must have been entitled to.
    fn binds_rightly(&self, rule: usize, node: &Node, side: Side, tokens: &[Token]) -> bool {
        let Some((level, fixity)) = self.level(rule, node, tokens) else { return true };
        let (inwards, wins_ties) = match side {
            Side::Left => (Side::Right, fixity == Fixity::Left),
            Side::Right => (Side::Left, fixity == Fixity::Right),
        };
        successors(operand(rule, node, side), |inner| operand(rule, inner, inwards))
            .filter(|inner| operand(rule, inner, inwards).is_some())
            .filter_map(|inner| self.level(rule, inner, tokens))
            .all(|(inner, _)| inner > level || (inner == level && wins_ties))
    }

    /// The level of the operator that a node applies.
    fn level(&self, rule: usize, node: &Node, tokens: &[Token]) -> Option<(usize, Fixity)> {
        let left = operand(rule, node, Side::Left);
        let operator = tokens.get(left.map_or(node.tokens.start, |left| left.tokens.end))?;
        let mut levels = self.grammar.rules[rule].precedence.iter().enumerate();
        levels.find_map(|(level, (fixity, operators))| {
            let fits = (*fixity == Fixity::Prefix) == left.is_none();
            (fits && operators.contains(operator)).then_some((level, *fixity))
        })
    }
}

/// The use of `rule` that a node starts or ends with, also through groups and other rules.
fn operand(rule: usize, node: &Node, side: Side) -> Option<&Node> {
    let mut children = node.children.iter().filter(|child| !child.tokens.is_empty());
    let edge = match side {
        Side::Left => children.next()?,
        Side::Right => children.next_back()?,
    };
    if edge.kind == NodeKind::Rule(rule) { Some(edge) } else { operand(rule, edge, side) }
}

fn holds(outer: &Node, node: &Node) -> bool {
    outer.rules().iter().any(|&(_, inner)| std::ptr::eq(inner, node))
}
