//! Reshapes a program that has passed the analysis, so that its parser is quick and shallow.
//! This crate is internal to `ll-gen`: any release may change any item here.
//!
//! No pass can fail, or changes the language, a value or the order of actions. None decides a
//! choice again: a copy of a nonterminal takes its whole `Decision` along, and a step that moves is
//! moved whole. FIRST and NULLABLE are kept up to date, but new nonterminals have no FOLLOW set.
//! The passes run in this order, and marks are written in braces.
//!
//! After `tail_calls`, a right-recursive list is a loop, so its length is not depth.
//!
//! ```text
//! list = item list {cons} | {nil};    =>    list = {new log} more {replay cons, newest first};
//!                                           more = item {record} more | {nil};
//! ```
//!
//! After `threading`, a loop does not pass through a state that only closes nodes.
//!
//! ```text
//! suffix = "." NAME close | ε;    =>    suffix = "." NAME {node} suffix | ε;
//! close  = {node} suffix;
//! ```
//!
//! After `outline`, which is optional, an alternative that is a recursive list has a function of
//! its own, so that the rest of its rule can be inlined.
//!
//! ```text
//! value = NUMBER | "[" value* "]";    =>    value = NUMBER | value_2;  value_2 = "[" value* "]";
//! ```
//!
//! After `stacks`, the items of a list wait on a shared stack, so the list is allocated once.
//!
//! ```text
//! {new list} (item {push})*    =>    {height} (item {stack})* {unstack}
//! ```
//!
//! [`liveness`], [`nesting`], [`inlining`] and [`chains`] change nothing, and answer questions about the result.
//! Only `fragments` looks inside the user's Rust.

pub mod chains;
mod fragments;
pub mod inlining;
pub mod liveness;
pub mod nesting;
mod outline;
mod stacks;
mod tail_calls;
mod threading;

use ll_gen_analysis::analyze::Analysis;
use ll_gen_analysis::program::TypeId;
use ll_gen_grammar::Grammar;

pub struct Transformed {
    pub analysis: Analysis,
    /// The type of the items of each stack that the marks number.
    pub stacks: Vec<TypeId>,
}

/// Outlining pays only where functions are then inlined, so `will_inline` turns it on.
pub fn transform(grammar: &Grammar, analysis: &Analysis, will_inline: bool) -> Transformed {
    let mut analysis = tail_calls::into_loops(grammar, analysis);
    threading::bypass_states(&mut analysis.program);
    if will_inline {
        outline::recursive_lists(&mut analysis);
    }
    let stacks = stacks::collect_lists(grammar, &mut analysis.program);
    Transformed { analysis, stacks }
}
