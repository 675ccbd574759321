//! Where lines start in skipped text, how far they are indented, and the blocks that this makes.

use super::Layout;
use super::rules::{Flags, Rules};
use super::stack::Stack;
use crate::lexer::{BYTE_ORDER_MARK, END};
use crate::span::Span;

const TAB_STOP: usize = 8;

/// The skipped text between two tokens.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    /// Where the last line starts, of those that count.
    line_start: Option<usize>,
}

/// A line's indentation, measured in two ways. If they disagree on which of two lines is deeper,
/// the answer depends on the width of a tab.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Width {
    columns: usize,
    characters: usize,
}

/// The open blocks. The outermost is not indented, and is never closed.
#[derive(Clone, Default)]
pub(super) struct Levels {
    innermost: Level,
    outer: Stack<Level>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Level {
    width: Width,
    /// Recovery has let a line of this other width into the block. More such lines are no new
    /// error, until one has the block's own width again.
    stray: Option<Width>,
    /// Recovery has opened the block, and none of its lines has been measured. `width` is that of
    /// the block around it, and any deeper line fits.
    is_unmeasured: bool,
}

impl Gap {
    #[inline]
    pub(crate) fn starting_at(offset: usize) -> Self {
        Self { line_start: (offset == 0).then_some(0) }
    }

    #[inline]
    pub(crate) fn add(&mut self, rules: &Rules<'_>, input: &[u8], skip: u16, span: Span) {
        if rules.newline == END {
            return;
        }
        let is_line_end = |&byte: &u8| byte == b'\n' || byte == b'\r';
        // A line that is joined to the next at its very start leaves the indentation to that one.
        if rules.has(skip, Flags::HIDES_LINES)
            && !(self.line_start == Some(span.start) && is_line_end(&input[span.end - 1]))
        {
            return;
        }
        if let Some(last) = input[span.range()].iter().rposition(is_line_end) {
            self.line_start = Some(span.start + last + 1);
        }
    }

    /// The indentation of the last line that starts in it.
    #[inline]
    pub(crate) fn line(self, rules: &Rules<'_>, input: &[u8]) -> Option<Width> {
        let start = self.line_start?;
        Some(if rules.indent == END { Width::default() } else { Width::of_line(input, start) })
    }
}

impl Width {
    fn of_line(input: &[u8], start: usize) -> Self {
        let is_marked = start == 0 && input.starts_with(BYTE_ORDER_MARK);
        let (mut columns, mut characters) = (0_usize, 0);
        for byte in &input[if is_marked { BYTE_ORDER_MARK.len() } else { start }..] {
            (columns, characters) = match byte {
                b' ' => (columns.saturating_add(1), characters + 1),
                b'\t' => ((columns | (TAB_STOP - 1)).saturating_add(1), characters + 1),
                b'\x0c' => (0, 0),
                _ => break,
            };
        }
        Self { columns, characters }
    }
}

impl Level {
    fn fits(&self, width: Width) -> bool {
        if self.is_unmeasured {
            return width.columns > self.width.columns;
        }
        width == self.width || Some(width) == self.stray
    }

    /// Whether a line of this width is in the block, or in one inside it.
    fn reaches(&self, width: Width) -> bool {
        self.fits(width) || !self.is_unmeasured && width.columns >= self.width.columns
    }
}

impl Levels {
    pub(super) fn is_indented(&self) -> bool {
        self.outer.len() > 0
    }

    pub(super) fn is_unmeasured(&self) -> bool {
        self.innermost.is_unmeasured
    }

    pub(super) fn is_in_doubt(&self) -> bool {
        self.innermost.is_unmeasured || self.innermost.stray.is_some()
    }

    pub(super) fn is_certain(&self) -> bool {
        let mut levels = self.clone();
        while !levels.is_in_doubt() && levels.is_indented() {
            levels.close();
        }
        !levels.is_in_doubt()
    }

    /// What comes next before a line of this width. Where recovery has left it open whether the
    /// line is deeper than the block, it is if the parser `wants_indent`.
    pub(super) fn layout(&self, width: Width, wants_indent: bool) -> Option<Layout> {
        let level = &self.innermost;
        let is_deeper = |than: Width| width.columns > than.columns;
        if wants_indent
            && self.is_in_doubt()
            && (is_deeper(level.width) || level.stray.is_some_and(is_deeper))
        {
            return Some(Layout::Indent);
        }
        if level.fits(width) {
            return None;
        }
        if level.reaches(width) {
            let agrees = is_deeper(level.width) && width.characters > level.width.characters;
            return Some(if agrees { Layout::Indent } else { Layout::Tabs });
        }
        let outer = self.outer.top()?;
        let is_between = !outer.fits(width) && width.columns > outer.width.columns;
        Some(if is_between { Layout::Unaligned } else { Layout::Dedent })
    }

    pub(super) fn open(&mut self, width: Width) {
        self.outer.push(self.innermost);
        self.innermost = Level { width, stray: None, is_unmeasured: false };
    }

    pub(super) fn open_unmeasured(&mut self) {
        self.open(self.innermost.width);
        self.innermost.is_unmeasured = true;
    }

    pub(super) fn close(&mut self) {
        self.innermost = self.outer.pop().unwrap_or(self.innermost);
    }

    /// Notes that a line of this width has begun in the innermost block. A width that belongs to an
    /// outer block is never adopted, or the innermost could not end.
    pub(super) fn admit(&mut self, width: Width) {
        let is_free = self.outer.top().is_none_or(|outer| width.columns > outer.width.columns);
        let level = &mut self.innermost;
        if !level.is_unmeasured {
            level.stray = Some(width).filter(|&width| is_free && width != level.width);
        } else if is_free {
            (level.width, level.is_unmeasured) = (width, false);
        }
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.innermost == other.innermost && self.outer.is_like(&other.outer, |a, b| a == b)
    }
}
