//! The tokens that the grammar's parser reads, whether they come from a macro call or a file.

pub mod flatten;
pub mod literal;
mod normalization;
#[cfg(test)]
mod tests;
pub mod tokenizer;

use ll_gen_grammar::Loc;
use proc_macro2::{Delimiter, Group, TokenTree};

use crate::diagnostic::{Code, Diagnostic};

/// How deep brackets and suffixes may nest. It bounds every recursion over a grammar.
pub const MAX_NESTING: usize = 128;

/// A token of a flat list, in which brackets balance and `End` comes last.
pub struct Token {
    pub kind: Kind,
    /// As written, `r#` and quotes included. For a doc comment, its content. An identifier is
    /// in Normalization Form C, as the compiler has it.
    pub text: String,
    pub loc: Loc,
    /// For an opening bracket, the index of the closing one.
    pub close: usize,
    /// Whether white space is known to stand before it, or after a `~`, may stand there.
    pub spaced: bool,
    /// Whether it is a sign that the next sign follows at once, as the `.` of `..` is.
    pub joint: bool,
    /// The compiler's own token; for an opening bracket, the whole group.
    pub tree: Option<TokenTree>,
    /// The `macro_rules!` fragment that starts here, and the index after it. The grammar reads
    /// through it, but Rust code must keep it whole, or `$sum * 2` would change its meaning.
    pub fragment: Option<(Group, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Ident,
    /// A single character; a lifetime is `'` and an identifier.
    Punct(char),
    Literal,
    /// Text in quotes that Rust does not have. It has been reported.
    Misquoted,
    Doc,
    Open(Delimiter),
    Close,
    End,
}

impl Token {
    pub fn new(kind: Kind, text: impl Into<String>, loc: Loc) -> Self {
        Self {
            kind,
            text: text.into(),
            loc,
            close: 0,
            spaced: false,
            joint: false,
            tree: None,
            fragment: None,
        }
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.kind == Kind::Ident && self.text == word
    }

    /// An identifier without its `r#`.
    pub fn name(&self) -> &str {
        self.text.strip_prefix("r#").unwrap_or(&self.text)
    }
}

pub fn too_deep(loc: Loc) -> Diagnostic {
    let message = format!("this is nested deeper than the limit of {MAX_NESTING}");
    let mut diagnostic = Diagnostic::new(Code::Limit, loc, message);
    diagnostic.help("move the inner part to a rule or a function of its own");
    diagnostic
}

pub fn too_large(loc: Loc) -> Diagnostic {
    Diagnostic::new(Code::Limit, loc, "the grammar is larger than the limit of 4 MiB")
}
