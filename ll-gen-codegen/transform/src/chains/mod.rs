//! Chains: nodes of a tree that each have the next as their only child.
//!
//! ```text
//! sum  = sum "+" term | term;
//! term = term "*" call | call;    x is (sum (term (call (atom "x"))))
//! call = call "(" ")" | atom;
//! ```
//!
//! A tree stores a chain as one branch with its two ends, and `links` says which nodes lie between
//! them. With `shortcuts`, the parser does not call the rules between the ends either.

mod links;
mod shortcuts;

pub use links::{Links, OnlyChild};
pub use shortcuts::{Shortcut, shortcuts};
