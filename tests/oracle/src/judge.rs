//! Holds a parser's verdict on an input against the reference.
//!
//! A parser must agree exactly, but for one liberty. Under `#[lookahead(K)]`, a choice that K tokens
//! decide may be made before `greedy` is applied. So a rule may end before a greedy token where it
//! could not have taken K tokens.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::grammar::{END, Token};
use crate::reference::{MOST_TREES, Terms};
use crate::{Input, Node, Reading, Reference};

/// An error, as a parser reported it.
#[derive(Debug, PartialEq, Eq)]
pub enum Refusal {
    Syntax {
        /// The number of the token that it stands at.
        position: usize,
        /// In the words of [`Grammar::description`](crate::Grammar::description).
        expected: BTreeSet<String>,
    },
    Ambiguous,
}

impl Refusal {
    pub fn new<'a>(input: &Input, offset: usize, expected: impl Iterator<Item = &'a str>) -> Self {
        Self::Syntax {
            position: input.spans.partition_point(|span| span.start < offset),
            expected: expected.map(String::from).collect(),
        }
    }
}

impl Reference<'_> {
    /// Checks that a parser accepted these tokens, or refused them, as it should have. If it
    /// accepted them, gives the trees that it may have made: one, unless it has liberties.
    pub fn judge(
        &self,
        entry: usize,
        tokens: &[Token],
        refusal: Option<&Refusal>,
    ) -> Result<Vec<Rc<Node>>, String> {
        let mut readings = vec![self.read_up_to(1, Terms::default(), entry, tokens)];
        let is_invalid = matches!(readings[0], Reading::Error { .. });
        if is_invalid && !matches!(refusal, Some(Refusal::Syntax { .. })) {
            readings.push(self.read_up_to(MOST_TREES, self.laxest_terms(), entry, tokens));
        }
        let is_ambiguous = |reading: &Reading| match reading {
            Reading::Trees(trees) => trees.len() > 1,
            reading => *reading == Reading::Countless,
        };
        let trees = readings.iter().flat_map(|reading| match reading {
            Reading::Trees(trees) => trees.clone(),
            _ => Vec::new(),
        });
        match refusal {
            None if trees.clone().next().is_some() => Ok(trees.collect()),
            Some(Refusal::Ambiguous)
                if self.grammar().scans && readings.iter().any(is_ambiguous) =>
            {
                Ok(Vec::new())
            }
            Some(Refusal::Syntax { position, expected }) if is_invalid => {
                self.judge_error(entry, tokens, *position, expected).map(|()| Vec::new())
            }
            _ => {
                let right = match readings[0] {
                    Reading::Trees(_) => "valid",
                    Reading::Countless => "ambiguous",
                    Reading::Error { .. } => "invalid",
                };
                Err(format!("it is {right}, but the error is {refusal:?}"))
            }
        }
    }

    fn laxest_terms(&self) -> Terms {
        let grammar = self.grammar();
        if !grammar.has_greedy() || grammar.lookahead == 1 {
            return Terms::default();
        }
        Terms { leeway: grammar.lookahead - 1, is_lax: true }
    }

    fn judge_error(
        &self,
        entry: usize,
        tokens: &[Token],
        position: usize,
        expected: &BTreeSet<String>,
    ) -> Result<(), String> {
        let describe = |token| self.grammar().description(token);
        let next = |terms, position: usize| -> BTreeSet<String> {
            self.next_tokens_with(terms, entry, &tokens[..position])
                .into_iter()
                .map(describe)
                .collect()
        };
        let (right, lax) = (next(Terms::default(), position), self.laxest_terms());
        let fits = *expected == right
            || right.is_subset(expected) && expected.is_subset(&next(lax, position));
        let is_reached = position == 0
            || !right.is_empty()
            || next(lax, position - 1).contains(&describe(tokens[position - 1]));
        let found = describe(tokens.get(position).copied().unwrap_or(END));
        if fits && is_reached && !expected.contains(&found) {
            return Ok(());
        }
        Err(format!("it expects {expected:?} at {position}, but what can stand there is {right:?}"))
    }
}
