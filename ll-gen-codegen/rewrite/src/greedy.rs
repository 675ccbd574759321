//! Which rules are greedy for which tokens.
//!
//! A rule that is only ever used at the very end of greedy rules is greedy too: where it is done,
//! they are.

use std::collections::{BTreeSet, HashSet};

use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, RuleId, TokenId, TokenSet};

pub struct Greed {
    pub tokens: IdVec<RuleId, TokenSet>,
    /// The rules that end with each rule.
    ended: IdVec<RuleId, Vec<RuleId>>,
}

impl Greed {
    pub fn new(grammar: &Grammar) -> Self {
        let mut uses = Uses { ended: grammar.rules.map(|_| Vec::new()), inner: HashSet::new() };
        for (id, rule) in grammar.rules.entries() {
            uses.alternatives(&rule.alternatives, Some(id));
        }
        let mut endings = grammar.rules.map(|_| Vec::new());
        for (rule, users) in uses.ended.entries() {
            users.iter().for_each(|&user| endings[user].push(rule));
        }
        let mut tokens = grammar
            .rules
            .map(|rule| rule.greedy.iter().map(|&(token, _)| token).collect::<TokenSet>());
        for token in tokens.iter().flat_map(TokenSet::iter).collect::<BTreeSet<_>>() {
            let undeclared = |rule: &RuleId| !tokens[*rule].contains(token);
            let exposed = |rule: &RuleId| {
                grammar.rules[*rule].public
                    || uses.inner.contains(rule)
                    || uses.ended[*rule].is_empty()
            };
            let others =
                graph::reach(grammar.rules.ids().filter(undeclared).filter(exposed), |rule| {
                    endings[rule].iter().copied().filter(undeclared).collect()
                });
            let others: HashSet<_> = others.into_iter().collect();
            for rule in grammar.rules.ids().filter(|rule| !others.contains(rule)) {
                tokens[rule].insert(token);
            }
        }
        Self { tokens, ended: uses.ended }
    }

    /// The `greedy` attributes behind the given uses.
    pub fn declarations(
        &self,
        grammar: &Grammar,
        uses: &BTreeSet<(RuleId, TokenId)>,
    ) -> BTreeSet<(RuleId, TokenId)> {
        let declares = |&(rule, token): &(RuleId, TokenId)| {
            grammar.rules[rule].greedy.iter().any(|&(declared, _)| declared == token)
        };
        let behind = graph::reach(uses.iter().copied(), |(rule, token)| {
            let users = self.ended[rule].iter().filter(|_| !declares(&(rule, token)));
            users.map(|&user| (user, token)).collect()
        });
        behind.into_iter().filter(declares).collect()
    }
}

struct Uses {
    ended: IdVec<RuleId, Vec<RuleId>>,
    /// The rules that are used where more may follow in the same rule.
    inner: HashSet<RuleId>,
}

impl Uses {
    /// `ends` is the rule that ends where these alternatives do.
    fn alternatives(&mut self, alternatives: &[Alternative], ends: Option<RuleId>) {
        for Alternative { items, .. } in alternatives {
            let last = items.iter().rposition(|item| !matches!(item.kind, ItemKind::Do(_)));
            for (index, item) in items.iter().enumerate() {
                self.item(item, ends.filter(|_| Some(index) == last));
            }
        }
    }

    fn item(&mut self, item: &Item, ends: Option<RuleId>) {
        match (&item.kind, ends) {
            (ItemKind::Rule { rule, .. }, Some(user)) => self.ended[*rule].push(user),
            (ItemKind::Rule { rule, .. }, None) => _ = self.inner.insert(*rule),
            (ItemKind::Group(alternatives), _) => self.alternatives(alternatives, ends),
            (ItemKind::Optional(item), _) => self.item(item, ends),
            (ItemKind::Repeat { item, separator, .. }, _) => {
                self.item(item, None);
                separator.iter().for_each(|separator| self.item(&separator.item, None));
            }
            (ItemKind::Token { .. } | ItemKind::Do(_), _) => {}
        }
    }
}
