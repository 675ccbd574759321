//! The grammar as plain productions. The expansion adds no ambiguity and needs no more lookahead.

use super::NodeKind;
use crate::Grammar;
use crate::grammar::{Alternative, Count, Item, ItemKind, Separator, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Token(Token),
    Nonterminal(usize),
    /// A rule under `#[above]`, and the level.
    Above(usize, usize),
}

impl Symbol {
    pub fn nonterminal(self) -> Option<usize> {
        match self {
            Self::Token(_) => None,
            Self::Nonterminal(index) | Self::Above(index, _) => Some(index),
        }
    }
}

pub struct Nonterminal {
    pub productions: Vec<Vec<Symbol>>,
    pub construct: Construct,
    /// The rule that it is written in.
    pub rule: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Construct {
    Rule,
    Group,
    Option,
    List,
    /// What comes after an element of a list, or after a separator. It makes no node.
    RestOfList,
    /// `.` or `~x`, with a production for each token. It makes no node.
    Any,
    Do,
    /// Its one production is empty.
    Predicate {
        body: Symbol,
        negated: bool,
    },
}

impl Nonterminal {
    pub fn node(&self) -> Option<NodeKind> {
        match self.construct {
            Construct::Rule => Some(NodeKind::Rule(self.rule)),
            Construct::RestOfList | Construct::Any => None,
            _ => Some(NodeKind::Item),
        }
    }

    /// The numbers of its productions as `#[ordered]` ranks them: a body comes before the end.
    pub fn ranked(&self) -> Vec<usize> {
        let numbers = 0..self.productions.len();
        match self.construct {
            Construct::Option | Construct::List | Construct::RestOfList => numbers.rev().collect(),
            _ => numbers.collect(),
        }
    }
}

/// Nonterminal `i` is rule `i`, for as far as the rules go.
pub struct Bnf {
    pub nonterminals: Vec<Nonterminal>,
    /// The length of each nonterminal's shortest sentence, and a production that leads to it.
    shortest: Vec<Option<(usize, usize)>>,
    repeated: Vec<Symbol>,
    alphabet: Vec<Token>,
    /// The rule whose items are being added.
    rule: usize,
}

impl Bnf {
    pub fn new(grammar: &Grammar) -> Self {
        let (nonterminals, shortest, repeated) = Default::default();
        let mut bnf =
            Self { nonterminals, shortest, repeated, alphabet: grammar.tokens(), rule: 0 };
        for index in 0..grammar.rules.len() {
            bnf.rule = index;
            bnf.add(Construct::Rule, Vec::new());
        }
        for (index, rule) in grammar.rules.iter().enumerate() {
            bnf.rule = index;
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

    /// The nonterminals that `symbols` can start with, at any depth.
    pub fn left_corners(&self, symbols: &[Symbol]) -> Vec<usize> {
        self.corners(symbols, |symbols| self.edge(symbols.iter()))
    }

    pub fn can_start(&self, symbols: &[Symbol], token: Token) -> bool {
        let starts = |symbols: &[Symbol]| {
            symbols.iter().find(|&&it| !self.is_nullable(it)) == Some(&Symbol::Token(token))
        };
        let mut inner = self
            .left_corners(symbols)
            .into_iter()
            .flat_map(|it| &self.nonterminals[it].productions);
        starts(symbols) || inner.any(|it| starts(it))
    }

    /// The nonterminals that `symbols` can end with, at any depth.
    pub fn right_corners(&self, symbols: &[Symbol]) -> Vec<usize> {
        self.corners(symbols, |symbols| self.edge(symbols.iter().rev()))
    }

    /// The nonterminals up to the first symbol that cannot be empty.
    pub fn edge<'a>(&self, symbols: impl Iterator<Item = &'a Symbol> + Clone) -> Vec<usize> {
        let empty = symbols.clone().take_while(|&&it| self.is_nullable(it)).count();
        symbols.take(empty + 1).filter_map(|it| it.nonterminal()).collect()
    }

    pub fn corners(&self, symbols: &[Symbol], of: impl Fn(&[Symbol]) -> Vec<usize>) -> Vec<usize> {
        let (mut found, mut pending) = (Vec::new(), of(symbols));
        while let Some(corner) = pending.pop() {
            if !found.contains(&corner) {
                found.push(corner);
                pending.extend(self.nonterminals[corner].productions.iter().flat_map(|it| of(it)));
            }
        }
        found
    }

    fn shortest_length(&self, symbol: Symbol) -> Option<usize> {
        symbol.nonterminal().map_or(Some(1), |index| Some(self.shortest[index]?.0))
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

    fn add(&mut self, construct: Construct, productions: Vec<Vec<Symbol>>) -> Symbol {
        self.nonterminals.push(Nonterminal { productions, construct, rule: self.rule });
        Symbol::Nonterminal(self.nonterminals.len() - 1)
    }

    fn productions(&mut self, alternatives: &[Alternative]) -> Vec<Vec<Symbol>> {
        let symbols = |it: &Alternative| it.items.iter().map(|item| self.symbol(item)).collect();
        alternatives.iter().map(symbols).collect()
    }

    fn symbol(&mut self, item: &Item) -> Symbol {
        let (construct, productions) = match &item.kind {
            ItemKind::Token(token) => return Symbol::Token(*token),
            &ItemKind::Rule(rule, _) => {
                return item.above.map_or(Symbol::Nonterminal(rule), |it| Symbol::Above(rule, it));
            }
            ItemKind::Any(but) => {
                let tokens = self.alphabet.iter().filter(|token| !but.contains(token));
                (Construct::Any, tokens.map(|&token| vec![Symbol::Token(token)]).collect())
            }
            ItemKind::Do(_) => (Construct::Do, vec![vec![]]),
            ItemKind::Predicate { item, negated } => {
                (Construct::Predicate { body: self.symbol(item), negated: *negated }, vec![vec![]])
            }
            ItemKind::Group(group) => (Construct::Group, self.productions(group)),
            ItemKind::Optional(item) => (Construct::Option, vec![vec![], vec![self.symbol(item)]]),
            ItemKind::Repeat { item, count, separator } => {
                let element = self.symbol(item);
                self.repeated.push(element);
                let some = vec![element, self.rest_of_list(element, *count, *separator)];
                (Construct::List, if count.least > 0 { vec![some] } else { vec![vec![], some] })
            }
        };
        self.add(construct, productions)
    }

    /// What comes after the first of `count` elements.
    fn rest_of_list(
        &mut self,
        element: Symbol,
        count: Count,
        separator: Option<Separator>,
    ) -> Symbol {
        let (index, may_end) = (self.nonterminals.len(), count.least <= 1);
        let rest = self.add(Construct::RestOfList, Vec::from_iter(may_end.then(Vec::new)));
        let fewer =
            Count { least: count.least.saturating_sub(1), most: count.most.map(|it| it - 1) };
        let more = match fewer.most {
            Some(0) => None,
            None if may_end => Some(vec![element, rest]),
            _ => Some(vec![element, self.rest_of_list(element, fewer, separator)]),
        };
        let more = match separator {
            None => more,
            Some(Separator { token, trailing: true }) if may_end => {
                let after = [Vec::new()].into_iter().chain(more).collect();
                Some(vec![Symbol::Token(token), self.add(Construct::RestOfList, after)])
            }
            Some(Separator { token, .. }) => {
                more.map(|it| [vec![Symbol::Token(token)], it].concat())
            }
        };
        self.nonterminals[index].productions.extend(more);
        rest
    }
}
