//! The concrete syntax tree of a file, for tools that work on its text.
//!
//! The leaves cover every byte of the grammar once and in order, spaces and comments included. A
//! node other than the root starts and ends with a token, so a comment belongs to the innermost
//! node that has tokens on both sides of it.

use std::ops::Range;

use crate::source::Source;
use crate::tokens::Kind;
use crate::tokens::tokenizer::{Tokenized, is_space};

#[derive(Debug)]
pub struct SyntaxNode {
    pub kind: NodeKind,
    /// Bytes of [`Source::text`]. [`Source::saved_offset`] maps them to the file.
    pub range: Range<usize>,
    pub children: Vec<SyntaxNode>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    File,

    // Declarations. Each includes its attributes, its doc comments and its `;`.
    Header,
    Use,
    Include,
    /// A `token`, a `skip`, or a line of `extern tokens`.
    Token,
    Fragment,
    ExternTokens,
    Mode,
    Lines,
    Precedence,
    Soft,
    Rule,
    /// A lone `;`, or attributes that stand on nothing.
    Empty,

    // The parts of declarations.
    Attribute,
    /// A generic parameter of the grammar, or a parameter of a template.
    Generic,
    /// The `<T, const FLAG>` in the head of a template.
    TemplateParameters,
    /// The `<expr, true>` in a use of a template. Each argument is an item.
    TemplateArguments,
    Parameter,
    /// A line of a `precedence` block.
    Level,
    /// A line of a `lines` block.
    Clause,
    /// The `-> …` of a token.
    ModeAction,
    Alternative,
    /// An item with its bindings and suffixes.
    Item,
    /// Alternatives in `( )`, `[ ]` or `{ }`.
    Group,
    /// From the `=>` to the end of the block.
    Action,
    /// A name that is declared or bound here.
    Definition,
    /// A name or a literal that stands for a rule, a token, a fragment or a template's parameter.
    Reference,
    /// A type, a pattern, an argument, a block or other Rust. Its children are all leaves.
    Rust,
    /// A declaration or an alternative with a syntax error.
    Error,

    // Leaves.
    Identifier,
    /// One character, which may be a bracket.
    Punctuation,
    Literal,
    DocComment,
    Comment,
    Space,
    /// The rest of the file, from the declaration in which the tokenizer had to stop.
    Unread,
}

/// A node that the parser has read, by the indices of its tokens. It comes after those inside it.
pub(super) struct Completed {
    pub kind: NodeKind,
    pub tokens: Range<usize>,
}

pub(super) fn build(source: &Source, tokenized: &Tokenized, completed: &[Completed]) -> SyntaxNode {
    let range = source.grammar();
    let tokens = &tokenized.tokens[..tokenized.tokens.len() - 1];
    let mut builder = Builder { text: source.text(), at: range.start, nodes: Vec::new() };
    let mut comments = tokenized.comments.as_slice();
    let mut completed = completed;
    for (index, token) in tokens.iter().enumerate() {
        while let [comment, rest @ ..] = comments
            && comment.start < token.loc.start
        {
            builder.leaf(NodeKind::Comment, source.range(*comment));
            comments = rest;
        }
        builder.leaf(leaf_kind(token.kind), source.range(token.loc));
        while let [node, rest @ ..] = completed
            && node.tokens.end == index + 1
        {
            builder.wrap(node.kind, tokens[node.tokens.start].loc.start as usize);
            completed = rest;
        }
    }
    for comment in comments {
        builder.leaf(NodeKind::Comment, source.range(*comment));
    }
    builder.fill_to(range.end);
    SyntaxNode { kind: NodeKind::File, range, children: builder.nodes }
}

fn leaf_kind(kind: Kind) -> NodeKind {
    match kind {
        Kind::Ident => NodeKind::Identifier,
        Kind::Literal | Kind::Misquoted => NodeKind::Literal,
        Kind::Doc => NodeKind::DocComment,
        Kind::Punct(_) | Kind::Open(_) | Kind::Close | Kind::End => NodeKind::Punctuation,
    }
}

struct Builder<'a> {
    text: &'a str,
    /// Where the last leaf ends.
    at: usize,
    /// The nodes that have no parent yet.
    nodes: Vec<SyntaxNode>,
}

impl Builder<'_> {
    fn leaf(&mut self, kind: NodeKind, range: Range<usize>) {
        self.fill_to(range.start);
        self.at = range.end;
        self.nodes.push(SyntaxNode { kind, range, children: Vec::new() });
    }

    /// Adds a leaf for the text up to `end`, which has no token and no comment.
    fn fill_to(&mut self, end: usize) {
        if self.at < end {
            let is_blank = self.text[self.at..end].chars().all(is_space);
            let kind = if is_blank { NodeKind::Space } else { NodeKind::Unread };
            self.nodes.push(SyntaxNode { kind, range: self.at..end, children: Vec::new() });
        }
    }

    /// Makes the nodes from offset `start` on the children of a new one.
    fn wrap(&mut self, kind: NodeKind, start: usize) {
        let first = self.nodes.partition_point(|node| node.range.start < start);
        let children = self.nodes.split_off(first);
        self.nodes.push(SyntaxNode { kind, range: start..self.at, children });
    }
}
