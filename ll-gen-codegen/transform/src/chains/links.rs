//! Which nodes may share a branch with their only child.
//!
//! Such a pair of kinds is a *link*. Links are chosen so that there is at most one way down from any
//! kind to another, so the two ends of a chain tell all that is between them.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::sparse::SparseSet;
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, RuleId, graph};

/// The runtime holds a chain in an array of this length.
const LONGEST_CHAIN: usize = 32;
/// No kind has more kinds below it, which keeps the time and the table linear in the grammar.
const MOST_BELOW: usize = 200;

/// Whether a node of some alternative has only one child, to which it has a link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnlyChild {
    Never,
    /// If it has only one child and that is no token.
    Sometimes,
    Always,
}

pub struct Links {
    only_child: IdVec<RuleId, Vec<OnlyChild>>,
    /// By kind.
    inner: IdVec<RuleId, Vec<RuleId>>,
    /// For each kind, itself and all that links lead to. It is empty until its links are chosen.
    below: IdVec<RuleId, SparseSet<RuleId>>,
    /// The number of nodes in the longest chain from each kind down.
    length: IdVec<RuleId, usize>,
}

/// What some items can make, where that is one rule's node or nothing.
#[derive(Default)]
struct Sparse {
    can_be_nothing: bool,
    /// The kinds that a lone node can have. `None` is one that must not be linked.
    lone: Vec<Option<RuleId>>,
}

impl Links {
    pub fn new(grammar: &Grammar) -> Self {
        let mut links = Self {
            only_child: grammar.rules.map(|it| vec![OnlyChild::Never; it.alternatives.len()]),
            inner: grammar.rules.map(|_| Vec::new()),
            below: grammar.rules.map(|_| SparseSet::new()),
            length: grammar.rules.map(|_| 1),
        };
        if !grammar.header.tree {
            return links;
        }
        // For each kind: the alternatives that may be links, and their children's kinds.
        let mut candidates = grammar.rules.map(|_| Vec::new());
        for (id, rule) in grammar.rules.entries().filter(|(_, rule)| !rule.inline) {
            for (index, alternative) in rule.alternatives.iter().enumerate() {
                let lone: Option<Vec<RuleId>> =
                    sequence(grammar, alternative).lone.into_iter().collect();
                // A named alternative of a view has a number of its own, which the ends do not tell.
                if let Some(lone) = lone.filter(|_| grammar.views.number(id, index) == 0) {
                    candidates[rule.kind].push((id, index, lone));
                }
            }
        }
        let children = |kind: RuleId| candidates[kind].iter().flat_map(|it| it.2.clone()).collect();
        for kind in graph::postorder(grammar.rules.ids(), children) {
            let mut below = SparseSet::new();
            below.insert(kind);
            for (id, index, lone) in &candidates[kind] {
                if !lone.is_empty() && lone.iter().all(|&child| links.link(kind, child, &mut below))
                {
                    let is_sure = is_single_rule(&grammar.rules[*id].alternatives[*index]);
                    links.only_child[*id][*index] =
                        if is_sure { OnlyChild::Always } else { OnlyChild::Sometimes };
                }
            }
            links.below[kind] = below;
        }
        links
    }

    /// Adds the link if it may, and returns whether it is there.
    fn link(&mut self, kind: RuleId, child: RuleId, below: &mut SparseSet<RuleId>) -> bool {
        if self.inner[kind].contains(&child) {
            return true;
        }
        let more = &self.below[child];
        if more.is_empty()
            || self.length[child] == LONGEST_CHAIN
            || below.len() + more.len() > MOST_BELOW
            || more.iter().any(|it| below.contains(it))
        {
            return false;
        }
        below.add(more);
        self.inner[kind].push(child);
        self.length[kind] = self.length[kind].max(self.length[child] + 1);
        true
    }

    pub fn only_child(&self, rule: RuleId, alternative: usize) -> OnlyChild {
        self.only_child[rule][alternative]
    }

    /// Pairs of a chain's inner end and the kind that comes after `kind` on the way there. The first
    /// pair stands for all ends that are not listed.
    pub fn ways_down(&self, kind: RuleId) -> Vec<(RuleId, RuleId)> {
        let Some(&main) = self.inner[kind].iter().max_by_key(|&&it| self.below[it].len()) else {
            return Vec::new();
        };
        let mut ways = vec![(main, main)];
        for &child in self.inner[kind].iter().filter(|&&child| child != main) {
            for &end in self.below[child].iter() {
                ways.push((end, child));
            }
        }
        ways
    }
}

fn is_single_rule(alternative: &Alternative) -> bool {
    let mut parsed = alternative.items.iter().filter(|item| !item.is_silent());
    match (parsed.next().map(|item| &item.kind), parsed.next()) {
        (Some(ItemKind::Rule { .. }), None) => true,
        (Some(ItemKind::Group(group)), None) => group.iter().all(is_single_rule),
        _ => false,
    }
}

fn sequence(grammar: &Grammar, alternative: &Alternative) -> Sparse {
    let mut all = Sparse { can_be_nothing: true, lone: Vec::new() };
    for item in &alternative.items {
        let mut next = sparse(grammar, item);
        if !next.can_be_nothing {
            all.lone.clear();
        }
        if all.can_be_nothing {
            all.lone.append(&mut next.lone);
        }
        all.can_be_nothing &= next.can_be_nothing;
    }
    all
}

/// The limit on a grammar's nesting bounds this recursion.
fn sparse(grammar: &Grammar, item: &Item) -> Sparse {
    match &item.kind {
        ItemKind::Token { .. } | ItemKind::Any { .. } => Sparse::default(),
        ItemKind::Do(_) | ItemKind::Predicate { .. } => {
            Sparse { can_be_nothing: true, lone: Vec::new() }
        }
        ItemKind::Rule { rule, .. } => {
            let rule = &grammar.rules[*rule];
            // A branch has room for one tag, that of its outermost node.
            let kind = (!rule.inline && item.tag == 0).then_some(rule.kind);
            Sparse { can_be_nothing: rule.inline, lone: vec![kind] }
        }
        ItemKind::Group(alternatives) => {
            let mut all = Sparse::default();
            for alternative in alternatives {
                let mut one = sequence(grammar, alternative);
                all.can_be_nothing |= one.can_be_nothing;
                all.lone.append(&mut one.lone);
            }
            all
        }
        ItemKind::Optional(item) => Sparse { can_be_nothing: true, ..sparse(grammar, item) },
        ItemKind::Repeat { item, count, separator } => {
            let mut all = sparse(grammar, item);
            if all.can_be_nothing {
                all.lone.extend(separator.as_ref().map(|_| None));
            } else if count.min > 1 {
                all.lone.clear();
            }
            all.can_be_nothing |= count.min == 0;
            all
        }
    }
}
