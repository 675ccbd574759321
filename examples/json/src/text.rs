//! Strings, which are decoded only on demand.

use std::borrow::Cow;

/// What stands between the quotes of a string, with its escapes as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Text<'input>(pub &'input str);

impl<'input> Text<'input> {
    /// The string that the text stands for. Half a surrogate pair becomes U+FFFD.
    pub fn decode(self) -> Cow<'input, str> {
        if !self.0.contains('\\') {
            return Cow::Borrowed(self.0);
        }
        // A `\u` escape is a UTF-16 code unit, so pairs join up when the whole is read as UTF-16.
        let mut units = Vec::new();
        let mut rest = self.0;
        while let Some((plain, escape)) = rest.split_once('\\') {
            let (unit, after) = split_escape(escape).unwrap_or((0xFFFD, escape));
            units.extend(plain.encode_utf16().chain([unit]));
            rest = after;
        }
        units.extend(rest.encode_utf16());
        Cow::Owned(String::from_utf16_lossy(&units))
    }
}

/// The code unit of the escape that `text` starts with, and what follows it.
fn split_escape(text: &str) -> Option<(u16, &str)> {
    let (letter, rest) = text.split_at_checked(1)?;
    let byte = match letter {
        "u" => {
            let (digits, rest) = rest.split_at_checked(4)?;
            return Some((u16::from_str_radix(digits, 16).ok()?, rest));
        }
        "b" => 0x08,
        "f" => 0x0C,
        "n" => b'\n',
        "r" => b'\r',
        "t" => b'\t',
        _ => letter.as_bytes()[0],
    };
    Some((byte.into(), rest))
}
