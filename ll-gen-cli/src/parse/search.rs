//! Searches the leftmost derivations of an input, trying every alternative in turn.
//!
//! A sentential form that needs more tokens than are left is dropped. That ends left recursion,
//! unless a rule derives itself; then only the budget does.

use std::collections::VecDeque;

use ll_gen::__private::Move;
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{NonterminalId, Symbol};
use ll_gen_codegen::recognizer::costs;

use super::trace::{WIDTH, rest_of_input};
use crate::bnf::Bnf;
use crate::columns::{Columns, first_words, last_words};
use crate::interpreter::Lexed;

pub struct Search<'a> {
    bnf: &'a Bnf<'a>,
    shortest: IdVec<NonterminalId, u32>,
    /// Without `END`.
    input: &'a [Lexed],
    depth_first: bool,
    budget: usize,
    /// Predictions still to try.
    agenda: VecDeque<(State, NonterminalId, usize)>,
    predictions: Lists<(Symbol, usize)>,
    analyses: Lists<Move>,

    has_derived: bool,
    /// The most tokens that any state has scanned.
    pub furthest: usize,
    pub trace: Option<Columns>,
}

/// Why there is no further derivation.
#[derive(Clone, Copy)]
pub enum End {
    /// There was none at all.
    Exhausted,
    /// There were some, and `precedence` or `greedy` ruled out any that were not returned.
    RuledOut,
    OutOfSteps,
    TooLongToJudge,
}

#[derive(Clone, Copy)]
struct State {
    scanned: usize,
    /// The rest of the sentential form. Each symbol has the fewest tokens from there on.
    prediction: List,
    /// The moves so far, newest first.
    analysis: List,
}

/// Linked lists that share their tails.
struct Lists<T>(Vec<(T, List)>);
type List = Option<usize>;

impl<T: Copy> Lists<T> {
    fn push(&mut self, head: T, tail: List) -> List {
        self.0.push((head, tail));
        Some(self.0.len() - 1)
    }

    fn split(&self, list: List) -> Option<(T, List)> {
        list.map(|index| self.0[index])
    }

    fn iter(&self, list: List) -> impl Iterator<Item = T> {
        std::iter::successors(self.split(list), |&(_, tail)| self.split(tail)).map(|(head, _)| head)
    }
}

impl<'a> Search<'a> {
    pub fn new(bnf: &'a Bnf<'a>, input: &'a [Lexed], depth_first: bool, budget: usize) -> Self {
        Self {
            bnf,
            shortest: costs::of_nonterminals(&bnf.program),
            input,
            depth_first,
            budget,
            agenda: VecDeque::new(),
            predictions: Lists(Vec::new()),
            analyses: Lists(Vec::new()),

            has_derived: false,
            furthest: 0,
            trace: None,
        }
    }

    pub fn start(&mut self, root: NonterminalId, traced: bool) {
        let heading = ["ANALYSIS", "PREDICTION", "INPUT", "ACTION"];
        self.trace = traced.then(|| Columns::with_heading(&heading));
        let prediction = self.push(Symbol::Nonterminal(root), None);
        self.branch(State { scanned: 0, prediction, analysis: None }, root);
    }

    /// The next derivation of all of the input that `allows` lets stand.
    pub fn next(
        &mut self,
        mut allows: impl FnMut(&[Move]) -> Option<bool>,
    ) -> Result<Vec<Move>, End> {
        while let Some((state, nonterminal, production)) = self.agenda.pop_front() {
            self.charge(1)?;
            let whole =
                self.predict(state, nonterminal, production).and_then(|state| self.scan(state));
            let Some(state) = whole else { continue };
            let mut moves: Vec<Move> = self.analyses.iter(state.analysis).collect();
            moves.reverse();
            // Derivations share their steps, so they could be far longer in all than the search.
            if std::mem::replace(&mut self.has_derived, true) {
                self.charge(moves.len())?;
            }
            if allows(&moves).ok_or(End::TooLongToJudge)? {
                self.note(state, || "accept".to_owned());
                return Ok(moves);
            }
            self.note(state, || "backtrack: `precedence` or `greedy` rules it out".to_owned());
        }
        Err(if self.has_derived { End::RuledOut } else { End::Exhausted })
    }

    fn charge(&mut self, steps: usize) -> Result<(), End> {
        self.budget = self.budget.checked_sub(steps).ok_or(End::OutOfSteps)?;
        Ok(())
    }

    fn note(&mut self, state: State, action: impl FnOnce() -> String) {
        let (bnf, Some(trace)) = (self.bnf, &mut self.trace) else { return };
        let mut scanned = self.input[..state.scanned].iter().rev();
        let analysis = self.analyses.iter(state.analysis).filter_map(|step| match step {
            Move::Expand { nonterminal, production } => Some(NonterminalId(nonterminal))
                .filter(|&nonterminal| bnf.shown_as(nonterminal) == nonterminal)
                .map(|nonterminal| label(bnf, nonterminal, production)),
            Move::Match { .. } => Some(bnf.grammar.spell_token(scanned.next()?.token)),
        });
        let prediction = self.predictions.iter(state.prediction).map(|(it, _)| bnf.spell(it));
        trace.push([
            last_words(analysis, WIDTH),
            first_words(prediction.chain(["$".to_owned()]), WIDTH),
            rest_of_input(bnf, &self.input[state.scanned..]),
            action(),
        ]);
    }

    fn branch(&mut self, state: State, nonterminal: NonterminalId) {
        // A trace shows the wrong turns too. Without one, those that FIRST rules out are not taken.
        let (bnf, next) = (self.bnf, self.input.get(state.scanned));
        let productions = &bnf.program.nonterminals[nonterminal].productions;
        let is_traced = self.trace.is_some();
        let fits = |&production: &usize| {
            let (first, nullable) = bnf.sets.first_of(&bnf.program, &productions[production].steps);
            is_traced || nullable || next.is_some_and(|next| first.contains(next.token))
        };
        let tasks =
            (0..productions.len()).filter(fits).map(|production| (state, nonterminal, production));
        if self.depth_first {
            tasks.rev().for_each(|task| self.agenda.push_front(task));
        } else {
            self.agenda.extend(tasks);
        }
    }

    fn predict(
        &mut self,
        mut state: State,
        nonterminal: NonterminalId,
        production: usize,
    ) -> Option<State> {
        let bnf = self.bnf;
        if bnf.shown_as(nonterminal) == nonterminal {
            let action = || {
                format!(
                    "predict {}: {}",
                    label(bnf, nonterminal, production),
                    bnf.production(nonterminal, production)
                )
            };
            self.note(state, action);
        }
        let (_, rest) = self.predictions.split(state.prediction)?;
        state.prediction =
            bnf.symbols(nonterminal, production).rev().fold(rest, |rest, it| self.push(it, rest));
        state.analysis = self
            .analyses
            .push(Move::Expand { nonterminal: nonterminal.0, production }, state.analysis);
        let (needed, left) = (self.needed(state.prediction), self.input.len() - state.scanned);
        if needed > left {
            self.note(state, || format!("backtrack: too long, needs {needed} with {left} left"));
            return None;
        }
        Some(state)
    }

    /// Scans up to the next nonterminal. Returns the state if it is a whole derivation.
    fn scan(&mut self, mut state: State) -> Option<State> {
        let bnf = self.bnf;
        while let Some(((symbol, _), rest)) = self.predictions.split(state.prediction) {
            let token = match symbol {
                Symbol::Token(token) => token,
                Symbol::Nonterminal(nonterminal) => {
                    self.branch(state, nonterminal);
                    return None;
                }
            };
            if self.input.get(state.scanned).is_none_or(|next| next.token != token) {
                self.note(state, || format!("backtrack: {} does not match", bnf.spell(symbol)));
                return None;
            }
            self.note(state, || format!("scan {}", bnf.spell(symbol)));
            let matched = Move::Match { token: token.0 as u16 };
            let analysis = self.analyses.push(matched, state.analysis);
            state = State { scanned: state.scanned + 1, prediction: rest, analysis };
            self.furthest = self.furthest.max(state.scanned);
        }
        if state.scanned < self.input.len() {
            self.note(state, || "backtrack: input is left over".to_owned());
            return None;
        }
        Some(state)
    }

    fn push(&mut self, symbol: Symbol, rest: List) -> List {
        let own = symbol.nonterminal().map_or(1, |nonterminal| self.shortest[nonterminal] as usize);
        self.predictions.push((symbol, own + self.needed(rest)), rest)
    }

    fn needed(&self, prediction: List) -> usize {
        self.predictions.split(prediction).map_or(0, |((_, needed), _)| needed)
    }
}

/// `S2` for the second alternative of `S`; `E2.1` where the name ends in a digit.
pub fn label(bnf: &Bnf<'_>, nonterminal: NonterminalId, production: usize) -> String {
    let name = bnf.name(nonterminal);
    let dot = if name.ends_with(|last: char| last.is_ascii_digit()) { "." } else { "" };
    format!("{name}{dot}{}", production + 1)
}
