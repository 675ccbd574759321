//! Walks over the items of a grammar.

use super::{Grammar, Item, ItemKind, Rule, RuleId, TokenId, TokenKind};
use crate::graph;
use crate::index::IdVec;

impl Rule {
    /// Every item at any depth, in source order, outer ones first.
    pub fn all_items(&self) -> impl Iterator<Item = &Item> {
        let mut pending: Vec<&Item> =
            self.alternatives.iter().flat_map(|a| &a.items).rev().collect();
        std::iter::from_fn(move || {
            let item = pending.pop()?;
            pending.extend(item.children().into_iter().rev());
            Some(item)
        })
    }
}

impl Item {
    /// The items directly inside this one.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ItemKind::Group(alternatives) => alternatives.iter().flat_map(|a| &a.items).collect(),
            ItemKind::Optional(item) | ItemKind::Repeat { item, separator: None, .. } => vec![item],
            ItemKind::Repeat { item, separator: Some(separator), .. } => {
                vec![item, &separator.item]
            }
            ItemKind::Token { .. } | ItemKind::Rule { .. } | ItemKind::Do(_) => Vec::new(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            ItemKind::Group(group) => group.iter_mut().flat_map(|a| &mut a.items).collect(),
            ItemKind::Optional(item) | ItemKind::Repeat { item, separator: None, .. } => vec![item],
            ItemKind::Repeat { item, separator: Some(between), .. } => {
                vec![item, &mut between.item]
            }
            ItemKind::Token { .. } | ItemKind::Rule { .. } | ItemKind::Do(_) => Vec::new(),
        }
    }
}

impl Grammar {
    /// Whether a `pub` rule leads to each rule.
    pub fn reachable(&self) -> IdVec<RuleId, bool> {
        let used = |rule: RuleId| {
            let items = self.rules[rule].all_items();
            items
                .filter_map(|item| {
                    if let ItemKind::Rule { rule, .. } = item.kind { Some(rule) } else { None }
                })
                .collect()
        };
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
