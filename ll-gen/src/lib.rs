//! A parser generator that takes a grammar as a language's specification writes it, left recursion
//! and all, and makes a recursive-descent parser of it at build time.
//!
//! ```
//! ll_gen::ll_grammar! {
//!     grammar calc;
//!
//!     skip r"\s+";
//!     #[display("a number")]
//!     token NUMBER = r"[0-9]+";
//!
//!     pub sum -> f64 = a:sum "-" b:number => { a - b } | number;
//!     number -> f64 = n:NUMBER =>? { n.parse() };
//! }
//!
//! assert_eq!(calc::parse_sum("9 - 5 - 2").unwrap(), 2.0);
//! let error = calc::parse_sum("9 - -").unwrap_err();
//! assert_eq!(error.to_string(), "1:5: expected a number, found `-`");
//! ```
//!
//! [`ll_grammar!`](macro.ll_grammar.html) describes the grammar language and the module that is
//! generated. The types here are what parsers return: an [`Error`] with its [`Span`], a lossless
//! [`Tree`], and [`Recovered`], which has a value together with all errors.
//!
//! A parser takes linear time, and no input makes it panic or overflow the stack: input that
//! would take more is an error. It needs `alloc`, and not `std`.
//!
//! # Features
//!
//! | Feature | Gives | Default |
//! | --- | --- | --- |
//! | `macros` | `ll_grammar!` | on |
//! | `build` | `build::generate`, to make a parser in a build script for [`include_grammar!`] | off |
//!
//! With neither, this crate has no dependencies. That is enough for a parser from a build script,
//! or from the `ll-gen` command of the package `ll-gen-cli`.

#![no_std]

extern crate alloc;

#[cfg(feature = "build")]
pub mod build;

// The layers, lowest first. Each imports only from those listed before it.
mod span;

mod values;

mod runs;

mod lexer;

mod context;

mod error;

mod recovered;

mod table;

mod general;

mod scan;

mod recognizer;

mod recovery;

mod tree;

mod cursor;

#[cfg(test)]
mod layers;

pub use error::{Error, ErrorKind};
pub use recovered::Recovered;
pub use span::Span;
pub use tree::{Node, Tree, TreeKind, WalkEvent};

#[doc = include_str!("ll_grammar.md")]
#[cfg(feature = "macros")]
pub use ll_gen_macros::ll_grammar;

/// Includes a parser that `ll_gen::build::generate` wrote.
///
/// The argument is the name of the grammar's file without its extension: `"lua"` for
/// `src/lua.llg`. It cannot stand inside a function.
#[macro_export]
macro_rules! include_grammar {
    ($name:literal $(,)?) => {
        ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $name, ".rs"));
    };
}

/// Fails to compile if a trait in scope gives every type a method with one of these names. Rust
/// tries `self` and `&self` before `&mut self`, so that method would replace the parser's own.
#[doc(hidden)]
#[macro_export]
macro_rules! __own_methods {
    ($($name:ident),* $(,)?) => {
        #[allow(dead_code, non_camel_case_types, unused_mut, unused_variables)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        const _: () = {
            struct __Input;
            struct __YourTraitHides<Method>(Method);
            $(struct $name {})*
            impl __Input {
                $(fn $name(&mut self) -> __YourTraitHides<$name> { __YourTraitHides($name {}) })*
            }
            fn __call(mut __input: __Input) {
                $(let _: __YourTraitHides<$name> = __input.$name();)*
            }
        };
    };
}

/// What only generated code and the `ll-gen` command call.
#[doc(hidden)]
pub mod __private {
    // Checked-in parsers call these, so they stay as they are.
    pub use crate::__own_methods as own_methods;
    pub use crate::cursor::{
        Cursor, Entry, External, Failed, Fused, Language, Limits, Mask, Match, Numbered, Result,
        SourceBuilder, Stream, Tokens, next_character, scan, span,
    };
    pub use crate::lexer::{INVALID, Lexicon};
    pub use crate::runs::{run_of, run_until, short_run_of};
    pub use crate::scan::Caller;
    pub use crate::table::Syntax;
    pub use crate::tree::views::{Field, Hole, alternative, around, in_shape, only_child};
    pub use crate::tree::{Builder, Checkpoint, KindInfo, Node, TreeKind};
    pub use crate::values::{
        AnyError, Err, None, Ok, Option, Outcome, Some, Stack, Vec, any, dead_end, error_type,
        list_like, never_returns, none_like, one_of, run,
    };

    // The command is pinned to this version, so these may change.
    pub use crate::context::Queue;
    pub use crate::error::error_at;
    pub use crate::lexer::{END, ERROR, Lexeme, TableLexer};
    pub use crate::recognizer::{Derivation, Deriver, Move, ScanCost};
    pub use crate::recognizer::{Input, Log};
    pub use crate::recovery::{RepairedStream, StreamToken};
    pub use crate::tree::Slot;
}
