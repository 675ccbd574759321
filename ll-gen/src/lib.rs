//! A recursive-descent parser generator.

#![no_std]

extern crate alloc;

mod lexer;
mod scan;

/// What only generated code and the `ll-gen` command call.
#[doc(hidden)]
pub mod __private {
    pub use crate::lexer::{END, ERROR, INVALID, Lexeme, Lexicon, TableLexer};
    pub use crate::scan::{run_of, run_until};
}
