//! `extern tokens`: the user's own lexer.

use std::cell::Cell;
use std::ops::Range;

use ll_gen::ll_grammar;

/// Not `Clone`.
#[derive(Debug)]
pub enum Token<'a, N> {
    Plus,
    Semicolon,
    Number(N),
    Pair { name: &'a str, value: N },
    Undeclared,
}

#[derive(Debug, PartialEq)]
struct BadCharacter(char);

type Item<'a> = (Result<Token<'a, u32>, BadCharacter>, Range<usize>);

fn lex(input: &str) -> impl Iterator<Item = Item<'_>> {
    input.char_indices().map(|(at, character)| {
        let token = match character {
            '+' => Ok(Token::Plus),
            ';' => Ok(Token::Semicolon),
            '~' => Ok(Token::Undeclared),
            'x' => Ok(Token::Pair { name: &input[at..=at], value: 100 }),
            _ => character.to_digit(10).map(Token::Number).ok_or(BadCharacter(character)),
        };
        (token, at..at + 1)
    })
}

ll_grammar! {
    grammar sums<'a, N: std::ops::Add<Output = N>>(input: &Cell<usize>, seen: &mut Vec<usize>);

    extern tokens Token<'a, N> {
        "+" = Token::Plus;
        ";" = Token::Semicolon;
        NUMBER(number: N) = Token::Number(number);
        PAIR(name: &'a str, value: N) = Token::Pair { name, value };
    }

    pub all -> Vec<Option<N>> = line*;
    line -> Option<N>
        = sum:sum ";" => { seen.push(input.get()); Some(sum) }
        | error ";" => { None };
    sum -> N = a:sum "+" b:term => { a + b } | term;
    term -> N = NUMBER | pair:PAIR => { pair.1 };
}

fn parse(text: &str) -> Result<Vec<Option<u32>>, ll_gen::Error> {
    sums::parse_all(lex(text), &Cell::new(0), &mut Vec::new())
}

#[test]
fn tokens_give_up_their_fields() {
    assert_eq!(parse("1+x;3;").unwrap(), [Some(101), Some(3)]);
}

#[test]
fn no_token_is_read_before_it_is_needed() {
    let (read, mut seen) = (Cell::new(0), Vec::new());
    let tokens = lex("1;2;++++").inspect(|_| read.set(read.get() + 1));
    assert!(sums::parse_all(tokens, &read, &mut seen).is_err());
    assert_eq!((seen, read.get()), (vec![2, 4], 5));
}

#[test]
fn errors_have_the_lexers_spans() {
    assert_eq!(parse("1+;").unwrap_err().span().range(), 2..3);
    assert_eq!(parse("1+~").unwrap_err().span().range(), 2..3);
    assert_eq!(parse("1+").unwrap_err().span().range(), 2..2);
    assert_eq!(parse("1?").unwrap_err().lexer_error(), Some(&BadCharacter('?')));
}

#[test]
fn recovery_keeps_the_values_of_the_other_tokens() {
    let recovered = sums::recover_all(lex("1;+2;3?;4+5;"), &Cell::new(0), &mut Vec::new());
    assert_eq!(recovered.value.unwrap(), [Some(1), None, None, Some(9)]);
    assert_eq!(recovered.errors.len(), 2);
}
