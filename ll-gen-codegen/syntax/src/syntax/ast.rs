//! The grammar as it was written, before any name is looked up.

use std::collections::BTreeSet;

use ll_gen_grammar::expression::Expression;
use ll_gen_grammar::{Count, Fixity, Header, Loc, Parameter, TokenKind};
use proc_macro2::{Ident, TokenStream};

pub use super::soft::Soft;

pub struct File {
    pub header: Header,
    pub fragments: Vec<Fragment>,
    pub tokens: Vec<Token>,
    pub rules: Vec<Rule>,
    pub precedences: Vec<Precedence>,
    pub soft: Vec<Soft>,
    /// Where `extern tokens` stands.
    pub extern_loc: Option<Loc>,
    pub context: super::modes::Context,
    pub damage: Damage,
}

/// What was lost to syntax errors, so that later stages do not report the consequences.
#[derive(Default)]
pub struct Damage {
    /// Whether a declaration or an attribute was lost.
    pub declarations: bool,
    /// The identifiers in lost declarations, which may have declared them.
    pub names: BTreeSet<String>,
    /// Whether the end of the file was lost, and so any name may be declared there.
    pub truncated: bool,
}

impl Damage {
    pub fn lose_the_rest(&mut self) {
        self.declarations = true;
        self.truncated = true;
    }
}

#[derive(Clone)]
pub struct Name {
    /// Without any `r#`.
    pub text: String,
    pub loc: Loc,
}

#[derive(Clone)]
pub enum Symbol {
    Name(Name),
    Literal(String, Loc),
    Error(Loc),
}

impl Symbol {
    pub fn loc(&self) -> Loc {
        match self {
            Self::Name(Name { loc, .. }) | Self::Literal(_, loc) | Self::Error(loc) => *loc,
        }
    }
}

pub struct Token {
    pub name: Option<Name>,
    pub kind: TokenKind,
    pub skip: bool,
    pub display: Option<String>,
    pub docs: Vec<String>,
    pub loc: Loc,
    pub placement: super::modes::Placement,
}

pub struct Fragment {
    pub name: Name,
    pub expression: Expression,
    pub docs: Vec<String>,
}

pub struct Rule {
    pub name: Name,
    /// From the name to the `;`.
    pub loc: Loc,
    pub public: bool,
    pub docs: Vec<String>,
    pub display: Option<String>,
    pub greedy: Vec<Symbol>,
    pub ordered: bool,
    pub direct_operands: bool,
    /// Where `#[inline]` stands.
    pub inline: Option<Loc>,
    /// Empty unless it is a template.
    pub template_parameters: Vec<TemplateParameter>,
    pub parameters: Vec<(Binding, TokenStream)>,
    pub ty: Option<(TokenStream, Loc)>,
    pub alternatives: Vec<Alternative>,
}

/// `T`, or `const FLAG`.
pub struct TemplateParameter {
    pub name: Name,
    pub is_flag: bool,
}

/// `#[if(FLAG)]` or `#[if(!FLAG)]`.
pub struct Condition {
    pub flag: Name,
    pub negated: bool,
}

/// A use of a template: `name<arguments>(values)`.
pub struct Instance {
    pub name: Name,
    /// Only the template tells which are flags, so `true` is a name here, and `!FLAG` a predicate.
    pub arguments: Vec<Item>,
    pub values: Vec<Code>,
}

pub struct Precedence {
    pub rule: Name,
    pub levels: Vec<(Fixity, Vec<Symbol>)>,
    pub loc: Loc,
}

pub struct Alternative {
    pub name: Option<Box<Name>>,
    pub conditions: Vec<Condition>,
    pub items: Vec<Item>,
    pub action: Option<Box<Action>>,
    pub loc: Loc,
}

pub struct Action {
    pub code: Code,
    pub fallible: bool,
    pub span: Option<Binding>,
}

/// Its large parts are boxed. Unoptimised, the parser has many copies of an item on the stack for
/// each level of nesting, and the deepest grammar has to fit the 1 MiB of a build script.
pub struct Item {
    pub kind: ItemKind,
    pub value: Option<Box<Binding>>,
    pub span: Option<Box<Binding>>,
    /// The argument of `#[above]`.
    pub above: Option<Box<Symbol>>,
    pub loc: Loc,
}

pub enum ItemKind {
    Symbol(Symbol),
    Call(Name, Vec<Code>),
    Instance(Box<Instance>),
    Group(Vec<Alternative>),
    Optional(Box<Item>),
    Repeat {
        item: Box<Item>,
        count: Count,
        separator: Option<(Box<Item>, bool)>,
    },
    Do(Box<Code>),
    /// `.`, or `~x`.
    Any(Option<Box<Item>>),
    Predicate {
        item: Box<Item>,
        negated: bool,
    },
    /// Stands for text with a syntax error.
    Broken,
}

pub struct Binding {
    /// Raw if it is a keyword.
    pub ident: Ident,
    pub name: Name,
    pub mutable: bool,
}

impl Binding {
    pub fn typed(self, ty: TokenStream) -> Parameter {
        Parameter { name: self.ident, ty }
    }
}

pub struct Code {
    pub tokens: TokenStream,
    pub words: BTreeSet<String>,
    pub loc: Loc,
}

impl File {
    /// Whether any alternative has `#[name(name)]`.
    pub fn names_alternative(&self, name: &str) -> bool {
        let has_it = |alternatives: &[Alternative]| {
            alternatives.iter().any(|each| each.name.as_ref().is_some_and(|own| own.text == name))
        };
        let mut found = false;
        for rule in &self.rules {
            found |= has_it(&rule.alternatives);
            rule.visit_items(&mut |item| {
                found |= matches!(&item.kind, ItemKind::Group(group) if has_it(group));
            });
        }
        found
    }
}

impl Rule {
    /// Calls `visit` on each item, outer ones first.
    pub fn visit_items<'a>(&'a self, visit: &mut dyn FnMut(&'a Item)) {
        visit_alternatives(&self.alternatives, visit);
    }
}

fn visit_alternatives<'a>(alternatives: &'a [Alternative], visit: &mut dyn FnMut(&'a Item)) {
    for alternative in alternatives {
        for item in &alternative.items {
            item.visit(visit);
        }
    }
}

impl Alternative {
    pub fn plain(items: Vec<Item>, loc: Loc) -> Self {
        Self { name: None, conditions: Vec::new(), items, action: None, loc }
    }
}

impl Item {
    pub fn unbound(kind: ItemKind, loc: Loc) -> Self {
        Self { kind, value: None, span: None, above: None, loc }
    }

    pub fn visit<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            ItemKind::Group(alternatives) => visit_alternatives(alternatives, visit),
            ItemKind::Instance(instance) => {
                for argument in &instance.arguments {
                    argument.visit(visit);
                }
            }
            ItemKind::Optional(item)
            | ItemKind::Any(Some(item))
            | ItemKind::Predicate { item, .. } => item.visit(visit),
            ItemKind::Repeat { item, separator, .. } => {
                item.visit(visit);
                if let Some((separator, _)) = separator {
                    separator.visit(visit);
                }
            }
            _ => {}
        }
    }
}
