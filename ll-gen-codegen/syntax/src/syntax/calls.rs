//! Calls of `ll_grammar!`: finding them in a Rust file, and the form that names a grammar file.

use std::ops::Range;

use proc_macro2::{Span, TokenStream};

use crate::diagnostic::Diagnostics;
use crate::source::Source;
use crate::tokens::tokenizer::{Tokenized, tokenize};
use crate::tokens::{Kind, Token, flatten, literal};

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
    // Faults that do not stop the tokenizer are reported when their grammar is parsed.
    let mut faults = Diagnostics::default();
    let Tokenized { tokens, complete, .. } = tokenize(source, &mut faults);
    if !complete {
        for fault in faults.finish() {
            diagnostics.push(fault);
        }
        return Vec::new();
    }
    let mut calls = Vec::new();
    for index in 2..tokens.len() {
        let (name, bang, open) = (&tokens[index - 2], &tokens[index - 1], &tokens[index]);
        if name.is_word("ll_grammar")
            && matches!((bang.kind, open.kind), (Kind::Punct('!'), Kind::Open(_)))
        {
            calls.push(match named_file(&tokens[index + 1..open.close]) {
                Some((path, _)) => Call::File(path),
                None => Call::Inline(open.loc.end as usize..tokens[open.close].loc.start as usize),
            });
        }
    }
    calls
}
