//! Reads every tree of a sentence out of its chart.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use super::bnf::Symbol;
use super::earley::{Chart, Dotted};
use crate::Grammar;
use crate::grammar::Token;

const MOST_TREES: usize = 500;

/// A rule or a group has one child for each item of its alternative. An option has one or none,
/// and a list has its elements and separators.
#[derive(Debug)]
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
    /// A group, an option, a list or a `do` block.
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

/// `None` if there are too many.
pub fn trees(chart: &Chart<'_>) -> Option<Vec<Rc<Node>>> {
    let mut forest = Forest { chart, known: BTreeMap::new() };
    Some(forest.nonterminal(chart.entry, 0, chart.viable())?.concat())
}

/// Each way to read a stretch of input, as the nodes that it adds to its parent.
type Ways = Vec<Vec<Rc<Node>>>;

struct Forest<'a> {
    chart: &'a Chart<'a>,
    known: BTreeMap<(usize, usize, usize), Option<Ways>>,
}

impl Forest<'_> {
    fn nonterminal(&mut self, nonterminal: usize, start: usize, end: usize) -> Option<Ways> {
        let key = (nonterminal, start, end);
        if let Some(ways) = self.known.get(&key) {
            return ways.clone();
        }
        // To meet it again before it is done is to find that it derives itself.
        self.known.insert(key, None);
        let chart = self.chart;
        let mut ways = Ways::new();
        for dotted in chart.completed(nonterminal, start, end) {
            for children in self.before_dot(dotted, end)? {
                ways.push(match chart.bnf.nonterminals[nonterminal].node {
                    Some(kind) => node(kind, dotted.production, start..end, children),
                    None => children,
                });
            }
        }
        self.known.insert(key, Some(ways.clone()));
        Some(ways)
    }

    fn before_dot(&mut self, dotted: Dotted, end: usize) -> Option<Ways> {
        let Some(dot) = dotted.dot.checked_sub(1) else { return Some(vec![Vec::new()]) };
        let shorter = Dotted { dot, ..dotted };
        let chart = self.chart;
        let mut ways = Ways::new();
        for split in (dotted.origin..=end).filter(|&split| chart.holds(split, shorter)) {
            let lasts = match chart.next(shorter) {
                Some(Symbol::Token(token)) if split + 1 == end => {
                    vec![node(NodeKind::Token(token), 0, split..end, Vec::new())]
                }
                Some(Symbol::Nonterminal(last)) if chart.derives(last, split, end) => {
                    self.nonterminal(last, split, end)?
                }
                _ => continue,
            };
            for first in self.before_dot(shorter, split)? {
                ways.extend(lasts.iter().map(|last| [&first[..], last].concat()));
                if ways.len() > MOST_TREES {
                    return None;
                }
            }
        }
        Some(ways)
    }
}

fn node(
    kind: NodeKind,
    alternative: usize,
    tokens: Range<usize>,
    children: Vec<Rc<Node>>,
) -> Vec<Rc<Node>> {
    vec![Rc::new(Node { kind, alternative, tokens, children })]
}
