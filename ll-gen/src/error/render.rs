//! An error as a snippet of the source with a caret.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::glyph::{Glyph, glyphs, joined};
use super::position::{Position, line_start};
use crate::lexer::BYTE_ORDER_MARK;
use crate::span::Span;

/// A line is shown whole up to this many columns.
const WIDTH: usize = 120;
/// The columns kept on each side of the caret when a line is clipped.
const CONTEXT: usize = WIDTH / 2;
/// The bytes looked at on each side of the caret: enough to fill the width, and a bound on
/// combining marks, which take no column.
const REACH: usize = 4 * WIDTH;
const ELLIPSIS: &str = "...";
const TAB: &str = "    ";

/// `source` may be any bytes, also ones other than were parsed.
pub(super) struct Snippet<'a> {
    pub(super) message: &'a str,
    pub(super) name: &'a str,
    pub(super) source: &'a [u8],
    pub(super) span: Span,
    /// Where the token before the span ends, if that is known.
    pub(super) previous_end: Option<usize>,
    pub(super) note: Option<(Span, String)>,
}

/// One line of the source as it is shown, and the columns that a span takes in it.
struct Excerpt {
    position: Position,
    text: String,
    indent: usize,
    columns: usize,
}

impl Snippet<'_> {
    pub(super) fn render(&self) -> String {
        let fault = Excerpt::new(self.source, self.caret());
        let Position { line, column, .. } = fault.position;
        let carets = fault.underline("^");
        let mut rows = Rows { text: String::new(), margin: line.to_string().len() };
        if let Some((span, text)) = &self.note {
            let note = Excerpt::new(self.source, *span);
            let dashes = format!("{} {text}", note.underline("-"));
            rows.margin = line.max(note.position.line).to_string().len();
            if *span < self.span && !note.shows_the_same(&fault) {
                rows.add_excerpt(None, &note, &dashes);
                rows.add_excerpt(Some(&note), &fault, &carets);
            } else {
                rows.add_excerpt(None, &fault, &carets);
                rows.add_excerpt(Some(&fault), &note, &dashes);
            }
        } else {
            rows.add_excerpt(None, &fault, &carets);
        }
        let (message, name, margin) = (escape(self.message), escape(self.name), rows.margin);
        format!("error: {message}\n{:margin$}--> {name}:{line}:{column}{}", "", rows.text)
    }

    /// What the carets mark. An error at the end of input would stand on a blank line, or after a
    /// comment, so it is shown after the last token instead if that is on an earlier line.
    fn caret(&self) -> Span {
        let (before, after) = self.source.split_at(self.span.start.min(self.source.len()));
        if !self.span.is_empty() || !after.trim_ascii().is_empty() {
            return self.span;
        }
        let end = match self.previous_end {
            Some(end) if end > 0 => end.min(before.len()),
            _ => before.len(),
        };
        // The last token may itself be a line break.
        let end = before[..end].trim_ascii_end().len();
        if before[end..].contains(&b'\n') { Span::empty(end) } else { self.span }
    }
}

/// The part of a snippet below its heading.
struct Rows {
    text: String,
    /// The columns kept for line numbers.
    margin: usize,
}

impl Rows {
    fn add_excerpt(&mut self, above: Option<&Excerpt>, excerpt: &Excerpt, underline: &str) {
        match above {
            None => self.add("", ""),
            Some(above) if above.position.line + 1 < excerpt.position.line => {
                self.text.push('\n');
                self.text += ELLIPSIS;
            }
            Some(_) => {}
        }
        if !matches!(above, Some(above) if above.shows_the_same(excerpt)) {
            self.add(&excerpt.position.line.to_string(), &excerpt.text);
        }
        self.add("", underline);
    }

    fn add(&mut self, number: &str, text: &str) {
        self.text += format!("\n{number:>0$} | {text}", self.margin).trim_end();
    }
}

impl Excerpt {
    fn new(source: &[u8], span: Span) -> Self {
        let mark = if source.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let at = span.start.clamp(mark, source.len());
        let line = line(source, at);
        let split = at.min(line.end);
        let before = shown(&source[line.start.max(split.saturating_sub(REACH))..split]);
        let after = shown(&source[split..line.end.min(split + REACH)]);
        let before = last_that_fit(&before, CONTEXT.max(WIDTH.saturating_sub(columns(&after))));
        let after = first_that_fit(&after, WIDTH - columns(before));

        let lead = if bytes(before) < split - line.start { ELLIPSIS } else { "" };
        let trail = if bytes(after) < line.end - split { ELLIPSIS } else { "" };
        Self {
            position: Position::START.moved_to(at, source),
            text: format!("{lead}{}{}{trail}", joined(before), joined(after)),
            indent: lead.len() + columns(before),
            columns: columns(starting_within(after, span.len())).max(1),
        }
    }

    fn shows_the_same(&self, other: &Self) -> bool {
        self.position.line == other.position.line && self.text == other.text
    }

    fn underline(&self, marker: &str) -> String {
        " ".repeat(self.indent) + &marker.repeat(self.columns)
    }
}

/// The text of the line that holds `at`, without its line break.
fn line(source: &[u8], at: usize) -> Span {
    let start = line_start(source, 0, at);
    let end = match source[at..].iter().position(|&byte| byte == b'\n') {
        Some(length) => at + length - usize::from(source[start..at + length].ends_with(b"\r")),
        None => source.len(),
    };
    Span::new(start, end)
}

/// The glyphs of a piece of a line, with spaces for tabs.
fn shown(text: &[u8]) -> Vec<Glyph> {
    let mut glyphs = glyphs(text);
    for glyph in &mut glyphs {
        if glyph.text == r"\t" {
            *glyph = Glyph::escape(TAB.into(), 1);
        }
    }
    glyphs
}

fn bytes(glyphs: &[Glyph]) -> usize {
    let mut bytes = 0;
    for glyph in glyphs {
        bytes += glyph.bytes;
    }
    bytes
}

fn columns(glyphs: &[Glyph]) -> usize {
    let mut columns = 0;
    for glyph in glyphs {
        columns += glyph.columns;
    }
    columns
}

fn first_that_fit(mut glyphs: &[Glyph], room: usize) -> &[Glyph] {
    let mut total = columns(glyphs);
    while total > room
        && let [rest @ .., last] = glyphs
    {
        (glyphs, total) = (rest, total - last.columns);
    }
    glyphs
}

fn last_that_fit(mut glyphs: &[Glyph], room: usize) -> &[Glyph] {
    let mut total = columns(glyphs);
    while total > room
        && let [first, rest @ ..] = glyphs
    {
        (glyphs, total) = (rest, total - first.columns);
    }
    glyphs
}

/// The glyphs that start in the first `bytes` bytes.
fn starting_within(glyphs: &[Glyph], bytes: usize) -> &[Glyph] {
    let (mut count, mut passed) = (0, 0);
    while count < glyphs.len() && passed < bytes {
        (count, passed) = (count + 1, passed + glyphs[count].bytes);
    }
    &glyphs[..count]
}

/// An action's message may quote the input.
fn escape(text: &str) -> String {
    joined(&glyphs(text.as_bytes()))
}
