//! A grammar as plain data. Rule `i` is named `ri`, and a token is a lower-case letter.

use std::collections::BTreeSet;

pub type Token = u8;

/// Stands for the end of input among tokens.
pub const END: Token = b'$';

#[derive(Clone, Debug)]
pub struct Grammar {
    pub rules: Vec<Rule>,
    pub lookahead: usize,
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
    /// Loosest first.
    pub precedence: Vec<(Fixity, Vec<Token>)>,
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
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Token(Token),
    /// The argument is passed only if the rule takes one.
    Rule(usize, Argument),
    Group(Vec<Alternative>),
    Optional(Box<Item>),
    Repeat {
        item: Box<Item>,
        at_least_one: bool,
        separator: Option<Separator>,
    },
    /// Borrows all that is bound before it.
    Do(Code),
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
        let tokens = self.items().into_iter().filter_map(|item| match item.kind {
            ItemKind::Token(token) => Some(token),
            ItemKind::Repeat { separator, .. } => Some(separator?.token),
            _ => None,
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

    /// Whether `greedy` or `nonassoc` may leave a sentence without a tree.
    pub fn rules_out_sentences(&self) -> bool {
        self.rules.iter().any(|rule| {
            !rule.greedy.is_empty()
                || rule.precedence.iter().any(|(fixity, _)| *fixity == Fixity::Nonassoc)
        })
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
                ItemKind::Optional(item) | ItemKind::Repeat { item, .. } => all.push(item),
                ItemKind::Token(_) | ItemKind::Rule(..) | ItemKind::Do(_) => {}
            }
            opened += 1;
        }
        all
    }
}

impl Alternative {
    /// The positions of the items that make its value if it has no action.
    pub fn yielded(&self) -> Vec<usize> {
        let positions = |wanted: fn(&Item) -> bool| -> Vec<usize> {
            (0..self.items.len()).filter(|&index| wanted(&self.items[index])).collect()
        };
        let bound = positions(|item| item.binds_value);
        let plain = positions(|item| !matches!(item.kind, ItemKind::Token(_) | ItemKind::Do(_)));
        let mut literal = positions(|item| matches!(item.kind, ItemKind::Token(_)));
        literal.truncate(1);
        [bound, plain, literal].into_iter().find(|it| !it.is_empty()).unwrap_or_default()
    }
}

impl From<Vec<Item>> for Alternative {
    fn from(items: Vec<Item>) -> Self {
        Self { items, action: None }
    }
}

impl From<ItemKind> for Item {
    fn from(kind: ItemKind) -> Self {
        Self { kind, binds_value: false, binds_span: false }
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
        ItemKind::Repeat { item: Box::new(self), at_least_one, separator }.into()
    }

    pub fn called(&self) -> Option<usize> {
        match self.kind {
            ItemKind::Rule(rule, _) => Some(rule),
            _ => None,
        }
    }
}
