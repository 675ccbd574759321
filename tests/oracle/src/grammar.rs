//! A grammar as plain data. Rule `i` is named `ri`, and a token is a lower-case letter.

use std::collections::BTreeSet;

pub type Token = u8;

/// Stands for the end of input among tokens.
pub const END: Token = b'$';

#[derive(Clone, Debug)]
pub struct Grammar {
    pub rules: Vec<Rule>,
    pub lookahead: usize,
    /// `#[lookahead(*)]`, with a `lookahead` of 1.
    pub scans: bool,
    /// `#[ordered]` on the header.
    pub ordered: bool,
    /// `#[tree]`, and so no types or actions.
    pub tree: bool,
    pub lexing: Lexing,
}

/// How the tokens are spelled and read. Each leads the generator down another path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexing {
    /// `a`, `b`: the first byte tells the token.
    Letters,
    /// `_a`, `_b`: it never does.
    Words,
    Contextual,
    /// Tokens are `char`s from an iterator.
    Extern,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub alternatives: Vec<Alternative>,
    pub public: bool,
    /// Whether it yields a [`Value`](crate::actions::Value) rather than `()`.
    pub typed: bool,
    /// Whether it takes a number.
    pub parameter: bool,
    pub greedy: Vec<Token>,
    pub ordered: bool,
    /// Loosest first.
    pub precedence: Vec<(Fixity, Vec<Token>)>,
    /// The level that lists this rule, in the block of rule 0.
    pub level: Option<usize>,
    /// Whether each of its alternatives has a name, but for those that are a single rule.
    pub is_named: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    pub items: Vec<Item>,
    pub action: Option<Action>,
    /// The level of its rule's block that lists it by name.
    pub level: Option<usize>,
}

/// An action takes all that its alternative binds, and the rule's parameter.
#[derive(Clone, Copy, Debug)]
pub struct Action {
    pub code: Code,
    pub fallible: bool,
    pub span: bool,
    /// Whether it also borrows what the sequences around its group have bound.
    pub looks_out: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Code {
    pub label: usize,
    /// Whether it counts itself in the grammar's parameter.
    pub counts: bool,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub binds_value: bool,
    pub binds_span: bool,
    /// For a use of a rule, the level of that rule's block that `#[above]` names.
    pub above: Option<usize>,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Token(Token),
    /// Any token but these: `.` or `~x`.
    Any(Vec<Token>),
    /// The argument is passed only if the rule takes one.
    Rule(usize, Argument),
    Group(Vec<Alternative>),
    Optional(Box<Item>),
    Repeat {
        item: Box<Item>,
        count: Count,
        separator: Option<Separator>,
    },
    Predicate {
        item: Box<Item>,
        negated: bool,
    },
    /// Borrows all that is bound before it.
    Do(Code),
}

#[derive(Clone, Copy, Debug)]
pub struct Count {
    pub least: usize,
    pub most: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct Separator {
    pub token: Token,
    pub trailing: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Argument {
    Constant(usize),
    /// The caller's parameter.
    Inherited,
    /// The caller's parameter plus one.
    Incremented,
    /// A number made from all that is bound before the call.
    Measured,
}

impl Grammar {
    pub fn entries(&self) -> Vec<usize> {
        (0..self.rules.len()).filter(|&rule| self.rules[rule].public).collect()
    }

    /// Every item, at any depth.
    pub fn items(&self) -> Vec<&Item> {
        self.rules.iter().flat_map(Rule::items).collect()
    }

    pub fn tokens(&self) -> Vec<Token> {
        let tokens = self.items().into_iter().flat_map(|item| match &item.kind {
            ItemKind::Token(token) => vec![*token],
            ItemKind::Any(but) => but.clone(),
            ItemKind::Repeat { separator: Some(separator), .. } => vec![separator.token],
            _ => Vec::new(),
        });
        tokens.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The rules that no entry point reaches.
    pub fn unreachable(&self) -> Vec<usize> {
        let mut unseen: BTreeSet<usize> = (0..self.rules.len()).collect();
        let mut pending = self.entries();
        while let Some(rule) = pending.pop() {
            if unseen.remove(&rule) {
                pending.extend(self.rules[rule].items().into_iter().filter_map(Item::called));
            }
        }
        unseen.into_iter().collect()
    }

    /// Whether `greedy`, `nonassoc`, `#[above]` or a predicate may leave a sentence without a tree.
    pub fn rules_out_sentences(&self) -> bool {
        let mut levels = self.rules.iter().flat_map(|rule| &rule.precedence);
        self.has_greedy()
            || levels.any(|(fixity, _)| *fixity == Fixity::Nonassoc)
            || self.items().iter().any(|item| item.above.is_some() || item.is_predicate())
    }

    /// `#[tree(typed)]`.
    pub fn has_views(&self) -> bool {
        let has_names = self.rules.iter().any(|rule| rule.is_named);
        self.tree && (has_names || self.items().iter().any(|item| item.binds_value))
    }

    pub fn has_greedy(&self) -> bool {
        self.rules.iter().any(|rule| !rule.greedy.is_empty())
    }

    pub fn may_scan(&self) -> bool {
        self.scans || self.ordered || self.rules.iter().any(|rule| rule.ordered)
    }

    /// Whether `#[ordered]` covers every choice.
    pub fn is_all_ordered(&self) -> bool {
        self.ordered || self.rules.iter().all(|rule| rule.ordered)
    }

    pub fn spelling(&self, token: Token) -> String {
        let prefix = if self.lexing == Lexing::Words { "_" } else { "" };
        format!("{prefix}{}", char::from(token))
    }

    /// A token as `Error::expected` names it.
    pub fn description(&self, token: Token) -> String {
        if token == END { "end of input".into() } else { format!("`{}`", self.spelling(token)) }
    }
}

impl Rule {
    pub fn items(&self) -> Vec<&Item> {
        let mut all: Vec<&Item> = self.alternatives.iter().flat_map(|it| &it.items).collect();
        let mut opened = 0;
        while let Some(&item) = all.get(opened) {
            match &item.kind {
                ItemKind::Group(group) => all.extend(group.iter().flat_map(|it| &it.items)),
                ItemKind::Optional(item)
                | ItemKind::Repeat { item, .. }
                | ItemKind::Predicate { item, .. } => all.push(item),
                ItemKind::Token(_) | ItemKind::Any(_) | ItemKind::Rule(..) | ItemKind::Do(_) => {}
            }
            opened += 1;
        }
        all
    }

    /// Calls `change` for every item, at any depth.
    pub fn change_items(&mut self, change: &mut dyn FnMut(&mut Item)) {
        let items = self.alternatives.iter_mut().flat_map(|it| &mut it.items);
        items.for_each(|item| item.change_all(change));
    }
}

impl Alternative {
    /// The positions of the items that make its value if it has no action.
    pub fn yielded(&self) -> Vec<usize> {
        let positions = |wanted: fn(&Item) -> bool| -> Vec<usize> {
            (0..self.items.len()).filter(|&index| wanted(&self.items[index])).collect()
        };
        let bound = positions(|item| item.binds_value);
        let plain = positions(|item| {
            !matches!(item.kind, ItemKind::Token(_) | ItemKind::Do(_) | ItemKind::Predicate { .. })
        });
        let mut literal = positions(|item| matches!(item.kind, ItemKind::Token(_)));
        literal.truncate(1);
        [bound, plain, literal].into_iter().find(|it| !it.is_empty()).unwrap_or_default()
    }
}

impl From<Vec<Item>> for Alternative {
    fn from(items: Vec<Item>) -> Self {
        Self { items, action: None, level: None }
    }
}

impl From<ItemKind> for Item {
    fn from(kind: ItemKind) -> Self {
        Self { kind, binds_value: false, binds_span: false, above: None }
    }
}

impl Item {
    pub fn token(token: Token) -> Self {
        ItemKind::Token(token).into()
    }

    pub fn rule(rule: usize) -> Self {
        ItemKind::Rule(rule, Argument::Constant(0)).into()
    }

    pub fn group(alternatives: impl IntoIterator<Item = Vec<Item>>) -> Self {
        ItemKind::Group(alternatives.into_iter().map(Alternative::from).collect()).into()
    }

    pub fn optional(self) -> Self {
        ItemKind::Optional(Box::new(self)).into()
    }

    pub fn repeated(self, at_least_one: bool, separator: Option<Separator>) -> Self {
        self.counted(Count { least: at_least_one.into(), most: None }, separator)
    }

    pub fn counted(self, count: Count, separator: Option<Separator>) -> Self {
        ItemKind::Repeat { item: Box::new(self), count, separator }.into()
    }

    pub fn predicate(self, negated: bool) -> Self {
        ItemKind::Predicate { item: Box::new(self), negated }.into()
    }

    pub fn is_predicate(&self) -> bool {
        matches!(self.kind, ItemKind::Predicate { .. })
    }

    fn change_all(&mut self, change: &mut dyn FnMut(&mut Item)) {
        match &mut self.kind {
            ItemKind::Group(group) => {
                group.iter_mut().flat_map(|it| &mut it.items).for_each(|it| it.change_all(change));
            }
            ItemKind::Optional(item)
            | ItemKind::Repeat { item, .. }
            | ItemKind::Predicate { item, .. } => item.change_all(change),
            ItemKind::Token(_) | ItemKind::Any(_) | ItemKind::Rule(..) | ItemKind::Do(_) => {}
        }
        change(self);
    }

    pub fn called(&self) -> Option<usize> {
        match self.kind {
            ItemKind::Rule(rule, _) => Some(rule),
            _ => None,
        }
    }
}
