//! Rust tokens for a grammar that has passed every check. This stage cannot fail.

mod cursor;

pub use cursor::{Cursor, Next};
