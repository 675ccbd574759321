//! Which rules are greedy for which tokens.
//!
//! A rule that is used only at the very end of greedy rules is greedy too, since to be done with it
//! is to be done with them.

use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::sparse::SparseSet;
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, RuleId, TokenId, TokenSet};

pub struct Greed {
    pub tokens: IdVec<RuleId, TokenSet>,
    /// For each rule, the rules that end with it.
    ended: IdVec<RuleId, Vec<RuleId>>,
}

impl Greed {
    pub fn new(grammar: &Grammar) -> Self {
        let mut uses = Uses {
            ended: grammar.rules.map(|_| Vec::new()),
            is_inner: grammar.rules.map(|_| false),
        };
        let (declared, mut all) = (declared(grammar), TokenSet::default());
        for (id, rule) in grammar.rules.entries() {
            uses.alternatives(&rule.alternatives, Some(id));
            all.add(&declared[id]);
        }
        // The tokens that a rule is not greedy for spread to the rules that it ends with.
        let mut endings = grammar.rules.map(|_| Vec::new());
        let mut tokens = grammar.rules.map(|_| TokenSet::default());
        for (id, rule) in grammar.rules.entries() {
            for &user in &uses.ended[id] {
                endings[user].push(id);
            }
            if rule.public || uses.is_inner[id] || uses.ended[id].is_empty() {
                tokens[id] = all.without(&declared[id]);
            }
        }
        spread(&mut tokens, &endings, |_, to, tokens| tokens.without(&declared[to]));
        for tokens in tokens.iter_mut() {
            *tokens = all.without(tokens);
        }
        Self { tokens, ended: uses.ended }
    }

    /// The `greedy` attributes that make each rule greedy for its tokens in `used`.
    pub(crate) fn declarations(
        &self,
        grammar: &Grammar,
        mut used: IdVec<RuleId, TokenSet>,
    ) -> SparseSet<(RuleId, TokenId)> {
        let declared = declared(grammar);
        spread(&mut used, &self.ended, |from, _, tokens| tokens.without(&declared[from]));
        let mut declarations = SparseSet::new();
        for (rule, tokens) in used.entries() {
            for token in tokens.intersection(&declared[rule]).iter() {
                declarations.insert((rule, token));
            }
        }
        declarations
    }
}

fn declared(grammar: &Grammar) -> IdVec<RuleId, TokenSet> {
    grammar.rules.map(|rule| {
        let mut tokens = TokenSet::default();
        for &(token, _) in &rule.greedy {
            tokens.insert(token);
        }
        tokens
    })
}

/// Carries tokens along `edges` until no set grows. `pass` says which of them an edge lets through.
fn spread(
    sets: &mut IdVec<RuleId, TokenSet>,
    edges: &IdVec<RuleId, Vec<RuleId>>,
    pass: impl Fn(RuleId, RuleId, &TokenSet) -> TokenSet,
) {
    let mut order = graph::postorder(sets.ids(), |rule| edges[rule].clone());
    let mut is_waiting = sets.map(|_| true);
    while let Some(from) = order.pop() {
        is_waiting[from] = false;
        for &to in &edges[from] {
            let passed = pass(from, to, &sets[from]);
            if sets[to].add(&passed) && !std::mem::replace(&mut is_waiting[to], true) {
                order.push(to);
            }
        }
    }
}

struct Uses {
    ended: IdVec<RuleId, Vec<RuleId>>,
    /// Whether the rule is used where more may follow in the same rule.
    is_inner: IdVec<RuleId, bool>,
}

impl Uses {
    /// `ends` is the rule that ends where these alternatives do.
    fn alternatives(&mut self, alternatives: &[Alternative], ends: Option<RuleId>) {
        for Alternative { items, .. } in alternatives {
            let last = items.iter().rposition(|item| !item.is_silent());
            for (index, item) in items.iter().enumerate() {
                self.item(item, ends.filter(|_| Some(index) == last));
            }
        }
    }

    fn item(&mut self, item: &Item, ends: Option<RuleId>) {
        match (&item.kind, ends) {
            (ItemKind::Rule { rule, .. }, Some(user)) => self.ended[*rule].push(user),
            (ItemKind::Rule { rule, .. }, None) => self.is_inner[*rule] = true,
            (ItemKind::Group(alternatives), _) => self.alternatives(alternatives, ends),
            (ItemKind::Optional(item), _) => self.item(item, ends),
            (ItemKind::Repeat { item, separator, .. }, _) => {
                self.item(item, None);
                if let Some(separator) = separator {
                    self.item(&separator.item, None);
                }
            }
            (
                ItemKind::Token { .. }
                | ItemKind::Do(_)
                | ItemKind::Any { .. }
                | ItemKind::Predicate { .. },
                _,
            ) => {}
        }
    }
}
