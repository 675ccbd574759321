//! Walks over the items of a grammar.

use super::{Grammar, Item, ItemKind, Rule, RuleId, TokenId, TokenKind};
use crate::graph;
use crate::index::IdVec;

impl Rule {
    /// Every item at any depth, in source order, outer ones first.
    pub fn all_items(&self) -> impl Iterator<Item = &Item> {
        self.items(true)
    }

    /// The same, without what stands after `&`, `!` and `~`, which is never parsed.
    pub fn parsed_items(&self) -> impl Iterator<Item = &Item> {
        self.items(false)
    }

    /// The rule of each use in it.
    pub fn callees(&self) -> Vec<RuleId> {
        let mut callees = Vec::new();
        for item in self.all_items() {
            if let ItemKind::Rule { rule, .. } = item.kind {
                callees.push(rule);
            }
        }
        callees
    }

    fn items(&self, with_tested: bool) -> impl Iterator<Item = &Item> {
        let mut pending: Vec<&Item> =
            self.alternatives.iter().flat_map(|a| &a.items).rev().collect();
        std::iter::from_fn(move || {
            let item = pending.pop()?;
            if with_tested || !item.only_tests_children() {
                pending.extend(item.children().into_iter().rev());
            }
            Some(item)
        })
    }
}

impl Item {
    /// Whether it is a predicate or a set of tokens, so that the item inside it is never parsed.
    pub fn only_tests_children(&self) -> bool {
        matches!(self.kind, ItemKind::Any { .. } | ItemKind::Predicate { .. })
    }

    /// Whether it is a `do` block or a predicate, which take no token and are never yielded.
    pub fn is_silent(&self) -> bool {
        matches!(self.kind, ItemKind::Do(_) | ItemKind::Predicate { .. })
    }

    /// The items directly inside this one.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ItemKind::Group(alternatives) => alternatives.iter().flat_map(|a| &a.items).collect(),
            ItemKind::Optional(item)
            | ItemKind::Repeat { item, separator: None, .. }
            | ItemKind::Any { except: Some(item), .. }
            | ItemKind::Predicate { item, .. } => vec![item],
            ItemKind::Repeat { item, separator: Some(separator), .. } => {
                vec![item, &separator.item]
            }
            ItemKind::Token { .. }
            | ItemKind::Rule { .. }
            | ItemKind::Do(_)
            | ItemKind::Any { except: None, .. } => Vec::new(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            ItemKind::Group(group) => group.iter_mut().flat_map(|a| &mut a.items).collect(),
            ItemKind::Optional(item)
            | ItemKind::Repeat { item, separator: None, .. }
            | ItemKind::Any { except: Some(item), .. }
            | ItemKind::Predicate { item, .. } => vec![item],
            ItemKind::Repeat { item, separator: Some(between), .. } => {
                vec![item, &mut between.item]
            }
            ItemKind::Token { .. }
            | ItemKind::Rule { .. }
            | ItemKind::Do(_)
            | ItemKind::Any { except: None, .. } => Vec::new(),
        }
    }
}

impl Grammar {
    /// Whether a `pub` rule leads to each rule.
    pub fn reachable(&self) -> IdVec<RuleId, bool> {
        let used = |rule: RuleId| self.rules[rule].callees();
        let mut reached = self.rules.map(|_| false);
        for rule in graph::reach(self.rules.ids().filter(|&rule| self.rules[rule].public), used) {
            reached[rule] = true;
        }
        reached
    }

    /// Whether the token stands in for a faulty item. Only a grammar with errors has such tokens.
    pub fn is_placeholder(&self, token: TokenId) -> bool {
        token > TokenId::INVALID && matches!(self.tokens[token].kind, TokenKind::BuiltIn)
    }
}
