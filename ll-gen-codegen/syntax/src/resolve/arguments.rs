//! The arguments of templates: what a use passes, and what a parameter then stands for.

use std::rc::Rc;

use ll_gen_grammar::values::{has_named_type, item_type};
use ll_gen_grammar::{Alternative, BindingId, CodeId, Grammar, Item, ItemKind, Loc, RuleId};
use proc_macro2::TokenStream;

use super::Resolver;
use super::symbols::Meaning;
use crate::diagnostic::{Code, counted};
use crate::syntax::ast::{self, Name, Symbol};

/// An argument is written into a rule that may itself be nested as deep as the parser allows.
const DEEPEST: usize = 64;
/// The most characters of an argument that the name of an instance shows.
const LONGEST_TEXT: usize = 100;

#[derive(Clone)]
pub enum Argument<'a> {
    Flag(bool),
    Item(Rc<Closure<'a>>),
    /// In a template that is only being checked.
    Unknown,
}

/// An item, with the slot whose parameters it sees. Each use resolves it anew, so that no two
/// share a binding.
pub struct Closure<'a> {
    pub item: &'a ast::Item,
    slot: RuleId,
    text: String,
    /// Equal for arguments that match the same input and make the same value.
    key: String,
    /// `None` if only rustc can tell it, or the grammar has no types.
    pub ty: Option<TokenStream>,
    /// 0 if it has no parameter in it, and otherwise 1 more than the most of those that it has.
    wrappings: usize,
}

impl Argument<'_> {
    pub fn key(&self) -> &str {
        match self {
            Self::Flag(true) => "true",
            Self::Flag(false) => "false",
            Self::Item(closure) => &closure.key,
            Self::Unknown => "",
        }
    }

    pub fn text(&self) -> String {
        if let Self::Item(closure) = self { closure.text.clone() } else { self.key().to_owned() }
    }

    pub fn wrappings(&self) -> usize {
        if let Self::Item(closure) = self { closure.wrappings } else { 0 }
    }
}

impl<'a> Resolver<'a> {
    /// If `name` is a parameter of the current template: whether it is a flag, and its argument.
    pub fn parameter(&self, name: &Name) -> Option<(bool, Argument<'a>)> {
        let slot = &self.instances.slots[self.current];
        let parameters = &slot.rule.template_parameters;
        let index = parameters.iter().position(|it| it.name.text == name.text)?;
        Some((parameters[index].is_flag, slot.arguments[index].clone()))
    }

    /// The same for a parameter that is no flag, and notes that its argument has been wrapped.
    fn item_parameter(&mut self, name: &Name) -> Option<Argument<'a>> {
        let (false, argument) = self.parameter(name)? else { return None };
        self.wrappings = self.wrappings.max(argument.wrappings() + 1);
        Some(argument)
    }

    /// What the parameter `name` stands for, if it is one.
    pub fn substituted_item(&mut self, name: &Name) -> Option<ItemKind> {
        let (is_flag, _) = self.parameter(name)?;
        if is_flag {
            let text = &name.text;
            self.diagnostics
                .report(Code::BadTemplate, name.loc, format!("`{text}` is a flag, and no item"))
                .help(format!("to test it, start an alternative with `#[if({text})]`"));
        }
        let Some(Argument::Item(closure)) = self.item_parameter(name) else {
            return Some(self.broken(Some(name.text.clone()), name.loc));
        };
        let outer = (
            std::mem::replace(&mut self.current, closure.slot),
            std::mem::take(&mut self.scope),
            std::mem::take(&mut self.out_of_reach),
        );
        let mut item = self.argument_item(closure.item);
        (self.current, self.scope, self.out_of_reach) = outer;
        // Spelled after `%` or `~`, a suffix would bind to more than the argument.
        if matches!(item.kind, ItemKind::Optional(_) | ItemKind::Repeat { .. }) {
            enclose(&mut item);
        }
        if self.is_in_named {
            move_to(&mut item, name.loc);
        }
        Some(item.kind)
    }

    /// A parameter is yielded whatever its argument is, though a literal or a block would not be.
    /// A tree has no values, and its views have to know a literal for what it is.
    fn argument_item(&mut self, written: &'a ast::Item) -> Item {
        let mut item = self.item(written);
        if let ItemKind::Token { quoted, .. } = &mut item.kind {
            *quoted &= self.grammar.header.tree;
        } else if item.is_silent() {
            enclose(&mut item);
        }
        item
    }

    /// `symbol` in `greedy`, a block or `#[above]`, where a parameter stands for a token or a rule.
    pub fn substituted_symbol(&mut self, symbol: &Symbol) -> Option<Symbol> {
        let Symbol::Name(name) = symbol else { return Some(symbol.clone()) };
        let Some((is_flag, argument)) = self.parameter(name) else { return Some(symbol.clone()) };
        let (loc, message) = (name.loc, format!("`{}` has to be one token or rule", name.text));
        let Argument::Item(closure) = argument else {
            if is_flag {
                self.diagnostics.report(Code::BadTemplate, loc, message).note("it is a flag");
            }
            return None;
        };
        match &closure.item.kind {
            ast::ItemKind::Symbol(Symbol::Literal(text, _)) => {
                Some(Symbol::Literal(text.clone(), loc))
            }
            ast::ItemKind::Symbol(Symbol::Name(name)) => {
                Some(Symbol::Name(Name { text: name.text.clone(), loc }))
            }
            ast::ItemKind::Instance(instance) => {
                Some(Symbol::Name(Name { text: instance.name.text.clone(), loc }))
            }
            _ => {
                self.diagnostics
                    .report(Code::BadTemplate, loc, message)
                    .label(closure.item.loc, "this is its argument")
                    .help("pass a token, or give the argument a rule of its own");
                None
            }
        }
    }

    /// `name<arguments>(values)`. `None` after a fault, and in a template that is being checked.
    pub fn instance(&mut self, written: &'a ast::Instance, loc: Loc) -> Option<ItemKind> {
        let template = self.template(written, loc)?;
        let (mut arguments, mut is_known) = (Vec::new(), true);
        let parameters = &self.instances.slots[template].rule.template_parameters;
        for (parameter, item) in parameters.iter().zip(&written.arguments) {
            let argument = match parameter.is_flag {
                true => self.flag_argument(item, &parameter.name),
                false => self.item_argument(item),
            };
            is_known &= !matches!(argument, Argument::Unknown);
            arguments.push(argument);
        }
        if !self.takes(template, written.values.len(), loc)
            || !is_known
            || self.instances.slots[self.current].is_template()
        {
            return None;
        }
        let rule = self.instantiate(template, arguments, loc)?;
        Some(self.call(rule, &written.values))
    }

    fn template(&mut self, written: &ast::Instance, loc: Loc) -> Option<RuleId> {
        let (name, given) = (&written.name, written.arguments.len());
        let meaning = match self.parameter(name) {
            Some(_) => None,
            None => Some(self.look_up_name(name)?),
        };
        if let Some(Meaning::Rule(rule, _)) = meaning
            && self.instances.slots[rule].is_template()
        {
            return self.takes_in_angles(rule, given, loc).then_some(rule);
        }
        let message = format!("`{}` is no template, so it takes nothing in `< >`", name.text);
        self.diagnostics.report(Code::WrongArguments, loc, message).help(match meaning {
            Some(_) => "a template declares its parameters, as in `list<T> = T*;`",
            None => "a parameter cannot stand for a template; pass an instance",
        });
        None
    }

    /// Reports unless `rule` has `given` parameters in angle brackets.
    pub fn takes_in_angles(&mut self, rule: RuleId, given: usize, loc: Loc) -> bool {
        let ast::Rule { name, template_parameters, .. } = self.instances.slots[rule].rule;
        let takes = template_parameters.len();
        if takes != given {
            let (text, takes) = (&name.text, counted(takes, "argument"));
            let message = format!("`{text}` takes {takes} in `< >`, but is given {given}");
            self.diagnostics
                .report(Code::WrongArguments, loc, message)
                .label(name.loc, "declared here");
        }
        takes == given
    }

    fn item_argument(&mut self, item: &'a ast::Item) -> Argument<'a> {
        if let ast::ItemKind::Symbol(Symbol::Name(name)) = &item.kind
            && item.above.is_none()
            && let Some(passed_on) = self.item_parameter(name)
        {
            return passed_on;
        }
        let (mark, tokens) = (self.mark(), self.grammar.tokens.len());
        let outer = std::mem::take(&mut self.wrappings);
        self.out_of_reach.push(std::mem::take(&mut self.scope));
        let resolved = self.argument_item(item);
        self.scope = self.out_of_reach.pop().unwrap_or_default();
        let wrappings = self.wrappings;
        self.wrappings = outer.max(wrappings);

        let grammar = &self.grammar;
        let mut text = grammar.spell_item(&resolved);
        let mut key = text.clone();
        let depth = write_code(grammar, &resolved, &mut key);
        if let Some((cut, _)) = text.char_indices().nth(LONGEST_TEXT) {
            text.replace_range(cut.., "…");
        }
        let is_typed = !grammar.header.tree && has_named_type(&resolved);
        let ty = is_typed.then(|| item_type(grammar, &resolved));
        self.forget_since(mark);
        if depth > DEEPEST {
            self.give_up(item.loc);
        }
        // Only a placeholder adds a token.
        if depth > DEEPEST || self.grammar.tokens.len() > tokens {
            return Argument::Unknown;
        }
        Argument::Item(Rc::new(Closure { item, slot: self.current, text, key, ty, wrappings }))
    }

    /// How many bindings and pieces of code there are.
    pub fn mark(&self) -> (usize, usize) {
        (self.grammar.bindings.len(), self.grammar.codes.len())
    }

    /// Drops those of an item that was resolved only to be looked at.
    pub fn forget_since(&mut self, (bindings, codes): (usize, usize)) {
        while self.grammar.bindings.len() > bindings {
            self.grammar.bindings.pop();
        }
        while self.grammar.codes.len() > codes {
            self.grammar.codes.pop();
        }
    }
}

fn enclose(item: &mut Item) {
    let only = Alternative { name: None, items: vec![item.clone()], action: None, loc: item.loc };
    item.kind = ItemKind::Group(vec![only]);
}

/// A `precedence` block finds the named alternative around an item by their places. Lowering
/// leaves nothing of a group with one alternative, so its items take the place of the parameter.
fn move_to(item: &mut Item, loc: Loc) {
    item.loc = loc;
    if let ItemKind::Group(group) = &mut item.kind
        && let [Alternative { name: None, items, .. }] = &mut group[..]
    {
        for inner in items {
            move_to(inner, loc);
        }
    }
}

/// Adds to `key` what the spelling of an item leaves out. Returns how deep the item is nested.
fn write_code(grammar: &Grammar, item: &Item, key: &mut String) -> usize {
    let binding = |id: Option<BindingId>| match id.map(|id| &grammar.bindings[id]) {
        Some(binding) => format!("{} {}:", binding.mutable, binding.name),
        None => ":".to_owned(),
    };
    let code = |id: CodeId| format!("‹{}›", grammar.codes[id].tokens);
    *key += &(binding(item.value) + &binding(item.span));
    match &item.kind {
        ItemKind::Rule { rule, arguments, .. } => {
            *key += &rule.0.to_string();
            for &argument in arguments {
                *key += &code(argument);
            }
        }
        ItemKind::Do(block) => *key += &code(*block),
        ItemKind::Group(alternatives) => {
            for Alternative { items, action, .. } in alternatives {
                *key += &format!("|{}", items.len());
                if let Some(it) = action {
                    *key += &format!("{}{}{}", it.fallible, binding(it.span), code(it.code));
                }
            }
        }
        _ => {}
    }
    let mut deepest = 0;
    for child in item.children() {
        deepest = deepest.max(write_code(grammar, child, key));
    }
    deepest + 1
}
