//! Which tokens end an item of a list, whatever went wrong inside the item.
//!
//! To the recognizer a separator looks just like an infix operator. So separators are known by
//! their text, as brackets are.

use crate::context::Layout;
use crate::lexer::{END, INVALID};
use crate::recognizer::{InputToken, Recognizer};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    /// The line end of `lines`, or a token that ends with a line break, or with one and the next
    /// line's indentation.
    LineEnd,
    CommaOrSemicolon,
    /// Any other literal of punctuation that is not a bracket. It may just as well be an operator.
    OtherSign,
}

impl Separator {
    pub(super) fn of(recognizer: &Recognizer<'_>, token: InputToken) -> Option<Self> {
        if token.token == END || token.token == INVALID {
            return None;
        }
        if token.setting.layout == Some(Layout::Newline) {
            return Some(Self::LineEnd);
        }
        let syntax = recognizer.syntax;
        let mut text = match recognizer.input.text_of(token.span) {
            Some(text) => text,
            None => syntax.name(token.token).as_bytes(),
        };
        while let [rest @ .., b' ' | b'\t'] = text {
            text = rest;
        }
        match text {
            [.., b'\n' | b'\r'] => Some(Self::LineEnd),
            b"," | b";" | b"`,`" | b"`;`" => Some(Self::CommaOrSemicolon),
            _ if syntax.is_sign(token.token) && !syntax.is_bracket(token.token) => {
                Some(Self::OtherSign)
            }
            _ => None,
        }
    }
}
