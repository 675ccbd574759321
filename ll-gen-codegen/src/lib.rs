//! The generator behind `ll-gen`. It is internal: any release may change any item here.
//!
//! Each stage is a crate of its own in this folder. This one runs them in order, and puts their
//! findings into words.

mod expand;
#[cfg(feature = "format")]
mod files;
#[cfg(feature = "format")]
mod format;
mod lexers;
mod misreading;
mod pipeline;
mod report;
mod size;

pub use expand::expand;
#[cfg(feature = "format")]
pub use files::{FileId, Files};
pub use lexers::build_lexers;
pub use ll_gen_analysis::{analyze, program, recognizer};
pub use ll_gen_conflict as conflict;
pub use ll_gen_emit as emit;
pub use ll_gen_grammar as grammar;
pub use ll_gen_grammar::{graph, index};
pub use ll_gen_lexer as lexer;
pub use ll_gen_rewrite as rewrite;
pub use ll_gen_syntax::{diagnostic, render, resolve, source, syntax};
pub use pipeline::{
    Checked, Parser, check, check_tokens, check_with_preview, read_grammar, read_source,
};
pub use report::conflict::message as conflict_message;
