//! Shows a diagnostic: as text with a snippet, or as Rust tokens that make the compiler report it.
//!
//! Messages quote grammars and paths, which may hold characters that a terminal obeys. All text
//! is made [`printable`] here, so the code that words a message need not think of that.

mod compiler;
mod escape;
mod snippet;

pub use compiler::Excerpts;
pub use escape::printable;
