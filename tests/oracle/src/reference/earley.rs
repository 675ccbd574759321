//! Earley's recognizer, with Aycock and Horspool's treatment of nullable symbols.

use std::collections::BTreeSet;

use super::bnf::{Bnf, Symbol};
use crate::grammar::{END, Token};

/// A production whose symbols before `dot` derive the input from `origin` to here.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Dotted {
    pub nonterminal: usize,
    pub production: usize,
    pub dot: usize,
    pub origin: usize,
}

impl Dotted {
    fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

pub struct Chart<'a> {
    pub bnf: &'a Bnf,
    pub entry: usize,
    /// One set for each viable prefix of the input.
    sets: Vec<Vec<Dotted>>,
    /// Rules that may not become a left corner once they span this many tokens, all of the input.
    sealed: (&'a [usize], usize),
}

impl<'a> Chart<'a> {
    pub fn new(bnf: &'a Bnf, entry: usize, tokens: &[Token]) -> Self {
        Self::sealed(bnf, entry, tokens, &[])
    }

    /// As [`Self::new`], but nothing goes on by wrapping one of `rules` that spans all `tokens`.
    pub fn sealed(bnf: &'a Bnf, entry: usize, tokens: &[Token], rules: &'a [usize]) -> Self {
        let mut chart = Self { bnf, entry, sets: Vec::new(), sealed: (rules, tokens.len()) };
        chart.push_closure(chart.predictions(entry, 0));
        for &token in tokens {
            let scanned = chart.advanced_over(Symbol::Token(token), chart.viable());
            if scanned.is_empty() {
                break;
            }
            chart.push_closure(scanned);
        }
        chart
    }

    /// How many tokens are the start of some sentence.
    pub fn viable(&self) -> usize {
        self.sets.len() - 1
    }

    /// What can come after the viable prefix.
    pub fn expected(&self) -> BTreeSet<Token> {
        let tokens = self.sets[self.viable()].iter().filter_map(|&it| match self.next(it)? {
            Symbol::Token(token) => Some(token),
            Symbol::Nonterminal(_) => None,
        });
        tokens.chain(self.derives(self.entry, 0, self.viable()).then_some(END)).collect()
    }

    pub fn holds(&self, position: usize, dotted: Dotted) -> bool {
        self.sets[position].contains(&dotted)
    }

    pub fn derives(&self, nonterminal: usize, start: usize, end: usize) -> bool {
        self.completed(nonterminal, start, end).next().is_some()
    }

    /// The productions by which a nonterminal derives the input from `start` to `end`.
    pub fn completed(
        &self,
        nonterminal: usize,
        start: usize,
        end: usize,
    ) -> impl Iterator<Item = Dotted> {
        self.sets[end].iter().copied().filter(move |&it| {
            it.nonterminal == nonterminal && it.origin == start && self.next(it).is_none()
        })
    }

    pub fn next(&self, dotted: Dotted) -> Option<Symbol> {
        let productions = &self.bnf.nonterminals[dotted.nonterminal].productions;
        productions[dotted.production].get(dotted.dot).copied()
    }

    fn predictions(&self, nonterminal: usize, origin: usize) -> Vec<Dotted> {
        let productions = 0..self.bnf.nonterminals[nonterminal].productions.len();
        productions.map(|production| Dotted { nonterminal, production, dot: 0, origin }).collect()
    }

    fn advanced_over(&self, symbol: Symbol, position: usize) -> Vec<Dotted> {
        let waiting = self.sets[position].iter().filter(|&&it| self.next(it) == Some(symbol));
        waiting.map(|it| it.advanced()).collect()
    }

    fn push_closure(&mut self, mut pending: Vec<Dotted>) {
        let here = self.sets.len();
        self.sets.push(Vec::new());
        while let Some(dotted) = pending.pop() {
            if self.holds(here, dotted) {
                continue;
            }
            self.sets[here].push(dotted);
            let is_sealed = |nonterminal, origin| {
                origin == 0 && here == self.sealed.1 && self.sealed.0.contains(&nonterminal)
            };
            match self.next(dotted) {
                Some(Symbol::Token(_)) => {}
                Some(symbol @ Symbol::Nonterminal(next)) => {
                    pending.extend(self.predictions(next, here));
                    let passes = self.bnf.is_nullable(symbol) && !is_sealed(next, here);
                    pending.extend(passes.then(|| dotted.advanced()));
                }
                None if is_sealed(dotted.nonterminal, dotted.origin) => {}
                None => {
                    let finished = Symbol::Nonterminal(dotted.nonterminal);
                    pending.extend(self.advanced_over(finished, dotted.origin));
                }
            }
        }
    }
}
