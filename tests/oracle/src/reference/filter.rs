//! `precedence` and `greedy`, as conditions on finished trees.

use std::iter::successors;
use std::ops::Range;

use super::earley::Chart;
use super::{Node, NodeKind, Reference};
use crate::grammar::{Fixity, Token};

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

/// What takes the token after a node of a greedy rule.
enum Taker {
    /// The same rule, as an operator. Which operand gets it is for `precedence` to say.
    Operator,
    /// Its cycle, with the node as its left corner. That is as good as to take it, unless the
    /// node could have done so itself.
    LeftRecursion,
    Other,
}

impl Reference<'_> {
    pub(super) fn allows(&self, tree: &Node, tokens: &[Token]) -> bool {
        let is_greedy = |rule: usize, token| self.grammar.rules[rule].greedy.contains(&token);
        self.keeps_precedence(tree, tokens) && self.declined(tree, tokens, is_greedy).is_empty()
    }

    pub(crate) fn keeps_precedence(&self, tree: &Node, tokens: &[Token]) -> bool {
        tree.rules().into_iter().all(|(rule, node)| {
            self.binds_rightly(rule, node, Side::Left, tokens)
                && self.binds_rightly(rule, node, Side::Right, tokens)
        })
    }

    /// Each rule that is done somewhere in the tree though it could have taken the next token,
    /// with that token. What `matters` for one member of a left-recursive cycle does for the
    /// others too, where they could take the token by going round the cycle.
    pub(crate) fn declined(
        &self,
        tree: &Node,
        tokens: &[Token],
        matters: impl Fn(usize, Token) -> bool,
    ) -> Vec<(usize, Token)> {
        let nodes = tree.rules();
        let declined = nodes.iter().filter_map(|&(rule, node)| {
            let (&next, cycle) = (tokens.get(node.tokens.end)?, &self.cycles[rule]);
            cycle.iter().find(|&&member| matters(member, next))?;
            let could_take = |sealed| {
                let chart = Chart::sealed(&self.bnf, rule, &tokens[node.tokens.clone()], sealed);
                chart.expected().contains(&next)
            };
            let declines = match self.taker(rule, node, next, &nodes) {
                Taker::Operator => false,
                Taker::LeftRecursion => matters(rule, next) && could_take(cycle),
                Taker::Other => could_take(&[]) && (matters(rule, next) || !could_take(cycle)),
            };
            declines.then_some((rule, next))
        });
        declined.collect()
    }

    fn taker(&self, rule: usize, node: &Node, next: Token, nodes: &[(usize, &Node)]) -> Taker {
        let around = |inner: &Node| -> Vec<&Node> {
            let holds = |outer: &Node| outer.rules().iter().any(|it| std::ptr::eq(it.1, inner));
            let members = nodes.iter().filter(|it| self.cycles[rule].contains(&it.0));
            members.filter(|it| holds(it.1)).map(|it| it.1).collect()
        };
        let is_left_corner = |inner: &Node| {
            let Range { start, end } = inner.tokens;
            around(inner).iter().any(|it| it.tokens.start == start && it.tokens.end > end)
        };
        let levels = &self.grammar.rules[rule].precedence;
        if levels.iter().any(|(_, operators)| operators.contains(&next))
            && around(node).iter().any(|it| it.tokens.end == node.tokens.end && is_left_corner(it))
        {
            return Taker::Operator;
        }
        if is_left_corner(node) { Taker::LeftRecursion } else { Taker::Other }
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
    let mut children = node
        .children
        .iter()
        .filter(|child| !child.tokens.is_empty() || child.rules().iter().any(|it| it.0 == rule));
    let edge = match side {
        Side::Left => children.next()?,
        Side::Right => children.next_back()?,
    };
    if edge.kind == NodeKind::Rule(rule) { Some(edge) } else { operand(rule, edge, side) }
}
