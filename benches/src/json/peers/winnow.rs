//! winnow, by its chapter on performance: bytes, `dispatch!`, and an empty error.

use winnow::ascii::{digit0, digit1, multispace0};
use winnow::combinator::{alt, delimited, dispatch, empty, fail, opt, peek, repeat, separated};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_till, take_while};

use super::token_text;
use crate::json::Output;

type Result<T> = winnow::Result<T, EmptyError>;

pub fn parse<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    element.parse(text.as_bytes()).ok()
}

fn element<'a, O: Output<'a>>(input: &mut &'a [u8]) -> Result<O> {
    let value = dispatch! {peek(any);
        b'n' => "null".map(|_| O::null()),
        b't' => "true".map(|_| O::boolean(true)),
        b'f' => "false".map(|_| O::boolean(false)),
        b'-' | b'0'..=b'9' => number.map(O::number),
        b'"' => string.map(O::string),
        b'[' => delimited(b'[', separated(0.., element::<O>, b','), (multispace0, b']')).map(O::array),
        b'{' => delimited(b'{', separated(0.., member::<O>, b','), (multispace0, b'}')).map(O::object),
        _ => fail,
    };
    delimited(multispace0, value, multispace0).parse_next(input)
}

fn member<'a, O: Output<'a>>(input: &mut &'a [u8]) -> Result<(O::Name, O)> {
    (delimited(multispace0, string, (multispace0, b':')).map(O::name), element).parse_next(input)
}

fn number<'a>(input: &mut &'a [u8]) -> Result<&'a str> {
    let integer = alt(((one_of(b'1'..=b'9'), digit0).void(), b'0'.void()));
    let exponent = (one_of([b'e', b'E']), opt(one_of([b'+', b'-'])), digit1);
    let token =
        (opt(b'-'), integer, opt((b'.', digit1)), opt(exponent)).take().parse_next(input)?;
    // SAFETY: a number is all ASCII.
    Ok(unsafe { token_text(token) })
}

fn string<'a>(input: &mut &'a [u8]) -> Result<&'a str> {
    let plain = || take_till(0.., |byte| matches!(byte, b'"' | b'\\' | ..b' '));
    let escapes = repeat::<_, _, (), _, _>(0.., (b'\\', escape, plain()));
    let token = (b'"', plain(), escapes, b'"').take().parse_next(input)?;
    // SAFETY: a string starts and ends with a quote.
    Ok(unsafe { token_text(token) })
}

fn escape(input: &mut &[u8]) -> Result<()> {
    dispatch! {any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, |byte: u8| byte.is_ascii_hexdigit()).void(),
        _ => fail,
    }
    .parse_next(input)
}
