//! Searches the leftmost derivations of an input, trying every alternative in turn.
//!
//! A sentential form that needs more tokens than are left is dropped. That ends left recursion,
//! unless a rule derives itself; then only the budget does. Predicates are left to the filter.

use std::collections::VecDeque;

use ll_gen_analysis::program::{NonterminalId, Symbol};
use ll_gen_grammar::{RuleId, TokenId};

use super::{Derivation, Parser};
use crate::constraints::Constraint;
use crate::phrases::Phrases;

#[derive(Clone, Copy)]
pub enum Strategy {
    DepthFirst,
    BreadthFirst,
    /// Depth first, but a table of phrases with this budget rules out every wrong turn in advance.
    /// The input has at most [`LONGEST_INPUT`](super::LONGEST_INPUT) tokens.
    Guided(usize),
}

/// Why there is no further derivation.
#[derive(Clone, Copy)]
pub enum End {
    /// There was none at all.
    Exhausted,
    /// There were some, and the caller ruled out any that were not returned.
    RuledOut,
    OutOfSteps,
    /// The caller could not tell whether a derivation stands.
    Undecided,
}

/// One step of the search, for a trace.
#[derive(Clone, Copy)]
pub enum Event {
    Predict(NonterminalId, usize),
    Scan(TokenId),
    Accept,
    TooLong { needed: usize, left: usize },
    Mismatch(TokenId),
    InputLeftOver,
    RuledOut,
}

#[derive(Clone, Copy)]
pub struct Configuration {
    pub scanned: usize,
    /// The rest of the sentential form, as an index into `Search::predictions`.
    prediction: Option<usize>,
    /// The steps so far, newest first, as an index into `Search::analyses`.
    analysis: Option<usize>,
}

/// A cell of a linked list. Configurations share the tails of their lists.
#[derive(Clone, Copy)]
struct Predicted {
    symbol: Symbol,
    rest: Option<usize>,
    /// The fewest tokens that this symbol and the rest take.
    needed: usize,
    /// In a guided search, a bit for each position from which they match the rest of the input.
    starts: u64,
}

pub struct Search<'a> {
    parser: &'a Parser<'a>,
    /// Without `END`.
    input: &'a [TokenId],
    strategy: Strategy,
    steps: usize,
    /// The table of a guided search, and for each position the constraint of the input from there.
    guide: Option<(Phrases<'a>, Vec<Constraint>)>,
    /// The productions still to try.
    agenda: VecDeque<(Configuration, NonterminalId, usize)>,
    predictions: Vec<Predicted>,
    analyses: Vec<(Symbol, usize, Option<usize>)>,
    has_derived: bool,
    /// The most tokens that any configuration has scanned.
    pub furthest: usize,
    pub trace: Option<Vec<(Configuration, Event)>>,
}

impl<'a> Search<'a> {
    pub fn new(
        parser: &'a Parser<'a>,
        entry: RuleId,
        input: &'a [TokenId],
        strategy: Strategy,
        steps: usize,
        traced: bool,
    ) -> Self {
        let mut guide = None;
        if let Strategy::Guided(budget) = strategy {
            let mut phrases = Phrases::new(parser.program, parser.sets, budget);
            phrases.ignores_predicates = true;
            let (ended, mut positions) = ([input, &[TokenId::END]].concat(), Vec::new());
            for position in 0..ended.len() {
                positions.push(phrases.constraints.wanting(&ended[position..]));
            }
            guide = Some((phrases, positions));
        }
        let mut search = Self {
            parser,
            input,
            strategy,
            steps,
            guide,
            agenda: VecDeque::new(),
            predictions: Vec::new(),
            analyses: Vec::new(),
            has_derived: false,
            furthest: 0,
            trace: traced.then(Vec::new),
        };
        let root = parser.body(entry);
        let prediction = search.push(Symbol::Nonterminal(root), None, 0);
        search.branch(Configuration { scanned: 0, prediction, analysis: None }, root);
        search
    }

    /// The next derivation of all of the input that `allows` lets stand.
    pub fn derive(
        &mut self,
        allows: &mut dyn FnMut(&Derivation) -> Option<bool>,
    ) -> Result<Derivation, End> {
        while let Some((from, nonterminal, production)) = self.agenda.pop_front() {
            self.charge(1)?;
            let Some(predicted) = self.predict(from, nonterminal, production) else { continue };
            let Some(whole) = self.scan(predicted) else { continue };
            let steps: Vec<_> = self.analysis(whole).collect();
            // Derivations share their steps, so they could be far longer in all than the search.
            if std::mem::replace(&mut self.has_derived, true) {
                self.charge(steps.len())?;
            }
            let derivation = Derivation::new(self.parser.program, &steps, self.input.len());
            if allows(&derivation).ok_or(End::Undecided)? {
                self.note(whole, Event::Accept);
                return Ok(derivation);
            }
            self.note(whole, Event::RuledOut);
        }
        self.charge(0)?;
        Err(if self.has_derived { End::RuledOut } else { End::Exhausted })
    }

    /// The steps that led to `at`, newest first: each symbol, with its production.
    pub fn analysis(&self, at: Configuration) -> impl Iterator<Item = (Symbol, usize)> {
        let mut next = at.analysis;
        std::iter::from_fn(move || {
            let (symbol, production, rest) = self.analyses[next?];
            next = rest;
            Some((symbol, production))
        })
    }

    /// The symbols that `at` has still to match.
    pub fn prediction(&self, at: Configuration) -> impl Iterator<Item = Symbol> {
        let mut next = at.prediction;
        std::iter::from_fn(move || {
            let Predicted { symbol, rest, .. } = self.predictions[next?];
            next = rest;
            Some(symbol)
        })
    }

    /// What is left of the steps and of the table's budget.
    pub(super) fn budget(&self) -> usize {
        self.steps + self.guide.as_ref().map_or(0, |(phrases, _)| phrases.budget())
    }

    fn charge(&mut self, steps: usize) -> Result<(), End> {
        if steps > self.steps || self.guide.as_ref().is_some_and(|it| it.0.is_exhausted()) {
            return Err(End::OutOfSteps);
        }
        self.steps -= steps;
        Ok(())
    }

    fn note(&mut self, at: Configuration, event: Event) {
        if let Some(trace) = &mut self.trace {
            trace.push((at, event));
        }
    }

    fn branch(&mut self, at: Configuration, nonterminal: NonterminalId) {
        let (program, next) = (self.parser.program, self.input.get(at.scanned));
        let productions = &program.nonterminals[nonterminal].productions;
        let is_queue = matches!(self.strategy, Strategy::BreadthFirst);
        if let Some((phrases, _)) = &mut self.guide {
            phrases.charge(productions.len());
        }
        for index in 0..productions.len() {
            let index = if is_queue { index } else { productions.len() - 1 - index };
            // A trace shows every wrong turn. Without one, those that FIRST rules out are skipped.
            let (first, nullable) = self.parser.sets.first_of(program, &productions[index].steps);
            if self.trace.is_none() && !nullable && next.is_none_or(|&it| !first.contains(it)) {
                continue;
            }
            if is_queue {
                self.agenda.push_back((at, nonterminal, index));
            } else {
                self.agenda.push_front((at, nonterminal, index));
            }
        }
    }

    fn predict(
        &mut self,
        mut at: Configuration,
        nonterminal: NonterminalId,
        production: usize,
    ) -> Option<Configuration> {
        self.note(at, Event::Predict(nonterminal, production));
        let program = self.parser.program;
        let steps = &program.nonterminals[nonterminal].productions[production].steps;
        at.prediction = self.predictions[at.prediction?].rest;
        for symbol in program.symbols(steps).rev() {
            at.prediction = self.push(symbol, at.prediction, at.scanned);
        }
        self.record(&mut at, Symbol::Nonterminal(nonterminal), production);
        if self.guide.is_some() {
            return (self.starts(at.prediction) >> at.scanned & 1 == 1).then_some(at);
        }
        let (needed, left) = (self.needed(at.prediction), self.input.len() - at.scanned);
        if needed > left {
            self.note(at, Event::TooLong { needed, left });
            return None;
        }
        Some(at)
    }

    /// Scans up to the next nonterminal. Returns the configuration if it is a whole derivation.
    fn scan(&mut self, mut at: Configuration) -> Option<Configuration> {
        while let Some(index) = at.prediction {
            let Predicted { symbol, rest, .. } = self.predictions[index];
            let token = match symbol {
                Symbol::Token(token) => token,
                Symbol::Nonterminal(nonterminal) => {
                    self.branch(at, nonterminal);
                    return None;
                }
            };
            let soft = &self.parser.program.soft;
            if self.input.get(at.scanned).is_none_or(|&next| !soft.fits(token, next)) {
                self.note(at, Event::Mismatch(token));
                return None;
            }
            self.note(at, Event::Scan(token));
            self.record(&mut at, symbol, 0);
            (at.scanned, at.prediction) = (at.scanned + 1, rest);
            self.furthest = self.furthest.max(at.scanned);
        }
        if at.scanned < self.input.len() {
            self.note(at, Event::InputLeftOver);
            return None;
        }
        Some(at)
    }

    fn record(&mut self, at: &mut Configuration, symbol: Symbol, production: usize) {
        self.analyses.push((symbol, production, at.analysis));
        at.analysis = Some(self.analyses.len() - 1);
    }

    /// The list of `symbol` and then `rest`, for a configuration that has scanned `scanned` tokens.
    fn push(&mut self, symbol: Symbol, rest: Option<usize>, scanned: usize) -> Option<usize> {
        let own = symbol.nonterminal().map_or(1, |it| self.parser.shortest[it] as usize);
        let ends = if self.guide.is_some() { self.starts(rest) } else { 0 };
        let mut starts = 0;
        if let Some((phrases, positions)) = &mut self.guide {
            for start in scanned..(u64::BITS - ends.leading_zeros()) as usize {
                for (end, _) in phrases.through_from(positions[start], symbol) {
                    let end = positions.len() - phrases.constraints.wanted(end);
                    starts |= (ends >> end & 1) << start;
                }
            }
        }
        self.predictions.push(Predicted { symbol, rest, needed: own + self.needed(rest), starts });
        Some(self.predictions.len() - 1)
    }

    fn needed(&self, prediction: Option<usize>) -> usize {
        prediction.map_or(0, |index| self.predictions[index].needed)
    }

    fn starts(&self, prediction: Option<usize>) -> u64 {
        prediction.map_or_else(|| 1 << self.input.len(), |index| self.predictions[index].starts)
    }
}
