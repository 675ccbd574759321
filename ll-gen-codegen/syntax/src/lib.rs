//! The front end of `ll-gen`: from a grammar's text or Rust tokens to a `Grammar`, with messages
//! for what is wrong. It is internal: any release may change any item here.

pub mod diagnostic;
pub mod resolve;
pub mod source;
pub mod syntax;
