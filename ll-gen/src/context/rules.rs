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
//! | actions | for each mode, for each token: 0, 1 for `pop`, 2 + 2m for `push(m)`, 3 + 2m for `switch(m)`, 0x100 + m for `enter(m)`, 0x200 for `more`, 0x400 + i for the list at i |
//! | entries | under `lines`, a byte for each `pub` rule: 1 if its last line gets no line end |
//!
//! The rest of the table is lists of such actions, each ended by a 0.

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
    lists: &'a [[u8; 2]],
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
    Pop,
    Push(u16),
    Enter(u16),
    More,
    Switch(u16),
}

impl<'a> Rules<'a> {
    pub(crate) fn new(table: &'a [u8]) -> Self {
        let (header, table) = section(table);
        let (flags, table) = section(table);
        let (brackets, table) = section(table);
        let (actions, table) = section(table);
        let (entries, lists) = section(table);
        let token = |index: usize| u16::from_le_bytes([header[2 * index], header[2 * index + 1]]);
        Self {
            newline: token(0),
            indent: token(1),
            dedent: token(2),
            flags,
            brackets: brackets.as_chunks().0,
            actions: actions.as_chunks().0,
            entries,
            lists: lists.as_chunks().0,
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

    /// Whether this is a skip whose text starts the next token.
    #[inline]
    pub(crate) fn is_more(&self, mode: u16, token: u16) -> bool {
        self.has(token, Flags::ACTS) && matches!(self.action(mode, token, 0), Some(Action::More))
    }

    /// The token's action with this number, from 0.
    pub(super) fn action(&self, mode: u16, token: u16, number: usize) -> Option<Action> {
        let index = usize::from(mode) * self.flags.len() + usize::from(token);
        let code = match u16::from_le_bytes(*self.actions.get(index)?) {
            list @ 0x400.. => u16::from_le_bytes(self.lists[usize::from(list - 0x400) + number]),
            code if number == 0 => code,
            _ => 0,
        };
        Some(match code {
            0 => return None,
            1 => Action::Pop,
            0x200.. => Action::More,
            0x100.. => Action::Enter(code - 0x100),
            _ if code % 2 == 0 => Action::Push(code / 2 - 1),
            _ => Action::Switch(code / 2 - 1),
        })
    }
}
