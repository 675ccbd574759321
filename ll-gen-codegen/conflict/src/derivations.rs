//! A general parser for short inputs, over the grammar as written.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{FunctionId, NonterminalId, Program, Symbol};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, RuleId, TokenId, TokenSet};

use super::phrases::Phrases;
use super::settled;
use super::tree::Tree;

/// Two trees are enough, but `greedy` and `precedence` may yet strike some out.
const MOST_TREES: usize = 12;
/// No deeper tree could be read; the limit also bounds the recursion.
const DEEPEST: usize = 200;
const LONGEST_INPUT: usize = 60;

pub struct Derivation {
    pub symbol: Symbol,
    pub production: usize,
    /// Indices into the input.
    pub tokens: Range<usize>,
    pub children: Vec<Rc<Derivation>>,
}

pub struct Parser<'a> {
    pub grammar: &'a Grammar,
    /// Over the program of `program::lower`.
    pub phrases: Phrases<'a>,
    /// With `END` after it.
    pub input: Vec<TokenId>,
    known: HashMap<(NonterminalId, Range<usize>), Vec<Rc<Derivation>>>,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(grammar: &'a Grammar, written: &'a Program, sets: &'a Sets) -> Self {
        let phrases = Phrases::new(written, sets);
        Self { grammar, phrases, input: Vec::new(), known: HashMap::new(), depth: 0 }
    }

    pub fn two_trees(&mut self, entry: RuleId, input: &[TokenId]) -> Option<[Tree; 2]> {
        match self.parse(entry, input).as_slice() {
            [first, second, ..] => Some(Tree::pair(self, [first, second])),
            _ => None,
        }
    }

    /// Some of the derivations of `input` that `greedy` and `precedence` let stand.
    pub fn parse(&mut self, entry: RuleId, input: &[TokenId]) -> Vec<Rc<Derivation>> {
        if input.len() > LONGEST_INPUT {
            return Vec::new();
        }
        self.input = [input, &[TokenId::END]].concat();
        self.known.clear();
        let mut derivations = self.derive(Symbol::Nonterminal(self.body(entry)), 0..input.len());
        derivations.retain(|derivation| settled::keeps_greedy(self, derivation, &mut Vec::new()));
        derivations
    }

    pub fn body(&self, rule: RuleId) -> NonterminalId {
        self.phrases.program.functions[FunctionId(rule.0)].body
    }

    /// The rule, if `derivation` is of a whole one.
    pub fn rule_of(&self, derivation: &Derivation) -> Option<RuleId> {
        let nonterminal = derivation.symbol.nonterminal()?;
        Some(self.phrases.program.nonterminals[nonterminal].origin.rule)
            .filter(|&rule| self.body(rule) == nonterminal)
    }

    fn derive(&mut self, symbol: Symbol, tokens: Range<usize>) -> Vec<Rc<Derivation>> {
        let node = |production, children| {
            Rc::new(Derivation { symbol, production, tokens: tokens.clone(), children })
        };
        let Symbol::Nonterminal(nonterminal) = symbol else { return vec![node(0, Vec::new())] };
        if let Some(known) = self.known.get(&(nonterminal, tokens.clone())) {
            return known.clone();
        }
        let program = self.phrases.program;
        let mut found = Vec::new();
        for (production, written) in
            program.nonterminals[nonterminal].productions.iter().enumerate()
        {
            let symbols: Vec<Symbol> = program.symbols(&written.steps).collect();
            if self.ends(&symbols, tokens.start).contains(&tokens.end) {
                let nodes = self
                    .sequences(&symbols, tokens.clone())
                    .into_iter()
                    .map(|children| node(production, children));
                found.extend(nodes.filter(|node| settled::keeps_precedence(self, node)));
            }
        }
        found.truncate(MOST_TREES);
        self.known.insert((nonterminal, tokens), found.clone());
        found
    }

    /// The ways to share out `tokens` among `symbols`, which are known to match them.
    fn sequences(&mut self, symbols: &[Symbol], tokens: Range<usize>) -> Vec<Vec<Rc<Derivation>>> {
        let Some((&first, rest)) = symbols.split_first() else { return vec![Vec::new()] };
        let mut found = Vec::new();
        if self.depth == DEEPEST || self.phrases.is_exhausted() {
            return found;
        }
        self.depth += 1;
        for middle in self.ends(&[first], tokens.start) {
            if middle <= tokens.end
                && found.len() < MOST_TREES
                && self.ends(rest, middle).contains(&tokens.end)
            {
                let tails = self.sequences(rest, middle..tokens.end);
                for head in self.derive(first, tokens.start..middle) {
                    found.extend(
                        tails.iter().map(|tail| [std::slice::from_ref(&head), tail].concat()),
                    );
                }
            }
        }
        self.depth -= 1;
        found.truncate(MOST_TREES);
        found
    }

    /// Where in the input `symbols` can end, furthest first.
    fn ends(&mut self, symbols: &[Symbol], start: usize) -> Vec<usize> {
        let from = self.phrases.start(&self.input[start..], &TokenSet::default());
        let reach = self.phrases.through(from, symbols.iter().copied());
        let mut ends: Vec<usize> =
            reach.values().map(|phrase| start + phrase.tokens.len()).collect();
        ends.order_by(|a, b| b.cmp(a));
        ends
    }
}
