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
            rule.change_items(&mut |item| {
                if let ItemKind::Rule(called, _) = &mut item.kind {
                    *called -= usize::from(*called > gone);
                }
            });
        }
    }
    let tokens = grammar.tokens();
    for rule in &mut grammar.rules {
        rule.greedy.retain(|token| tokens.contains(token));
        for (_, operators) in &mut rule.precedence {
            operators.retain(|token| tokens.contains(token));
        }
    }
    grammar
}

fn smaller_rules(rule: &Rule) -> Vec<Rule> {
    let private = rule.public.then(|| Rule { public: false, ..rule.clone() });
    let unordered = rule.ordered.then(|| Rule { ordered: false, ..rule.clone() });
    let less_greedy = replace_each(&rule.greedy, |_| vec![Vec::new()]).into_iter();
    let smaller = smaller_choices(&rule.alternatives).into_iter();
    (private.into_iter().chain(unordered))
        .chain(less_greedy.map(|greedy| Rule { greedy, ..rule.clone() }))
        .chain(smaller.map(|alternatives| Rule { alternatives, ..rule.clone() }))
        .collect()
}

fn smaller_choices(alternatives: &[Alternative]) -> Vec<Vec<Alternative>> {
    let mut smaller = replace_each(alternatives, |alternative| {
        let shorter = replace_each(&alternative.items, smaller_items).into_iter();
        let shorter = shorter.map(|items| vec![Alternative { items, ..*alternative }]);
        let plain =
            alternative.action.map(|_| vec![Alternative { action: None, ..alternative.clone() }]);
        [Vec::new()].into_iter().chain(shorter).chain(plain).collect()
    });
    smaller.retain(|alternatives| !alternatives.is_empty());
    smaller
}

/// The sequences that could stand in an item's place.
fn smaller_items(item: &Item) -> Vec<Vec<Item>> {
    let with_kind = |kind| vec![Item { kind, ..item.clone() }];
    let mut smaller = vec![Vec::new()];
    if item.binds_value || item.binds_span || item.above.is_some() {
        smaller.push(vec![item.kind.clone().into()]);
    }
    match &item.kind {
        ItemKind::Token(_) | ItemKind::Do(_) => {}
        ItemKind::Rule(..) | ItemKind::Any(_) => smaller.push(vec![Item::token(b'z')]),
        ItemKind::Predicate { item: inner, negated } => {
            smaller.extend(smaller_operands(inner).map(|it| vec![it.predicate(*negated)]));
        }
        ItemKind::Group(group) => {
            smaller.extend(group.iter().map(|alternative| alternative.items.clone()));
            smaller.extend(smaller_choices(group).into_iter().map(ItemKind::Group).map(with_kind));
        }
        ItemKind::Optional(inner) => {
            smaller.push(vec![(**inner).clone()]);
            smaller.extend(smaller_operands(inner).map(|it| with_kind(it.optional().kind)));
        }
        ItemKind::Repeat { item: inner, count, separator } => {
            let repeat = |it: Item, separator| with_kind(it.counted(*count, separator).kind);
            smaller.push(vec![(**inner).clone()]);
            smaller.extend(separator.map(|_| repeat((**inner).clone(), None)));
            smaller.extend(smaller_operands(inner).map(|it| repeat(it, *separator)));
        }
    }
    smaller
}

/// What could stand before a `?` or a `*`, or after a `!`, in an item's place.
fn smaller_operands(item: &Item) -> impl Iterator<Item = Item> {
    let singles = smaller_items(item).into_iter().filter(|items| items.len() == 1).flatten();
    singles.map(|item| item.kind).filter_map(|kind| {
        matches!(
            kind,
            ItemKind::Token(_) | ItemKind::Any(_) | ItemKind::Rule(..) | ItemKind::Group(_)
        )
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
