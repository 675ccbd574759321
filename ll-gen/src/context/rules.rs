//! A grammar's mode actions and `lines` block, as a packed table.
//!
//! Generated parsers that users have checked in hold such tables, so the format can only grow. It
//! has sections as the lexer's table has, of little-endian `u16`s unless it says otherwise:
//!
//! | Section | Holds |
//! | --- | --- |
//! | header | the tokens for a line end, an indent and a dedent, or 0 where there is none |
//! | flags | for each token, a byte of [`Flags`] |
//! | brackets | an opener and a closer |
//! | actions | for each mode, for each token: 0, 1 for `pop`, 2 + 2m for `push(m)`, 3 + 2m for `switch(m)` |
//! | entries | under `lines`, a byte for each `pub` rule: 1 if its last line gets no line end |

use super::Layout;
use crate::lexer::{INVALID, section};

#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub(super) newline: u16,
    pub(crate) indent: u16,
    pub(super) dedent: u16,
    flags: &'a [u8],
    brackets: &'a [[u8; 4]],
    actions: &'a [[u8; 2]],
    entries: &'a [u8],
}

#[derive(Clone, Copy)]
pub(super) struct Flags(u8);

impl Flags {
    /// It has an action in some mode.
    pub(super) const ACTS: Self = Self(1);
    /// It opens or closes a bracket.
    pub(super) const BRACKET: Self = Self(2);
    pub(super) const OPENS: Self = Self(4);
    /// No line end counts inside this bracket or skip.
    pub(super) const HIDES_LINES: Self = Self(8);
    /// No line end counts after it.
    pub(super) const JOINS_FORWARDS: Self = Self(16);
    /// No line end counts before it.
    pub(super) const JOINS_BACKWARDS: Self = Self(32);
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Stay,
    Pop,
    Push(u16),
    Switch(u16),
}

impl<'a> Rules<'a> {
    pub(crate) fn new(table: &'a [u8]) -> Self {
        let (header, table) = section(table);
        let (flags, table) = section(table);
        let (brackets, table) = section(table);
        let (actions, table) = section(table);
        let (entries, _) = section(table);
        let token = |index: usize| u16::from_le_bytes([header[2 * index], header[2 * index + 1]]);
        Self {
            newline: token(0),
            indent: token(1),
            dedent: token(2),
            flags,
            brackets: brackets.as_chunks().0,
            actions: actions.as_chunks().0,
            entries,
        }
    }

    pub(super) fn leaves_last_line_open(&self, entry: usize) -> bool {
        self.entries.get(entry) == Some(&1)
    }

    /// A fault is an `INVALID` token.
    pub(crate) fn token(&self, layout: Layout) -> u16 {
        match layout {
            Layout::Newline => self.newline,
            Layout::Indent => self.indent,
            Layout::Dedent => self.dedent,
            Layout::Unclosed(_) | Layout::Unaligned | Layout::Tabs => INVALID,
        }
    }

    /// Whether the token changes the mode anywhere.
    pub(crate) fn acts(&self, token: u16) -> bool {
        self.has(token, Flags::ACTS)
    }

    /// Whether a line goes on if the next one starts with this token.
    pub(crate) fn joins_backwards(&self, token: u16) -> bool {
        self.has(token, Flags::JOINS_BACKWARDS)
    }

    #[inline]
    pub(super) fn has(&self, token: u16, flag: Flags) -> bool {
        self.flags[usize::from(token)] & flag.0 != 0
    }

    pub(super) fn are_brackets(&self, opener: u16, closer: u16) -> bool {
        self.brackets.contains(&(u32::from(opener) | u32::from(closer) << 16).to_le_bytes())
    }

    pub(super) fn action(&self, mode: u16, token: u16) -> Action {
        let index = usize::from(mode) * self.flags.len() + usize::from(token);
        match self.actions.get(index).map_or(0, |&code| u16::from_le_bytes(code)) {
            0 => Action::Stay,
            1 => Action::Pop,
            code if code % 2 == 0 => Action::Push(code / 2 - 1),
            code => Action::Switch(code / 2 - 1),
        }
    }
}
