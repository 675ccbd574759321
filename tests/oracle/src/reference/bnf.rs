//! The grammar as plain productions. The expansion adds no ambiguity and needs no more lookahead.

use super::NodeKind;
use crate::Grammar;
use crate::grammar::{Alternative, Item, ItemKind, Separator, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Token(Token),
    Nonterminal(usize),
}

pub struct Nonterminal {
    pub productions: Vec<Vec<Symbol>>,
    /// `None` for the rest of a list, whose children belong to the list.
    pub node: Option<NodeKind>,
}

/// Nonterminal `i` is rule `i`, for as far as the rules go.
pub struct Bnf {
    pub nonterminals: Vec<Nonterminal>,
    /// The length of each nonterminal's shortest sentence, and a production that leads to it.
    shortest: Vec<Option<(usize, usize)>>,
    repeated: Vec<Symbol>,
}

impl Bnf {
    pub fn new(grammar: &Grammar) -> Self {
        let mut bnf = Self { nonterminals: Vec::new(), shortest: Vec::new(), repeated: Vec::new() };
        for rule in 0..grammar.rules.len() {
            bnf.add(Some(NodeKind::Rule(rule)), Vec::new());
        }
        for (index, rule) in grammar.rules.iter().enumerate() {
            bnf.nonterminals[index].productions = bnf.productions(&rule.alternatives);
        }
        bnf.find_shortest();
        bnf
    }

    pub fn is_productive(&self) -> bool {
        self.shortest.iter().all(Option::is_some)
    }

    pub fn repeats_nothing(&self) -> bool {
        self.repeated.iter().any(|&symbol| self.is_nullable(symbol))
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        self.shortest_length(symbol) == Some(0)
    }

    pub fn shortest_production(&self, nonterminal: usize) -> &[Symbol] {
        let (_, production) = self.shortest[nonterminal].expect("every rule can finish");
        &self.nonterminals[nonterminal].productions[production]
    }

    /// For each of the first `rules` nonterminals, itself and those that are left-recursive with it.
    pub fn cycles(&self, rules: usize) -> Vec<Vec<usize>> {
        let corners: Vec<_> = (0..rules).map(|rule| self.left_corners(rule)).collect();
        let is_mutual = |a: usize, b: usize| corners[a].contains(&b) && corners[b].contains(&a);
        (0..rules).map(|a| (0..rules).filter(|&b| is_mutual(a, b)).collect()).collect()
    }

    fn left_corners(&self, nonterminal: usize) -> Vec<usize> {
        let (mut found, mut pending) = (Vec::new(), vec![Symbol::Nonterminal(nonterminal)]);
        while let Some(symbol) = pending.pop() {
            if let Symbol::Nonterminal(corner) = symbol
                && !found.contains(&corner)
            {
                found.push(corner);
                for symbols in &self.nonterminals[corner].productions {
                    let empty = symbols.iter().take_while(|&&it| self.is_nullable(it)).count();
                    pending.extend(symbols.iter().take(empty + 1));
                }
            }
        }
        found
    }

    fn shortest_length(&self, symbol: Symbol) -> Option<usize> {
        match symbol {
            Symbol::Token(_) => Some(1),
            Symbol::Nonterminal(index) => Some(self.shortest[index]?.0),
        }
    }

    fn find_shortest(&mut self) {
        self.shortest = vec![None; self.nonterminals.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (index, nonterminal) in self.nonterminals.iter().enumerate() {
                for (production, symbols) in nonterminal.productions.iter().enumerate() {
                    let length = symbols.iter().map(|&it| self.shortest_length(it)).sum();
                    if let Some(length) = length
                        && self.shortest[index].is_none_or(|(best, _)| length < best)
                    {
                        self.shortest[index] = Some((length, production));
                        changed = true;
                    }
                }
            }
        }
    }

    fn add(&mut self, node: Option<NodeKind>, productions: Vec<Vec<Symbol>>) -> Symbol {
        self.nonterminals.push(Nonterminal { productions, node });
        Symbol::Nonterminal(self.nonterminals.len() - 1)
    }

    fn productions(&mut self, alternatives: &[Alternative]) -> Vec<Vec<Symbol>> {
        let symbols = |it: &Alternative| it.items.iter().map(|item| self.symbol(item)).collect();
        alternatives.iter().map(symbols).collect()
    }

    fn symbol(&mut self, item: &Item) -> Symbol {
        let productions = match &item.kind {
            ItemKind::Token(token) => return Symbol::Token(*token),
            ItemKind::Rule(rule, _) => return Symbol::Nonterminal(*rule),
            ItemKind::Do(_) => vec![vec![]],
            ItemKind::Group(group) => self.productions(group),
            ItemKind::Optional(item) => vec![vec![], vec![self.symbol(item)]],
            ItemKind::Repeat { item, at_least_one, separator } => {
                let element = self.symbol(item);
                self.repeated.push(element);
                let some = vec![element, self.rest_of_list(element, *separator)];
                if *at_least_one { vec![some] } else { vec![vec![], some] }
            }
        };
        self.add(Some(NodeKind::Item), productions)
    }

    fn rest_of_list(&mut self, element: Symbol, separator: Option<Separator>) -> Symbol {
        let index = self.nonterminals.len();
        let rest = self.add(None, vec![vec![]]);
        let more = match separator {
            None => vec![element, rest],
            Some(Separator { token, trailing: false }) => vec![Symbol::Token(token), element, rest],
            Some(Separator { token, trailing: true }) => {
                vec![Symbol::Token(token), self.add(None, vec![vec![], vec![element, rest]])]
            }
        };
        self.nonterminals[index].productions.push(more);
        rest
    }
}
