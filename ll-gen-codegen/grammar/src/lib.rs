//! The grammar as its author wrote it, with names resolved to indices. Rust fragments are opaque.
//!
//! The collections that all stages share are here too: [`index`] for dense ids, [`sparse`] for a few
//! ids among many, and [`map`] for any other key.

pub mod expression;
pub mod graph;
pub mod index;
pub mod instance;
pub mod map;
pub mod modes;
mod notation;
pub mod order;
pub mod packing;
pub mod precedence;
pub mod predicate;
mod soft;
pub mod sparse;
mod token_set;
pub mod values;
pub mod views;
mod walk;

use std::collections::BTreeSet;

use proc_macro2::{Ident, Span, TokenStream};

use crate::expression::Expression;
use crate::index::IdVec;
use crate::predicate::{Predicate, PredicateId};
pub use soft::SoftKeywords;
pub use token_set::TokenSet;

/// The most tokens that `#[lookahead(K)]` can ask for.
pub const MAX_LOOKAHEAD: usize = 8;

id!(pub RuleId);
id!(pub TokenId);
id!(pub BindingId);
id!(pub CodeId);

/// Every grammar starts with these three tokens. The runtime uses the same numbers.
impl TokenId {
    /// The end of input.
    pub const END: Self = Self(0);
    /// The `error` item. No lexer yields it; recovery inserts it.
    pub const ERROR: Self = Self(1);
    /// Input that makes no token. No rule accepts it.
    pub const INVALID: Self = Self(2);
}

/// A place in the grammar's source.
#[derive(Clone, Copy, Debug)]
pub struct Loc {
    /// The first Rust token, for a grammar inside a macro call.
    pub span: Span,
    /// The last Rust token.
    pub last: Span,
    /// Byte offsets in a file, or token numbers in a macro call. They identify and order places.
    /// After an `include`, their high bits tell the file.
    pub start: u32,
    pub end: u32,
}

impl Loc {
    pub fn in_file(range: std::ops::Range<usize>) -> Self {
        let span = Span::call_site();
        Self { span, last: span, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of `self` to the end of `last`.
    #[must_use]
    pub fn to(self, last: Self) -> Self {
        Self { last: last.last, end: last.end, ..self }
    }
}

impl PartialEq for Loc {
    fn eq(&self, other: &Self) -> bool {
        (self.start, self.end) == (other.start, other.end)
    }
}

impl Eq for Loc {}

impl std::hash::Hash for Loc {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.start, self.end).hash(state);
    }
}

#[derive(Clone, Debug)]
pub struct Grammar {
    pub header: Header,
    /// The three built-in tokens, then literals, declared tokens and skips.
    pub tokens: IdVec<TokenId, Token>,
    pub rules: IdVec<RuleId, Rule>,
    pub bindings: IdVec<BindingId, Binding>,
    pub codes: IdVec<CodeId, Code>,
    /// The states of the automata of all predicates.
    pub predicates: IdVec<PredicateId, Predicate>,
    pub context: modes::Context,
    pub soft: SoftKeywords,
    /// The tokens that templates name, whether or not an instance has them.
    pub in_templates: TokenSet,
    pub views: views::Views,
}

#[derive(Clone, Debug)]
pub struct Header {
    pub name: Ident,
    pub loc: Loc,
    pub visibility: TokenStream,
    pub docs: Vec<String>,
    /// For the generated module: `#[allow(…)]` with those of the user's lints that are Rust's.
    pub attributes: TokenStream,
    /// The path of the runtime crate: `::ll_gen` unless `#[crate = path]` says otherwise.
    pub runtime: TokenStream,
    /// Lifetimes first. `'input` is not among them.
    pub generics: Vec<Generic>,
    pub parameters: Vec<Parameter>,
    pub uses: Vec<TokenStream>,
    pub lookahead: usize,
    /// Where `#[lookahead(K)]` stands.
    pub lookahead_loc: Option<Loc>,
    /// `#[lookahead(*)]`. `lookahead` is then 1.
    pub scans: bool,
    /// `#[ordered]`, for all rules.
    pub ordered: bool,
    pub tree: bool,
    /// `#[tree(typed)]`, which sets `tree` too.
    pub views: bool,
    pub contextual: bool,
    pub ignore_case: bool,
    /// `#[ignore_case(unicode)]`, which sets `ignore_case` too.
    pub unicode_case: bool,
    pub bytes: bool,
    /// Whether there is a `lines` block, so that `.` in a pattern does not match CR either.
    pub has_lines: bool,
    /// The type after `extern tokens`.
    pub extern_tokens: Option<TokenStream>,
}

#[derive(Clone, Debug)]
pub struct Generic {
    /// `'a`, `T` or `N`.
    pub name: TokenStream,
    /// The name with its bounds, as in `T: Clone` or `const N: usize`.
    pub declaration: TokenStream,
    pub lifetime: bool,
}

/// `name: Type`.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Ident,
    pub ty: TokenStream,
}

#[derive(Clone, Debug)]
pub struct Token {
    /// `None` for a built-in token, a literal that only rules mention, and an unnamed skip.
    pub name: Option<String>,
    pub kind: TokenKind,
    pub skip: bool,
    pub display: Option<String>,
    pub docs: Vec<String>,
    pub loc: Loc,
}

#[derive(Clone, Debug)]
pub enum TokenKind {
    BuiltIn,
    Plain(Pattern),
    /// An empty token that `lines` makes.
    Layout(modes::Layout),
    /// `open until close`, or `open nested close`.
    Delimited {
        open: Pattern,
        close: String,
        nested: bool,
        /// The predicates after the closer.
        after: Option<Box<Expression>>,
    },
    /// `"+" = Token::Plus` has a `literal`; `NUMBER(n: i64) = Token::Number(n)` has `fields`.
    Extern {
        literal: Option<String>,
        pattern: TokenStream,
        fields: Vec<Parameter>,
    },
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Literal(String),
    Regex(String),
    /// Anything more than one literal or one pattern.
    Expression(Box<Expression>),
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// Without any `r#`. An instance has the name of its template.
    pub name: String,
    /// Where the name is declared.
    pub loc: Loc,
    pub public: bool,
    pub docs: Vec<String>,
    pub display: Option<String>,
    pub greedy: Vec<(TokenId, Loc)>,
    /// `#[ordered]` on this rule.
    pub ordered: bool,
    /// `#[direct_operands]`: no group or helper rule hides a right operand.
    pub direct_operands: bool,
    /// `#[inline]`: it makes no node in a tree. No entry point has it.
    pub inline: bool,
    pub instance: Option<instance::Instance>,
    /// The rule whose kind its nodes have: itself, or the first instance of its template. The
    /// instances of a template are numbered in a row.
    pub kind: RuleId,
    pub parameters: Vec<(BindingId, TokenStream)>,
    pub ty: Option<TokenStream>,
    pub alternatives: Vec<Alternative>,
    pub precedence: Option<Precedence>,
}

#[derive(Clone, Debug)]
pub struct Precedence {
    /// Loosest first. A token or a name stands at most once in a prefix level and once in the others.
    pub levels: Vec<Level>,
    pub loc: Loc,
}

#[derive(Clone, Debug)]
pub struct Level {
    pub fixity: Fixity,
    pub operators: Vec<(TokenId, Loc)>,
    pub names: Vec<precedence::ListedName>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    /// `#[name(…)]`, with the place of the name.
    pub name: Option<(String, Loc)>,
    pub items: Vec<Item>,
    pub action: Option<Action>,
    /// The items, without the action.
    pub loc: Loc,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub code: CodeId,
    pub fallible: bool,
    /// The `at` of `=> @at { }`.
    pub span: Option<BindingId>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    /// The `v` of `v@at:x`. It binds the item with its suffixes, so the inner item of a
    /// repetition or an option has no bindings of its own.
    pub value: Option<BindingId>,
    /// The `at` of `v@at:x`.
    pub span: Option<BindingId>,
    /// What the parser adds to the number of each child that the item makes; see [`views`].
    pub tag: u16,
    pub loc: Loc,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    /// `error` is [`TokenId::ERROR`]. `quoted` tells `"+"` from a name for the same token.
    Token {
        token: TokenId,
        quoted: bool,
    },
    Rule {
        rule: RuleId,
        arguments: Vec<CodeId>,
        above: Option<precedence::Above>,
    },
    Group(Vec<Alternative>),
    /// `x?`; `[ x y ]` is an optional group.
    Optional(Box<Item>),
    /// `x*`, `x+` or `x{2,5}`; `{ x y }` is a repeated group.
    Repeat {
        item: Box<Item>,
        count: Count,
        separator: Option<Separator>,
    },
    Do(CodeId),
    /// `.`, or `~except`. It matches one of `tokens`, of which there is at least one.
    Any {
        except: Option<Box<Item>>,
        tokens: TokenSet,
    },
    /// `&item` or `!item`. The automaton that begins in `start` decides all of it, sign included,
    /// and predicates that test alike have the same `start`.
    Predicate {
        item: Box<Item>,
        negated: bool,
        start: PredicateId,
    },
}

/// How many times an item is repeated. `max` is at least 1 and at least `min`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub min: usize,
    pub max: Option<usize>,
}

impl Count {
    pub const STAR: Self = Self { min: 0, max: None };
    pub const PLUS: Self = Self { min: 1, max: None };
}

#[derive(Clone, Debug)]
pub struct Separator {
    pub item: Box<Item>,
    /// `%%`.
    pub trailing: bool,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Ident,
    pub mutable: bool,
}

/// An action or a `do` block, braces included, or one argument of a rule.
#[derive(Clone, Debug)]
pub struct Code {
    pub tokens: TokenStream,
    pub loc: Loc,
    /// Every identifier that may name a variable or an item: not fields or methods after a
    /// single `.`, but names captured by format strings, as in `"{name:width$}"`. No `r#`.
    pub words: BTreeSet<String>,
    /// The bindings in scope that `words` mentions: the rule's parameters, and what is bound
    /// earlier in this sequence and in those around it.
    pub bindings: Vec<BindingId>,
    /// Whether `words` mentions a parameter of the grammar.
    pub names_parameter: bool,
}
