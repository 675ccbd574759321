//! The automata that answer most scans without the general parser.
//!
//! The section `automata` starts with a *target* for each nonterminal. A target has its kind in the
//! low three bits, and an operand above them:
//!
//! | Kind | Means | Operand |
//! | --- | --- | --- |
//! | 0 | the general parser has to decide | |
//! | 1 | take this production | its number |
//! | 2, 3, 4 | go on at the next token; after the closer of the innermost bracket; at the same token | where a state starts |
//! | 5 | go on by the step that the parser returns to next | where a test of the caller starts |
//!
//! A state is the start of a *map* in the section `maps`, and then targets. A map has a byte for each
//! token, which picks one of those targets. The first map is unlike the others: it has 1 for a token
//! that opens a bracket, and -1 for one that closes one.
//!
//! A test of the caller is a count, a target for all other steps, and then so many steps in ascending
//! order, each with its target. The frame of a listed step is left, so the next test is about the one
//! below. Steps that end their production do not count.

use super::{Step, Syntax, number};

const PRODUCTION: usize = 1;
const NEXT: usize = 2;
const CLOSER: usize = 3;
const SAME: usize = 4;
const CALLER: usize = 5;

/// What an automaton makes of a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Answer {
    /// No other production leads to the first tree. On invalid input, this one may fail before the error.
    Production(u32),
    Unknown,
    /// The tokens ran out.
    NeedsTokens,
}

/// What a run of an automaton has cost.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effort {
    pub(crate) tokens: usize,
    pub(crate) frames: usize,
}

impl Syntax<'_> {
    /// Whether automata may drop readings for the general parser. Under `greedy`, even one that fails
    /// later bears on the others.
    pub(crate) fn may_prune(&self) -> bool {
        !self.automata.is_empty() && self.greedy.is_empty() && self.regions.is_empty()
    }

    #[inline]
    pub(crate) fn has_automaton(&self, nonterminal: u32) -> bool {
        self.automata.get(nonterminal as usize).is_some_and(|row| number(row, 0) != 0)
    }

    /// `tokens` start with the next one. `returns` gives the steps that the parser will return to.
    #[inline]
    pub(crate) fn run_automaton(
        &self,
        nonterminal: u32,
        tokens: &[u16],
        mut returns: impl FnMut() -> Option<u32>,
    ) -> (Answer, Effort) {
        let read = |index: usize| self.automata.get(index).map_or(0, |row| number(row, 0) as usize);
        let (mut target, mut at, mut frames, mut caller) = (read(nonterminal as usize), 0, 0, None);
        let answer = loop {
            let operand = target >> 3;
            match target & 7 {
                PRODUCTION => break Answer::Production(operand as u32),
                NEXT => at += 1,
                CLOSER => at = self.closer(tokens, at) + 1,
                SAME => {}
                CALLER => {
                    while caller.is_none_or(|step| self.step(step + 1) == Step::Return) {
                        (caller, frames) = (returns(), frames + 1);
                        if caller.is_none() {
                            return (Answer::Unknown, Effort { tokens: at + 1, frames });
                        }
                    }
                    let listed = &self.automata[operand + 2..][..2 * read(operand)];
                    target = read(operand + 1);
                    for [step, own] in listed.as_chunks::<2>().0 {
                        if Some(number(step, 0)) == caller {
                            (target, caller) = (number(own, 0) as usize, None);
                            break;
                        }
                    }
                    continue;
                }
                _ => break Answer::Unknown,
            }
            let Some(&token) = tokens.get(at) else { break Answer::NeedsTokens };
            target = read(operand + 1 + usize::from(self.maps[read(operand) + usize::from(token)]));
        };
        (answer, Effort { tokens: tokens.len().min(at + 1), frames })
    }

    /// The index of the token that closes the bracket which is open at `at`, or else past the end.
    #[inline]
    fn closer(&self, tokens: &[u16], mut at: usize) -> usize {
        let mut depth = 0_isize;
        while let Some(&token) = tokens.get(at) {
            depth += isize::from(self.maps[usize::from(token)].cast_signed());
            if depth < 0 {
                break;
            }
            at += 1;
        }
        at
    }
}
