//! Holds a parser's verdict on an input against the reference.
//!
//! A parser must agree exactly, but for two liberties with `greedy`:
//!
//! - Under `#[lookahead(K)]`, a choice that K tokens decide may be made before `greedy` is applied.
//!   So a rule may end before a greedy token where it could not have taken K tokens.
//! - A scan applies `greedy` to a left-recursive use as a whole, and not to each of its turns.
//!   For a rule with a `precedence` block, that goes for the `greedy` of its helpers too.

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
        let terms = self.strictest_terms();
        let mut readings: Vec<_> =
            terms.iter().map(|&terms| self.read_up_to(1, terms, entry, tokens)).collect();
        readings.dedup();
        let is_invalid = readings.iter().any(|it| matches!(it, Reading::Error { .. }));
        let is_open = readings.len() > 1 || is_invalid;
        if is_open && !matches!(refusal, Some(Refusal::Syntax { .. })) {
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

    /// What [`Self::read`] gives, and what it would give with `greedy` as scans apply it.
    pub fn readings(&self, entry: usize, tokens: &[Token]) -> Vec<Reading> {
        let read = |terms| self.read_up_to(MOST_TREES, terms, entry, tokens);
        self.strictest_terms().into_iter().map(read).collect()
    }

    /// The definition, and for a grammar that may scan, `greedy` as scans apply it.
    fn strictest_terms(&self) -> Vec<Terms> {
        let as_scans = Terms { skips_turns: true, ..Terms::default() };
        [Terms::default()]
            .into_iter()
            .chain(self.laxest_terms().skips_turns.then_some(as_scans))
            .collect()
    }

    fn laxest_terms(&self) -> Terms {
        let grammar = self.grammar();
        if !grammar.has_greedy() {
            return Terms::default();
        }
        Terms { leeway: grammar.lookahead - 1, skips_turns: grammar.may_scan(), is_lax: true }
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
            || expected.is_subset(&next(lax, position))
                && self
                    .strictest_terms()
                    .into_iter()
                    .any(|it| next(it, position).is_subset(expected));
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
