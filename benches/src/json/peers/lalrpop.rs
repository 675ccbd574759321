//! LALRPOP, with its own lexer.

use crate::json::Output;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::type_complexity)]
    json
);

thread_local! {
    /// Making a parser compiles its regular expressions, which is not to be timed.
    static PARSER: json::ValueParser = json::ValueParser::new();
}

pub fn parse<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    PARSER.with(|parser| parser.parse(text).ok())
}
