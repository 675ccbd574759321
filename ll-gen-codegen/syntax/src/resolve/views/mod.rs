//! Works out the views of `#[tree(typed)]` from the rules as written.
//!
//! Most fields are found by the kinds and places of a node's children, which costs the parser
//! nothing. The items of any other field get a tag, which the parser puts on their children.
//! Afterwards no item has a label, so later stages see the grammar as under `#[tree]`.

mod children;
mod methods;
mod places;
mod smallest;
mod tags;

use ll_gen_grammar::views::{Field, Named, NodeKind, Selector, Variant, View, Views};
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, Loc, RuleId};

use super::symbols::MAX_KINDS;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use children::{Children, Inlining, Kinds, Source};
pub use smallest::smallest_trees;
use tags::Tags;

struct Builder<'a, 'b> {
    grammar: &'a Grammar,
    inlining: &'a Inlining,
    tags: &'b mut Tags,
    views: Views,
    /// The alternatives whose tags have to differ, with their rule.
    scopes: Vec<(RuleId, Vec<&'a Alternative>)>,
    faults: Vec<Diagnostic>,
}

pub fn attach(grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    let (inlining, mut tags) = (&Inlining::new(grammar), Tags::new(grammar));
    let Builder { mut views, scopes, mut faults, .. } = Builder::run(grammar, inlining, &mut tags);
    let mut widest = (1, RuleId(0));
    if !tags.is_empty() {
        tags.number_inline_rules(grammar);
        for (rule, alternatives) in scopes {
            widest = widest.max((tags.number(&alternatives), rule));
        }
        // Inline rules share their items among views, so only now are the tags known.
        views = Builder::run(grammar, inlining, &mut tags).views;
    }
    let has_too_many_kinds = grammar.tokens.len() + grammar.rules.len() > MAX_KINDS;
    if views.numbers.saturating_mul(widest.0) > MAX_KINDS && !has_too_many_kinds {
        let rule = &grammar.rules[widest.1];
        let message = format!("the views of `{}` are past a limit of typed trees", rule.name);
        let mut fault = Diagnostic::new(Code::Limit, rule.loc, message);
        fault.note(format!(
            "the grammar has {} tokens, rules and named alternatives, and the parser would have to \
             tell {} sorts of children apart here; the product may be {MAX_KINDS}",
            views.numbers, widest.0,
        ));
        faults.push(fault);
    }
    let step = if faults.is_empty() { views.numbers } else { 0 };
    replace_labels(grammar, &tags, step);
    grammar.views = views;
    for fault in faults {
        diagnostics.push(fault);
    }
}

fn replace_labels(grammar: &mut Grammar, tags: &Tags, step: usize) {
    let mut waiting = Vec::new();
    for rule in grammar.rules.iter_mut() {
        for alternative in &mut rule.alternatives {
            waiting.extend(&mut alternative.items);
        }
    }
    while let Some(item) = waiting.pop() {
        (item.value, item.tag) = (None, (tags.offset(item) * step) as u16);
        waiting.append(&mut item.children_mut());
    }
}

impl<'a, 'b> Builder<'a, 'b> {
    fn run(grammar: &'a Grammar, inlining: &'a Inlining, tags: &'b mut Tags) -> Self {
        let views = Views {
            alternatives: grammar.rules.map(|rule| vec![0; rule.alternatives.len()]),
            numbers: grammar.tokens.len() + grammar.rules.len(),
            ..Views::default()
        };
        let (scopes, faults) = Default::default();
        let mut builder = Self { grammar, inlining, tags, views, scopes, faults };
        for (id, rule) in grammar.rules.entries() {
            if rule.kind == id && !rule.inline {
                let view = builder.view(id);
                builder.views.all.push(view);
            }
        }
        builder
    }

    /// The kind of the rule, if that rule's node is all that the alternative makes.
    fn single_rule(&self, alternative: &Alternative) -> Option<RuleId> {
        let mut parsed = alternative.items.iter().filter(|item| !item.is_silent());
        let (Some(&Item { kind: ItemKind::Rule { rule, .. }, .. }), None) =
            (parsed.next(), parsed.next())
        else {
            return None;
        };
        Some(self.grammar.rules[rule].kind).filter(|_| !self.grammar.rules[rule].inline)
    }

    /// The instances of a template share a view, as if one rule had the alternatives of all.
    fn view(&mut self, rule: RuleId) -> View {
        let (mut all, mut unnamed, mut variants) = (Vec::new(), Vec::new(), Vec::new());
        for instance in self.grammar.instances(rule) {
            all.extend(&self.grammar.rules[instance].alternatives);
        }
        unnamed.extend(all.iter().copied().filter(|alternative| alternative.name.is_none()));
        if all.iter().all(|alternative| alternative.loc == all[0].loc)
            || unnamed.iter().any(|alternative| self.single_rule(alternative).is_none())
        {
            let fields = self.fields(rule, &all, None);
            self.scopes.push((rule, all));
            return View { rule, fields, variants };
        }
        // A single rule has no struct to put its label on, so the enum has the method.
        let mut labels = Children::new(self.grammar, self.inlining, &unnamed).fields.into_members();
        labels.retain(|(source, _)| *source == Source::Label);
        for alternative in &all {
            let inner = self.single_rule(alternative);
            let is_known = variants.iter().any(|known| match (known, &alternative.name) {
                (Variant::Named(known), Some((name, _))) => known.name == *name,
                (&Variant::Rule(known), None) => inner == Some(known),
                _ => false,
            });
            match &alternative.name {
                _ if is_known => {}
                Some((name, _)) => variants.push(self.named(rule, name, labels.is_empty())),
                None => variants.extend(inner.map(Variant::Rule)),
            }
        }
        if labels.is_empty() {
            return View { rule, fields: Vec::new(), variants };
        }
        let fields = self.fields(rule, &all, Some(&labels));
        self.scopes.push((rule, all));
        View { rule, fields, variants }
    }

    fn named(&mut self, rule: RuleId, name: &str, has_own_tags: bool) -> Variant {
        let (number, mut alternatives) = (self.views.numbers as u16, Vec::new());
        self.views.numbers += 1;
        for instance in self.grammar.instances(rule) {
            for (index, alternative) in self.grammar.rules[instance].alternatives.iter().enumerate()
            {
                if alternative.name.as_ref().is_some_and(|(own, _)| own == name) {
                    self.views.alternatives[instance][index] = number;
                    alternatives.push(alternative);
                }
            }
        }
        let fields = self.fields(rule, &alternatives, None);
        let spelling = self.grammar.spell_items(&alternatives[0].items);
        self.scopes.extend(has_own_tags.then_some((rule, alternatives)));
        Variant::Named(Named { name: name.to_owned(), number, spelling, fields })
    }

    /// The fields of a node that has taken one of the alternatives: all of them, or the `wanted` ones.
    fn fields(
        &mut self,
        rule: RuleId,
        alternatives: &[&'a Alternative],
        wanted: Option<&[(Source, String)]>,
    ) -> Vec<Field> {
        let children = Children::new(self.grammar, self.inlining, alternatives);
        if children.is_cut_short {
            let rule = &self.grammar.rules[rule];
            let message = format!("`{}` is too large with its inline rules written out", rule.name);
            self.fault(Code::Limit, rule.loc, message, "remove `#[inline]` from some of them");
        }
        for &(field, loc) in &children.idle_labels {
            let name = &children.fields.members()[field].1;
            let message = format!("the label `{name}` has no child to give");
            let help = "remove it; `error` makes an error node, which `is_error()` tells";
            self.fault(Code::Incompatible, loc, message, help);
        }
        for &loc in &children.relabelled {
            self.in_recursion(loc);
        }
        let (sources, mut fields) = (children.fields.members(), Vec::new());
        for (index, method) in methods::names(sources).into_iter().enumerate() {
            if wanted.is_some_and(|wanted| !wanted.contains(&sources[index])) {
                continue;
            }
            let selector = places::selector(&children, index);
            fields.push(Field {
                method,
                name: sources[index].1.clone(),
                is_label: sources[index].0 == Source::Label,
                rule: common_rule(&children, index),
                cardinality: children.cardinality(index),
                selector: selector.unwrap_or_else(|| self.tag(&children, index)),
            });
        }
        fields
    }

    fn tag(&mut self, children: &Children, field: usize) -> Selector {
        let mut tags = Vec::new();
        for child in children.all.iter().filter(|child| child.fields.contains(&field)) {
            match child.path.iter().find(|item| self.inlining.is_recursive(item)) {
                Some(item) => self.in_recursion(item.loc),
                None => tags.push(self.tags.mark(&child.path) as u16),
            }
        }
        Selector::Tags(tags)
    }

    fn in_recursion(&mut self, loc: Loc) {
        let message = "a view cannot tell apart the children of this recursive inline rule";
        let help = "write the recursion as a repetition, or remove `#[inline]`";
        self.fault(Code::Incompatible, loc, message.to_owned(), help);
    }

    /// Templates and inline rules lead to one place many times.
    fn fault(&mut self, code: Code, loc: Loc, message: String, help: &str) {
        if self.faults.iter().all(|known| known.loc != loc) {
            let mut fault = Diagnostic::new(code, loc, message);
            fault.help(help);
            self.faults.push(fault);
        }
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
