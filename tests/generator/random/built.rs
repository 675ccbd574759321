//! A grammar that builds is unambiguous, and the rewritten grammar has its language and its trees.
//!
//! The runtime's recognizer stands in for the generated code: it runs from a table.

use ll_gen::__private::{self as runtime, END, Log, Syntax};
use ll_gen::{Error, ErrorKind, Span};
use ll_gen_codegen::index::Id;
use ll_gen_codegen::{Checked, recognizer};
use ll_gen_oracle::grammar::Token;
use ll_gen_oracle::{Input, Reference, Refusal};

use super::{Fault, inputs_rng, require, tree};

const INPUTS: usize = 24;

pub fn examine(reference: &Reference<'_>, checked: &Checked) -> Result<(), Fault> {
    let (grammar, rng) = (reference.grammar(), &mut inputs_rng());
    let ambiguity = reference.find_ambiguity(if grammar.scans { 0 } else { 100 }, rng);
    require(ambiguity.is_none(), "an ambiguous grammar builds", || {
        ambiguity
            .iter()
            .map(|(entry, tokens)| format!("r{entry} on {}", tokens.escape_ascii()))
            .collect()
    })?;
    require(!checked.tokens().is_empty(), "no code", String::new)?;

    let resolved = checked.grammar.as_ref().expect("it builds");
    let analysis = &checked.parser.as_ref().expect("it builds").analysis;
    let table = recognizer::table(resolved, analysis);
    let syntax = Syntax::new(&table);
    let number = |token: Token| {
        let spelling = grammar.spelling(token);
        let id = resolved
            .tokens
            .ids()
            .find(|&id| resolved.tokens[id].kind.quoted_text() == Some(&spelling));
        id.expect("the grammar has this token").index() as u16
    };
    for (index, entry) in grammar.entries().into_iter().enumerate() {
        for tokens in reference.inputs(entry, INPUTS, rng) {
            let input = Input::new(grammar, &tokens, rng);
            let numbers = tokens.iter().map(|&token| number(token));
            let [error, after_shortcut] = [None, Some(1)]
                .map(|stride| recognize(&syntax, index, &input, numbers.clone(), stride));
            let refusal = error.as_ref().map(|error| match error.kind() {
                ErrorKind::Ambiguous => Refusal::Ambiguous,
                _ => Refusal::new(&input, error.span().start, error.expected()),
            });
            let detail = |fault| format!("r{entry} on {}: {fault}", tokens.escape_ascii());
            let [error, after_shortcut] = [error, after_shortcut].map(|it| format!("{it:?}"));
            require(error == after_shortcut, "the shortcut changes an error", || {
                detail(format!("{after_shortcut}, not {error}"))
            })?;
            let right = reference.judge(entry, &tokens, refusal.as_ref()).map_err(|fault| {
                Fault { kind: "the recognizer is wrong", detail: detail(fault) }
            })?;
            if grammar.tree && refusal.is_none() {
                let moves = syntax.derive(index, numbers.chain([END]));
                let got = tree::display(resolved, &analysis.program, &moves);
                let right: Vec<String> = right.iter().map(|it| it.display(grammar)).collect();
                require(right.contains(&got), "the tree is wrong", || {
                    detail(format!("got {got}, not {}", right.join(" or ")))
                })?;
            }
        }
    }
    Ok(())
}

fn recognize(
    syntax: &Syntax<'_>,
    entry: usize,
    input: &Input,
    tokens: impl Iterator<Item = u16>,
    stride: Option<usize>,
) -> Option<Error> {
    let mut log = Log::default();
    for (token, span) in tokens.zip(&input.spans) {
        log.push(token, Span::new(span.start, span.end));
    }
    syntax.first_error(entry, runtime::Input::log(&mut log).with_stride(stride))
}
