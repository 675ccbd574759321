//! The generator behind `ll-gen`. It is internal: any release may change any item here.

pub mod emit;
pub mod grammar;
pub mod index;
pub mod lexer;
pub mod program;
