//! The predictive parser: decides each choice as the generated parser does, but from the table.
//!
//! It runs no action, and on valid input it is many times as fast as the general parser. So errors
//! and recovery let it read up to just before a mistake, and the command builds its trees with it.
//!
//! It reads a [`window`] of tokens, looks up its [`transitions`], and keeps a [`stack`] of its own.

mod derivation;
mod stack;
mod transitions;
mod window;

use alloc::vec::Vec;

use crate::general::{Bounds, Level};
use crate::lexer::END;
use crate::scan::{Automata, Scanner, Undecided};
use crate::table::{Answer, Prediction, Step, Syntax};
pub use derivation::{Derivation, Deriver};
pub(crate) use stack::Stack;
use transitions::{Action, Link, Transition, Transitions};
pub(crate) use window::{Feed, Window};

/// A step of a leftmost derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Replaces the leftmost nonterminal by one of its productions. Both are numbered as in the
    /// generator.
    Expand { nonterminal: u32, production: usize },
    /// Consumes the next token.
    Match { token: u16 },
}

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

/// Why the parser does not go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It has taken `END`.
    Finished,
    /// There is an error at the next token or later, or an ambiguity, or the stack is too deep.
    Failed,
    TooComplex,
}

pub(crate) struct Parser<'a> {
    syntax: &'a Syntax<'a>,
    transitions: Transitions,
    pub(crate) stack: Stack,
    pub(crate) window: Window,
    /// The number of the first token that no choice has looked at. Once the parser is there, the
    /// general parser would have no other reading left.
    pub(crate) horizon: usize,
    /// It fails before its stack has more frames.
    pub(crate) max_depth: usize,
    scanner: Scanner,
    automata: Automata,
    /// Filled only if it was made to record them.
    moves: Vec<Move>,
    scans: Option<Vec<ScanCost>>,
    records_moves: bool,
}

impl<'a> Parser<'a> {
    /// With `settle_all`, an ambiguity is settled by order.
    pub(crate) fn new(syntax: &'a Syntax<'a>, settle_all: bool, records_moves: bool) -> Self {
        Self {
            syntax,
            transitions: Transitions::new(records_moves),
            stack: Stack::default(),
            window: Window::default(),
            horizon: 0,
            max_depth: usize::MAX,
            scanner: Scanner::new(settle_all),
            automata: Automata::default(),
            moves: Vec::new(),
            scans: None,
            records_moves,
        }
    }

    /// Gets ready for another input.
    fn reset(&mut self, settle_all: bool) {
        (self.scanner, self.automata, self.window) =
            (Scanner::new(settle_all), Automata::default(), Window::default());
        self.moves.clear();
    }

    /// Starts afresh on this stack. The numbers of tokens go on rising, so that the limits on the
    /// work of scans hold for all runs together.
    pub(crate) fn start(&mut self, levels: &[Level]) {
        self.stack = Stack::new(levels, &mut self.transitions);
        self.window = Window { first: self.window.end(), ..Window::default() };
        (self.stack.next, self.horizon) = (self.window.first, 0);
    }

    /// The frames of a stack that the parser has had since it was started on `inherited`.
    pub(crate) fn levels(&self, stack: &Stack, inherited: &[Level]) -> Vec<Level> {
        stack.levels(self.syntax, &self.transitions.links, inherited)
    }

    /// Takes the tokens before the number `goal`, and has the next in its window.
    pub(crate) fn run(&mut self, goal: usize, feed: &mut dyn Feed) -> Result<(), Stop> {
        self.window.release(self.stack.next);
        self.window.token(goal, feed);
        let end = goal.min(self.window.end() - usize::from(self.window.is_complete()));
        while self.stack.next < goal {
            self.take_usual(end);
            if self.stack.next == goal {
                break;
            }
            let token = self.window.tokens[self.stack.next - self.window.first];
            self.take(token, feed)?;
            self.stack.next += 1;
            if token == END {
                return Err(Stop::Finished);
            }
        }
        Ok(())
    }

    /// A tight loop over the tokens before the number `end`. It leaves all that is rare to
    /// [`Self::take`], which can go on in the middle of a token.
    #[inline(never)]
    fn take_usual(&mut self, end: usize) {
        let Self { transitions, stack, window, .. } = self;
        let (links, max_depth) = (&transitions.links[..], self.max_depth);
        let (mut top, mut index) = (stack.top, stack.next - window.first);
        let tokens = &window.tokens[..end - window.first];
        while let Some(&token) = tokens.get(index)
            && let Some(found) = transitions.known(top, token)
            && stack.depth as usize + found.reach as usize <= max_depth
        {
            match found.action {
                Action::Take => {
                    stack.push(found.kept, links);
                    (top, index) = (found.next, index + 1);
                }
                Action::Pop { ceiling: Bounds::NO_CEILING } => top = stack.pop(),
                Action::TakeBracket { closes } => {
                    stack.push(found.kept, links);
                    stack.push(found.built, links);
                    stack.note_bracket(self.syntax, window.spans[index], token, closes);
                    (top, index) = (found.next, index + 1);
                }
                _ => break,
            }
            if self.records_moves {
                self.moves.extend_from_slice(transitions.moves(found));
            }
        }
        (stack.top, stack.next) = (top, window.first + index);
    }

    fn take(&mut self, token: u16, feed: &mut dyn Feed) -> Result<(), Stop> {
        let syntax = self.syntax;
        let mut transition = self.transitions.on_token(syntax, self.stack.top, token);
        loop {
            let Transition { action, kept, next, reach, .. } = transition;
            if self.stack.depth as usize + reach as usize > self.max_depth {
                return Err(Stop::Failed);
            }
            if self.records_moves {
                self.moves.extend_from_slice(self.transitions.moves(&transition));
            }
            self.stack.push(kept, &self.transitions.links);
            self.stack.top = next;
            match action {
                Action::Take => return Ok(()),
                Action::Pop { ceiling } => {
                    self.stack.top = self.stack.pop();
                    if ceiling != Bounds::NO_CEILING {
                        self.keep_ceiling(ceiling);
                    }
                }
                Action::TakeBracket { closes } => {
                    self.stack.push(transition.built, &self.transitions.links);
                    let span = self.window.spans[self.stack.next - self.window.first];
                    self.stack.note_bracket(syntax, span, token, closes);
                    return Ok(());
                }
                Action::Choose => {
                    let production = self.choose(feed)?;
                    transition = self.transitions.on_choice(syntax, next, token, production);
                    continue;
                }
                Action::Require => self.require(feed)?,
                Action::Fail => return Err(Stop::Failed),
            }
            transition = self.transitions.on_token(syntax, self.stack.top, token);
        }
    }

    fn top(&self) -> Link {
        self.transitions.links[self.stack.top as usize]
    }

    fn keep_ceiling(&mut self, ceiling: u16) {
        let Link { at, bounds, below, .. } = self.top();
        let bounds =
            Bounds { ceiling, ..bounds }.after_return(self.syntax, at - 1, bounds.min_power);
        self.stack.top = self.transitions.chain(at, bounds, below);
    }

    /// The token that comes `ahead` places after the next one.
    #[inline]
    fn look(&mut self, ahead: usize, feed: &mut dyn Feed) -> u16 {
        self.horizon = self.horizon.max(self.stack.next + ahead + 1);
        self.window.token(self.stack.next + ahead, feed)
    }

    fn require(&mut self, feed: &mut dyn Feed) -> Result<(), Stop> {
        let (syntax, Link { at, bounds, below, .. }) = (self.syntax, self.top());
        let Step::Predicate { state } = syntax.step(at) else { return Err(Stop::Failed) };
        if !syntax.predicate_holds(state, &mut |ahead| self.look(ahead, feed)) {
            return Err(Stop::Failed);
        }
        self.stack.top = self.transitions.chain(at + 1, bounds, below);
        Ok(())
    }

    fn choose(&mut self, feed: &mut dyn Feed) -> Result<u32, Stop> {
        // A derivation that is to lead up to an error cannot do with a guess that fails before it.
        let guesses = !self.scanner.follows_dead_ends;
        let mut outcome = self.syntax.first_test(self.top().at);
        for ahead in 0.. {
            match Prediction::new(outcome) {
                Prediction::Test(test) if guesses => {
                    let token = self.look(ahead, feed);
                    outcome = self.transitions.on_test(self.syntax, test, token);
                }
                Prediction::Production(production) => return Ok(production),
                Prediction::Error => return Err(Stop::Failed),
                Prediction::Test(_) | Prediction::Scan => break,
            }
        }
        let (nonterminal, start) = (self.top().at, self.stack.next);
        let mut cost = ScanCost { nonterminal, start, tokens: 0, is_general: false };
        let mut found = self.scanner.answer(nonterminal, start);
        if found.is_none() && guesses {
            found = self.ask_automaton(&mut cost, feed);
        }
        let found = found.map_or_else(|| self.scan(&mut cost, feed), Ok);
        self.horizon = self.horizon.max(start + cost.tokens);
        if let Some(scans) = &mut self.scans {
            if cost.is_general {
                cost.tokens = self.scanner.length;
            }
            scans.push(cost);
        }
        found.map_err(
            |why| if why == Undecided::TooComplex { Stop::TooComplex } else { Stop::Failed },
        )
    }

    fn ask_automaton(&mut self, cost: &mut ScanCost, feed: &mut dyn Feed) -> Option<u32> {
        loop {
            let tokens = (&self.window.tokens[cost.start - self.window.first..], cost.start);
            let mut returns = self.stack.returns(&self.transitions.links);
            match self.automata.run(self.syntax, cost.nonterminal, tokens, || Some(returns()?.0)) {
                (Answer::Production(production), effort) => {
                    cost.tokens = effort.tokens;
                    return Some(production);
                }
                // It has to start again, so it gets twice as many.
                (Answer::NeedsTokens, effort) if !self.window.is_complete() => {
                    self.window.token(cost.start + 2 * effort.tokens, feed);
                }
                _ => return None,
            }
        }
    }

    fn scan(&mut self, cost: &mut ScanCost, feed: &mut dyn Feed) -> Result<u32, Undecided> {
        cost.is_general = true;
        let (choice, start) = ((cost.nonterminal, self.top().bounds), cost.start);
        let upcoming = &mut || {
            let number = start + cost.tokens;
            cost.tokens += 1;
            (self.window.token(number, feed), number)
        };
        let returns = &mut self.stack.returns(&self.transitions.links);
        self.scanner.scan(self.syntax, choice, returns, upcoming)
    }
}
