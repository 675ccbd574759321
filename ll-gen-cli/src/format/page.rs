//! The lines that layout writes, with the comments at their ends lined up.

use unicode_width::UnicodeWidthStr;

pub const WIDTH: usize = 100;

#[derive(Default)]
struct Line {
    /// A word of several lines keeps its line ends in here.
    code: String,
    /// The column at which `code` ends.
    column: usize,
    /// Each after the first goes on a line of its own, below the first.
    comments: Vec<String>,
    follows_empty_line: bool,
}

pub struct Page {
    lines: Vec<Line>,
    current: Line,
    indent: usize,
    /// Whether a space is due before the next text on this line.
    is_spaced: bool,
}

impl Page {
    pub fn new() -> Self {
        Self { lines: Vec::new(), current: Line::default(), indent: 0, is_spaced: false }
    }

    pub fn column(&self) -> usize {
        match self.is_at_line_start() {
            true => self.indent,
            false => self.current.column + usize::from(self.is_spaced),
        }
    }

    pub fn is_at_line_start(&self) -> bool {
        self.current.code.is_empty()
    }

    /// The number of the current line.
    pub fn line(&self) -> usize {
        self.lines.len()
    }

    /// Ends the current line, unless it is empty.
    pub fn new_line(&mut self, indent: usize) {
        if !self.is_at_line_start() {
            self.lines.push(std::mem::take(&mut self.current));
        }
        (self.indent, self.is_spaced) = (indent, false);
    }

    pub fn put_empty_line_before(&mut self, line: usize) {
        self.lines.get_mut(line).unwrap_or(&mut self.current).follows_empty_line = true;
    }

    pub fn space(&mut self) {
        self.is_spaced = !self.is_at_line_start();
    }

    pub fn write(&mut self, text: &str) {
        if self.is_at_line_start() && !text.is_empty() {
            (self.current.code, self.current.column) = (" ".repeat(self.indent), self.indent);
        }
        if std::mem::take(&mut self.is_spaced) {
            self.write(" ");
        }
        self.current.code.push_str(text);
        self.current.column = match text.rsplit_once('\n') {
            Some((_, last)) => last.width(),
            None => self.current.column + text.width(),
        };
    }

    pub fn end_with_comments(&mut self, comments: Vec<String>) {
        self.current.comments = comments;
        self.new_line(self.indent);
    }

    pub fn finish(mut self) -> String {
        self.new_line(0);
        let mut text = String::new();
        let line_up = |above: &Line, below: &Line| {
            let is_movable =
                |line: &Line| line.comments.first().is_some_and(|it| !it.contains('\n'));
            is_movable(above)
                && above.comments.len() == 1
                && is_movable(below)
                && !below.follows_empty_line
                && !below.code.contains('\n')
        };
        for run in self.lines.chunk_by(line_up) {
            let shared = run.iter().map(|line| line.column).max().unwrap_or(0);
            let mut comments = run.iter().filter_map(|line| line.comments.first());
            let is_shared = comments.all(|comment| shared + 1 + comment.width() <= WIDTH);
            for line in run {
                if line.follows_empty_line && !text.is_empty() {
                    text.push('\n');
                }
                text.push_str(&line.code);
                let column = 1 + if is_shared { shared } else { line.column };
                for (index, comment) in line.comments.iter().enumerate() {
                    let (line_end, from) = if index == 0 { ("", line.column) } else { ("\n", 0) };
                    text.extend([line_end, &" ".repeat(column - from), comment]);
                }
                text.push('\n');
            }
        }
        text
    }
}
