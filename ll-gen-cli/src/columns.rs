//! Lays out text for a terminal.

use std::fmt::{self, Display, Formatter};

use unicode_width::UnicodeWidthStr;

const GAP: usize = 2;
/// A longer cell pushes the rest of its own row aside rather than widen its column.
const WIDEST: usize = 64;

/// Rows of cells that line up.
#[derive(Default)]
pub struct Columns {
    rows: Vec<Vec<String>>,
    widths: Vec<usize>,
}

impl Columns {
    pub fn with_heading(titles: &[&str]) -> Self {
        let mut columns = Self::default();
        columns.push(titles.iter().map(|&title| title.to_owned()));
        columns
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        let row: Vec<String> = cells.into_iter().collect();
        self.widths.resize(self.widths.len().max(row.len()), 0);
        for (width, cell) in self.widths.iter_mut().zip(&row) {
            *width = (cell.width() + GAP).min(WIDEST).max(*width);
        }
        self.rows.push(row);
    }

    /// Adds a row whose cells may have several lines.
    pub fn push_lines(&mut self, cells: &[Vec<String>]) {
        for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            self.push(cells.iter().map(|cell| cell.get(line).cloned().unwrap_or_default()));
        }
    }

    pub fn width(&self) -> usize {
        self.widths.iter().sum()
    }
}

impl Display for Columns {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for row in &self.rows {
            let mut line = String::new();
            for (cell, width) in row.iter().zip(&self.widths) {
                line += cell;
                line += &" ".repeat(width.saturating_sub(cell.width()).max(GAP));
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

/// The first of `words` that fit in `width`, and `…` for any others.
pub fn first_words<W: AsRef<str>>(words: impl IntoIterator<Item = W>, width: usize) -> String {
    fitting(words, width).join(" ")
}

/// The last words of a text, given from the last to the first.
pub fn last_words<W: AsRef<str>>(backwards: impl IntoIterator<Item = W>, width: usize) -> String {
    let mut words = fitting(backwards, width);
    words.reverse();
    words.join(" ")
}

fn fitting<W: AsRef<str>>(words: impl IntoIterator<Item = W>, width: usize) -> Vec<String> {
    let (mut kept, mut used) = (Vec::new(), 0);
    for word in words {
        used += word.as_ref().width() + 1;
        if used > width && !kept.is_empty() {
            kept.push("…".to_owned());
            break;
        }
        kept.push(word.as_ref().to_owned());
    }
    kept
}

/// `words` in lines of about `width`; at least one line.
pub fn wrapped<W: AsRef<str>>(words: impl IntoIterator<Item = W>, width: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in words {
        if !line.is_empty() && line.width() + word.as_ref().width() >= width {
            lines.push(std::mem::take(&mut line));
        }
        line += if line.is_empty() { "" } else { " " };
        line += word.as_ref();
    }
    lines.push(line);
    lines
}
