//! Reading an input, and showing errors in it.

use std::fs;
use std::io::{self, Read};
use std::path::PathBuf;

use crate::Failure;

pub enum Input {
    File(PathBuf),
    Stdin,
    Given(Source),
}

pub struct Source {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Input {
    pub(crate) fn read(self) -> Result<Source, Failure> {
        let (name, bytes) = match self {
            Self::File(path) => (path.display().to_string(), fs::read(path)),
            Self::Stdin => ("<stdin>".to_owned(), read_stdin()),
            Self::Given(source) => return Ok(source),
        };
        match bytes {
            Ok(bytes) if is_utf16(&bytes) => Err(Failure::Invalid(format!(
                "error: the text is UTF-16 or UTF-32; save it as UTF-8\n --> {name}:1:1"
            ))),
            Ok(bytes) => Ok(Source { name, bytes }),
            Err(error) => Err(Failure::Unreadable(name, error)),
        }
    }
}

fn read_stdin() -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Goes by a byte-order mark, or by the zero bytes beside two ASCII characters.
fn is_utf16(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [(1..), 0, (1..), 0, ..] | [0, (1..), 0, (1..), ..]
    )
}

impl Source {
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.to_owned(), bytes: bytes.into() }
    }

    /// Runs a parser that needs UTF-8.
    pub fn parse<'a, T>(
        &'a self,
        parser: impl FnOnce(&'a str) -> Result<T, ll_gen::Error>,
    ) -> Result<T, Failure> {
        match str::from_utf8(&self.bytes) {
            Ok(text) => parser(text).map_err(|error| self.invalid([error])),
            Err(_) => Err(self.invalid(utf8::parse_text(&self.bytes).err())),
        }
    }

    /// A snippet for each error.
    pub fn invalid(&self, errors: impl IntoIterator<Item = ll_gen::Error>) -> Failure {
        let snippets: Vec<String> =
            errors.into_iter().map(|error| error.render(&self.name, &self.bytes)).collect();
        Failure::Invalid(snippets.join("\n"))
    }
}

ll_gen::ll_grammar! {
    /// Finds the first byte that is not UTF-8, as an error that renders like any other.
    #[bytes]
    grammar utf8;

    token CHARACTERS = r"(?su:.)+";
    token STRAY_BYTE = r"[\x80-\xFF]";

    pub text = { CHARACTERS | stray_byte };
    stray_byte = STRAY_BYTE =>? { Err("invalid UTF-8") };
}
