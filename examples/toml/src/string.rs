//! The values of string tokens, whose form the grammar has checked.

use std::borrow::Cow;

use crate::Invalid;

/// What stands between the quotes of a one-line string.
pub fn body(token: &str) -> Cow<'_, str> {
    Cow::Borrowed(&token[1..token.len() - 1])
}

/// What stands between triple quotes, less a line end that directly follows the opening ones.
/// Lines end in `\n` however the file was saved.
pub fn multiline_body(token: &str) -> Cow<'_, str> {
    let text = &token[3..token.len() - 3];
    let text = text.strip_prefix('\n').or_else(|| text.strip_prefix("\r\n")).unwrap_or(text);
    if text.contains('\r') { Cow::Owned(text.replace("\r\n", "\n")) } else { Cow::Borrowed(text) }
}

pub fn unescape(text: Cow<'_, str>) -> Result<Cow<'_, str>, Invalid> {
    if !text.contains('\\') {
        return Ok(text);
    }
    let mut value = String::with_capacity(text.len());
    let mut rest = &*text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (character, after) = split_escape(escape)?;
        value.push_str(plain);
        value.extend(character);
        rest = after;
    }
    value.push_str(rest);
    Ok(Cow::Owned(value))
}

/// What the escape that `text` starts with stands for, and what follows it.
fn split_escape(text: &str) -> Result<(Option<char>, &str), Invalid> {
    let (character, length) = match text.as_bytes()[0] {
        b'b' => ('\u{8}', 1),
        b'f' => ('\u{C}', 1),
        b'n' => ('\n', 1),
        b'r' => ('\r', 1),
        b't' => ('\t', 1),
        b'"' => ('"', 1),
        b'\\' => ('\\', 1),
        b'u' => (scalar(&text[1..5])?, 5),
        b'U' => (scalar(&text[1..9])?, 9),
        // A backslash that ends a line takes all the white space after it.
        _ => return Ok((None, text.trim_ascii_start())),
    };
    Ok((Some(character), &text[length..]))
}

fn scalar(digits: &str) -> Result<char, Invalid> {
    let code = u32::from_str_radix(digits, 16).ok();
    code.and_then(char::from_u32).ok_or_else(|| Invalid::NotACharacter(digits.to_owned()))
}
