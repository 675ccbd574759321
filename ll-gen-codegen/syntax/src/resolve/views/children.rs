//! The children that some alternatives can give a node, and the field that each belongs to.

use ll_gen_grammar::map::Set;
use ll_gen_grammar::views::{Cardinality, NodeKind};
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, Loc, TokenId, TokenSet};

/// A regular expression over children.
pub enum Pattern {
    /// An index into [`Children::all`].
    Child(usize),
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
    Repeat {
        item: Box<Self>,
        separator: Box<Self>,
        is_required: bool,
    },
}

const NOTHING: Pattern = Pattern::Sequence(Vec::new());

/// An item that makes one child.
pub struct Child<'a> {
    pub item: &'a Item,
    pub kinds: Kinds<'a>,
    /// Indices into [`Children::fields`].
    pub fields: Vec<usize>,
}

#[derive(Clone, Copy)]
pub enum Kinds<'a> {
    One(NodeKind),
    /// `.` or `~x`.
    AnyOf(&'a TokenSet),
}

/// What a field is named after. Of several that want one name, the first here gets it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Label,
    Rule,
    Token,
}

pub struct Children<'a> {
    grammar: &'a Grammar,
    pub pattern: Pattern,
    pub all: Vec<Child<'a>>,
    pub fields: Set<(Source, String)>,
    /// The labels that no child has.
    pub idle_labels: Vec<(String, Loc)>,
}

impl<'a> Children<'a> {
    pub fn new(grammar: &'a Grammar, alternatives: &[&'a Alternative]) -> Self {
        let (all, fields, idle_labels) = Default::default();
        let mut children = Self { grammar, pattern: NOTHING, all, fields, idle_labels };
        let mut choice = Vec::new();
        for alternative in alternatives {
            choice.push(children.sequence(alternative, &[]));
        }
        children.pattern = Pattern::Choice(choice);
        children
    }

    /// The labels around a sequence pass over its literals, unless it has nothing else.
    fn sequence(&mut self, alternative: &'a Alternative, labels: &[usize]) -> Pattern {
        let has_names = !labels.is_empty() && alternative.items.iter().any(has_name);
        let mut sequence = Vec::new();
        for item in &alternative.items {
            sequence.push(self.item(item, if has_names && !has_name(item) { &[] } else { labels }));
        }
        Pattern::Sequence(sequence)
    }

    /// The limit on a grammar's nesting bounds this recursion.
    fn item(&mut self, item: &'a Item, outer: &[usize]) -> Pattern {
        let Some(binding) = item.value else { return self.without_label(item, outer) };
        let name = self.grammar.bindings[binding].name.to_string();
        let name = name.trim_start_matches("r#").to_owned();
        let field = self.fields.intern((Source::Label, name.clone()));
        let before = self.all.len();
        let pattern = self.without_label(item, &[outer, &[field]].concat());
        if self.all.len() == before {
            self.idle_labels.push((name, item.loc));
        }
        pattern
    }

    fn without_label(&mut self, item: &'a Item, labels: &[usize]) -> Pattern {
        let grammar = self.grammar;
        let (kinds, name) = match &item.kind {
            ItemKind::Token { token: TokenId::ERROR, .. }
            | ItemKind::Do(_)
            | ItemKind::Predicate { .. } => return NOTHING,
            &ItemKind::Token { token, quoted } => {
                let name = grammar.tokens[token].name.as_ref().filter(|_| !quoted);
                (Kinds::One(NodeKind::Token(token)), name.map(|name| (Source::Token, name)))
            }
            &ItemKind::Rule { rule, .. } => {
                (Kinds::One(NodeKind::Rule(rule)), Some((Source::Rule, &grammar.rules[rule].name)))
            }
            ItemKind::Any { tokens, .. } => (Kinds::AnyOf(tokens), None),
            ItemKind::Group(alternatives) => {
                let mut choice = Vec::new();
                for alternative in alternatives {
                    choice.push(self.sequence(alternative, labels));
                }
                return Pattern::Choice(choice);
            }
            ItemKind::Optional(inner) => {
                return Pattern::Choice(vec![self.item(inner, labels), NOTHING]);
            }
            ItemKind::Repeat { item, count, separator } => {
                let item = Box::new(self.item(item, labels));
                let separator = separator.as_ref().map_or(NOTHING, |it| self.item(&it.item, &[]));
                let (separator, is_required) = (Box::new(separator), count.min > 0);
                return Pattern::Repeat { item, separator, is_required };
            }
        };
        let mut fields = labels.to_vec();
        if let Some((source, name)) = name.filter(|_| labels.is_empty()) {
            fields.push(self.fields.intern((source, name.clone())));
        }
        self.all.push(Child { item, kinds, fields });
        Pattern::Child(self.all.len() - 1)
    }

    pub fn cardinality(&self, field: usize) -> Cardinality {
        match self.bounds(&self.pattern, field) {
            (1, 1) => Cardinality::One,
            (_, 0 | 1) => Cardinality::Optional,
            _ => Cardinality::Many,
        }
    }

    /// The fewest and the most children that the field has there. Whatever repeats counts twice.
    fn bounds(&self, pattern: &Pattern, field: usize) -> (u8, u8) {
        match pattern {
            Pattern::Child(child) if self.all[*child].fields.contains(&field) => (1, 1),
            Pattern::Child(_) => (0, 0),
            Pattern::Sequence(parts) => parts.iter().fold((0, 0), |sum, part| {
                let (least, most) = self.bounds(part, field);
                (2.min(sum.0 + least), 2.min(sum.1 + most))
            }),
            Pattern::Choice(ways) => ways.iter().fold((2, 0), |all, way| {
                let (least, most) = self.bounds(way, field);
                (least.min(all.0), most.max(all.1))
            }),
            Pattern::Repeat { item, separator, .. } => {
                let most = self.bounds(item, field).1 + self.bounds(separator, field).1;
                (0, if most > 0 { 2 } else { 0 })
            }
        }
    }
}

/// Whether it can give a child that is not written as a literal.
fn has_name(item: &Item) -> bool {
    match &item.kind {
        &ItemKind::Token { token, quoted } => !quoted && token != TokenId::ERROR,
        ItemKind::Rule { .. } | ItemKind::Any { .. } => true,
        ItemKind::Do(_) | ItemKind::Predicate { .. } => false,
        ItemKind::Repeat { item, .. } => has_name(item),
        ItemKind::Group(_) | ItemKind::Optional(_) => item.children().into_iter().any(has_name),
    }
}
