//! Holds a parser's verdict on an input against the reference.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::grammar::Token;
use crate::{Input, Node, Reading, Reference};

/// A syntax error, as a parser reported it.
#[derive(Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The number of the token that it stands at.
    pub position: usize,
    /// In the words of [`Grammar::description`](crate::Grammar::description).
    pub expected: BTreeSet<String>,
}

impl Refusal {
    pub fn new<'a>(input: &Input, offset: usize, expected: impl Iterator<Item = &'a str>) -> Self {
        Self {
            position: input.spans.partition_point(|span| span.start < offset),
            expected: expected.map(String::from).collect(),
        }
    }
}

impl Reference<'_> {
    /// Checks that a parser accepted these tokens, or refused them, as it should have. Gives their
    /// tree if they have one that can be found.
    pub fn judge(
        &self,
        entry: usize,
        tokens: &[Token],
        refusal: Option<&Refusal>,
    ) -> Result<Option<Rc<Node>>, String> {
        match (self.read(entry, tokens), refusal) {
            (Reading::Countless, _) => Ok(None),
            (Reading::Trees(trees), _) if trees.len() > 1 => Err("it has several trees".into()),
            (Reading::Trees(mut trees), None) if trees.len() == 1 => Ok(trees.pop()),
            (Reading::Trees(trees), Some(refusal)) if trees.len() == 1 => {
                Err(format!("it is valid, but got {refusal:?}"))
            }
            (_, None) => match self.only_tree_but_for_greedy(entry, tokens) {
                Some(tree) => Ok(Some(tree)),
                None => Err("it is invalid, but was accepted".into()),
            },
            (_, Some(refusal)) => self.judge_refusal(entry, tokens, refusal).map(|()| None),
        }
    }

    /// `greedy` settles a choice. A parser that has put the choice off until it was none may
    /// accept what the attribute would rule out, provided that there is just one way to read it.
    fn only_tree_but_for_greedy(&self, entry: usize, tokens: &[Token]) -> Option<Rc<Node>> {
        let Reading::Trees(mut trees) = self.read_unfiltered(entry, tokens) else { return None };
        trees.retain(|tree| self.keeps_precedence(tree, tokens));
        trees.pop().filter(|_| trees.is_empty())
    }

    /// Where sentences are ruled out, the next tokens of the plain grammar are an upper bound.
    fn judge_refusal(
        &self,
        entry: usize,
        tokens: &[Token],
        refusal: &Refusal,
    ) -> Result<(), String> {
        let describe = |token| self.grammar().description(token);
        let next = self.next_tokens(entry, &tokens[..refusal.position]);
        let possible: BTreeSet<String> = next.into_iter().map(describe).collect();
        let found = describe(tokens.get(refusal.position).copied().unwrap_or(crate::grammar::END));
        let is_right = if self.grammar().rules_out_sentences() {
            !possible.is_empty() && refusal.expected.is_subset(&possible)
        } else {
            !possible.is_empty() && refusal.expected == possible
        };
        if is_right && !refusal.expected.contains(&found) {
            return Ok(());
        }
        Err(format!("it got {refusal:?}, but what can stand there is {possible:?}"))
    }
}
