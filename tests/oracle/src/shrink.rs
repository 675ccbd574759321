//! Makes a grammar that shows a fault as small as it can be.

use crate::grammar::{Alternative, Item, ItemKind, Rule};
use crate::{Grammar, Reference};

/// Removes one piece after another for as long as the grammar still `fails`.
///
/// Nothing keeps the actions well typed, so `fails` can run the generator but not the compiler.
pub fn shrink(mut grammar: Grammar, fails: impl Fn(&Grammar) -> bool) -> Grammar {
    let keeps_failing = |it: &Grammar| Reference::new(it).is_well_formed() && fails(it);
    while let Some(smaller) = smaller_grammars(&grammar).into_iter().find(keeps_failing) {
        grammar = smaller;
    }
    grammar
}

fn smaller_grammars(grammar: &Grammar) -> Vec<Grammar> {
    let with_rules = |rules| without_unreachable(Grammar { rules, ..grammar.clone() });
    let smaller = replace_each(&grammar.rules, |rule| {
        smaller_rules(rule).into_iter().map(|rule| vec![rule]).collect()
    });
    smaller.into_iter().map(with_rules).collect()
}

fn without_unreachable(mut grammar: Grammar) -> Grammar {
    for gone in grammar.unreachable().into_iter().rev() {
        grammar.rules.remove(gone);
        for rule in &mut grammar.rules {
            let items = rule.alternatives.iter_mut().flat_map(|it| &mut it.items);
            items.for_each(|item| renumber(item, gone));
        }
    }
    grammar
}

fn renumber(item: &mut Item, gone: usize) {
    match &mut item.kind {
        ItemKind::Rule(rule, _) => *rule -= usize::from(*rule > gone),
        ItemKind::Group(group) => {
            group.iter_mut().flat_map(|it| &mut it.items).for_each(|item| renumber(item, gone));
        }
        ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => renumber(item, gone),
        ItemKind::Token(_) | ItemKind::Do(_) => {}
    }
}

fn smaller_rules(rule: &Rule) -> Vec<Rule> {
    let private = rule.public.then(|| Rule { public: false, ..rule.clone() });
    let smaller = smaller_choices(&rule.alternatives).into_iter();
    private
        .into_iter()
        .chain(smaller.map(|alternatives| Rule { alternatives, ..rule.clone() }))
        .collect()
}

fn smaller_choices(alternatives: &[Alternative]) -> Vec<Vec<Alternative>> {
    let mut smaller = replace_each(alternatives, |alternative| {
        let shorter = replace_each(&alternative.items, smaller_items).into_iter();
        let shorter = shorter.map(|items| vec![Alternative { items, action: alternative.action }]);
        let plain = alternative.action.map(|_| vec![alternative.items.clone().into()]);
        [Vec::new()].into_iter().chain(shorter).chain(plain).collect()
    });
    smaller.retain(|alternatives| !alternatives.is_empty());
    smaller
}

/// The sequences that could stand in an item's place.
fn smaller_items(item: &Item) -> Vec<Vec<Item>> {
    let with_kind = |kind| vec![Item { kind, ..item.clone() }];
    let mut smaller = vec![Vec::new()];
    if item.binds_value || item.binds_span {
        smaller.push(vec![item.kind.clone().into()]);
    }
    match &item.kind {
        ItemKind::Token(_) | ItemKind::Do(_) => {}
        ItemKind::Rule(..) => smaller.push(vec![Item::token(b'z')]),
        ItemKind::Group(group) => {
            smaller.extend(group.iter().map(|alternative| alternative.items.clone()));
            smaller.extend(smaller_choices(group).into_iter().map(ItemKind::Group).map(with_kind));
        }
        ItemKind::Optional(inner) => {
            smaller.push(vec![(**inner).clone()]);
            smaller.extend(smaller_operands(inner).map(|it| with_kind(it.optional().kind)));
        }
        ItemKind::Repeat { item: inner, at_least_one, separator } => {
            let repeat =
                |it: Item, separator| with_kind(it.repeated(*at_least_one, separator).kind);
            smaller.push(vec![(**inner).clone()]);
            smaller.extend(separator.map(|_| repeat((**inner).clone(), None)));
            smaller.extend(smaller_operands(inner).map(|it| repeat(it, *separator)));
        }
    }
    smaller
}

/// What could stand before a `?` or a `*` in an item's place.
fn smaller_operands(item: &Item) -> impl Iterator<Item = Item> {
    let singles = smaller_items(item).into_iter().filter(|items| items.len() == 1).flatten();
    singles.map(|item| item.kind).filter_map(|kind| {
        matches!(kind, ItemKind::Token(_) | ItemKind::Rule(..) | ItemKind::Group(_))
            .then(|| kind.into())
    })
}

/// Every list that has one element replaced by one of its `replacements`.
fn replace_each<T: Clone>(list: &[T], replacements: impl Fn(&T) -> Vec<Vec<T>>) -> Vec<Vec<T>> {
    let mut lists = Vec::new();
    for (index, element) in list.iter().enumerate() {
        for replacement in replacements(element) {
            lists.push([&list[..index], &replacement, &list[index + 1..]].concat());
        }
    }
    lists
}
