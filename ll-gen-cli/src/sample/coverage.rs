//! Which alternatives the samples have used. Taking or leaving an option or a loop counts as one.

use std::collections::{BTreeMap, HashSet};

use ll_gen_codegen::grammar::RuleId;
use ll_gen_codegen::graph;
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{PartId, Symbol};
use ll_gen_codegen::recognizer::costs;

use super::derive::Derived;
use crate::bnf::Bnf;
use crate::interpreter::{Kind, Node, Tree};

/// After this many failures to use an alternative, no sample aims at it any more.
const MOST_FAILURES: usize = 40;

pub type Choice = (PartId, usize);

pub struct Coverage<'a> {
    bnf: &'a Bnf<'a>,
    pub root: PartId,
    /// For each arm, the fewest tokens that it derives.
    pub lengths: IdVec<PartId, Vec<u64>>,
    /// The arms that a valid input can have, which those that need `error` cannot.
    pub arms: IdVec<PartId, Vec<usize>>,
    /// The parts in whose usable arms each part stands.
    pub users: IdVec<PartId, Vec<PartId>>,
    /// With how often each was aimed at in vain.
    unused: BTreeMap<Choice, usize>,
}

impl<'a> Coverage<'a> {
    pub fn new(bnf: &'a Bnf<'a>, start: RuleId) -> Self {
        let program = &bnf.program;
        let shortest = costs::of_parts(program);
        let cost = |step| costs::of_step(program, &shortest, step);
        let lengths: IdVec<PartId, Vec<u64>> = (program.parts.iter())
            .map(|part| part.arms.iter().map(|arm| arm.steps.iter().map(cost).sum()).collect())
            .collect();
        let arms: IdVec<PartId, Vec<usize>> =
            lengths.map(|each| (0..each.len()).filter(|&arm| each[arm] < costs::ERROR).collect());
        let (root, mut users) = (bnf.body(start), arms.map(|_| Vec::new()));
        let reached = graph::reach([root], |part| {
            let symbols = arms[part].iter().flat_map(|&arm| bnf.symbols(part, arm));
            symbols.filter_map(Symbol::part).inspect(|&used| users[used].push(part)).collect()
        });
        let unused =
            reached.iter().flat_map(|&part| arms[part].iter().map(move |&arm| ((part, arm), 0)));
        Self { bnf, root, unused: unused.collect(), lengths, arms, users }
    }

    /// The unused arms that are still worth aiming at.
    pub fn goals(&self) -> impl Iterator<Item = Choice> {
        self.unused.iter().filter(|&(_, &failures)| failures < MOST_FAILURES).map(|(&it, _)| it)
    }

    /// The parts that an arm can lead to.
    pub fn reach(&self, part: PartId, arm: usize) -> HashSet<PartId> {
        let used = |part, arm| self.bnf.symbols(part, arm).filter_map(Symbol::part);
        let next = |part| self.arms[part].iter().flat_map(|&arm| used(part, arm)).collect();
        HashSet::from_iter(graph::reach(used(part, arm), next))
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
    }

    /// Marks as used the arms of each rule of `derived` that `tree` has with the same children.
    /// Returns whether one of them was unused.
    pub fn credit(&mut self, derived: &Derived, tree: &Tree<'_>) -> bool {
        let shape = |node: Node<'_>| -> Vec<Kind> {
            let children = node.children().filter(|child| !child.is_skip());
            [node].into_iter().chain(children).map(Node::kind).collect()
        };
        let shapes: HashSet<_> = tree.walk().filter(|node| !node.is_token()).map(shape).collect();
        let before = self.unused.len();
        for (shape, choices) in derived.rules(self.bnf) {
            if shapes.contains(&shape) {
                choices.iter().for_each(|choice| _ = self.unused.remove(choice));
            }
        }
        self.unused.len() < before
    }
}
