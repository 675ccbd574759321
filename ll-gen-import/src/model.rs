//! The grammar that a reader makes: ll-gen's notation as a tree, with comments.
//!
//! Names are identifiers, as [`crate::names`] makes them. Texts are unescaped, and there are no
//! parentheses: the writer adds quotes, escapes, `r#` and brackets.

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// What stands before the header, such as a licence: comments and blank lines.
    pub preamble: Vec<Declaration>,
    /// Those of the header, such as `bytes`, apart from `tree`, `lookahead`, `ordered` and `allow`.
    pub attributes: Vec<String>,
    pub name: String,
    pub declarations: Vec<Declaration>,
}

#[derive(Clone, Debug)]
pub enum Declaration {
    /// An empty line. Several in a row count as one.
    Blank,
    Comment(Comment),
    Definition(Definition),
    /// The levels of a rule, loosest first.
    Precedence {
        rule: String,
        levels: Vec<Level>,
    },
    Mode {
        name: String,
        declarations: Vec<Declaration>,
    },
    /// Anything else, in ll-gen's notation.
    Verbatim(String),
}

/// A rule, a token, a skip or a fragment.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Each without its `#[ ]`.
    pub attributes: Vec<String>,
    pub role: Role,
    /// Empty for a skip that has none.
    pub name: String,
    pub body: Expr,
    /// What follows the `->` of a token or a skip, such as `push(text)`.
    pub action: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A `pub` rule.
    Entry,
    Rule,
    Token,
    Skip,
    Fragment,
}

#[derive(Clone, Debug)]
pub struct Level {
    /// `left`, `right`, `nonassoc`, `prefix` or `postfix`.
    pub fixity: &'static str,
    /// Names and literals.
    pub operators: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment {
    /// What stands between the markers, spaces included. It may hold anything.
    pub text: String,
    /// Whether it is written with `/* */`, and not `//`.
    pub block: bool,
    /// Whether it starts a line, and does not follow what came before.
    pub own_line: bool,
}

/// The body of a rule or a token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Name(String),
    Literal(String),
    /// In the syntax of the `regex` crate.
    Pattern(String),
    /// `.`
    Any,
    /// `error`
    Error,
    /// With no items, it matches the empty text.
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// `x?`, `x*`, `x+` or a count.
    Repeat {
        body: Box<Expr>,
        min: u32,
        max: Option<u32>,
    },
    /// `~x`
    Complement(Box<Expr>),
    /// `&x`
    Before(Box<Expr>),
    /// `!x`
    NotBefore(Box<Expr>),
    /// `a - b`
    Difference(Box<Expr>, Box<Expr>),
    /// `opener until closer` or `opener nested closer`, as the whole of a token.
    Delimited {
        opener: Box<Expr>,
        nested: bool,
        closer: Box<Expr>,
    },
    /// `label:x`
    Label(String, Box<Expr>),
    /// `#[name(Cast)] a b`, as an alternative.
    Named(String, Box<Expr>),
    /// `#[above(level)] e`
    Above {
        level: Box<Expr>,
        operand: Box<Expr>,
    },
    /// An item of a sequence that matches the empty text.
    Comment(Comment),
}

impl Definition {
    pub fn new(role: Role, name: impl Into<String>, body: Expr) -> Self {
        Self { attributes: Vec::new(), role, name: name.into(), body, action: None }
    }
}

impl Comment {
    /// `// text`, on a line of its own.
    pub fn line(text: &str) -> Self {
        Self { text: format!(" {text}"), block: false, own_line: true }
    }

    /// `/* text */`, within a line.
    pub fn inline(text: &str) -> Self {
        Self { text: format!(" {text} "), block: true, own_line: false }
    }
}

impl Expr {
    pub const EMPTY: Self = Self::Sequence(Vec::new());

    /// The items in a row, with no sequence directly inside another and none of one item.
    pub fn sequence(items: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for item in items {
            match item {
                Self::Sequence(inner) => flat.extend(inner),
                item => flat.push(item),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Sequence(flat) }
    }

    /// A choice, or the only alternative.
    pub fn choice(mut alternatives: Vec<Self>) -> Self {
        if alternatives.len() == 1 { alternatives.remove(0) } else { Self::Choice(alternatives) }
    }

    #[must_use]
    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { body: Box::new(self), min, max }
    }

    /// The expressions directly inside, apart from the level of an `Above`.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Name(_)
            | Self::Literal(_)
            | Self::Pattern(_)
            | Self::Any
            | Self::Error
            | Self::Comment(_) => Vec::new(),
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().collect(),
            Self::Repeat { body, .. }
            | Self::Complement(body)
            | Self::Before(body)
            | Self::NotBefore(body)
            | Self::Label(_, body)
            | Self::Named(_, body)
            | Self::Above { operand: body, .. } => vec![body],
            Self::Difference(a, b) | Self::Delimited { opener: a, closer: b, .. } => vec![a, b],
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Name(_)
            | Self::Literal(_)
            | Self::Pattern(_)
            | Self::Any
            | Self::Error
            | Self::Comment(_) => Vec::new(),
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter_mut().collect(),
            Self::Repeat { body, .. }
            | Self::Complement(body)
            | Self::Before(body)
            | Self::NotBefore(body)
            | Self::Label(_, body)
            | Self::Named(_, body)
            | Self::Above { operand: body, .. } => vec![body],
            Self::Difference(a, b) | Self::Delimited { opener: a, closer: b, .. } => vec![a, b],
        }
    }

    /// Visits this expression and all inside it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }
}
