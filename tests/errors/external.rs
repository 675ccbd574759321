//! Errors and recovery with the user's lexer.

use std::ops::Range;

use ll_gen::{ErrorKind, Recovered, Span};

/// Not `Clone`.
enum Token {
    Word(String),
    Open,
    Close,
    Comma,
    Undeclared,
}

#[derive(Debug, PartialEq)]
struct BadCharacter(char);

fn lex(text: &str) -> impl Iterator<Item = (Result<Token, BadCharacter>, Range<usize>)> {
    text.char_indices().filter(|(_, it)| !it.is_whitespace()).map(|(at, character)| {
        let token = match character {
            'a'..='z' => Ok(Token::Word(character.into())),
            '(' => Ok(Token::Open),
            ')' => Ok(Token::Close),
            ',' => Ok(Token::Comma),
            '!' => Ok(Token::Undeclared),
            _ => Err(BadCharacter(character)),
        };
        (token, at..at + character.len_utf8())
    })
}

ll_gen::ll_grammar! {
    grammar lists;
    extern tokens Token {
        WORD(text: String) = Token::Word(text);
        "(" = Token::Open;
        ")" = Token::Close;
        "," = Token::Comma;
    }
    pub list -> Vec<String> = "(" item* % "," ")";
    item -> String = WORD | @at:error => { format!("{at:?}") };
}

#[test]
fn an_error_has_the_lexer_s_span_and_no_line() {
    let source = "(a,\n b c)";
    let error = lists::parse_list(lex(source)).unwrap_err();
    assert_eq!(error.to_string(), "byte 7: expected `)` or `,`, found WORD");
    assert_eq!((error.line_column(), error.opener()), (None, Some(Span::new(0, 1))));
    assert!(error.render("list", source).contains("list:2:4\n"));
}

#[test]
fn the_end_of_input_is_where_the_last_token_ends() {
    let error = lists::parse_list(lex("(a  ")).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, Span::new(2, 2)));
}

#[test]
fn the_lexer_s_error_comes_through() {
    let error = lists::parse_list(lex("(a, ?)")).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Lexer, Span::new(4, 5)));
    assert_eq!(error.lexer_error(), Some(&BadCharacter('?')));
    assert_eq!(error.message(), "invalid token: BadCharacter('?')");
    assert_eq!(error.expected().collect::<Vec<_>>(), ["WORD"]);

    let plain = lists::parse_list([(Err("bad indent"), 0..1)]).unwrap_err();
    assert_eq!(plain.to_string(), "byte 0: bad indent");
}

#[test]
fn an_earlier_syntax_error_comes_before_the_lexer_s() {
    assert_eq!(lists::parse_list(lex("(a b ?")).unwrap_err().span().start, 3);
}

#[test]
fn a_token_that_the_grammar_does_not_declare_is_invalid() {
    let error = lists::parse_list(lex("!")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidToken);
    assert_eq!(error.message(), "expected `(`, found an invalid token");
}

#[test]
fn recovery_keeps_the_values_of_the_tokens_around_an_error() {
    let Recovered { value, errors } = lists::recover_list(lex("(a, b c, ?, d)"));
    assert_eq!(value.unwrap(), ["a", "4..7", "9..10", "d"]);
    let kinds: Vec<_> = errors.iter().map(ll_gen::Error::kind).collect();
    assert_eq!(kinds, [ErrorKind::UnexpectedToken, ErrorKind::Lexer]);
}
