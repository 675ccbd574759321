//! A logos lexer under recursive descent written without a generator.

use logos::{Lexer, Logos};

use super::lexer::Token;
use crate::json::Output;

pub fn parse<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    let lexer = &mut Token::lexer(text);
    let value = value(next(lexer)?, lexer)?;
    lexer.next().is_none().then_some(value)
}

#[inline]
fn next(lexer: &mut Lexer<'_, Token>) -> Option<Token> {
    lexer.next()?.ok()
}

fn value<'a, O: Output<'a>>(first: Token, lexer: &mut Lexer<'a, Token>) -> Option<O> {
    Some(match first {
        Token::Null => O::null(),
        Token::True => O::boolean(true),
        Token::False => O::boolean(false),
        Token::Number => O::number(lexer.slice()),
        Token::String => O::string(lexer.slice()),
        Token::OpenBracket => O::array(list(lexer, Token::CloseBracket, value)?),
        Token::OpenBrace => O::object(list(lexer, Token::CloseBrace, member)?),
        _ => return None,
    })
}

#[inline]
fn member<'a, O: Output<'a>>(first: Token, lexer: &mut Lexer<'a, Token>) -> Option<(O::Name, O)> {
    let name = (first == Token::String).then(|| O::name(lexer.slice()))?;
    if next(lexer)? != Token::Colon {
        return None;
    }
    Some((name, value(next(lexer)?, lexer)?))
}

fn list<'a, T>(
    lexer: &mut Lexer<'a, Token>,
    close: Token,
    item: impl Fn(Token, &mut Lexer<'a, Token>) -> Option<T>,
) -> Option<Vec<T>> {
    let mut items = Vec::new();
    let mut first = next(lexer)?;
    if first == close {
        return Some(items);
    }
    loop {
        items.push(item(first, lexer)?);
        match next(lexer)? {
            Token::Comma => first = next(lexer)?,
            token => return (token == close).then_some(items),
        }
    }
}
