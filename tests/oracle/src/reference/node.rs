//! The trees of the reference.

use std::ops::Range;
use std::rc::Rc;

use crate::Grammar;
use crate::grammar::Token;

/// A rule or a group has one child for each item of its alternative. An option has one or none,
/// and a list has its elements and separators.
#[derive(Debug, PartialEq, Eq)]
pub struct Node {
    pub kind: NodeKind,
    pub alternative: usize,
    /// The positions of its tokens.
    pub tokens: Range<usize>,
    pub children: Vec<Rc<Node>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Token(Token),
    Rule(usize),
    /// A group, an option, a list, a predicate or a `do` block.
    Item,
}

impl Node {
    /// As an `ll_gen::Tree` displays.
    pub fn display(&self, grammar: &Grammar) -> String {
        let children = self.children.iter().map(|child| child.display(grammar));
        let mut parts: Vec<String> = children.filter(|text| !text.is_empty()).collect();
        match self.kind {
            NodeKind::Token(token) => format!("{:?}", grammar.spelling(token)),
            NodeKind::Item => parts.join(" "),
            NodeKind::Rule(rule) => {
                parts.insert(0, format!("r{rule}"));
                format!("({})", parts.join(" "))
            }
        }
    }

    /// The nodes of rules, in pre-order.
    pub fn rules(&self) -> Vec<(usize, &Node)> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(node) = pending.pop() {
            if let NodeKind::Rule(rule) = node.kind {
                found.push((rule, node));
            }
            pending.extend(node.children.iter().rev().map(|child| &**child));
        }
        found
    }
}
