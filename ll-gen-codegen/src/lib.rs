//! The generator behind `ll-gen`. It is internal: any release may change any item here.

pub mod analyze;
pub mod diagnostic;
pub mod grammar;
pub mod graph;
pub mod index;
pub mod lexer;
pub mod program;
pub mod resolve;
pub mod rewrite;
pub mod source;
pub mod syntax;

use diagnostic::{Diagnostic, Diagnostics};
use grammar::Grammar;
use source::Source;

/// Parses and resolves a grammar's text, and no more: it may still have conflicts.
pub fn read_grammar(text: &str) -> Result<Grammar, Vec<Diagnostic>> {
    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse_source(&Source::new("grammar.llg", text), &mut diagnostics);
    let resolved = file.map(|file| resolve::resolve(&file, &mut diagnostics));
    match resolved {
        Some(resolved) if !diagnostics.has_errors() => Ok(resolved.grammar),
        _ => Err(diagnostics.finish()),
    }
}
