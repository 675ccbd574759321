//! One random derivation. It heads for unused productions, its *goals*, until it has its quota
//! of them. It then makes a few random choices, and finishes by the shortest productions.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use ll_gen_codegen::grammar::TokenId;
use ll_gen_codegen::graph;
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{NonterminalId, Step, Symbol};
use ll_gen_codegen::recognizer::kind_number;

use super::coverage::{Choice, Coverage};
use super::random::Random;
use super::steer::{Place, steer};
use crate::bnf::Bnf;
use crate::interpreter::Kind;

/// The most choices that are left to chance.
const WANDERING: usize = 40;
const MOST_NODES: usize = 1_000_000;
/// The distance of a nonterminal that leads to no goal.
const NOWHERE: usize = usize::MAX;

pub struct Derived {
    /// The first is the root. Empty if the derivation could not be finished.
    nodes: Vec<DerivedSymbol>,
    pub first_goal: Option<Choice>,
}

struct DerivedSymbol {
    symbol: Symbol,
    /// The soft keyword that a predicate needs in the place of this token.
    keyword: Option<TokenId>,
    production: usize,
    children: std::ops::Range<usize>,
}

pub struct Deriver<'a> {
    bnf: &'a Bnf<'a>,
    coverage: &'a Coverage<'a>,
    random: &'a mut Random,
    derived: Derived,
    /// The nodes that have no production yet. The last is next.
    open: Vec<(usize, NonterminalId)>,
    goals: BTreeSet<Choice>,
    /// How many nonterminals lie between each nonterminal and a goal.
    distances: IdVec<NonterminalId, usize>,
    quota: usize,
    /// How many more productions it may choose only because they leave room for further goals.
    widenings: usize,
    wandering: usize,
}

impl<'a> Deriver<'a> {
    pub fn new(
        bnf: &'a Bnf<'a>,
        coverage: &'a Coverage<'a>,
        random: &'a mut Random,
        quota: usize,
    ) -> Self {
        let root = DerivedSymbol {
            keyword: None,
            symbol: Symbol::Nonterminal(coverage.root),
            production: 0,
            children: 0..0,
        };
        Self {
            bnf,
            coverage,
            wandering: random.below(WANDERING),
            random,
            derived: Derived { nodes: vec![root], first_goal: None },
            open: vec![(0, coverage.root)],
            goals: coverage.goals().collect(),
            distances: IdVec::default(),
            quota,
            widenings: 4 * quota,
        }
    }

    /// Leaves just this many choices to chance.
    pub fn wandering(self, wandering: usize) -> Self {
        Self { wandering, ..self }
    }

    pub fn run(mut self) -> Derived {
        self.measure();
        while let Some((node, nonterminal)) = self.open.pop() {
            let Some(production) =
                self.choose(nonterminal).filter(|_| self.derived.nodes.len() < MOST_NODES)
            else {
                self.derived.nodes.clear();
                break;
            };
            if self.quota > 0 && self.goals.remove(&(nonterminal, production)) {
                self.derived.first_goal.get_or_insert((nonterminal, production));
                self.quota -= 1;
                self.measure();
            }
            self.expand(node, nonterminal, production);
        }
        if !self.derived.nodes.is_empty() && !self.bnf.program.predicates.is_empty() {
            self.heed_predicates();
        }
        self.derived
    }

    fn heed_predicates(&mut self) {
        let (program, nodes) = (&self.bnf.program, &self.derived.nodes);
        let (mut places, mut leaves, mut predicates) = (Vec::new(), Vec::new(), Vec::new());
        let enter = |node: usize, id: NonterminalId| {
            let steps = &program.nonterminals[id].productions[nodes[node].production].steps;
            (node, id, steps.iter(), nodes[node].children.start)
        };
        let mut open = vec![enter(0, self.coverage.root)];
        while let Some((parent, id, steps, next_child)) = open.last_mut() {
            let Some(step) = steps.next() else {
                open.pop();
                continue;
            };
            predicates.extend(step.predicate().map(|start| (places.len(), start)));
            let Some(symbol) = program.symbol(step) else { continue };
            let child = std::mem::replace(next_child, *next_child + 1);
            match symbol {
                Symbol::Nonterminal(inner) => open.push(enter(child, inner)),
                Symbol::Token(token) => {
                    let mut choices = self.lone_tokens(*id);
                    if !choices.iter().any(|it| it.0 == nodes[*parent].production) {
                        choices.clear();
                    }
                    let mut others = Vec::from_iter(choices.iter().map(|it| it.1));
                    others.rotate_left(self.random.below(choices.len()));
                    others.extend(program.soft.keywords(token).iter().flat_map(|it| it.iter()));
                    places.push(Place { token, others });
                    leaves.push((*parent, child, choices));
                }
            }
        }
        steer(program, &mut places, &predicates);
        for (place, (parent, child, choices)) in places.iter().zip(leaves) {
            if self.derived.nodes[child].symbol != Symbol::Token(place.token)
                && let Some(&(production, token)) = choices.iter().find(|it| it.1 == place.token)
            {
                self.derived.nodes[parent].production = production;
                self.derived.nodes[child].symbol = Symbol::Token(token);
            } else if program.soft.host(place.token).is_some() {
                self.derived.nodes[child].keyword = Some(place.token);
            }
        }
    }

    /// The productions that are one token and nothing else, each with that token.
    fn lone_tokens(&self, nonterminal: NonterminalId) -> Vec<(usize, TokenId)> {
        let mut tokens = Vec::new();
        for &production in &self.coverage.productions[nonterminal] {
            let steps = &self.bnf.program.nonterminals[nonterminal].productions[production].steps;
            let mut steps = steps.iter().filter(|step| step.is_in_table());
            if let (Some(&Step::Token { token, .. }), None) = (steps.next(), steps.next()) {
                tokens.push((production, token));
            }
        }
        tokens
    }

    fn choose(&mut self, nonterminal: NonterminalId) -> Option<usize> {
        let productions = &self.coverage.productions[nonterminal];
        if self.distances[nonterminal] == NOWHERE {
            if self.wandering == 0 {
                return self.random.least(productions, |production| {
                    self.coverage.lengths[nonterminal][production]
                });
            }
            self.wandering -= usize::from(productions.len() > 1);
            return self.random.pick(productions.iter().copied());
        }
        let ahead = |production| {
            self.bnf
                .symbols(nonterminal, production)
                .filter_map(Symbol::nonterminal)
                .map(|it| self.distances[it])
        };
        let is_spent = |production| !self.goals.contains(&(nonterminal, production));
        let is_last_place = self.open.iter().all(|&(_, other)| self.distances[other] == NOWHERE);
        if is_last_place && self.quota > 1 && self.widenings > 0 {
            self.widenings -= 1;
            let places = |production| {
                ahead(production).filter(|&distance| distance != NOWHERE).count().min(2)
            };
            let kept = |production| {
                let nonterminals = self.coverage.reach(nonterminal, production);
                self.goals.iter().filter(|(goal, _)| nonterminals.contains(goal)).count()
            };
            return self.random.least(productions, |production| {
                (Reverse((kept(production), places(production))), is_spent(production))
            });
        }
        self.random.least(productions, |production| {
            is_spent(production).then(|| ahead(production).min().unwrap_or(NOWHERE))
        })
    }

    /// The child nearest to a goal goes first, so that even left recursion gets there.
    fn expand(&mut self, node: usize, nonterminal: NonterminalId, production: usize) {
        let nodes = &mut self.derived.nodes;
        let (first, waiting) = (nodes.len(), self.open.len());
        for symbol in self.bnf.symbols(nonterminal, production) {
            if let Symbol::Nonterminal(child) = symbol {
                let place = waiting + self.random.below(self.open.len() - waiting + 1);
                self.open.insert(place, (nodes.len(), child));
            }
            nodes.push(DerivedSymbol { symbol, keyword: None, production: 0, children: 0..0 });
        }
        (nodes[node].production, nodes[node].children) = (production, first..nodes.len());
        self.open[waiting..].sort_by_key(|&(_, child)| Reverse(self.distances[child]));
    }

    fn measure(&mut self) {
        self.distances = self.coverage.productions.map(|_| NOWHERE);
        let nonterminals: Vec<_> =
            self.goals.iter().filter(|_| self.quota > 0).map(|it| it.0).collect();
        nonterminals.iter().for_each(|&nonterminal| self.distances[nonterminal] = 0);
        graph::reach(nonterminals, |nonterminal| {
            for &user in &self.coverage.users[nonterminal] {
                self.distances[user] = self.distances[user].min(self.distances[nonterminal] + 1);
            }
            self.coverage.users[nonterminal].clone()
        });
    }
}

/// The kind of a symbol's node in a tree. A group, an option, a loop or an inline rule has no node.
pub fn kind_of(bnf: &Bnf<'_>, symbol: Symbol) -> Option<Kind> {
    match symbol {
        Symbol::Token(token) => Some(Kind(token.0 as u16)),
        Symbol::Nonterminal(id) => {
            let rule = bnf.rule_at(id).filter(|&rule| !bnf.grammar.rules[rule].inline)?;
            Some(Kind(kind_number(bnf.grammar, rule)))
        }
    }
}

impl Derived {
    pub fn tokens(&self) -> Option<Vec<TokenId>> {
        self.nodes.first()?;
        let token = |node: &DerivedSymbol| match node.symbol {
            Symbol::Token(token) => node.keyword.or(Some(token)),
            Symbol::Nonterminal(_) => None,
        };
        Some(self.below(0, |_| true).into_iter().filter_map(token).collect())
    }

    /// For each use of a rule: its kind and those of its children in a tree, and the productions it
    /// took.
    pub fn rules(&self, bnf: &Bnf<'_>) -> Vec<(Vec<Kind>, Vec<Choice>)> {
        let kind = |node: &DerivedSymbol| kind_of(bnf, node.symbol);
        let choice = |node: &DerivedSymbol| Some((node.symbol.nonterminal()?, node.production));
        let describe = |(index, rule): (usize, &DerivedSymbol)| {
            let own = choice(rule).filter(|_| kind(rule).is_some())?;
            let below = self.below(index, |node| kind(node).is_none());
            let kinds = [rule].into_iter().chain(below.iter().copied()).filter_map(kind);
            let helpers = below.iter().copied().filter(|node| kind(node).is_none());
            Some((kinds.collect(), helpers.filter_map(choice).chain([own]).collect()))
        };
        self.nodes.iter().enumerate().filter_map(describe).collect()
    }

    /// The nodes under `top` in pre-order, going only into those that `enters` holds for.
    fn below(&self, top: usize, enters: impl Fn(&DerivedSymbol) -> bool) -> Vec<&DerivedSymbol> {
        let (mut found, mut waiting) =
            (Vec::new(), Vec::from_iter(self.nodes[top].children.clone().rev()));
        while let Some(index) = waiting.pop() {
            let node = &self.nodes[index];
            found.push(node);
            waiting.extend(node.children.clone().rev().filter(|_| enters(node)));
        }
        found
    }
}
