//! The children that some alternatives can give a node, and the field that each belongs to.

use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::map::Set;
use ll_gen_grammar::views::{Cardinality, NodeKind};
use ll_gen_grammar::{Alternative, Grammar, Item, ItemKind, Loc, RuleId, TokenId, TokenSet, graph};

use super::tags::inline_callees;

/// Inline rules are written out up to this many items in all, and this many inside one another.
const MOST_ITEMS: usize = 20_000;
const MOST_DEPTH: usize = 200;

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
    /// The uses of inline rules that lead to the item, and then that item.
    pub path: Vec<&'a Item>,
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

/// What is known of each rule before any is written out.
pub struct Inlining {
    is_recursive: IdVec<RuleId, bool>,
    /// Whether a use of it can give a child that is not written as a literal.
    has_name: IdVec<RuleId, bool>,
}

impl Inlining {
    pub fn new(grammar: &Grammar) -> Self {
        let (is_recursive, has_name) = (grammar.rules.map(|_| false), grammar.rules.map(|_| true));
        let (mut inlining, callees) =
            (Self { is_recursive, has_name }, |id| inline_callees(grammar, id));
        for rule in graph::cycles(grammar.rules.ids(), callees).concat() {
            inlining.is_recursive[rule] = true;
        }
        for id in graph::postorder(grammar.rules.ids(), callees) {
            let mut items = grammar.rules[id].alternatives.iter().flat_map(|it| &it.items);
            inlining.has_name[id] =
                !grammar.rules[id].inline || items.any(|it| inlining.has_name(it));
        }
        inlining
    }

    pub fn is_recursive(&self, item: &Item) -> bool {
        matches!(item.kind, ItemKind::Rule { rule, .. } if self.is_recursive[rule])
    }

    fn has_name(&self, item: &Item) -> bool {
        match &item.kind {
            &ItemKind::Token { token, quoted } => !quoted && token != TokenId::ERROR,
            ItemKind::Rule { rule, .. } => self.has_name[*rule],
            ItemKind::Any { .. } => true,
            ItemKind::Do(_) | ItemKind::Predicate { .. } => false,
            ItemKind::Repeat { item, .. } => self.has_name(item),
            ItemKind::Group(_) | ItemKind::Optional(_) => {
                item.children().into_iter().any(|item| self.has_name(item))
            }
        }
    }
}

pub struct Children<'a> {
    grammar: &'a Grammar,
    inlining: &'a Inlining,
    /// The inline rules that are being written out, each with its use and the labels on that.
    open: Vec<(RuleId, &'a Item, Vec<usize>)>,
    depth: usize,
    inlined_items: usize,
    pub pattern: Pattern,
    pub all: Vec<Child<'a>>,
    pub fields: Set<(Source, String)>,
    /// The labels that have nothing but `error` under them.
    pub idle_labels: Vec<(usize, Loc)>,
    /// The recursive uses of inline rules that have other labels than the use around them.
    pub relabelled: Vec<Loc>,
    pub is_cut_short: bool,
}

impl<'a> Children<'a> {
    pub fn new(
        grammar: &'a Grammar,
        inlining: &'a Inlining,
        alternatives: &[&'a Alternative],
    ) -> Self {
        let mut children = Self {
            grammar,
            inlining,
            open: Vec::new(),
            depth: 0,
            inlined_items: 0,
            pattern: NOTHING,
            all: Vec::new(),
            fields: Set::default(),
            idle_labels: Vec::new(),
            relabelled: Vec::new(),
            is_cut_short: false,
        };
        let mut choice = Vec::new();
        for alternative in alternatives {
            choice.push(children.sequence(alternative, &[]));
        }
        children.pattern = Pattern::Choice(choice);
        children
    }

    fn choice(&mut self, alternatives: &'a [Alternative], labels: &[usize]) -> Pattern {
        let mut choice = Vec::new();
        for alternative in alternatives {
            choice.push(self.sequence(alternative, labels));
        }
        Pattern::Choice(choice)
    }

    /// The labels around a sequence pass over its literals, unless it has nothing else.
    fn sequence(&mut self, alternative: &'a Alternative, labels: &[usize]) -> Pattern {
        let has_name = |item| self.inlining.has_name(item);
        let has_names = !labels.is_empty() && alternative.items.iter().any(has_name);
        let mut sequence = Vec::new();
        for item in &alternative.items {
            sequence.push(self.item(item, if has_names && !has_name(item) { &[] } else { labels }));
        }
        Pattern::Sequence(sequence)
    }

    fn item(&mut self, item: &'a Item, outer: &[usize]) -> Pattern {
        let (mut labels, before) = (outer.to_vec(), self.all.len());
        let field = item.value.map(|binding| {
            let name = self.grammar.bindings[binding].name.to_string();
            self.fields.intern((Source::Label, name.trim_start_matches("r#").to_owned()))
        });
        labels.extend(field.filter(|field| !outer.contains(field)));
        self.inlined_items += usize::from(!self.open.is_empty());
        self.depth += 1;
        let pattern = self.without_label(item, &labels);
        self.depth -= 1;
        let is_idle = before == self.all.len();
        self.idle_labels
            .extend(field.filter(|_| is_idle && has_error(item)).map(|it| (it, item.loc)));
        pattern
    }

    /// An inline rule counts as a group. One of nothing but literals is a field too.
    fn inline(&mut self, item: &'a Item, id: RuleId, outer: &[usize]) -> Pattern {
        let (rule, mut labels) = (&self.grammar.rules[id], outer.to_vec());
        if let Some((.., first)) = self.open.iter().find(|open| open.0 == id) {
            self.relabelled.extend((*first != labels).then_some(item.loc));
            return NOTHING;
        }
        self.is_cut_short |= self.depth > MOST_DEPTH || self.inlined_items > MOST_ITEMS;
        if self.is_cut_short {
            return NOTHING;
        }
        if labels.is_empty() && !self.inlining.has_name[id] {
            labels.push(self.fields.intern((Source::Rule, rule.name.clone())));
        }
        let first = self.all.len();
        self.open.push((id, item, labels.clone()));
        let pattern = self.choice(&rule.alternatives, &labels);
        self.open.pop();
        if !self.inlining.is_recursive[id] {
            return pattern;
        }
        // Its children may come in any order and number.
        let mut any = vec![NOTHING];
        any.extend((first..self.all.len()).map(Pattern::Child));
        let (item, separator) = (Box::new(Pattern::Choice(any)), Box::new(NOTHING));
        Pattern::Repeat { item, separator, is_required: false }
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
            &ItemKind::Rule { rule, .. } if grammar.rules[rule].inline => {
                return self.inline(item, rule, labels);
            }
            &ItemKind::Rule { rule, .. } => {
                let rule = &grammar.rules[rule];
                (Kinds::One(NodeKind::Rule(rule.kind)), Some((Source::Rule, &rule.name)))
            }
            ItemKind::Any { tokens, .. } => (Kinds::AnyOf(tokens), None),
            ItemKind::Group(alternatives) => return self.choice(alternatives, labels),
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
        let mut path = Vec::from_iter(self.open.iter().map(|open| open.1));
        path.push(item);
        self.all.push(Child { path, kinds, fields });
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

fn has_error(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Token { token: TokenId::ERROR, .. })
        || item.children().into_iter().any(has_error)
}
