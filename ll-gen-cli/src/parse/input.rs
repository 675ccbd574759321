//! One input of `parse`.

use std::io::{self, Read};
use std::path::Path;

use ll_gen::__private::error_at;
use ll_gen::{Error, ErrorKind, Span};

use crate::console::{Failure, Outcome};

pub struct Input {
    pub name: String,
    /// Not decoded in any way, since a generated parser would get these very bytes.
    pub text: Vec<u8>,
}

impl Input {
    /// `-` is standard input.
    pub fn read(path: &Path) -> Outcome<Self> {
        let (name, text) = if path == Path::new("-") {
            let mut text = Vec::new();
            ("<stdin>".to_owned(), io::stdin().read_to_end(&mut text).map(|_| text))
        } else {
            (path.display().to_string(), std::fs::read(path))
        };
        Ok(Self { name, text: text.map_err(|cause| Failure::file("read", path, &cause))? })
    }

    /// Why the input is not a `str`.
    pub fn encoding_error(&self) -> Option<Error> {
        let at = str::from_utf8(&self.text).err()?.valid_up_to();
        let message = if self.is_wide() {
            "the input is UTF-16 or UTF-32, not UTF-8".to_owned()
        } else {
            format!("byte 0x{:02X} is not UTF-8", self.text[at])
        };
        Some(error_at(ErrorKind::InvalidToken, Span::new(at, at + 1), message, &self.text))
    }

    /// Whether it starts as UTF-16 or UTF-32 does: with a mark, or with zeros beside ASCII.
    pub fn is_wide(&self) -> bool {
        let has_mark = matches!(self.text[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
        has_mark || self.text.iter().take(4).filter(|&&byte| byte == 0).count() >= 2
    }

    /// As an error at `offset` would give them.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let span = Span::new(offset, offset);
        let error = error_at(ErrorKind::UnexpectedToken, span, String::new(), &self.text);
        error.line_column().unwrap_or((1, 1))
    }
}
