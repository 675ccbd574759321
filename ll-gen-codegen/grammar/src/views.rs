//! The views of `#[tree(typed)]`: what each rule's node offers, and how that is found in a tree.
//!
//! A node stores one number. The numbers below [`Views::numbers`] stand for the tokens, the rules,
//! and then the named alternatives of enums. A child that has a *tag* has a multiple of
//! [`Views::numbers`] added, so neither an alternative nor a tag takes any memory.

use proc_macro2::Ident;

use crate::index::{Id, IdVec};
use crate::{RuleId, TokenId};

#[derive(Clone, Debug, Default)]
pub struct Views {
    pub all: Vec<View>,
    /// For each alternative of each rule, its [`Named::number`], or else 0.
    pub alternatives: IdVec<RuleId, Vec<u16>>,
    pub numbers: usize,
    /// For each `pub` rule, its smallest tree in post-order: each node's number, and for a rule
    /// how many children it has.
    pub smallest: Vec<Vec<(u16, Option<u16>)>>,
}

/// A struct, or an enum if it has variants.
#[derive(Clone, Debug)]
pub struct View {
    pub rule: RuleId,
    pub fields: Vec<Field>,
    pub variants: Vec<Variant>,
}

#[derive(Clone, Debug)]
pub enum Variant {
    /// An alternative that is a single rule, which the kind of the only child tells.
    Rule(RuleId),
    Named(Named),
}

#[derive(Clone, Debug)]
pub struct Named {
    pub name: String,
    /// What its node stores in place of the rule's number.
    pub number: u16,
    /// The alternative, as the grammar has it.
    pub spelling: String,
    pub fields: Vec<Field>,
}

/// The children that one method gives.
#[derive(Clone, Debug)]
pub struct Field {
    pub method: Ident,
    /// The label, or else the name of the rule or the token.
    pub name: String,
    pub is_label: bool,
    /// The rule of all those children, if there is one.
    pub rule: Option<RuleId>,
    pub cardinality: Cardinality,
    pub selector: Selector,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cardinality {
    One,
    Optional,
    Many,
}

#[derive(Clone, Debug)]
pub enum Selector {
    /// Of the children that have one of these kinds, or any if none is listed, those whose bit is
    /// set in `places`. The highest bit stands for all later ones too.
    Places { kinds: Vec<NodeKind>, places: u32 },
    /// Where kinds and places do not tell, the parser does: the children with one of these tags.
    Tags(Vec<u16>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Token(TokenId),
    Rule(RuleId),
}

impl Views {
    /// The number of a named alternative of an enum, and otherwise 0.
    pub fn number(&self, rule: RuleId, alternative: usize) -> u16 {
        self.alternatives.get(rule.index()).and_then(|all| all.get(alternative)).map_or(0, |&it| it)
    }
}
