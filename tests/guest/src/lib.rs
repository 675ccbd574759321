//! Every feature of ll-gen in a crate that allows no warning and has redefined the prelude. Most of
//! the test is that this compiles and passes clippy.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, rust_2018_idioms, unused_lifetimes, unused_results)]
#![deny(clippy::pedantic)]

#[macro_use]
mod shadows;

pub mod built;
pub mod expanded;
#[cfg(test)]
mod tests;

/// What the grammars with `extern tokens` read. It is not `Clone` or `Debug`.
pub enum Token {
    /// `,`
    Comma,
    /// `1`
    Number(usize),
    /// `1..2`
    Range {
        /// Where it starts.
        low: usize,
        /// Where it ends.
        high: usize,
    },
}
