//! The errors that only modes and `lines` can cause.

use alloc::format;
use alloc::string::String;

use super::{InputToken, Recognizer};
use crate::context::Layout;
use crate::error::{Error, ErrorKind, Mismatch, Note, quote};
use crate::lexer::END;
use crate::span::Span;

impl Recognizer<'_> {
    /// The token as a message should present it. Where the end of input has caused a line end or a
    /// dedent, it is the input that ends too soon.
    pub(super) fn as_reported(&self, token: InputToken) -> InputToken {
        if !token.setting.ends_input {
            return token;
        }
        InputToken { token: END, span: Span::empty(self.input.text_length()), ..token }
    }

    /// The error, if the token stands for an open mode or for bad indentation.
    pub(super) fn layout_fault(&self, token: InputToken, mismatch: &Mismatch) -> Option<Error> {
        let mut mismatch = mismatch.clone();
        let (kind, span, message) = match token.setting.layout? {
            Layout::Unclosed(opener) => {
                if token.span.is_empty() {
                    mismatch.found = self.syntax.name(END).into();
                }
                if opener.is_empty() {
                    let message = format!("unexpected {}", mismatch.found);
                    (ErrorKind::UnclosedToken, token.span, message)
                } else {
                    let name = quote(self.input.text_of(opener)?);
                    let message = format!("unclosed {name}");
                    mismatch.note = Some(Note::Opener(opener, name));
                    (ErrorKind::UnclosedToken, opener, message)
                }
            }
            Layout::Unaligned => {
                let message = "the indentation of this line matches that of no open block";
                (ErrorKind::InvalidToken, token.span, String::from(message))
            }
            Layout::Tabs => {
                let message = "the block that this line belongs to depends on the width of a tab";
                (ErrorKind::InvalidToken, token.span, String::from(message))
            }
            Layout::Newline | Layout::Indent | Layout::Dedent => return None,
        };
        Some(Error::new(kind, span, message).with_mismatch(mismatch))
    }
}
