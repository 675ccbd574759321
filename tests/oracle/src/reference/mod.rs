//! A general parser that follows the definitions: slow, but right for every grammar.
//!
//! It has the whole input before it. A [`table`] says where each use of a nonterminal can end, and
//! a [`walk`] reads the trees out of that.

mod bnf;
mod greed;
mod left_recursion;
mod lookahead;
mod node;
mod places;
mod sample;
mod spine;
mod table;
#[cfg(test)]
mod tests;
mod walk;

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::grammar::{END, Item, Token};
use crate::{Grammar, Rng};
use bnf::Bnf;
pub use node::{Node, NodeKind};
use places::LONGEST_INPUT;
use spine::Spine;
use table::Table;
pub(crate) use table::Terms;
use walk::Walk;

pub(crate) const MOST_TREES: usize = 500;

pub struct Reference<'a> {
    grammar: &'a Grammar,
    bnf: Bnf,
    /// By nonterminal.
    spines: Vec<Spine>,
    has_predicates: bool,
}

/// What a grammar makes of a string of tokens.
#[derive(Debug, PartialEq, Eq)]
pub enum Reading {
    /// A sentence, with those of its trees that nothing rules out and no other beats.
    Trees(Vec<Rc<Node>>),
    /// Too many trees to list, or too many tokens to read.
    Countless,
    /// No reading takes the token at `position`, or ends there.
    Error { position: usize },
}

impl<'a> Reference<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let bnf = Bnf::new(grammar);
        let has_predicates = grammar.items().into_iter().any(Item::is_predicate);
        Self { grammar, spines: spine::spines(grammar, &bnf), bnf, has_predicates }
    }

    pub fn grammar(&self) -> &'a Grammar {
        self.grammar
    }

    /// Whether it has an entry point and tokens, every rule can finish, nothing that is repeated can
    /// be empty, and `#[above]` has something to name. The other methods count on it.
    pub fn is_well_formed(&self) -> bool {
        let grammar = self.grammar;
        let mut levels = grammar.items().into_iter().filter_map(|it| it.called().zip(it.above));
        !grammar.entries().is_empty()
            && !grammar.tokens().is_empty()
            && self.bnf.is_productive()
            && !self.bnf.repeats_nothing()
            && levels.all(|(rule, level)| grammar.level_name(rule, level).is_some())
    }

    pub fn read(&self, entry: usize, tokens: &[Token]) -> Reading {
        self.read_up_to(MOST_TREES, Terms::default(), entry, tokens)
    }

    /// As [`Self::read`], as if there were no `precedence`, `greedy` or `#[ordered]`, and
    /// predicates could be left out.
    pub fn read_unfiltered(&self, entry: usize, tokens: &[Token]) -> Reading {
        let mut bare = Grammar { ordered: false, ..self.grammar.clone() };
        for rule in &mut bare.rules {
            (rule.precedence, rule.greedy, rule.ordered) = Default::default();
            rule.change_items(&mut |item| {
                if item.is_predicate() {
                    *item = item.clone().optional();
                }
            });
        }
        Reference::new(&bare).read(entry, tokens)
    }

    /// Lists at most `most` trees.
    pub(crate) fn read_up_to(
        &self,
        most: usize,
        terms: Terms,
        entry: usize,
        tokens: &[Token],
    ) -> Reading {
        if tokens.len() > LONGEST_INPUT {
            return Reading::Countless;
        }
        let mut table = Table::new(self, tokens, false, terms);
        let readings = table.fill(entry);
        if readings.ends.positions() >> tokens.len() == 0 {
            return Reading::Error { position: readings.furthest };
        }
        let mut walk = Walk { table, most, open: Vec::new() };
        walk.trees(entry).map_or(Reading::Countless, Reading::Trees)
    }

    /// The tokens that some reading takes after `prefix`, with [`END`] if it is a sentence.
    pub fn next_tokens(&self, entry: usize, prefix: &[Token]) -> BTreeSet<Token> {
        self.next_tokens_with(Terms::default(), entry, prefix)
    }

    pub(crate) fn next_tokens_with(
        &self,
        terms: Terms,
        entry: usize,
        prefix: &[Token],
    ) -> BTreeSet<Token> {
        let fill =
            |tokens: &[Token], is_prefix| Table::new(self, tokens, is_prefix, terms).fill(entry);
        let is_taken =
            |&next: &Token| fill(&[prefix, &[next]].concat(), true).furthest > prefix.len();
        let is_sentence = fill(prefix, false).ends.positions() >> prefix.len() != 0;
        self.grammar
            .tokens()
            .into_iter()
            .filter(is_taken)
            .chain(is_sentence.then_some(END))
            .collect()
    }

    /// Looks among `tries` random sentences of each entry point for one that is ambiguous.
    pub fn find_ambiguity(&self, tries: usize, rng: &mut Rng) -> Option<(usize, Vec<Token>)> {
        self.grammar.entries().into_iter().find_map(|entry| {
            let mut sentences = self.sentences(entry, tries, rng).into_iter();
            Some((entry, sentences.find(|tokens| self.is_ambiguous(entry, tokens))?))
        })
    }

    /// Whether the input has trees, and none that beats all others.
    pub fn is_ambiguous(&self, entry: usize, tokens: &[Token]) -> bool {
        matches!(self.read_up_to(1, Terms::default(), entry, tokens), Reading::Countless)
    }
}
