//! The names of the result's rules, tokens and fragments, which share one namespace.

use std::collections::HashSet;

use super::ast::{Item, RuleKind};
use super::load::Whole;
use crate::names::Names;

pub struct Namespace {
    /// Every name of the source, and those that were made up.
    known: Names,
    /// Those that the result declares.
    claimed: HashSet<String>,
}

impl Namespace {
    /// Parser rules and fragments keep their names. Those of tokens are still to be claimed.
    pub fn new(whole: &Whole) -> Self {
        let mut all = HashSet::new();
        for item in &whole.items {
            match item {
                Item::Tokens(names) => all.extend(names.iter().map(|it| it.text.clone())),
                Item::Rule(rule) => {
                    all.insert(rule.name.text.clone());
                    all.extend(rule.body().references().into_iter().map(str::to_owned));
                }
                _ => {}
            }
        }
        let mut all = Vec::from_iter(all);
        all.sort_unstable();
        let mut known = Names::default();
        all.iter().for_each(|name| _ = known.fresh(name));
        let kept = whole.rules().filter(|rule| rule.kind != RuleKind::Token);
        Self { known, claimed: kept.map(|rule| rule.name.text.clone()).collect() }
    }

    /// A name that the source does not have.
    pub fn fresh(&mut self, stem: &str) -> String {
        self.known.fresh(stem)
    }

    /// A name of the source, or if the result has that already, one with the suffix.
    pub fn claim(&mut self, name: &str, suffix: &str) -> String {
        if self.claimed.insert(name.to_owned()) {
            name.to_owned()
        } else {
            self.fresh(&format!("{name}_{suffix}"))
        }
    }
}
