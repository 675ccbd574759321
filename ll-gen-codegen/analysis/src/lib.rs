//! A grammar as BNF, what decides each of its choices, and the table that says so to the runtime.
//! This crate is internal to `ll-gen`: any release may change any item here.

pub mod analyze;
mod automaton;
pub mod program;
pub mod recognizer;
