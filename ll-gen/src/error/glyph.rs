//! Showing input on a terminal: nothing in it may move the cursor or hide other text.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::width::first_cluster;

/// The most glyphs of input that a message quotes.
const QUOTED: usize = 32;

/// What is shown for a piece of input that cannot be split: a character, a sequence such as an
/// emoji with its skin tone, or an escape.
pub(super) struct Glyph {
    pub(super) text: String,
    /// Its length in the input.
    pub(super) bytes: usize,
    /// Its width on a terminal.
    pub(super) columns: usize,
}

pub(super) fn glyphs(text: &[u8]) -> Vec<Glyph> {
    let (mut glyphs, mut printable) = (Vec::new(), Vec::new());
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            if is_printable(character) {
                printable.push(character);
            } else {
                move_clusters(&mut printable, &mut glyphs);
                glyphs.push(Glyph::escape(
                    character.escape_debug().to_string(),
                    character.len_utf8(),
                ));
            }
        }
        move_clusters(&mut printable, &mut glyphs);
        for byte in chunk.invalid() {
            glyphs.push(Glyph::escape(format!(r"\x{byte:02x}"), 1));
        }
    }
    glyphs
}

pub(super) fn joined(glyphs: &[Glyph]) -> String {
    let mut text = String::new();
    for glyph in glyphs {
        text += &glyph.text;
    }
    text
}

/// The text in backquotes, escaped, and clipped if it is long.
pub(crate) fn quote(text: &[u8]) -> String {
    // Nearly every glyph has at most two characters, so the rest of a huge token is not read.
    let start = &text[..text.len().min(8 * (QUOTED + 1))];
    let glyphs = glyphs(start);
    let ellipsis = if glyphs.len() > QUOTED || start.len() < text.len() { "..." } else { "" };
    format!("`{}{ellipsis}`", joined(&glyphs[..glyphs.len().min(QUOTED)]))
}

impl Glyph {
    /// `text` is ASCII.
    pub(super) fn escape(text: String, bytes: usize) -> Self {
        Self { columns: text.len(), text, bytes }
    }
}

/// `escape_debug` knows which characters are printable, and that a combining mark is so only
/// after another character.
fn is_printable(character: char) -> bool {
    matches!(character, ' '..='~') || format!("a{character}").escape_debug().nth(2).is_none()
}

fn move_clusters(characters: &mut Vec<char>, glyphs: &mut Vec<Glyph>) {
    let mut rest = &characters[..];
    while !rest.is_empty() {
        let (length, columns) = first_cluster(rest);
        let mut text = String::new();
        for &character in &rest[..length] {
            text.push(character);
        }
        glyphs.push(Glyph { bytes: text.len(), text, columns });
        rest = &rest[length..];
    }
    characters.clear();
}
