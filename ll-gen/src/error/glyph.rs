//! Showing input on a terminal: nothing in it may move the cursor or hide other text.

use alloc::string::String;
use core::fmt::{self, Write};

/// The most characters of input that a message quotes.
const QUOTED: usize = 32;

/// A character of the input, or a byte that is not UTF-8.
#[derive(Clone, Copy)]
pub(super) enum Glyph {
    Plain(char),
    /// A mark that joins the character before it.
    Combining(char),
    Escaped(char),
    Byte(u8),
}

pub(super) fn glyphs(text: &[u8]) -> impl Iterator<Item = Glyph> {
    text.utf8_chunks().flat_map(|chunk| {
        let bytes = chunk.invalid().iter().copied().map(Glyph::Byte);
        chunk.valid().chars().map(Glyph::of).chain(bytes)
    })
}

/// The text in backquotes, escaped, and clipped if it is long.
pub(crate) fn quote(text: &[u8]) -> String {
    let mut glyphs = glyphs(&text[..text.len().min(4 * QUOTED + 1)]);
    let mut quoted = String::from("`");
    for glyph in glyphs.by_ref().take(QUOTED) {
        _ = write!(quoted, "{glyph}");
    }
    quoted + if glyphs.next().is_some() { "...`" } else { "`" }
}

impl Glyph {
    /// `escape_debug` knows which characters are printable, and that a combining mark is so only
    /// after another character.
    fn of(character: char) -> Self {
        if matches!(character, ' '..='~') || character.escape_debug().len() == 1 {
            Self::Plain(character)
        } else if String::from_iter(['a', character]).escape_debug().count() == 2 {
            Self::Combining(character)
        } else {
            Self::Escaped(character)
        }
    }

    /// Its length in the input.
    pub(super) fn bytes(self) -> usize {
        match self {
            Self::Plain(it) | Self::Combining(it) | Self::Escaped(it) => it.len_utf8(),
            Self::Byte(_) => 1,
        }
    }

    /// Its width on a terminal.
    pub(super) fn columns(self) -> usize {
        match self {
            Self::Plain(character) => 1 + usize::from(is_wide(character.into())),
            Self::Combining(_) => 0,
            Self::Escaped(character) => character.escape_debug().len(),
            Self::Byte(_) => r"\xff".len(),
        }
    }
}

impl fmt::Display for Glyph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Plain(character) | Self::Combining(character) => f.write_char(character),
            Self::Escaped(character) => write!(f, "{}", character.escape_debug()),
            Self::Byte(byte) => write!(f, r"\x{byte:02x}"),
        }
    }
}

fn is_wide(code: u32) -> bool {
    let range = WIDE.get(WIDE.partition_point(|&(_, last)| last < code));
    range.is_some_and(|&(first, _)| first <= code)
}

/// The characters whose East Asian Width is W or F in Unicode 14.0. Ranges are joined across
/// unassigned code points and combining marks.
#[rustfmt::skip]
const WIDE: &[(u32, u32)] = &[
    (0x1100, 0x115f), (0x231a, 0x231b), (0x2329, 0x232a), (0x23e9, 0x23ec),
    (0x23f0, 0x23f0), (0x23f3, 0x23f3), (0x25fd, 0x25fe), (0x2614, 0x2615),
    (0x2648, 0x2653), (0x267f, 0x267f), (0x2693, 0x2693), (0x26a1, 0x26a1),
    (0x26aa, 0x26ab), (0x26bd, 0x26be), (0x26c4, 0x26c5), (0x26ce, 0x26ce),
    (0x26d4, 0x26d4), (0x26ea, 0x26ea), (0x26f2, 0x26f3), (0x26f5, 0x26f5),
    (0x26fa, 0x26fa), (0x26fd, 0x26fd), (0x2705, 0x2705), (0x270a, 0x270b),
    (0x2728, 0x2728), (0x274c, 0x274c), (0x274e, 0x274e), (0x2753, 0x2755),
    (0x2757, 0x2757), (0x2795, 0x2797), (0x27b0, 0x27b0), (0x27bf, 0x27bf),
    (0x2b1b, 0x2b1c), (0x2b50, 0x2b50), (0x2b55, 0x2b55), (0x2e80, 0x303e),
    (0x3041, 0x3247), (0x3250, 0x4dbf), (0x4e00, 0xa4c6), (0xa960, 0xa97c),
    (0xac00, 0xd7a3), (0xf900, 0xfad9), (0xfe10, 0xfe6b), (0xff01, 0xff60),
    (0xffe0, 0xffe6), (0x16fe0, 0x1b2fb), (0x1f004, 0x1f004), (0x1f0cf, 0x1f0cf),
    (0x1f18e, 0x1f18e), (0x1f191, 0x1f19a), (0x1f200, 0x1f320), (0x1f32d, 0x1f335),
    (0x1f337, 0x1f37c), (0x1f37e, 0x1f393), (0x1f3a0, 0x1f3ca), (0x1f3cf, 0x1f3d3),
    (0x1f3e0, 0x1f3f0), (0x1f3f4, 0x1f3f4), (0x1f3f8, 0x1f43e), (0x1f440, 0x1f440),
    (0x1f442, 0x1f4fc), (0x1f4ff, 0x1f53d), (0x1f54b, 0x1f54e), (0x1f550, 0x1f567),
    (0x1f57a, 0x1f57a), (0x1f595, 0x1f596), (0x1f5a4, 0x1f5a4), (0x1f5fb, 0x1f64f),
    (0x1f680, 0x1f6c5), (0x1f6cc, 0x1f6cc), (0x1f6d0, 0x1f6d2), (0x1f6d5, 0x1f6df),
    (0x1f6eb, 0x1f6ec), (0x1f6f4, 0x1f6fc), (0x1f7e0, 0x1f7f0), (0x1f90c, 0x1f93a),
    (0x1f93c, 0x1f945), (0x1f947, 0x1f9ff), (0x1fa70, 0x1faf6), (0x20000, 0x3fffd),
];
