//! Text or Rust tokens to the grammar as written. One parser serves both, over its own tokens.
//!
//! After a syntax error it goes on at the next alternative or declaration, so it yields a grammar
//! whenever there is a header.

pub mod ast;
mod attributes;
mod declarations;
mod flatten;
mod habits;
mod literal;
mod outline;
mod parser;
mod rules;
mod rust;
mod scan;
mod token;

use std::ops::Range;

use proc_macro2::{Span, TokenStream};

use crate::diagnostic::Diagnostics;
use crate::source::Source;
pub use flatten::{Excerpts, Position};
use token::{Kind, Token};

/// Parses a grammar file.
pub fn parse_source(source: &Source, diagnostics: &mut Diagnostics) -> Option<ast::File> {
    if let Some(fault) = source.fault() {
        diagnostics.push(fault.clone());
        return None;
    }
    let scan::Scanned { tokens, complete } =
        scan::scan(source.text(), source.grammar(), diagnostics);
    if !complete && tokens.len() == 1 {
        return None;
    }
    let mut file = parse(&tokens, Some(source.text()), diagnostics)?;
    if !complete {
        file.damage.lose_the_rest();
    }
    Some(file)
}

/// Parses the body of a macro call.
pub fn parse_tokens(stream: TokenStream, diagnostics: &mut Diagnostics) -> Option<ast::File> {
    match flatten::flatten(stream) {
        Ok(tokens) => parse(&tokens, None, diagnostics),
        Err(fault) => {
            diagnostics.push(*fault);
            None
        }
    }
}

fn parse(tokens: &[Token], text: Option<&str>, diagnostics: &mut Diagnostics) -> Option<ast::File> {
    let (declared, rust_lints, damage) = Default::default();
    parser::Parser { tokens, text, at: 0, declared, rust_lints, damage, diagnostics }.file()
}

/// If the body of a macro call is `file = "path"`, the path and its span.
pub fn file_argument(stream: &TokenStream) -> Option<(String, Span)> {
    let start = flatten::flatten(stream.clone().into_iter().take(5).collect()).ok()?;
    named_file(&start[..start.len() - 1])
}

fn named_file(tokens: &[Token]) -> Option<(String, Span)> {
    let [key, sign, path, rest @ ..] = tokens else { return None };
    let is_whole = matches!(rest, [] | [Token { kind: Kind::Punct(',' | ';'), .. }]);
    if !(is_whole && key.is_word("file") && sign.kind == Kind::Punct('=')) {
        return None;
    }
    Some((literal::unquote(&path.text)?.ok()?.value, path.loc.span))
}

/// An `ll_grammar!` in a Rust file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Call {
    /// The grammar is this range of the text; see [`Source::narrowed`].
    Inline(Range<usize>),
    /// The grammar is in this file, relative to the crate's manifest.
    File(String),
}

/// Finds the calls of `ll_grammar!` in a Rust file.
pub fn find_calls(source: &Source, diagnostics: &mut Diagnostics) -> Vec<Call> {
    if let Some(fault) = source.fault() {
        diagnostics.push(fault.clone());
        return Vec::new();
    }
    // Faults that do not end the scan are reported when the grammar that has them is parsed.
    let mut faults = Diagnostics::default();
    let scan::Scanned { tokens, complete } =
        scan::scan(source.text(), source.grammar(), &mut faults);
    if !complete {
        for fault in faults.finish() {
            diagnostics.push(fault);
        }
        return Vec::new();
    }
    let calls = tokens.windows(3).enumerate().filter(|(_, call)| {
        call[0].is_word("ll_grammar")
            && matches!((call[1].kind, call[2].kind), (Kind::Punct('!'), Kind::Open(_)))
    });
    let body = |index: usize, open: &Token| match named_file(&tokens[index + 3..open.close]) {
        Some((path, _)) => Call::File(path),
        None => Call::Inline(open.loc.end as usize..tokens[open.close].loc.start as usize),
    };
    calls.map(|(index, call)| body(index, &call[2])).collect()
}
