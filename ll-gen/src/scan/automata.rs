//! The limit on the work of automata.
//!
//! An automaton hands no answers on, so nested choices read the same tokens again. That is cheap,
//! but would be quadratic on input that nests without end. There the general parser takes over.

use crate::table::{Answer, Effort, Syntax};

/// How many times automata may read each token, on average.
const PER_TOKEN: usize = 32;

#[derive(Default)]
pub(crate) struct Automata {
    spent: usize,
    /// The first place that none has reached.
    unseen: usize,
}

impl Automata {
    /// Runs the automaton of a choice, if the work so far allows it. The first of `tokens` has the number `place`.
    #[inline]
    pub(crate) fn run(
        &mut self,
        syntax: &Syntax<'_>,
        nonterminal: u32,
        (tokens, place): (&[u16], usize),
        returns: impl FnMut() -> Option<u32>,
    ) -> (Answer, Effort) {
        if self.spent / PER_TOKEN > self.unseen.max(place) {
            return (Answer::Unknown, Effort::default());
        }
        let (answer, effort) = syntax.run_automaton(nonterminal, tokens, returns);
        self.spent = self.spent.saturating_add(effort.tokens + effort.frames);
        self.unseen = self.unseen.max(place + effort.tokens);
        (answer, effort)
    }
}
