//! How the files of a grammar make up one text.
//!
//! Each `include` cuts its file in two, and the file that it names goes between the halves. The
//! *parts* are numbered in that order, and a [`Loc`] has the number of its part above its offset.
//! So places compare as they would if the files were written out, and no later stage knows of files.

use std::ops::Range;

use ll_gen_grammar::Loc;

/// Enough for any offset in a file, also one that has grown by being decoded.
const OFFSET_BITS: u32 = 23;

/// Each adds two parts, whose numbers have to fit above the offsets.
pub const MOST_FILES: usize = 250;

#[derive(Clone, Debug)]
pub struct Part {
    /// 0 for the grammar's own file or macro call, and otherwise 1 more than an index of
    /// `Source::included`.
    pub file: usize,
    /// Offsets in that file.
    pub range: Range<u32>,
}

/// What came of one `include`.
#[derive(Clone, Debug)]
pub struct Link {
    /// Where its path starts.
    pub at: u32,
    /// The places that it brings in. There are none if its file has been included before.
    pub outcome: Result<Range<u32>, Refusal>,
}

#[derive(Clone, Debug)]
pub enum Refusal {
    /// The file's name, and the cause.
    Unreadable(String, String),
    /// A path in a macro call names both of these files.
    Ambiguous(String, String),
    /// The files that include each other, with the first one again at the end.
    Circle(Vec<String>),
    TooMuch,
}

/// The place of an offset in the part with this number.
pub fn placed(part: usize, offset: u32) -> u32 {
    (part as u32) << OFFSET_BITS | offset
}

pub fn part_of(loc: Loc) -> usize {
    (loc.start >> OFFSET_BITS) as usize
}

/// The offsets of a place in its own file, or its token numbers in a macro call.
pub fn offsets(loc: Loc) -> Range<usize> {
    let base = placed(part_of(loc), 0);
    (loc.start - base) as usize..loc.end.saturating_sub(base) as usize
}
