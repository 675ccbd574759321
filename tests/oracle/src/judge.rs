//! Holds a parser's verdict on an input against the reference.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::grammar::{END, Token};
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
    /// accepted them, gives the trees that it may have made: one, unless `greedy` has leeway.
    pub fn judge(
        &self,
        entry: usize,
        tokens: &[Token],
        refusal: Option<&Refusal>,
    ) -> Result<Vec<Rc<Node>>, String> {
        let may_scan = self.grammar().scans;
        match (self.read_up_to(1, 0, entry, tokens), refusal) {
            (Reading::Trees(trees), None) => Ok(trees),
            (Reading::Trees(_), Some(refusal)) => Err(format!("it is valid, but got {refusal:?}")),
            (Reading::Countless, Some(Refusal::Ambiguous)) if may_scan => Ok(Vec::new()),
            (Reading::Countless, _) => Err(format!("it is ambiguous, and got {refusal:?}")),
            (Reading::Error { .. }, None) => {
                match self.read_up_to(100, self.leeway(), entry, tokens) {
                    Reading::Trees(trees) => Ok(trees),
                    _ => Err("it is invalid, but was accepted".into()),
                }
            }
            (Reading::Error { .. }, Some(Refusal::Ambiguous)) => {
                Err("it is invalid, but was called ambiguous".into())
            }
            (Reading::Error { .. }, Some(Refusal::Syntax { position, expected })) => {
                self.judge_error(entry, tokens, *position, expected).map(|()| Vec::new())
            }
        }
    }

    /// Under `#[lookahead(K)]`, a choice that K tokens decide may be made before `greedy` is applied.
    /// The parser then lets a rule end before its token if the rule could not take K tokens there.
    fn leeway(&self) -> usize {
        if self.grammar().has_greedy() { self.grammar().lookahead - 1 } else { 0 }
    }

    fn judge_error(
        &self,
        entry: usize,
        tokens: &[Token],
        position: usize,
        expected: &BTreeSet<String>,
    ) -> Result<(), String> {
        let describe = |token| self.grammar().description(token);
        let next = |leeway| -> BTreeSet<String> {
            let next = self.next_tokens_with(leeway, entry, &tokens[..position]);
            next.into_iter().map(describe).collect()
        };
        let right = next(0);
        let fits = *expected == right
            || right.is_subset(expected) && expected.is_subset(&next(self.leeway()));
        let is_reached = position == 0 || !right.is_empty() || {
            let before = self.next_tokens_with(self.leeway(), entry, &tokens[..position - 1]);
            before.contains(&tokens[position - 1])
        };
        let found = describe(tokens.get(position).copied().unwrap_or(END));
        if fits && is_reached && !expected.contains(&found) {
            return Ok(());
        }
        Err(format!("it expects {expected:?} at {position}, but what can stand there is {right:?}"))
    }
}
