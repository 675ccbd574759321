//! The values of Rust's string and character literals. What the compiler refuses in a macro call
//! is refused here too, so that a file means the same.

use std::str::Chars;

pub struct Text {
    pub value: String,
    pub raw: bool,
}

const UNKNOWN_ESCAPE: &str = "this literal has an escape that Rust does not know; \
                              a pattern goes in a raw string, as in `r\"\\d+\"`";
const NOT_TEXT: &str = "a literal is text; for other bytes declare a token with a pattern, \
                        as in `r\"\\xFF\"`";
const NOT_BYTES: &str = "a literal that starts with `b` holds only ASCII, and no `\\u`; \
                         leave out the `b`";
const NOT_ONE_CHARACTER: &str = "single quotes hold one character only; use double quotes";
const NEEDS_ESCAPE: &str = "in single quotes, this character is written `\\'`, `\\t` or `\\n`";

/// `None` for a literal that is no string or character. The error says what is wrong with it.
pub fn unquote(literal: &str) -> Option<Result<Text, &'static str>> {
    let bytes = literal.starts_with('b');
    let literal = literal.strip_prefix('b').unwrap_or(literal);
    if bytes && !literal.is_ascii() {
        return Some(Err(NOT_BYTES));
    }
    if let Some(raw) = literal.strip_prefix('r') {
        let value = raw.trim_matches('#').strip_prefix('"')?.strip_suffix('"')?;
        return Some(Ok(Text { value: value.to_owned(), raw: true }));
    }
    let value = match literal.strip_prefix('"') {
        Some(rest) => string(rest.strip_suffix('"')?, bytes),
        None => character(literal.strip_prefix('\'')?.strip_suffix('\'')?, bytes),
    };
    Some(value.map(|value| Text { value, raw: false }))
}

fn character(body: &str, bytes: bool) -> Result<String, &'static str> {
    let mut rest = body.chars();
    let value = match rest.next().ok_or(NOT_ONE_CHARACTER)? {
        '\\' => escape(&mut rest, bytes)?,
        '\'' | '\t' | '\n' => return Err(NEEDS_ESCAPE),
        itself => itself,
    };
    if rest.as_str().is_empty() { Ok(value.to_string()) } else { Err(NOT_ONE_CHARACTER) }
}

fn string(body: &str, bytes: bool) -> Result<String, &'static str> {
    let mut value = String::new();
    let mut rest = body.chars();
    while let Some(next) = rest.next() {
        if next != '\\' {
            value.push(next);
        } else if rest.as_str().starts_with('\n') {
            rest = rest.as_str().trim_start_matches([' ', '\t', '\n', '\r']).chars();
        } else {
            value.push(escape(&mut rest, bytes)?);
        }
    }
    Ok(value)
}

/// Reads what follows a backslash.
fn escape(rest: &mut Chars<'_>, bytes: bool) -> Result<char, &'static str> {
    match rest.next().ok_or(UNKNOWN_ESCAPE)? {
        'n' => Ok('\n'),
        'r' => Ok('\r'),
        't' => Ok('\t'),
        '0' => Ok('\0'),
        itself @ ('\\' | '\'' | '"') => Ok(itself),
        'x' => {
            let byte = byte_escape(rest).ok_or(UNKNOWN_ESCAPE)?;
            if byte.is_ascii() { Ok(byte) } else { Err(NOT_TEXT) }
        }
        'u' if bytes => Err(NOT_BYTES),
        'u' => unicode_escape(rest).ok_or(UNKNOWN_ESCAPE),
        _ => Err(UNKNOWN_ESCAPE),
    }
}

fn byte_escape(rest: &mut Chars<'_>) -> Option<char> {
    char::from_u32(rest.next()?.to_digit(16)? * 16 + rest.next()?.to_digit(16)?)
}

/// One to six hexadecimal digits in braces, with any underscores after the first.
fn unicode_escape(rest: &mut Chars<'_>) -> Option<char> {
    if rest.next()? != '{' {
        return None;
    }
    let (mut value, mut digits) = (0, 0);
    loop {
        match rest.next()? {
            '_' if digits > 0 => {}
            '}' if digits > 0 => return char::from_u32(value),
            digit if digits < 6 => (value, digits) = (value * 16 + digit.to_digit(16)?, digits + 1),
            _ => return None,
        }
    }
}
