//! An error as a snippet of the source with a caret.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

use super::glyph::{Glyph, glyphs};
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
const TAB: usize = 4;

/// `source` may be any bytes, also ones other than were parsed.
pub(super) struct Snippet<'a> {
    pub(super) message: &'a str,
    pub(super) name: &'a str,
    pub(super) source: &'a [u8],
    pub(super) span: Span,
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
        let fault = Excerpt::new(self.source, self.span);
        let Position { line, column, .. } = fault.position;
        let mut marked = vec![(fault.underline("^"), fault)];
        if let Some((span, text)) = &self.note {
            let note = Excerpt::new(self.source, *span);
            let first = *span < self.span && !note.shows_the_same(&marked[0].1);
            marked.insert(usize::from(!first), (format!("{} {text}", note.underline("-")), note));
        }

        let margin = marked.iter().map(|(_, it)| it.position.line.to_string().len()).max();
        let margin = margin.unwrap_or(1);
        let row =
            |number: &str, text: &str| format!("{number:>margin$} | {text}").trim_end().into();
        let mut rows: Vec<String> = vec![row("", "")];
        let mut above: Option<&Excerpt> = None;
        for (underline, excerpt) in &marked {
            if above.is_some_and(|above| above.position.line + 1 < excerpt.position.line) {
                rows.push(ELLIPSIS.into());
            }
            if !above.replace(excerpt).is_some_and(|above| above.shows_the_same(excerpt)) {
                rows.push(row(&excerpt.position.line.to_string(), &excerpt.text));
            }
            rows.push(row("", underline));
        }
        let (message, name) = (escape(self.message), escape(self.name));
        let place = format!("{:margin$}--> {name}:{line}:{column}", "");
        format!("error: {message}\n{place}\n{}", rows.join("\n"))
    }
}

impl Excerpt {
    fn new(source: &[u8], span: Span) -> Self {
        let mark = if source.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let at = span.start.clamp(mark, source.len());
        let line = line(source, at);
        let split = at.min(line.end);
        let before = Side::new(&source[line.start.max(split.saturating_sub(REACH))..split]);
        let after = Side::new(&source[split..line.end.min(split + REACH)]);
        let room_before = CONTEXT.max(WIDTH.saturating_sub(after.columns()));
        let before = before.keep_last(room_before);
        let after = after.keep_first(WIDTH - before.columns());

        let lead = if before.bytes() < split - line.start { ELLIPSIS } else { "" };
        let trail = if after.bytes() < line.end - split { ELLIPSIS } else { "" };
        Self {
            position: Position::START.moved_to(at, source),
            text: format!("{lead}{}{}{trail}", before.text(), after.text()),
            indent: lead.len() + before.columns(),
            columns: after.columns_of(span.len()).max(1),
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

/// The glyphs on one side of the caret.
struct Side(Vec<Glyph>);

impl Side {
    fn new(text: &[u8]) -> Self {
        Self(glyphs(text).collect())
    }

    fn keep_first(mut self, room: usize) -> Self {
        self.0.truncate(fitting(self.0.iter(), room));
        self
    }

    fn keep_last(mut self, room: usize) -> Self {
        self.0.drain(..self.0.len() - fitting(self.0.iter().rev(), room));
        self
    }

    fn bytes(&self) -> usize {
        self.0.iter().map(|glyph| glyph.bytes()).sum()
    }

    fn columns(&self) -> usize {
        self.0.iter().map(columns).sum()
    }

    /// The columns of the glyphs that start in the first `bytes` bytes.
    fn columns_of(&self, mut bytes: usize) -> usize {
        let inside = self.0.iter().take_while(|glyph| {
            let inside = bytes > 0;
            bytes = bytes.saturating_sub(glyph.bytes());
            inside
        });
        inside.map(columns).sum()
    }

    fn text(&self) -> String {
        let shown = |glyph: &Glyph| match glyph {
            Glyph::Escaped('\t') => " ".repeat(TAB),
            _ => glyph.to_string(),
        };
        self.0.iter().map(shown).collect()
    }
}

fn columns(glyph: &Glyph) -> usize {
    if matches!(glyph, Glyph::Escaped('\t')) { TAB } else { glyph.columns() }
}

/// How many of the glyphs fit in `room` columns.
fn fitting<'a>(glyphs: impl Iterator<Item = &'a Glyph>, room: usize) -> usize {
    glyphs
        .scan(room, |room, glyph| room.checked_sub(columns(glyph)).map(|left| *room = left))
        .count()
}

/// An action's message may quote the input.
fn escape(text: &str) -> String {
    glyphs(text.as_bytes()).map(|glyph| glyph.to_string()).collect()
}
