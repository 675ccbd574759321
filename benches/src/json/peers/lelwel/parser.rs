//! The generated parser and its callbacks. lelwel looks for this file beside the grammar.

use logos::Logos;

use crate::json::peers::lexer::Token;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Span;
    type Context = ();

    fn create_tokens(
        _: &mut (),
        source: &'a str,
        errors: &mut Vec<Span>,
    ) -> (Vec<Token>, Vec<Span>) {
        let tokens = Token::lexer(source).spanned().map(|(token, span)| {
            if token.is_err() {
                errors.push(span.clone());
            }
            (token.unwrap_or(Token::Error), span)
        });
        tokens.unzip()
    }

    fn create_diagnostic(&self, span: Span, _: String) -> Span {
        span
    }
}
