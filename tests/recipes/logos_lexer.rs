//! Tokens from logos: `extern tokens` maps each variant to a token of the grammar, and the parser
//! takes what `spanned()` yields as it is.

use logos::Logos;

#[derive(Logos)]
#[logos(skip r"[ \t\n]+")]
enum Token<'input> {
    #[token("=")]
    Equals,
    #[token(",")]
    Comma,
    #[regex("[a-z]+")]
    Name(&'input str),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(i64),
}

ll_gen::ll_grammar! {
    grammar settings;

    extern tokens Token<'input> {
        "=" = Token::Equals;
        "," = Token::Comma;
        NAME(name: &'input str) = Token::Name(name);
        NUMBER(n: i64) = Token::Number(n);
    }

    pub settings -> Vec<(&'input str, i64)> = (NAME "=" NUMBER)* %% ",";
}

fn parse(source: &str) -> Result<Vec<(&str, i64)>, ll_gen::Error> {
    settings::parse_settings(Token::lexer(source).spanned())
}

#[test]
fn tokens_bring_their_values() -> Result<(), ll_gen::Error> {
    assert_eq!(parse("width = 80, tabs = 4,")?, [("width", 80), ("tabs", 4)]);
    Ok(())
}

#[test]
fn errors_have_the_lexers_spans() {
    let misplaced = parse("width = tabs").unwrap_err();
    assert_eq!((misplaced.span().start, misplaced.span().end), (8, 12));
    assert!(misplaced.expected().eq(["NUMBER"]));

    let unknown = parse("width ? 80").unwrap_err();
    assert_eq!((unknown.span().start, unknown.span().end), (6, 7));
}
