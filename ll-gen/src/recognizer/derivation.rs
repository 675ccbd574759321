//! A parser that runs from the table, for tools that show a parse or build its tree without
//! generated code.

use alloc::vec::Vec;

use super::Input;
use crate::error::Error;
use crate::general::{Bounds, Choices};
use crate::lexer::END;
use crate::scan::{Automata, Scanner, Undecided};
use crate::span::Span;
use crate::table::{Answer, Step, Syntax};

/// A step of a leftmost derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Replaces the leftmost nonterminal by one of its productions. Both are numbered as in the
    /// generator.
    Expand { nonterminal: u32, production: usize },
    /// Consumes the next token.
    Match { token: u16 },
}

/// What a generated parser's tests of a few tokens make of a choice.
#[derive(Clone, Copy)]
pub enum Prediction {
    Production(u32),
    Scan,
    Error,
}

/// Makes those tests for a nonterminal, on the tokens that are left. The table does not have them.
type Predictor<'a> = dyn Fn(u32, &[u16]) -> Prediction + 'a;

/// One time that a choice was left to a scan.
#[derive(Clone, Copy, Debug)]
pub struct ScanCost {
    pub nonterminal: u32,
    /// The index of the next token.
    pub start: usize,
    /// How many tokens were looked at. It is 0 where an earlier scan had found the answer.
    pub tokens: usize,
    /// Whether no automaton knew the answer, so that the general parser had to find it.
    pub is_general: bool,
}

/// What a parser did, up to the end of the input or to where it stopped.
#[derive(Default)]
pub struct Derivation {
    pub moves: Vec<Move>,
    pub scans: Vec<ScanCost>,
    /// How many tokens were consumed. All of them were, `END` included, if the parse succeeded.
    pub matched: usize,
    /// Whether it stopped because a scan reached the limit on work.
    pub is_too_complex: bool,
}

impl<'a> Syntax<'a> {
    /// The leftmost derivation of `tokens`, which end with `END`, and so does the derivation. Of
    /// several it is the first. If they are no sentence, it is one of the tokens before the error.
    pub fn derive(&self, entry: usize, tokens: impl IntoIterator<Item = u16>) -> Vec<Move> {
        let mut scanner = Scanner::new(true);
        scanner.follows_dead_ends = true;
        self.drive(entry, &Vec::from_iter(tokens), scanner, &|_, _| Prediction::Scan).moves
    }

    /// Decides each choice just as the generated parser does, and so makes the same scans and stops
    /// where it stops. `is_repaired` says that recovery has changed the tokens.
    pub fn derive_with_costs(
        &self,
        entry: usize,
        tokens: &[u16],
        is_repaired: bool,
        predictor: &Predictor<'_>,
    ) -> Derivation {
        self.drive(entry, tokens, Scanner::new(is_repaired), predictor)
    }

    /// The generated parser's error for a derivation of `input` that stopped before the token at
    /// `next`.
    pub fn explain(
        &'a self,
        entry: usize,
        stopped: &Derivation,
        next: Span,
        mut input: Input<'a>,
    ) -> Error {
        if stopped.is_too_complex {
            return input.locate(Error::too_complex(next));
        }
        self.diagnose(entry, input)
    }

    fn drive(
        &self,
        entry: usize,
        tokens: &[u16],
        scanner: Scanner,
        predictor: &Predictor<'_>,
    ) -> Derivation {
        let (stack, automata, choices, made) = Default::default();
        let mut driver =
            Driver { syntax: self, predictor, tokens, stack, automata, scanner, choices, made };
        driver.run(self.entry_step(entry));
        while driver.made.moves.pop_if(|last| matches!(last, Move::Expand { .. })).is_some() {}
        driver.made
    }
}

struct Driver<'a> {
    syntax: &'a Syntax<'a>,
    predictor: &'a Predictor<'a>,
    tokens: &'a [u16],
    /// Each step that entered a nonterminal that is still open, with its minimum binding power.
    stack: Vec<(u32, u16)>,
    automata: Automata,
    scanner: Scanner,
    choices: Choices,
    made: Derivation,
}

impl Driver<'_> {
    /// Goes on from the step `at` to the end of the input, or to an error.
    fn run(&mut self, mut at: u32) -> Option<()> {
        let (syntax, mut bounds) = (self.syntax, Bounds::above(0));
        loop {
            match syntax.step(at) {
                Step::Token { token, .. } => {
                    self.tokens.get(self.made.matched).filter(|&&next| syntax.fits(token, next))?;
                    self.made.moves.push(Move::Match { token });
                    self.made.matched += 1;
                    (at, bounds) = (at + 1, Bounds::above(bounds.min_power));
                }
                Step::Predicate { state } => {
                    let token = &mut |ahead| token_at(self.tokens, self.made.matched + ahead);
                    at = syntax.predicate_holds(state, token).then_some(at + 1)?;
                }
                Step::Turn { .. } => at += 1,
                Step::Nonterminal { nonterminal, call } => {
                    if !syntax.is_tail(at) {
                        self.stack.push((at, bounds.min_power));
                    }
                    bounds.min_power = call.map_or(bounds.min_power, |call| call.min_power);
                    let (production, ceiling) = self.choose(nonterminal, bounds)?;
                    let production = production as usize;
                    self.made.moves.push(Move::Expand { nonterminal, production });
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
        let (choice, start) = (self.syntax.nonterminal(nonterminal), self.made.matched);
        self.choices.find(self.syntax, choice, token_at(self.tokens, start), bounds);
        if !self.choices.contested {
            return self.choices.open.first().copied();
        }
        let production = match (self.predictor)(nonterminal, &self.tokens[start..]) {
            Prediction::Production(production) => production,
            Prediction::Scan => self.scan(nonterminal, bounds)?,
            Prediction::Error => return None,
        };
        // The tests know nothing of binding powers. A loop ends before an operator that is too loose.
        let exit = choice.is_operator_loop().then(|| choice.production_count() as u32 - 1);
        let open = |wanted| self.choices.open.iter().copied().find(|&(open, _)| open == wanted);
        open(production).or_else(|| open(exit?))
    }

    fn scan(&mut self, nonterminal: u32, bounds: Bounds) -> Option<u32> {
        let (start, mut looked_at, mut is_general) = (self.made.matched, 0, false);
        let found = self.scanner.answer(nonterminal, start).map(Ok).unwrap_or_else(|| {
            // A derivation that is to lead up to an error cannot do with the answer of an automaton.
            if !self.scanner.follows_dead_ends {
                let (mut returns, rest) = (self.stack.iter().rev(), (&self.tokens[start..], start));
                let returns = || Some(returns.next()?.0);
                if let (Answer::Production(production), effort) =
                    self.automata.run(self.syntax, nonterminal, rest, returns)
                {
                    looked_at = effort.tokens;
                    return Ok(production);
                }
            }
            is_general = true;
            let upcoming = &mut || {
                looked_at += 1;
                (token_at(self.tokens, start + looked_at - 1), start + looked_at - 1)
            };
            let mut returns = self.stack.iter().rev();
            let returns = &mut || returns.next().copied();
            self.scanner.scan(self.syntax, (nonterminal, bounds), returns, upcoming)
        });
        self.made.scans.push(ScanCost { nonterminal, start, tokens: looked_at, is_general });
        self.made.is_too_complex = found == Err(Undecided::TooComplex);
        found.ok()
    }
}

fn token_at(tokens: &[u16], index: usize) -> u16 {
    tokens.get(index).copied().unwrap_or(END)
}
