//! Thompson's construction, over bytes.

use std::collections::BTreeMap;

use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::{IdVec, id};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};

use super::{FaultKind, utf8};

id!(pub NodeId);

/// How many nodes and pieces of patterns all tokens may take together.
const BUDGET: usize = 400_000;

#[derive(Clone, Debug)]
pub(super) enum Node {
    /// Inclusive ranges of bytes, each with where it leads.
    Bytes(Vec<(u8, u8, NodeId)>),
    Split(Vec<NodeId>),
    Accept,
}

#[derive(Debug, Default)]
pub(super) struct Nfa {
    pub nodes: IdVec<NodeId, Node>,
    /// The token that each node belongs to.
    pub owners: IdVec<NodeId, TokenId>,
    pub starts: Vec<NodeId>,
    classes: BTreeMap<Vec<(char, char)>, Vec<utf8::Node>>,
    work: BTreeMap<TokenId, usize>,
    total_work: usize,
}

impl Nfa {
    pub fn add(&mut self, token: TokenId, hir: &Hir) -> Result<(), FaultKind> {
        let work_before = self.total_work;
        let accept = self.push(Node::Accept);
        let start = self.compile(hir, accept);
        self.work.insert(token, self.total_work - work_before);
        self.starts.push(start?);
        while self.owners.len() < self.nodes.len() {
            self.owners.push(token);
        }
        Ok(())
    }

    pub fn is_full(&self) -> bool {
        self.total_work > BUDGET
    }

    pub fn largest_token(&self) -> TokenId {
        self.work.iter().max_by_key(|(_, work)| **work).map_or(TokenId::END, |(&token, _)| token)
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.total_work += 1;
        self.nodes.push(node)
    }

    /// The node that matches `hir` and then goes on to `next`.
    fn compile(&mut self, hir: &Hir, next: NodeId) -> Result<NodeId, FaultKind> {
        self.total_work += 1;
        if self.is_full() {
            return Err(FaultKind::TooLarge);
        }
        Ok(match hir.kind() {
            // Assertions have been refused.
            HirKind::Empty | HirKind::Look(_) => next,
            HirKind::Literal(literal) => (literal.0.iter().rev())
                .fold(next, |next, &byte| self.push(Node::Bytes(vec![(byte, byte, next)]))),
            HirKind::Class(Class::Bytes(class)) => {
                let ranges = class.iter().map(|range| (range.start(), range.end(), next));
                self.push(Node::Bytes(ranges.collect()))
            }
            HirKind::Class(Class::Unicode(class)) => self.unicode_class(class, next),
            HirKind::Capture(capture) => self.compile(&capture.sub, next)?,
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.compile(part, next))?
            }
            HirKind::Alternation(choices) => {
                let starts = choices.iter().map(|choice| self.compile(choice, next));
                let starts = starts.collect::<Result<_, _>>()?;
                self.push(Node::Split(starts))
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next)?,
        })
    }

    fn repetition(&mut self, repetition: &Repetition, next: NodeId) -> Result<NodeId, FaultKind> {
        let Repetition { min, max, ref sub, .. } = *repetition;
        let (tail, copies) = if let Some(max) = max {
            let optional = (min..max).try_fold(next, |rest, _| {
                let once = self.compile(sub, rest)?;
                Ok(self.push(Node::Split(vec![once, next])))
            });
            (optional?, min)
        } else {
            let again = self.push(Node::Accept);
            let once = self.compile(sub, again)?;
            self.nodes[again] = Node::Split(vec![once, next]);
            if min == 0 { (again, 0) } else { (once, min - 1) }
        };
        (0..copies).try_fold(tail, |rest, _| self.compile(sub, rest))
    }

    fn unicode_class(&mut self, class: &ClassUnicode, next: NodeId) -> NodeId {
        let key = class.iter().map(|range| (range.start(), range.end())).collect();
        let template = self.classes.entry(key).or_insert_with(|| utf8::automaton(class));
        self.total_work += template.len();
        let mut copies: Vec<NodeId> = Vec::new();
        for node in template.iter() {
            let target = |index: Option<usize>| index.map_or(next, |index| copies[index]);
            let ranges = node.iter().map(|&(low, high, index)| (low, high, target(index)));
            copies.push(self.nodes.push(Node::Bytes(ranges.collect())));
        }
        copies[copies.len() - 1]
    }
}
