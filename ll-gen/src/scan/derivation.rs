//! A parser that runs from the table, for tools that show a parse or build its tree without
//! generated code. It scans wherever one token does not decide.

use alloc::vec;
use alloc::vec::Vec;

use super::Scanner;
use crate::general::{Bounds, Choices};
use crate::lexer::END;
use crate::table::{Step, Syntax};

/// A step of a leftmost derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Replaces the leftmost nonterminal by one of its productions. Both are numbered as in the
    /// generator.
    Expand { nonterminal: u32, production: usize },
    /// Consumes the next token.
    Match { token: u16 },
}

/// One choice that the next token did not decide.
#[derive(Clone, Copy, Debug)]
pub struct ScanCost {
    pub nonterminal: u32,
    /// The index of that token.
    pub start: usize,
    /// How many tokens were looked at. It is 0 where an earlier scan had found the answer.
    pub tokens: usize,
}

impl Syntax<'_> {
    /// The leftmost derivation of `tokens`, which end with `END`, and so does the derivation. Of
    /// several it is the first. If they are no sentence, it is one of the tokens before the error.
    pub fn derive(&self, entry: usize, tokens: impl IntoIterator<Item = u16>) -> Vec<Move> {
        self.derive_with_costs(entry, &Vec::from_iter(tokens), &mut |_| {})
    }

    /// The same, telling `report` of each scan.
    pub fn derive_with_costs(
        &self,
        entry: usize,
        tokens: &[u16],
        report: &mut dyn FnMut(ScanCost),
    ) -> Vec<Move> {
        let mut driver = Driver {
            syntax: self,
            tokens,
            next: 0,
            stack: vec![],
            scanner: Scanner { follows_dead_ends: true, ..Scanner::new(true) },
            choices: Choices::default(),
            moves: Vec::new(),
            report,
        };
        driver.run(self.entry_step(entry));
        while driver.moves.pop_if(|last| matches!(last, Move::Expand { .. })).is_some() {}
        driver.moves
    }
}

struct Driver<'a> {
    syntax: &'a Syntax<'a>,
    tokens: &'a [u16],
    next: usize,
    /// Each step that entered a nonterminal that is still open, with its minimum binding power.
    stack: Vec<(u32, u16)>,
    scanner: Scanner,
    choices: Choices,
    moves: Vec<Move>,
    report: &'a mut dyn FnMut(ScanCost),
}

impl Driver<'_> {
    /// Goes on from the step `at` to the end of the input, or to an error.
    fn run(&mut self, mut at: u32) -> Option<()> {
        let (syntax, mut bounds) = (self.syntax, Bounds::above(0));
        loop {
            match syntax.step(at) {
                Step::Token { token, .. } => {
                    self.tokens.get(self.next).filter(|&&next| next == token)?;
                    self.moves.push(Move::Match { token });
                    (at, self.next, bounds) =
                        (at + 1, self.next + 1, Bounds::above(bounds.min_power));
                }
                Step::Predicate { state } => {
                    let token = &mut |ahead| token_at(self.tokens, self.next + ahead);
                    at = syntax.predicate_holds(state, token).then_some(at + 1)?;
                }
                Step::Nonterminal { nonterminal, call } => {
                    if !syntax.is_tail(at) {
                        self.stack.push((at, bounds.min_power));
                    }
                    bounds.min_power = call.map_or(bounds.min_power, |call| call.min_power);
                    let (production, ceiling) = self.choose(nonterminal, bounds)?;
                    let production = production as usize;
                    self.moves.push(Move::Expand { nonterminal, production });
                    (at, bounds.ceiling) =
                        (syntax.nonterminal(nonterminal).first_step(production), ceiling);
                }
                Step::Return => {
                    let (entered, min_power) = self.stack.pop()?;
                    (at, bounds) = (entered + 1, bounds.after_return(syntax, entered, min_power));
                }
            }
        }
    }

    /// The production to take, with the ceiling after it.
    fn choose(&mut self, nonterminal: u32, bounds: Bounds) -> Option<(u32, u16)> {
        let (syntax, start) = (self.syntax, self.next);
        let choice = syntax.nonterminal(nonterminal);
        self.choices.find(syntax, choice, token_at(self.tokens, start), bounds);
        if !self.choices.contested {
            return self.choices.open.first().copied();
        }
        let (mut looked_at, mut returns) = (0, self.stack.iter().rev());
        let production = self.scanner.answer(nonterminal, start).or_else(|| {
            let upcoming = &mut || {
                looked_at += 1;
                (token_at(self.tokens, start + looked_at - 1), start + looked_at - 1)
            };
            let returns = &mut || returns.next().copied();
            self.scanner.scan(syntax, (nonterminal, bounds), returns, upcoming).ok()
        });
        (self.report)(ScanCost { nonterminal, start, tokens: looked_at });
        self.choices.open.iter().copied().find(|&(open, _)| Some(open) == production)
    }
}

fn token_at(tokens: &[u16], index: usize) -> u16 {
    tokens.get(index).copied().unwrap_or(END)
}
