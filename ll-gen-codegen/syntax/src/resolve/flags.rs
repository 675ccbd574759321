//! Flags: their values, and the alternatives that they remove.

use std::collections::BTreeSet;

use ll_gen_grammar::values::item_type;
use ll_gen_grammar::{Action, Alternative, Count, Item, ItemKind, Loc};
use quote::quote;

use super::Resolver;
use super::arguments::Argument;
use crate::diagnostic::{Code, nearest};
use crate::syntax::ast::{self, Name, Symbol};

impl<'a> Resolver<'a> {
    /// `true`, `false`, `FLAG` or `!FLAG`.
    pub fn flag_argument(&mut self, item: &ast::Item, parameter: &Name) -> Argument<'a> {
        let (inner, negated) = match &item.kind {
            ast::ItemKind::Predicate { item, negated: true } => (&**item, true),
            _ => (item, false),
        };
        let value = match &inner.kind {
            ast::ItemKind::Symbol(Symbol::Name(name)) if item.above.is_none() => {
                match &*name.text {
                    "true" => Some(true),
                    "false" => Some(false),
                    _ => self.flag(name),
                }
            }
            _ => {
                let message =
                    format!("`{}` is a flag, and this is no value of one", parameter.text);
                self.diagnostics
                    .report(Code::WrongArguments, item.loc, message)
                    .label(parameter.loc, "declared here")
                    .help("write `true`, `false`, or a flag of this rule with or without `!`");
                None
            }
        };
        value.map_or(Argument::Unknown, |value| Argument::Flag(value != negated))
    }

    /// `None` after a fault, and in a template that is being checked.
    fn flag(&mut self, name: &Name) -> Option<bool> {
        let (text, rule) = (&name.text, self.instances.slots[self.current].rule);
        let help = match self.parameter(name) {
            Some((_, Argument::Flag(value))) => return Some(value),
            Some((true, _)) => return None,
            Some((false, _)) => format!("to make it one, declare it as `const {text}`"),
            None => {
                let parameters = rule.template_parameters.iter().filter(|it| it.is_flag);
                let known = parameters.map(|it| it.name.text.as_str()).chain(["true", "false"]);
                match nearest(text, known).filter(|near| near != text) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("declare it, as in `{}<const {text}> = …;`", rule.name.text),
                }
            }
        };
        let message = format!("`{}` has no flag named `{text}`", rule.name.text);
        self.diagnostics.report(Code::UnknownName, name.loc, message).help(help);
        self.sound = false;
        None
    }

    pub fn is_removed(&mut self, alternative: &ast::Alternative) -> bool {
        let mut is_removed = false;
        for condition in &alternative.conditions {
            is_removed |= self.flag(&condition.flag) == Some(condition.negated);
        }
        is_removed
    }

    /// Reports that no alternative is left of the rule or the group at `loc`.
    pub fn report_none_left(&mut self, loc: Loc) {
        let rule = self.grammar.spell_rule(self.current);
        let is_whole = loc == self.grammar.rules[self.current].loc;
        let what = if is_whole { "of" } else { "of this group in" };
        let message = format!("flags remove every alternative {what} `{rule}`");
        self.diagnostics
            .report(Code::BadTemplate, loc, message)
            .help("if it should then match nothing, add an alternative such as `#[if(!FLAG)] ε`")
            .help("if it should then be left out, put `#[if]` on the alternative that uses it");
    }

    /// If `item` is an option or a `*` of which flags leave nothing, an empty group with its value.
    pub fn emptied(&mut self, item: &'a ast::Item) -> Option<ItemKind> {
        let (ast::ItemKind::Optional(inner)
        | ast::ItemKind::Repeat { item: inner, count: Count { min: 0, .. }, .. }) = &item.kind
        else {
            return None;
        };
        let ast::ItemKind::Group(written) = &inner.kind else { return None };
        if !written.iter().all(|alternative| self.is_removed(alternative)) {
            return None;
        }
        let (loc, rule) = (item.loc, self.instances.slots[self.current].rule);
        let mut has_values = rule.ty.is_some();
        rule.visit_items(&mut |item| has_values |= item.value.is_some());
        let mut action = None;
        if has_values && !self.grammar.header.tree {
            let (mark, mut group) = (self.mark(), Vec::new());
            for alternative in written {
                group.push(self.alternative(alternative));
            }
            let inner = Item { kind: ItemKind::Group(group), value: None, span: None, tag: 0, loc };
            let ty = item_type(&self.grammar, &inner);
            self.forget_since(mark);
            let tokens = match item.kind {
                ast::ItemKind::Optional(_) => quote!({ __rt::Option::<#ty>::None }),
                _ => quote!({ __rt::Vec::<#ty>::new() }),
            };
            let code = self.code(&ast::Code { tokens, words: BTreeSet::new(), loc });
            action = Some(Action { code, fallible: false, span: None });
        }
        Some(ItemKind::Group(vec![Alternative { name: None, items: Vec::new(), action, loc }]))
    }
}
