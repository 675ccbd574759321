//! The generator behind `ll-gen`. It is internal: any release may change any item here.

pub mod analyze;
pub mod conflict;
pub mod diagnostic;
pub mod emit;
mod expand;
mod fallback;
#[cfg(feature = "format")]
mod format;
pub mod grammar;
pub mod graph;
pub mod index;
pub mod lexer;
mod order;
mod pipeline;
pub mod program;
pub mod recognizer;
mod report;
pub mod resolve;
pub mod rewrite;
pub mod source;
pub mod syntax;

pub use expand::expand;
#[cfg(feature = "format")]
pub use format::write_atomically;
pub use pipeline::{Checked, Parser, check, check_tokens, read_grammar, read_source};
