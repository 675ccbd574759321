//! Names the declarations, and the fragments that stand in for tokens inside other tokens.

use std::collections::{HashMap, HashSet};

use super::Declarer;
use crate::antlr::ast::{Element, RuleKind};
use crate::antlr::load::Whole;
use crate::antlr::names::Namespace;
use crate::model::Expr;

impl Declarer<'_> {
    pub(super) fn name_tokens(&mut self, namespace: &mut Namespace) {
        self.names = vec![String::new(); self.entries.len()];
        let (mut kinds, mut taken) = (HashMap::new(), HashSet::new());
        // Where a mode has a kind with several actions, the rule of that name has the first claim.
        let mut order = Vec::from_iter(0..self.entries.len());
        order.sort_by_key(|&it| {
            (self.entries[it].is_skip, self.entries[it].rule != self.entries[it].kind)
        });
        for index in order {
            let (entry, host) = (&self.entries[index], self.hosts[index]);
            if entry.is_implicit() || !self.names[host].is_empty() {
                continue;
            }
            if entry.is_skip {
                self.names[host] = namespace.claim(&entry.rule, "SKIP");
                continue;
            }
            let name = if taken.insert((entry.mode, &entry.kind)) {
                kinds
                    .entry(&entry.kind)
                    .or_insert_with(|| namespace.claim(&entry.kind, "TOKEN"))
                    .clone()
            } else {
                let (name, kind) = (namespace.claim(&entry.rule, "TOKEN"), &entry.kind);
                self.session
                    .warning(
                        entry.place,
                        format!("this token is a `{name}` in a tree, not a `{kind}`"),
                    )
                    .note(format!(
                        "its mode has a `{kind}` with other commands; the rules take either"
                    ));
                name
            };
            let spellings = self.tokens.kinds.entry(entry.kind.clone()).or_default();
            if !spellings.contains(&Expr::Name(name.clone())) {
                spellings.push(Expr::Name(name.clone()));
            }
            self.names[host] = name;
        }
        self.names = self.hosts.iter().map(|&host| self.names[host].clone()).collect();
    }

    /// A token's name can stand in other tokens only if it has one declaration, which is just its rule.
    pub(super) fn name_fragments(&mut self, whole: &Whole, namespace: &mut Namespace) {
        let definitions = &self.patterns.definitions;
        let mut used: HashSet<&str> = HashSet::new();
        for (name, body) in
            definitions.iter().filter(|it| !self.patterns.delimited.contains_key(it.0))
        {
            used.extend(body.references().into_iter().filter(|it| it != name));
        }
        for index in (0..self.entries.len()).filter(|&index| self.hosts[index] != index) {
            used.insert(&self.entries[index].key);
            used.extend(self.passed(index).into_iter().map(|it| self.entries[it].key.as_str()));
        }
        used.extend(self.longer_at_end.iter().flatten().map(|&it| self.entries[it].key.as_str()));
        let fragments: HashSet<&String> = whole
            .lexer_rules()
            .filter(|it| it.kind == RuleKind::Fragment)
            .map(|it| &it.name.text)
            .collect();
        for key in self.patterns.order.iter().filter(|it| used.contains(it.as_str())) {
            let own = self.entries.iter().position(|entry| entry.key == *key).filter(|&index| {
                self.names.iter().filter(|it| **it == self.names[index]).count() == 1
                    && !self.may_be_empty(index)
                    && self.longer_at_end[index].is_empty()
            });
            let stand_in = match (own, &definitions[key]) {
                _ if fragments.contains(key) => continue,
                (Some(index), _) if !self.entries[index].is_implicit() => {
                    Expr::Name(self.names[index].clone())
                }
                (_, body @ Element::Literal { .. }) => self.speller.spell(body),
                _ => {
                    let name = namespace.claim(key, "TEXT");
                    self.fragments.insert(key.clone(), name.clone());
                    Expr::Name(name)
                }
            };
            self.speller.stand_ins.insert(key.clone(), stand_in);
        }
    }
}
