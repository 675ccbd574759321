//! A general parser: slow, but right for every grammar.

mod bnf;
mod earley;
mod filter;
mod forest;
mod lookahead;
mod sample;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::grammar::Token;
use crate::{Grammar, Rng};
use bnf::Bnf;
use earley::Chart;
pub use forest::{Node, NodeKind};

pub struct Reference<'a> {
    grammar: &'a Grammar,
    bnf: Bnf,
    /// By rule.
    cycles: Vec<Vec<usize>>,
}

/// What a grammar makes of a string of tokens.
#[derive(Debug)]
pub enum Reading {
    /// A sentence, with the trees that `precedence` and `greedy` leave of it.
    Trees(Vec<Rc<Node>>),
    /// A sentence with too many trees to list.
    Countless,
    /// No sentence has the token at `position` there, or ends there.
    Error { position: usize, expected: BTreeSet<Token> },
}

impl<'a> Reference<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let bnf = Bnf::new(grammar);
        Self { grammar, cycles: bnf.cycles(grammar.rules.len()), bnf }
    }

    pub fn grammar(&self) -> &'a Grammar {
        self.grammar
    }

    /// Whether it has an entry point and tokens, every rule can finish, and nothing that is
    /// repeated can be empty. The other methods count on it.
    pub fn is_well_formed(&self) -> bool {
        !self.grammar.entries().is_empty()
            && !self.grammar.tokens().is_empty()
            && self.bnf.is_productive()
            && !self.bnf.repeats_nothing()
    }

    pub fn read(&self, entry: usize, tokens: &[Token]) -> Reading {
        let mut reading = self.read_unfiltered(entry, tokens);
        if let Reading::Trees(trees) = &mut reading {
            trees.retain(|tree| self.allows(tree, tokens));
        }
        reading
    }

    /// As [`Self::read`], as if there were no `precedence` and no `greedy`.
    pub fn read_unfiltered(&self, entry: usize, tokens: &[Token]) -> Reading {
        let chart = Chart::new(&self.bnf, entry, tokens);
        if chart.viable() < tokens.len() || !chart.derives(entry, 0, tokens.len()) {
            return Reading::Error { position: chart.viable(), expected: chart.expected() };
        }
        forest::trees(&chart).map_or(Reading::Countless, Reading::Trees)
    }

    /// The tokens that can come after `prefix`, with [`END`](crate::grammar::END) if it is a
    /// sentence. It is empty if no sentence starts so. Nothing is filtered.
    pub fn next_tokens(&self, entry: usize, prefix: &[Token]) -> BTreeSet<Token> {
        let chart = Chart::new(&self.bnf, entry, prefix);
        if chart.viable() == prefix.len() { chart.expected() } else { BTreeSet::new() }
    }

    /// Looks among `tries` random sentences of each entry point for one with several trees.
    pub fn find_ambiguity(&self, tries: usize, rng: &mut Rng) -> Option<(usize, Vec<Token>)> {
        self.grammar.entries().into_iter().find_map(|entry| {
            let mut sentences = self.sentences(entry, tries, rng).into_iter();
            Some((entry, sentences.find(|tokens| self.is_ambiguous(entry, tokens))?))
        })
    }

    /// `false` also where there are too many trees to filter.
    pub fn is_ambiguous(&self, entry: usize, tokens: &[Token]) -> bool {
        match self.read(entry, tokens) {
            Reading::Trees(trees) => trees.len() > 1,
            Reading::Countless => {
                self.grammar.rules.iter().all(|it| it.greedy.is_empty() && it.precedence.is_empty())
            }
            Reading::Error { .. } => false,
        }
    }
}
