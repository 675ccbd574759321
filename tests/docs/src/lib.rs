//! Reads the README and docs/, so that tests can hold them to the product.
//!
//! The word after a fence says how its block is tested. A block of any other sort fails.
//!
//! | Fence | Test |
//! | --- | --- |
//! | `rust` | It is compiled and run. Statements with no `fn main` are put into one, and may use `?`. |
//! | `llg` | The grammar and its actions are compiled, without a warning. |
//! | `llg`, and next a `text` that starts with `error[` or `warning[` | The grammar gives that message. |
//! | `console` | Each `$` line is run, and prints what follows it. A line of `…` stands for any lines. |
//! | `sh`, `toml`, `json`, `text` | It must not look like Rust, a grammar or a grammar's message. |
//!
//! With `file=PATH`, a block is also a file for the blocks after it on its page; with `append` as
//! well, it adds to that file. A Rust block that is `build.rs` is only compiled, and the one that
//! is `src/main.rs` is the program that `cargo run` starts.

pub mod page;
pub mod transcript;
