//! A recursive-descent parser generator.

#![no_std]

extern crate alloc;

mod error;
mod lexer;
mod recognizer;
mod recovered;
mod recovery;
mod scan;
mod span;
mod tree;

pub use error::{Error, ErrorKind};
pub use recovered::Recovered;
pub use span::Span;
pub use tree::{Node, Tree, TreeKind};

/// What only generated code and the `ll-gen` command call.
#[doc(hidden)]
pub mod __private {
    pub use crate::lexer::{END, ERROR, INVALID, Lexeme, Lexicon, TableLexer};
    pub use crate::recognizer::{Input, Log, Move, Syntax};
    pub use crate::recovery::{Script, Scripted};
    pub use crate::scan::{run_of, run_until};
    pub use crate::tree::{Builder, Checkpoint, KindInfo, Slot, TreeKind};
}
