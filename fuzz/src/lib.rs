//! The checks that several targets make.

mod importing;
mod parsing;

pub use importing::import;
pub use parsing::parses_agree;
