//! One random derivation. It heads for unused alternatives until it has its quota of them, then
//! wanders for a while, and then takes the shortest way out.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use ll_gen_codegen::grammar::TokenId;
use ll_gen_codegen::graph;
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{PartId, Symbol};
use ll_gen_codegen::recognizer::kind_number;

use super::coverage::{Choice, Coverage};
use super::random::Random;
use crate::bnf::Bnf;
use crate::interpreter::Kind;

/// The most choices that are left to chance.
const WANDERING: usize = 40;
const MOST_NODES: usize = 1_000_000;
/// The distance of a part that leads to no goal.
const NOWHERE: usize = usize::MAX;

pub struct Derived {
    /// The first is the root. Empty if the derivation could not be finished.
    nodes: Vec<Node>,
    pub first_goal: Option<Choice>,
}

struct Node {
    symbol: Symbol,
    arm: usize,
    children: std::ops::Range<usize>,
}

pub struct Deriver<'a> {
    bnf: &'a Bnf<'a>,
    coverage: &'a Coverage<'a>,
    random: &'a mut Random,
    derived: Derived,
    /// The nodes that have no arm yet. The last is next.
    open: Vec<(usize, PartId)>,
    goals: BTreeSet<Choice>,
    /// How many parts lie between each part and a goal.
    distances: IdVec<PartId, usize>,
    quota: usize,
    /// How often it may still take an arm only to have more places for goals.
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
        let root = Node { symbol: Symbol::Part(coverage.root), arm: 0, children: 0..0 };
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

    pub fn run(mut self) -> Derived {
        self.measure();
        while let Some((node, part)) = self.open.pop() {
            let Some(arm) = self.choose(part).filter(|_| self.derived.nodes.len() < MOST_NODES)
            else {
                self.derived.nodes.clear();
                break;
            };
            if self.quota > 0 && self.goals.remove(&(part, arm)) {
                self.derived.first_goal.get_or_insert((part, arm));
                self.quota -= 1;
                self.measure();
            }
            self.expand(node, part, arm);
        }
        self.derived
    }

    fn choose(&mut self, part: PartId) -> Option<usize> {
        let arms = &self.coverage.arms[part];
        if self.distances[part] == NOWHERE {
            if self.wandering == 0 {
                return self.random.least(arms, |arm| self.coverage.lengths[part][arm]);
            }
            self.wandering -= usize::from(arms.len() > 1);
            return self.random.pick(arms.iter().copied());
        }
        let ahead =
            |arm| self.bnf.symbols(part, arm).filter_map(Symbol::part).map(|it| self.distances[it]);
        let is_spent = |arm| !self.goals.contains(&(part, arm));
        let is_last_place = self.open.iter().all(|&(_, other)| self.distances[other] == NOWHERE);
        if is_last_place && self.quota > 1 && self.widenings > 0 {
            self.widenings -= 1;
            let places = |arm| ahead(arm).filter(|&distance| distance != NOWHERE).count().min(2);
            let kept = |arm| {
                let parts = self.coverage.reach(part, arm);
                self.goals.iter().filter(|(goal, _)| parts.contains(goal)).count()
            };
            return self
                .random
                .least(arms, |arm| (Reverse((kept(arm), places(arm))), is_spent(arm)));
        }
        self.random.least(arms, |arm| is_spent(arm).then(|| ahead(arm).min().unwrap_or(NOWHERE)))
    }

    /// The child nearest to a goal goes first, so that even left recursion gets there.
    fn expand(&mut self, node: usize, part: PartId, arm: usize) {
        let nodes = &mut self.derived.nodes;
        let (first, waiting) = (nodes.len(), self.open.len());
        for symbol in self.bnf.symbols(part, arm) {
            if let Symbol::Part(child) = symbol {
                let place = waiting + self.random.below(self.open.len() - waiting + 1);
                self.open.insert(place, (nodes.len(), child));
            }
            nodes.push(Node { symbol, arm: 0, children: 0..0 });
        }
        (nodes[node].arm, nodes[node].children) = (arm, first..nodes.len());
        self.open[waiting..].sort_by_key(|&(_, child)| Reverse(self.distances[child]));
    }

    fn measure(&mut self) {
        self.distances = self.coverage.arms.map(|_| NOWHERE);
        let parts: Vec<_> = self.goals.iter().filter(|_| self.quota > 0).map(|it| it.0).collect();
        parts.iter().for_each(|&part| self.distances[part] = 0);
        graph::reach(parts, |part| {
            for &user in &self.coverage.users[part] {
                self.distances[user] = self.distances[user].min(self.distances[part] + 1);
            }
            self.coverage.users[part].clone()
        });
    }
}

impl Derived {
    pub fn tokens(&self) -> Option<Vec<TokenId>> {
        self.nodes.first()?;
        let token = |node: &Node| match node.symbol {
            Symbol::Token(token) => Some(token),
            Symbol::Part(_) => None,
        };
        Some(self.below(0, |_| true).into_iter().filter_map(token).collect())
    }

    /// For each use of a rule: its kind and those of its children in a tree, and the arms it took.
    pub fn rules(&self, bnf: &Bnf<'_>) -> Vec<(Vec<Kind>, Vec<Choice>)> {
        let kind = |node: &Node| match node.symbol {
            Symbol::Token(token) => Some(Kind(token.0 as u16)),
            Symbol::Part(part) => Some(Kind(kind_number(bnf.grammar, bnf.rule_at(part)?))),
        };
        let choice = |node: &Node| Some((node.symbol.part()?, node.arm));
        let describe = |(index, rule): (usize, &Node)| {
            let own = choice(rule).filter(|_| kind(rule).is_some())?;
            let below = self.below(index, |node| kind(node).is_none());
            let kinds = [rule].into_iter().chain(below.iter().copied()).filter_map(kind);
            let helpers = below.iter().copied().filter(|node| kind(node).is_none());
            Some((kinds.collect(), helpers.filter_map(choice).chain([own]).collect()))
        };
        self.nodes.iter().enumerate().filter_map(describe).collect()
    }

    /// The nodes under `top` in pre-order, going only into those that `enters` holds for.
    fn below(&self, top: usize, enters: impl Fn(&Node) -> bool) -> Vec<&Node> {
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
