//! The values of Rust's string and character literals.

use std::str::Chars;

pub struct Text {
    pub value: String,
    pub raw: bool,
}

/// `None` for a literal that is no string or character. The error says what is wrong with it.
pub fn unquote(literal: &str) -> Option<Result<Text, &'static str>> {
    let bytes = literal.starts_with('b');
    let literal = literal.strip_prefix('b').unwrap_or(literal);
    if let Some(raw) = literal.strip_prefix('r') {
        let value = raw.trim_matches('#').strip_prefix('"')?.strip_suffix('"')?;
        return Some(Ok(Text { value: value.to_owned(), raw: true }));
    }
    let quote = literal.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
    let body = literal[1..].strip_suffix(quote)?;
    Some(unescape(body, bytes).map(|value| Text { value, raw: false }))
}

fn unescape(body: &str, bytes: bool) -> Result<String, &'static str> {
    const UNKNOWN: &str = "this literal has an escape that Rust does not know; \
                           a pattern goes in a raw string, as in `r\"\\d+\"`";
    const NOT_ASCII: &str = "a literal is text; for other bytes declare a token with a pattern, \
                             as in `r\"\\xFF\"`";
    let mut value = String::new();
    let mut rest = body.chars();
    while let Some(next) = rest.next() {
        if next != '\\' {
            value.push(next);
        } else if rest.as_str().starts_with('\n') {
            rest = rest.as_str().trim_start_matches([' ', '\t', '\n', '\r']).chars();
        } else {
            let is_byte = rest.as_str().starts_with('x');
            let escaped = escape(&mut rest).ok_or(UNKNOWN)?;
            if (is_byte || bytes) && !escaped.is_ascii() {
                return Err(NOT_ASCII);
            }
            value.push(escaped);
        }
    }
    Ok(value)
}

fn escape(rest: &mut Chars<'_>) -> Option<char> {
    let (digits, after) = match rest.next()? {
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        '0' => return Some('\0'),
        itself @ ('\\' | '\'' | '"') => return Some(itself),
        'x' => rest.as_str().split_at_checked(2)?,
        'u' => rest.as_str().strip_prefix('{')?.split_once('}')?,
        _ => return None,
    };
    *rest = after.chars();
    char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?)
}
