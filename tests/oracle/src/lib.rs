//! Random grammars, and a general parser that says what each of them means.
//!
//! This crate has no dependencies, so it cannot share a mistake with the generator.
//!
//! [`random::grammar`] makes a [`Grammar`] from a seed, and `to_string` gives its source. A
//! [`Reference`] makes inputs for it, and gives for each the trees or the place of the error.
//! [`evaluate`] tells what the actions make of a tree, and [`shrink`] makes a failure small.

pub mod actions;
mod evaluate;
pub mod grammar;
mod input;
mod judge;
pub mod random;
mod reference;
mod rng;
mod shrink;
mod source;
pub mod views;

pub use evaluate::{Call, Evaluation, evaluate};
pub use grammar::Grammar;
pub use input::Input;
pub use judge::Refusal;
pub use reference::{Node, NodeKind, Reading, Reference};
pub use rng::{Rng, seeds};
pub use shrink::shrink;
