//! A grammar file as text: the one place that knows about encodings and line ends.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use ll_gen_grammar::Loc;

use crate::parts::{self, Link, Part};

/// The size of the largest grammar, in bytes.
pub const MAX_SIZE: usize = 4 << 20;

/// Text with no byte-order mark and with `\n` for every line end. A [`Loc`] is a range of it,
/// or of a file that it includes.
#[derive(Clone, Debug)]
pub struct Source {
    path: String,
    /// Where it is, which is where the paths of its includes start.
    file: PathBuf,
    text: String,
    grammar: Range<usize>,
    fault: Option<Fault>,
    utf16: bool,
    /// How many byte-order marks were taken off the start.
    marks: usize,
    /// The offset of each `\n` that was saved as `\r\n`, in order.
    crlf: Vec<usize>,
    /// All that it includes, directly or not. `syntax::load_includes` fills in these three.
    pub(crate) included: Vec<Source>,
    pub(crate) parts: Vec<Part>,
    pub(crate) links: Vec<Link>,
}

/// Why a file could not be decoded.
#[derive(Clone, Debug)]
pub enum Fault {
    TooLarge,
    /// The text ends in a U+FFFD, which stands for the first bytes that could not be decoded.
    Encoding(String),
}

impl Source {
    /// `path` is only for messages.
    pub fn new(path: impl Into<String>, text: &str) -> Self {
        Self::decode(path, text.as_bytes())
    }

    /// Reads `file`, which messages will call `path`.
    pub fn read(path: impl Into<String>, file: &Path) -> io::Result<Self> {
        let mut bytes = Vec::new();
        File::open(file)?.take(MAX_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        Ok(Self::decode(path, &bytes).located(file))
    }

    /// The same text, as that of `file`.
    #[must_use]
    pub fn located(self, file: &Path) -> Self {
        Self { file: file.to_owned(), ..self }
    }

    /// Takes UTF-8, or UTF-16 with a mark. Anything else leaves a [`fault`](Self::fault).
    pub fn decode(path: impl Into<String>, bytes: &[u8]) -> Self {
        let (saved, fault) = decode_characters(bytes);
        let unmarked = saved.trim_start_matches('\u{FEFF}');
        let marks = (saved.len() - unmarked.len()) / '\u{FEFF}'.len_utf8();
        let (mut text, crlf) = unify_line_ends(unmarked);
        if let Some(Fault::Encoding(_)) = fault {
            text.push(char::REPLACEMENT_CHARACTER);
        }
        let utf16 = matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
        let (path, grammar) = (path.into(), 0..text.len());
        let (file, (included, parts, links)) = (PathBuf::from(&path), Default::default());
        Self { path, file, grammar, text, fault, utf16, marks, crlf, included, parts, links }
    }

    /// The same file, of which only `range` is the grammar.
    #[must_use]
    pub fn narrowed(&self, range: Range<usize>) -> Self {
        Self { grammar: range, ..self.clone() }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The files that it includes, directly or not, each once.
    pub fn included(&self) -> &[Self] {
        &self.included
    }

    /// The index among [`included`](Self::included) of the file that `loc` is in.
    pub fn included_at(&self, loc: Loc) -> Option<usize> {
        self.parts.get(parts::part_of(loc))?.file.checked_sub(1)
    }

    /// This file, or the included one that `loc` is in.
    pub fn file_of(&self, loc: Loc) -> &Self {
        self.included_at(loc).map_or(self, |index| &self.included[index])
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The part of the text that is the grammar.
    pub fn grammar(&self) -> Range<usize> {
        self.grammar.clone()
    }

    /// Why the file could not be decoded.
    pub fn fault(&self) -> Option<&Fault> {
        self.fault.as_ref()
    }

    /// A range of the text of [`file_of`](Self::file_of).
    pub fn range(&self, loc: Loc) -> Range<usize> {
        let Range { start, end } = parts::offsets(loc);
        let end = end.min(self.file_of(loc).text.len());
        start.min(end)..end
    }

    /// The path of the file that `loc` is in, and the line and the column where it starts.
    pub fn place(&self, loc: Loc) -> (&str, usize, usize) {
        let file = self.file_of(loc);
        let (line, column) = file.line_and_column(self.range(loc).start);
        (&file.path, line, column)
    }

    /// Where the character at `offset` starts among the bytes of the file as it was saved.
    pub fn saved_offset(&self, offset: usize) -> usize {
        let returns = self.crlf.partition_point(|&line_end| line_end < offset);
        if self.utf16 {
            2 * (self.marks + self.text[..offset].encode_utf16().count() + returns)
        } else {
            self.marks * '\u{FEFF}'.len_utf8() + offset + returns
        }
    }

    /// The line and the column of a byte offset, both from 1. Columns count characters.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..offset];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count();
        (before.matches('\n').count() + 1, column + 1)
    }
}

/// The text with its marks and its own line ends, up to the first fault.
fn decode_characters(bytes: &[u8]) -> (String, Option<Fault>) {
    let (text, cause) = match bytes {
        _ if bytes.len() > MAX_SIZE => return (String::new(), Some(Fault::TooLarge)),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            (String::new(), Some("the file is in UTF-32".to_owned()))
        }
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ if bytes[..bytes.len().min(4)].contains(&0) => {
            let cause = "the file has zero bytes, like UTF-16 without a byte-order mark";
            (String::new(), Some(cause.to_owned()))
        }
        _ => utf8(bytes),
    };
    (text, cause.map(Fault::Encoding))
}

/// The text with `\n` for every line end, and the offsets of those that were `\r\n`.
fn unify_line_ends(mut rest: &str) -> (String, Vec<usize>) {
    let mut text = String::with_capacity(rest.len());
    let mut crlf = Vec::new();
    while let Some((line, after)) = rest.split_once('\r') {
        text.push_str(line);
        if after.starts_with('\n') {
            crlf.push(text.len());
        } else {
            text.push('\n');
        }
        rest = after;
    }
    text.push_str(rest);
    (text, crlf)
}

/// The text up to the first fault, and what that fault is.
fn utf8(bytes: &[u8]) -> (String, Option<String>) {
    let Some(chunk) = bytes.utf8_chunks().next() else { return (String::new(), None) };
    let cause = chunk.invalid().first().map(|byte| {
        format!("byte 0x{byte:02X} is not UTF-8; the file may be in a code page such as Latin-1")
    });
    (chunk.valid().to_owned(), cause)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, Option<String>) {
    let (pairs, odd_byte) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    let text: String = characters.map_while(Result::ok).collect();
    let whole = odd_byte.is_empty() && text.encode_utf16().count() == pairs.len();
    (text, (!whole).then(|| "the file is marked as UTF-16, but this is not UTF-16".to_owned()))
}
