//! How generated parsers split their input into tokens.
//!
//! The package in `tests/lexers` holds random lexers against a reference.

mod budget;
mod contextual;
mod delimited;
mod expressions;
mod external;
mod length;
mod lines;
mod longest_match;
mod misreading;
mod modes;
mod patterns;
mod trailing;
mod unicode;
