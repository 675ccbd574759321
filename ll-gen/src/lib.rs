//! A recursive-descent parser generator.

#![no_std]

extern crate alloc;

#[cfg(feature = "build")]
pub mod build;
mod cursor;
mod error;
mod lexer;
mod recognizer;
mod recovered;
mod recovery;
mod scan;
mod span;
mod tree;
mod values;

pub use error::{Error, ErrorKind};
pub use recovered::Recovered;
pub use span::Span;
pub use tree::{Node, Tree, TreeKind};

/// Generates a parser, as a module, from a grammar.
///
/// The grammar stands in the call, or in a file that is named relative to the crate's manifest, as
/// in `ll_grammar! { file = "src/json.llg" }`. Each `pub` rule gets a function `parse_RULE`.
///
/// ```
/// ll_gen::ll_grammar! {
///     grammar calc;
///
///     skip r"\s+";
///     token NUMBER = r"[0-9]+";
///
///     pub sum -> i64 = a:sum "-" b:number => { a - b } | number;
///     number -> i64 = n:NUMBER =>? { n.parse() };
/// }
///
/// assert_eq!(calc::parse_sum("9 - 5 - 2").unwrap(), 2);
/// ```
#[cfg(feature = "macros")]
pub use ll_gen_macros::ll_grammar;

/// Includes a parser that `ll_gen::build::generate` wrote.
///
/// The argument is the name of the grammar's file without its extension: `"lua"` for
/// `src/lua.llg`.
#[macro_export]
macro_rules! include_grammar {
    ($name:literal $(,)?) => {
        ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $name, ".rs"));
    };
}

/// What only generated code and the `ll-gen` command call.
#[doc(hidden)]
pub mod __private {
    pub use crate::cursor::{
        Cursor, Entry, External, Failed, Fused, Language, Mask, Match, Numbered, Result, Stream,
        Tokens, next_character, span,
    };
    pub use crate::error::error_at;
    pub use crate::lexer::{END, ERROR, INVALID, Lexeme, Lexicon, TableLexer};
    pub use crate::recognizer::{Input, Log, Move, Syntax};
    pub use crate::recovery::{Script, Scripted};
    pub use crate::scan::{run_of, run_until, short_run_of};
    pub use crate::tree::{Builder, Checkpoint, KindInfo, Slot, TreeKind};
    pub use crate::values::{
        AnyError, Err, None, Ok, Option, Outcome, Some, Stack, Vec, any, list_like, none_like,
        one_of, run,
    };
}
