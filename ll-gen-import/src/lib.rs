//! Converts grammars in other notations to ll-gen's. It is internal: any release may change any
//! item here.
//!
//! A reader, one for each notation, makes a [`model::Grammar`] of its files. `write` spells that,
//! and `settle` gives it the weakest attributes with which it builds.

mod abnf;
mod antlr;
mod automaton;
mod characters;
pub mod model;
pub mod names;
mod pattern;
mod productions;
mod session;
mod settle;
mod w3c;
mod write;
mod yacc;

use std::path::Path;

pub use session::{Message, Place, Session};
pub use settle::Imported;
pub use w3c::Prose;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Antlr,
    W3c,
    Abnf,
    Yacc,
}

impl Notation {
    /// The notation that the extension of a file stands for.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "g4" => Some(Self::Antlr),
            "ebnf" => Some(Self::W3c),
            "abnf" => Some(Self::Abnf),
            "y" | "yy" => Some(Self::Yacc),
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub struct Options {
    /// The entry point, by its name in the source.
    pub start: Option<String>,
    /// For W3C EBNF.
    pub prose: Prose,
}

/// Converts the files that `session` has opened, and lays the result out with `format`. `None`
/// means that the session has an error.
pub fn import(
    notation: Notation,
    options: &Options,
    session: &mut Session,
    format: &dyn Fn(&str) -> String,
) -> Option<Imported> {
    if session.has_errors() {
        return None;
    }
    let grammar = read(notation, options, session).filter(|_| !session.has_errors())?;
    Some(settle::settle(grammar, format))
}

fn read(notation: Notation, options: &Options, session: &mut Session) -> Option<model::Grammar> {
    match notation {
        Notation::Antlr => antlr::read(options, session),
        Notation::W3c => w3c::read(options, session),
        Notation::Abnf => abnf::read(options, session),
        Notation::Yacc => yacc::read(options, session),
    }
}
