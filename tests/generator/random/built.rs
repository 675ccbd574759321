//! A grammar that builds is unambiguous, and the rewritten grammar has its language.
//!
//! The runtime's recognizer stands in for the generated code: it runs from a table.

use ll_gen::__private::{self as runtime, Log, Syntax};
use ll_gen::Span;
use ll_gen_codegen::index::Id;
use ll_gen_codegen::{Checked, recognizer};
use ll_gen_oracle::grammar::Token;
use ll_gen_oracle::{Input, Reference, Refusal};

use super::{Fault, inputs_rng, require};

const INPUTS: usize = 24;

pub fn examine(reference: &Reference<'_>, checked: &Checked) -> Result<(), Fault> {
    let (grammar, rng) = (reference.grammar(), &mut inputs_rng());
    let ambiguity = reference.find_ambiguity(100, rng);
    require(ambiguity.is_none(), "an ambiguous grammar builds", || {
        ambiguity
            .iter()
            .map(|(entry, tokens)| format!("r{entry} on {}", tokens.escape_ascii()))
            .collect()
    })?;
    require(!checked.tokens().is_empty(), "no code", String::new)?;

    let resolved = checked.grammar.as_ref().expect("it builds");
    let table = recognizer::table(resolved, &checked.parser.as_ref().expect("it builds").analysis);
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
            let refusal = recognize(&syntax, index, &input, tokens.iter().map(|&it| number(it)));
            reference.judge(entry, &tokens, refusal.as_ref()).map_err(|fault| Fault {
                kind: "the recognizer is wrong",
                detail: format!("r{entry} on {}: {fault}", tokens.escape_ascii()),
            })?;
        }
    }
    Ok(())
}

fn recognize(
    syntax: &Syntax<'_>,
    entry: usize,
    input: &Input,
    tokens: impl Iterator<Item = u16>,
) -> Option<Refusal> {
    let mut log = Log::default();
    for (token, span) in tokens.zip(&input.spans) {
        log.push(token, Span::new(span.start, span.end));
    }
    if syntax.lex_in_context(entry, runtime::Input::log(&mut log), usize::MAX).is_sentence() {
        return None;
    }
    let error = syntax.diagnose(entry, runtime::Input::log(&mut log));
    Some(Refusal::new(input, error.span().start, error.expected()))
}
