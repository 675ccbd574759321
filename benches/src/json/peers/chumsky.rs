//! chumsky, on bytes and with its empty error. `check` validates without making any output.

use chumsky::prelude::*;

use super::token_text;
use crate::json::Output;

pub fn validate(text: &str) -> Option<()> {
    element::<()>().check(text.as_bytes()).into_output()
}

pub fn parse<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    element().parse(text.as_bytes()).into_output()
}

fn element<'a, O: Output<'a>>() -> impl Parser<'a, &'a [u8], O> {
    recursive(|element| {
        let space = select! { b' ' | b'\t' | b'\r' | b'\n' => () }.repeated();
        let name = string().map(O::name).padded_by(space);
        let member = name.then_ignore(just(b':')).then(element.clone());
        let items = element.separated_by(just(b',')).collect();
        let members = member.separated_by(just(b',')).collect();
        choice((
            string().map(O::string),
            number().map(O::number),
            members.delimited_by(just(b'{'), space.then(just(b'}'))).map(O::object),
            items.delimited_by(just(b'['), space.then(just(b']'))).map(O::array),
            just(b"null").to(O::null()),
            just(b"true").to(O::boolean(true)),
            just(b"false").to(O::boolean(false)),
        ))
        .padded_by(space)
    })
}

fn number<'a>() -> impl Parser<'a, &'a [u8], &'a str> + Clone {
    let digits = select! { b'0'..=b'9' => () }.repeated();
    let integer = select! { b'1'..=b'9' => () }.then_ignore(digits).or(just(b'0').ignored());
    let fraction = just(b'.').then(digits.at_least(1));
    let exponent = one_of(b"eE").then(one_of(b"+-").or_not()).then(digits.at_least(1));
    let number = just(b'-').or_not().then(integer).then(fraction.or_not()).then(exponent.or_not());
    // SAFETY: a number is all ASCII.
    number.to_slice().map(|token| unsafe { token_text(token) })
}

fn string<'a>() -> impl Parser<'a, &'a [u8], &'a str> + Clone {
    let plain = any().filter(|byte| !matches!(byte, b'"' | b'\\' | ..b' ')).repeated();
    let unicode = just(b'u').ignore_then(any().filter(u8::is_ascii_hexdigit).repeated().exactly(4));
    let escape = just(b'\\').then(one_of(b"\"\\/bfnrt").ignored().or(unicode));
    let string = plain.then(escape.then(plain).repeated()).delimited_by(just(b'"'), just(b'"'));
    // SAFETY: a string starts and ends with a quote.
    string.to_slice().map(|token| unsafe { token_text(token) })
}
