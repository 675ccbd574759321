//! Parsers from the macro, in the places where hygiene and scopes differ.

use crate::Token;
#[allow(unused_imports, clippy::wildcard_imports)]
use crate::shadows::*;

/// Bindings, parameters and actions come partly from the caller and partly from this macro.
macro_rules! sums {
    ($name:ident, $ty:ty, $plus:literal, $left:ident, $right:ident, $sum:expr, $one:block) => {
        ll_gen::ll_grammar! {
            /// A grammar from a macro.
            pub grammar $name(bonus: $ty);
            /// A sum.
            pub sum -> $ty = $left:sum $plus $right:term => { $sum } | term;
            term -> $ty = "1" => $one
                        | "(" inner:sum ")" => @at { inner + bonus + at.start }
                        | "[" left:scaled(2) "]" => { left };
            scaled(by: $ty) -> $ty = right:term => { right * by };
        }
    };
}

sums!(from_macro, usize, "+", left, right, left + right, { 1 });

/// How many statements parse, by a grammar inside a function body.
#[must_use]
pub fn statements_in(input: &str) -> usize {
    ll_gen::ll_grammar! {
        #[contextual]
        #[lookahead(2)]
        #[tree]
        grammar local;
        skip " ";
        #[allow(split_word)]
        token NAME = r"[a-z]+";
        pub program = statement*;
        statement = "go" place "to" NAME ";";
        place = NAME ["to" "and"];
    }
    let is_statement = |node: &ll_gen::Node<'_, _>| node.kind() == local::Kind::Statement;
    local::parse_program(input).map_or(0, |tree| tree.walk().filter(is_statement).count())
}

ll_gen::ll_grammar! {
    /// Tokens from another lexer, one at a time.
    pub grammar external;
    extern tokens Token {
        "," = Token::Comma;
        NUMBER(input: usize) = Token::Number(input);
    }
    /// The last number.
    pub last -> usize = last "," number:NUMBER | NUMBER;
    /// The number after three tokens of any kind.
    pub after_three -> usize = !("," ",") .{3} number:NUMBER;
}

/// Not even the prelude's traits are in scope here.
#[no_implicit_prelude]
pub mod bare {
    ::ll_gen::ll_grammar! {
        /// Lists, options, a fallible action and recovery.
        pub grammar lists;
        token DIGITS = r"[0-9]+";
        /// How many numbers there are.
        pub count -> usize = numbers:(number ";"?)* % "," => { numbers.len() };
        /// How many semicolons there are at the end.
        pub padded -> usize = (~";"){1,6} rest:";"{4,9} !. => { rest.len() };
        number -> u8 = digits:DIGITS =>? { digits.parse() } | error => { 0 };
    }
}
