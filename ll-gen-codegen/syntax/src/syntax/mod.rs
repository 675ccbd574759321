//! Parses the tokens of a file or of a macro call. One parser serves both.
//!
//! It gives the [`ast`], which holds what the grammar says, and for a file also the [`cst`], which
//! holds how it is written. After a syntax error it goes on at the next alternative or
//! declaration, so it yields a grammar whenever there is a header.

pub mod ast;
mod attributes;
mod calls;
pub mod cst;
mod declarations;
mod expressions;
mod extent;
mod foreign;
mod includes;
mod inner_attributes;
pub mod modes;
mod outline;
mod parser;
mod rules;
mod rust;
mod signs;
mod skeleton;
mod soft;
mod templates;
#[cfg(test)]
mod tests;
mod words;

use proc_macro2::TokenStream;

use crate::diagnostic::Diagnostics;
use crate::source::Source;
use crate::tokens::flatten::flatten;
use crate::tokens::tokenizer::{Tokenized, tokenize};
pub use attributes::attribute_names;
pub use calls::{Call, file_argument, find_calls};
pub use includes::{Reader, load_includes, load_includes_of_call};
use parser::Parser;
pub use words::is_keyword;

/// Parses a grammar file, with what [`load_includes`] has added. `None` if it has no header.
pub fn parse_source(source: &Source, diagnostics: &mut Diagnostics) -> Option<ast::File> {
    let first = diagnostics.count();
    let mut tokenized = tokenize(source, diagnostics);
    let (tokens, complete) = includes::join(tokenized.tokens, source, diagnostics, first);
    (tokenized.tokens, tokenized.complete) = (tokens, tokenized.complete && complete);
    parse_tokenized(source, &tokenized, false, diagnostics).0
}

/// [`parse_source`] without includes, with the tree of all of the file's text.
/// There is one whatever its errors.
pub fn parse_lossless(
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> (Option<ast::File>, cst::SyntaxNode) {
    let tokenized = tokenize(source, diagnostics);
    let is_partial =
        !Parser::new(&tokenized.tokens, source, diagnostics).find_includes().is_empty();
    let (file, completed) = parse_tokenized(source, &tokenized, is_partial, diagnostics);
    (file, cst::build(source, &tokenized, &completed))
}

/// The tree of a file that is written to be included, and so has no header.
pub fn parse_lossless_included(source: &Source, diagnostics: &mut Diagnostics) -> cst::SyntaxNode {
    let tokenized = tokenize(source, diagnostics);
    let mut parser = Parser::new(&tokenized.tokens, source, diagnostics);
    parser.included_file();
    cst::build(source, &tokenized, &parser.completed)
}

/// Whether the file starts with a header, or with an attempt at one.
pub fn has_header(source: &Source) -> bool {
    let mut diagnostics = Diagnostics::default();
    let tokenized = tokenize(source, &mut diagnostics);
    let mut parser = Parser::new(&tokenized.tokens, source, &mut diagnostics);
    parser.attributes();
    parser.sees_header()
}

/// Parses the body of a macro call, with the files that [`load_includes_of_call`] has put in `source`.
pub fn parse_tokens(
    stream: TokenStream,
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> Option<ast::File> {
    match flatten(stream) {
        Ok(tokens) => {
            let first = diagnostics.count();
            let (tokens, complete) = includes::join(tokens, source, diagnostics, first);
            parse_tokenized(
                source,
                &Tokenized { tokens, comments: Vec::new(), complete },
                false,
                diagnostics,
            )
            .0
        }
        Err(fault) => {
            diagnostics.push(*fault);
            None
        }
    }
}

fn parse_tokenized(
    source: &Source,
    Tokenized { tokens, complete, .. }: &Tokenized,
    is_partial: bool,
    diagnostics: &mut Diagnostics,
) -> (Option<ast::File>, Vec<cst::Completed>) {
    // The tokenizer's fault is in the header, so there is no need to report that as missing.
    if !complete && tokens.len() == 1 {
        return (None, Vec::new());
    }
    let mut parser = Parser::new(tokens, source, diagnostics);
    parser.is_partial = is_partial;
    if !complete {
        parser.damage.lose_the_rest();
    }
    (parser.file(), parser.completed)
}
