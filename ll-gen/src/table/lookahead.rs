//! The tests by which a generated parser decides a choice from a few tokens.
//!
//! An *outcome* has its kind in the low two bits, and an operand above them: 0 is a scan, 1 an error,
//! 2 a production, and 3 a test of the next token that has not been looked at. A test is a run of rows
//! in `tests`, and the last of them, which has an empty set, is for all other tokens.

use super::{Answer, Syntax, TokenRanges, number, range};

#[derive(Clone, Copy)]
pub(crate) enum Prediction {
    Scan,
    Error,
    Production(u32),
    Test(u32),
}

impl Prediction {
    #[inline]
    pub(crate) fn new(outcome: u32) -> Self {
        match outcome & 3 {
            0 => Self::Scan,
            1 => Self::Error,
            2 => Self::Production(outcome >> 2),
            _ => Self::Test(outcome >> 2),
        }
    }
}

impl Syntax<'_> {
    /// The outcome for a nonterminal, before any token is looked at.
    #[inline]
    pub(crate) fn first_test(&self, nonterminal: u32) -> u32 {
        self.first_tests.get(nonterminal as usize).map_or(0, |row| number(row, 0))
    }

    /// The production that the tests or the automaton of a nonterminal give, whoever called it.
    pub(crate) fn predict_without_caller(&self, nonterminal: u32, tokens: &[u16]) -> Option<u32> {
        let (mut outcome, mut ahead) = (self.first_test(nonterminal), 0);
        while let Prediction::Test(test) = Prediction::new(outcome) {
            (outcome, ahead) = (self.test_outcome(test, *tokens.get(ahead)?), ahead + 1);
        }
        if let Prediction::Production(production) = Prediction::new(outcome) {
            return Some(production);
        }
        match self.run_automaton(nonterminal, tokens, || None).0 {
            Answer::Production(production) => Some(production),
            Answer::Unknown | Answer::NeedsTokens => None,
        }
    }

    pub(crate) fn test_outcome(&self, test: u32, token: u16) -> u32 {
        let mut index = test as usize;
        loop {
            let (row, set) = (&self.tests[index], range(&self.tests[index], 0));
            if set.is_empty() || TokenRanges(&self.sets[set]).holds(token) {
                return number(row, 2);
            }
            index += 1;
        }
    }
}
