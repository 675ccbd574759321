//! Which alternatives the samples have used. Taking or leaving an option or a loop counts as one.

use std::collections::{BTreeMap, HashSet};

use ll_gen_codegen::grammar::RuleId;
use ll_gen_codegen::graph;
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{NonterminalId, Symbol};
use ll_gen_codegen::recognizer::costs;

use super::derive::{Derived, kind_of};
use crate::bnf::Bnf;
use crate::choices::has_order;
use crate::interpreter::{Kind, Node, Tree};

/// After this many failures to use an alternative, no sample aims at it any more.
const MOST_FAILURES: usize = 40;

pub type Choice = (NonterminalId, usize);

pub struct Coverage<'a> {
    bnf: &'a Bnf<'a>,
    pub root: NonterminalId,
    /// For each production, the fewest tokens that it derives.
    pub lengths: IdVec<NonterminalId, Vec<u64>>,
    /// The productions that a valid input can have, which those that need `error` cannot.
    pub productions: IdVec<NonterminalId, Vec<usize>>,
    /// The nonterminals in whose usable productions each nonterminal stands.
    pub users: IdVec<NonterminalId, Vec<NonterminalId>>,
    /// With how often each was aimed at in vain.
    unused: BTreeMap<Choice, usize>,
}

impl<'a> Coverage<'a> {
    pub fn new(bnf: &'a Bnf<'a>, start: RuleId) -> Self {
        let program = &bnf.program;
        let shortest = costs::of_nonterminals(program);
        let cost = |step| costs::of_step(program, &shortest, step);
        let lengths: IdVec<NonterminalId, Vec<u64>> = (program.nonterminals.iter())
            .map(|nonterminal| {
                nonterminal
                    .productions
                    .iter()
                    .map(|production| production.steps.iter().map(cost).sum())
                    .collect()
            })
            .collect();
        let productions: IdVec<NonterminalId, Vec<usize>> = lengths.map(|each| {
            (0..each.len()).filter(|&production| each[production] < costs::ERROR).collect()
        });
        let (root, mut users) = (bnf.body(start), productions.map(|_| Vec::new()));
        let reached = graph::reach([root], |nonterminal| {
            let symbols = productions[nonterminal]
                .iter()
                .flat_map(|&production| bnf.symbols(nonterminal, production));
            symbols
                .filter_map(Symbol::nonterminal)
                .inspect(|&used| users[used].push(nonterminal))
                .collect()
        });
        let unused = reached.iter().flat_map(|&nonterminal| {
            productions[nonterminal].iter().map(move |&production| ((nonterminal, production), 0))
        });
        Self { bnf, root, unused: unused.collect(), lengths, productions, users }
    }

    /// The unused productions that are still worth aiming at.
    pub fn goals(&self) -> impl Iterator<Item = Choice> {
        self.unused.iter().filter(|&(_, &failures)| failures < MOST_FAILURES).map(|(&it, _)| it)
    }

    /// The nonterminals that a production can lead to.
    pub fn reach(&self, nonterminal: NonterminalId, production: usize) -> HashSet<NonterminalId> {
        let used = |nonterminal, production| {
            self.bnf.symbols(nonterminal, production).filter_map(Symbol::nonterminal)
        };
        let next = |nonterminal| {
            self.productions[nonterminal]
                .iter()
                .flat_map(|&production| used(nonterminal, production))
                .collect()
        };
        HashSet::from_iter(graph::reach(used(nonterminal, production), next))
    }

    pub fn wanted(&self) -> usize {
        self.goals().count()
    }

    pub fn unused(&self) -> Vec<Choice> {
        self.unused.keys().copied().collect()
    }

    /// Notes that a sample failed to use `goal`; without one, that it could not even aim at any.
    pub fn blame(&mut self, goal: Option<Choice>) {
        let blamed = self.unused.iter_mut().filter(|(it, _)| goal.is_none_or(|goal| goal == **it));
        blamed.for_each(|(_, failures)| *failures += 1);
        if goal.is_some_and(|goal| self.unused.get(&goal) == Some(&MOST_FAILURES)) {
            self.doubt_goals_cut_off();
        }
    }

    /// A goal that lies only behind abandoned productions most likely fails as they did. It keeps
    /// one try, since it may be the very thing that makes such a production win.
    fn doubt_goals_cut_off(&mut self) {
        let reached: HashSet<_> = HashSet::from_iter(graph::reach([self.root], |id| {
            let mut used = Vec::new();
            for &production in &self.productions[id] {
                if self.unused.get(&(id, production)).is_none_or(|&it| it < MOST_FAILURES) {
                    used.extend(self.bnf.symbols(id, production).filter_map(Symbol::nonterminal));
                }
            }
            used
        }));
        for ((id, _), failures) in &mut self.unused {
            if !reached.contains(id) {
                *failures = (*failures).max(MOST_FAILURES - 1);
            }
        }
    }

    /// Marks as used the productions of each rule of `derived` that `tree` has with the same
    /// children. Returns whether one of them was unused.
    pub fn credit(&mut self, derived: &Derived, tree: &Tree<'_>) -> bool {
        let shape = |node: Node<'_>| -> Vec<Kind> {
            let children = node.children().filter(|child| !child.is_skip());
            [node].into_iter().chain(children).map(Node::kind).collect()
        };
        let shapes: HashSet<_> = tree.walk().filter(|node| !node.is_token()).map(shape).collect();
        let (before, is_ordered) = (self.unused.len(), has_order(self.bnf.grammar));
        for (shape, choices) in derived.rules(self.bnf) {
            if shapes.contains(&shape) {
                // Under `#[ordered]` a rule may match the same children in several ways.
                let first = is_ordered.then(|| self.first_reading(&shape, &choices)).flatten();
                let choices = first.unwrap_or(choices);
                choices.iter().for_each(|choice| _ = self.unused.remove(choice));
            }
        }
        self.unused.len() < before
    }

    /// The productions of the first way in which a rule matches the children in `shape`. `known` is
    /// some way, and ends with the rule's own production. `None` if that depends on a predicate.
    fn first_reading(&self, shape: &[Kind], known: &[Choice]) -> Option<Vec<Choice>> {
        let (bnf, body, children) = (self.bnf, known.last()?.0, &shape[1..]);
        // Each way that is still to be tried: a production, the symbols after it with the next one
        // last, how many children are matched, and how many productions of `taken` lead to it.
        let ways = |id: NonterminalId, rest: Vec<Symbol>, matched: usize, depth: usize| {
            let productions = (0..bnf.program.nonterminals[id].productions.len()).rev();
            productions.map(move |production| ((id, production), rest.clone(), matched, depth))
        };
        let mut waiting = Vec::from_iter(ways(body, Vec::new(), 0, 0));
        let (mut taken, mut tried) = (Vec::new(), HashSet::new());
        while let Some(((id, production), mut rest, mut matched, depth)) = waiting.pop() {
            let steps = &bnf.program.nonterminals[id].productions[production].steps;
            if steps.iter().any(|step| step.predicate().is_some()) {
                return None;
            }
            taken.truncate(depth);
            taken.push((id, production));
            rest.extend(bnf.symbols(id, production).rev());
            while let Some(&child) = children.get(matched)
                && rest.pop_if(|next| kind_of(bnf, *next) == Some(child)).is_some()
            {
                matched += 1;
            }
            match rest.pop() {
                None if matched == children.len() => return Some(taken),
                Some(next @ Symbol::Nonterminal(helper))
                    if kind_of(bnf, next).is_none()
                        && tried.insert((helper, rest.clone(), matched)) =>
                {
                    waiting.extend(ways(helper, rest, matched, taken.len()));
                }
                _ => {}
            }
        }
        None
    }
}
