//! The grammar as it was written, before any name is looked up.

use std::collections::BTreeSet;

use ll_gen_grammar::{Fixity, Header, Loc, Parameter, TokenKind};
use proc_macro2::{Ident, TokenStream};

#[derive(Debug)]
pub struct File {
    pub header: Header,
    pub tokens: Vec<Token>,
    pub rules: Vec<Rule>,
    pub precedences: Vec<Precedence>,
    /// Where `extern tokens` stands.
    pub extern_loc: Option<Loc>,
    pub damage: Damage,
}

/// What syntax errors cost, so that later stages do not report their consequences.
#[derive(Debug, Default)]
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

#[derive(Clone, Debug)]
pub struct Name {
    /// Without any `r#`.
    pub text: String,
    pub loc: Loc,
}

#[derive(Clone, Debug)]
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

#[derive(Debug)]
pub struct Token {
    pub name: Option<Name>,
    pub kind: TokenKind,
    pub skip: bool,
    pub display: Option<String>,
    pub docs: Vec<String>,
    pub loc: Loc,
}

#[derive(Debug)]
pub struct Rule {
    pub name: Name,
    pub public: bool,
    pub docs: Vec<String>,
    pub display: Option<String>,
    pub greedy: Vec<Symbol>,
    pub parameters: Vec<(Binding, TokenStream)>,
    pub ty: Option<(TokenStream, Loc)>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug)]
pub struct Precedence {
    pub rule: Name,
    pub levels: Vec<(Fixity, Vec<Symbol>)>,
    pub loc: Loc,
}

#[derive(Debug)]
pub struct Alternative {
    pub items: Vec<Item>,
    pub action: Option<Action>,
    pub loc: Loc,
}

#[derive(Debug)]
pub struct Action {
    pub code: Code,
    pub fallible: bool,
    pub span: Option<Binding>,
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub value: Option<Binding>,
    pub span: Option<Binding>,
    pub loc: Loc,
}

#[derive(Debug)]
pub enum ItemKind {
    Symbol(Symbol),
    Call(Name, Vec<Code>),
    Group(Vec<Alternative>),
    Optional(Box<Item>),
    Repeat {
        item: Box<Item>,
        at_least_one: bool,
        separator: Option<(Box<Item>, bool)>,
    },
    Do(Code),
    /// Stands for text with a syntax error.
    Broken,
}

#[derive(Clone, Debug)]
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

#[derive(Debug)]
pub struct Code {
    pub tokens: TokenStream,
    pub words: BTreeSet<String>,
    pub loc: Loc,
}

impl Rule {
    /// Calls `visit` on each item, outer ones first.
    pub fn visit_items<'a>(&'a self, visit: &mut impl FnMut(&'a Item)) {
        for item in self.alternatives.iter().flat_map(|alternative| &alternative.items) {
            item.visit(visit);
        }
    }
}

impl Item {
    pub fn unbound(kind: ItemKind, loc: Loc) -> Self {
        Self { kind, value: None, span: None, loc }
    }

    fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            ItemKind::Group(alternatives) => {
                alternatives.iter().flat_map(|a| &a.items).for_each(|item| item.visit(visit));
            }
            ItemKind::Optional(item) => item.visit(visit),
            ItemKind::Repeat { item, separator, .. } => {
                item.visit(visit);
                separator.iter().for_each(|(item, _)| item.visit(visit));
            }
            _ => {}
        }
    }
}
