//! JSON in other parsing libraries, each used as its own documentation advises for speed.

pub mod chumsky;
pub mod lalrpop;
pub mod lelwel;
mod lexer;
pub mod logos;
pub mod peg;
pub mod pest;
pub mod winnow;

/// The text of a token, for the libraries that are faster on bytes.
///
/// # Safety
///
/// `token` must be cut from a `str`, next to ASCII at both ends.
unsafe fn token_text(token: &[u8]) -> &str {
    unsafe { str::from_utf8_unchecked(token) }
}
