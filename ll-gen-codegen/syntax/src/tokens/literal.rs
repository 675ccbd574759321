//! The values of Rust's string and character literals.
//!
//! A literal that the compiler takes in a macro call means the same in a file. Files also keep a
//! few spellings that the compiler refuses, since a file that builds must keep building: `'\r\n'`,
//! a bare tab or line end in single quotes, `b"é"`, `b"\u{41}"`, and any padding in `\u{…}`.

use std::str::Chars;

pub struct Text {
    pub value: String,
    pub raw: bool,
}

const UNKNOWN_ESCAPE: &str = "this literal has an escape that Rust does not know; \
                              a pattern goes in a raw string, as in `r\"\\d+\"`";
const NOT_TEXT: &str = "a literal is text; for other bytes declare a token with a pattern, \
                        as in `r\"\\xFF\"`";
const BARE_QUOTE: &str = "in single quotes, this character is written `\\'`";

/// `None` for a literal that is no string or character. The error says what is wrong with it.
pub fn unquote(literal: &str) -> Option<Result<Text, &'static str>> {
    let bytes = literal.starts_with('b');
    let literal = literal.strip_prefix('b').unwrap_or(literal);
    if let Some(raw) = literal.strip_prefix('r') {
        let value = raw.trim_matches('#').strip_prefix('"')?.strip_suffix('"')?;
        return Some(Ok(Text { value: value.to_owned(), raw: true }));
    }
    let quote = literal.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
    Some(match literal[1..].strip_suffix(quote)? {
        "'" if quote == '\'' => Err(BARE_QUOTE),
        body => unescape(body, bytes).map(|value| Text { value, raw: false }),
    })
}

fn unescape(body: &str, bytes: bool) -> Result<String, &'static str> {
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
        'u' => {
            let value = unicode_escape(rest).ok_or(UNKNOWN_ESCAPE)?;
            if bytes && !value.is_ascii() { Err(NOT_TEXT) } else { Ok(value) }
        }
        _ => Err(UNKNOWN_ESCAPE),
    }
}

fn byte_escape(rest: &mut Chars<'_>) -> Option<char> {
    char::from_u32(rest.next()?.to_digit(16)? * 16 + rest.next()?.to_digit(16)?)
}

fn unicode_escape(rest: &mut Chars<'_>) -> Option<char> {
    let (digits, after) = rest.as_str().strip_prefix('{')?.split_once('}')?;
    *rest = after.chars();
    char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?)
}
