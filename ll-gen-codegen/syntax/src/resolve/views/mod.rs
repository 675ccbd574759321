//! Works out the views of `#[tree(typed)]` from the rules as written.
//!
//! Most fields are found by the kinds and places of a node's children, which costs the parser
//! nothing. The items of any other field get a tag, which the parser puts on their children.
//! Afterwards no item has a label, so later stages see the grammar as under `#[tree]`.

mod children;
mod methods;
mod places;
mod smallest;

use ll_gen_grammar::map::Map;
use ll_gen_grammar::views::{Field, Named, NodeKind, Selector, Variant, View, Views};
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, RuleId};

use super::symbols::MAX_KINDS;
use crate::diagnostic::{Code, Diagnostics};
use children::{Children, Kinds, Source};
use smallest::{Sizes, TOO_MANY};

struct Builder<'a> {
    grammar: &'a Grammar,
    views: Views,
    /// By the address of an item.
    tags: Map<usize, usize>,
    /// The highest tag, and a rule that has it.
    highest: (usize, RuleId),
    diagnostics: &'a mut Diagnostics,
}

pub fn attach(grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    let views = Views {
        alternatives: grammar.rules.map(|rule| vec![0; rule.alternatives.len()]),
        numbers: grammar.tokens.len() + grammar.rules.len(),
        ..Views::default()
    };
    let (tags, highest) = (Map::default(), (0, RuleId(0)));
    let mut builder = Builder { grammar, views, tags, highest, diagnostics };
    for rule in grammar.rules.ids() {
        builder.view(rule);
    }
    let Builder { views, mut tags, highest: (highest, rule), .. } = builder;
    if views.numbers * (highest + 1) > MAX_KINDS {
        if grammar.tokens.len() + grammar.rules.len() <= MAX_KINDS {
            let rule = &grammar.rules[rule];
            let message = format!("the views of `{}` are past a limit of typed trees", rule.name);
            let note = format!(
                "the grammar has {} tokens, rules and named alternatives, and this rule has {highest} \
                 items that only their labels tell apart; with one more for the other items, the \
                 product may be {MAX_KINDS}",
                views.numbers,
            );
            diagnostics.report(Code::Limit, rule.loc, message).note(note);
        }
        tags = Map::default();
    }
    replace_labels(grammar, &tags, views.numbers);
    grammar.views = views;
}

fn address(item: &Item) -> usize {
    std::ptr::from_ref(item).addr()
}

fn replace_labels(grammar: &mut Grammar, tags: &Map<usize, usize>, numbers: usize) {
    let mut waiting = Vec::new();
    for rule in grammar.rules.iter_mut() {
        for alternative in &mut rule.alternatives {
            waiting.extend(&mut alternative.items);
        }
    }
    while let Some(item) = waiting.pop() {
        item.value = None;
        item.tag = tags.get(&address(item)).map_or(0, |tag| (tag * numbers) as u16);
        waiting.append(&mut item.children_mut());
    }
}

pub fn smallest_trees(
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Vec<Vec<(u16, Option<u16>)>> {
    let (sizes, mut trees) = (Sizes::new(grammar), Vec::new());
    for (id, rule) in grammar.rules.entries().filter(|(_, rule)| rule.public) {
        trees.push(sizes.tree(id).unwrap_or_else(|| {
            let message = format!("every tree of `{}` has {TOO_MANY} nodes or more", rule.name);
            diagnostics
                .report(Code::Limit, rule.loc, message)
                .note("a typed tree needs a smaller one, to stand in where recovery gives up");
            Vec::new()
        }));
    }
    trees
}

/// The rule, if that is all that the alternative parses.
fn single_rule(alternative: &Alternative) -> Option<RuleId> {
    let mut parsed = alternative.items.iter().filter(|item| !item.is_silent());
    match (parsed.next(), parsed.next()) {
        (Some(Item { kind: ItemKind::Rule { rule, .. }, .. }), None) => Some(*rule),
        _ => None,
    }
}

impl<'a> Builder<'a> {
    fn view(&mut self, rule: RuleId) {
        let all = Vec::from_iter(&self.grammar.rules[rule].alternatives);
        let is_variant = |it: &&Alternative| it.name.is_some() || single_rule(it).is_some();
        if all.len() < 2 || !all.iter().all(is_variant) {
            let fields = self.fields(rule, &all, &mut 0, |_| true);
            return self.views.all.push(View { rule, fields, variants: Vec::new() });
        }
        // A single rule has no struct to put its label on, so the enum has the method.
        let (mut own_labels, mut variants, mut last_tag) = (Vec::new(), Vec::new(), 0);
        for alternative in all.iter().filter(|alternative| alternative.name.is_none()) {
            own_labels.extend(Children::new(self.grammar, &[alternative]).fields.into_members());
        }
        own_labels.retain(|(source, _)| *source == Source::Label);
        for (index, alternative) in all.iter().enumerate() {
            if let Some((name, _)) = &alternative.name {
                let number = self.views.numbers as u16;
                self.views.numbers += 1;
                self.views.alternatives[rule][index] = number;
                if own_labels.is_empty() {
                    last_tag = 0;
                }
                let fields = self.fields(rule, &[alternative], &mut last_tag, |_| true);
                let (name, spelling) = (name.clone(), self.grammar.spell_items(&alternative.items));
                variants.push(Variant::Named(Named { name, number, spelling, fields }));
            } else if let Some(inner) = single_rule(alternative)
                && !variants.iter().any(|it| matches!(it, Variant::Rule(known) if *known == inner))
            {
                variants.push(Variant::Rule(inner));
            }
        }
        let fields = self.fields(rule, &all, &mut last_tag, |field| own_labels.contains(field));
        self.views.all.push(View { rule, fields, variants });
    }

    /// The fields of a node that has taken one of the alternatives.
    fn fields(
        &mut self,
        rule: RuleId,
        alternatives: &[&'a Alternative],
        last_tag: &mut usize,
        is_wanted: impl Fn(&(Source, String)) -> bool,
    ) -> Vec<Field> {
        let (children, mut fields) = (Children::new(self.grammar, alternatives), Vec::new());
        for (name, loc) in &children.idle_labels {
            if is_wanted(&(Source::Label, name.clone())) {
                self.diagnostics
                    .report(
                        Code::Incompatible,
                        *loc,
                        format!("the label `{name}` has no child to give"),
                    )
                    .note("`error` and predicates make none; find an error node with `is_error()`");
            }
        }
        let sources = children.fields.members();
        for (index, method) in methods::names(sources).into_iter().enumerate() {
            if !is_wanted(&sources[index]) {
                continue;
            }
            let selector = places::selector(&children, index);
            fields.push(Field {
                method,
                name: sources[index].1.clone(),
                is_label: sources[index].0 == Source::Label,
                rule: common_rule(&children, index),
                cardinality: children.cardinality(index),
                selector: selector.unwrap_or_else(|| self.tag(&children, index, last_tag)),
            });
        }
        if *last_tag > self.highest.0 {
            self.highest = (*last_tag, rule);
        }
        fields
    }

    fn tag(&mut self, children: &Children, field: usize, last_tag: &mut usize) -> Selector {
        let mut tags = Vec::new();
        for child in children.all.iter().filter(|child| child.fields.contains(&field)) {
            let tag = *self.tags.get_or_insert(address(child.item), *last_tag + 1);
            *last_tag = tag.max(*last_tag);
            tags.push(tag as u16);
        }
        Selector::Tags(tags)
    }
}

fn common_rule(children: &Children, field: usize) -> Option<RuleId> {
    let mut common = None;
    for child in children.all.iter().filter(|child| child.fields.contains(&field)) {
        match child.kinds {
            Kinds::One(NodeKind::Rule(rule)) if common.is_none_or(|it| it == rule) => {
                common = Some(rule);
            }
            _ => return None,
        }
    }
    common
}
