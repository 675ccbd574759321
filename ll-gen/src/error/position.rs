//! Lines and columns.

use crate::lexer::BYTE_ORDER_MARK;

/// A place in the input. A line ends at `\n`. A column is a character, or a byte that is not
/// UTF-8; the byte-order mark takes none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    offset: usize,
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Position {
    pub(crate) const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// Reads only the text in between, so that locating many errors in order is one pass.
    pub(crate) fn moved_to(self, offset: usize, input: &[u8]) -> Self {
        let offset = offset.min(input.len());
        let Self { offset: from, mut line, mut column } =
            if offset < self.offset { Self::START } else { self };
        let start = line_start(input, from, offset);
        let mut newlines = 0;
        // A sum that fits in a byte is vectorised far better.
        for chunk in input[from..start].chunks(128) {
            newlines +=
                usize::from(chunk.iter().fold(0_u8, |sum, &byte| sum + u8::from(byte == b'\n')));
        }
        if newlines > 0 {
            (line, column) = (line + newlines, 1);
        }
        for chunk in input[start..offset].utf8_chunks() {
            column += chunk.valid().chars().count() + chunk.invalid().len();
        }
        Self { offset, line, column }
    }

    pub(crate) fn line_column(self) -> (usize, usize) {
        (self.line, self.column)
    }
}

/// Where the text of the line that holds `offset` starts, or `from` if that is later.
pub(super) fn line_start(input: &[u8], from: usize, offset: usize) -> usize {
    match input[from..offset].iter().rposition(|&byte| byte == b'\n') {
        Some(newline) => from + newline + 1,
        None if input[..offset].starts_with(BYTE_ORDER_MARK) => from.max(BYTE_ORDER_MARK.len()),
        None => from,
    }
}
