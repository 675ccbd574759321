//! A grammar's rules as a packed table, without their actions.
//!
//! The table is a byte string of sections, like the lexer's. Generated parsers that users have
//! checked in hold such tables, so the format can only grow. Sections are rows of little-endian
//! `u32`s, and a *range* is two of them: a start and an end in another section.
//!
//! | Section | Each row |
//! | --- | --- |
//! | header | flags: 1 for `#[contextual]`, 2 for `#[tree]` |
//! | entries | the step at which an entry point starts; its rule's kind in a tree |
//! | tokens | a range of `names`; flags: 1 literal, 2 opener, 4 always opens, 8 always closes |
//! | parts | a range of `arms`; its FIRST set; a range of `powers`; 1 for an operator loop |
//! | arms | the set on which it may be taken; its first step |
//! | steps | an operation, with a call's floor in the high half; its operand; [`Syntax::cost`] |
//! | sets | a set is a range of these rows: a first token, and in the high half a last |
//! | powers | an operator, with its power in the high half |
//! | brackets | an opener, with a token that closes it in the high half |
//! | labels | for a rule with `#[display]`: a range of `names`; FIRST; a range of `places` |
//! | places | a step at which a label's rule starts; in order within each label |
//! | names | not rows, but UTF-8 |

use core::ops::Range;

use crate::lexer::{ERROR, section};

/// `N` numbers.
type Row<const N: usize> = [[u8; 4]; N];

/// The rules of a grammar, after rewriting.
#[derive(Clone, Copy, Debug)]
pub struct Syntax<'a> {
    flags: u8,
    entries: &'a [Row<2>],
    tokens: &'a [Row<3>],
    parts: &'a [Row<7>],
    arms: &'a [Row<3>],
    steps: &'a [Row<3>],
    sets: &'a [Row<1>],
    powers: &'a [Row<1>],
    brackets: &'a [Row<1>],
    labels: &'a [Row<6>],
    places: &'a [Row<1>],
    names: &'a [u8],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// The end of an arm.
    Return,
    /// `closes` is set where the token is the second of a pair of brackets.
    Token { token: u16, closes: bool },
    /// A call has a floor of its own; another part keeps that of its function.
    Part { part: u32, floor: Option<u16> },
}

#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    arms: &'a [Row<3>],
    pub(super) first: Set<'a>,
    /// `Some` for an operator loop, whose last arm is its exit.
    pub(super) powers: Option<Powers<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Set<'a>(&'a [Row<1>]);

#[derive(Clone, Copy)]
pub(super) struct Powers<'a>(&'a [Row<1>]);

pub(super) struct Label<'a> {
    pub(super) name: &'a str,
    pub(super) first: Set<'a>,
    places: &'a [Row<1>],
}

impl<'a> Syntax<'a> {
    /// # Panics
    ///
    /// This function and the others may panic on a table that the generator did not write.
    pub const fn new(table: &'a [u8]) -> Self {
        let (header, table) = section(table);
        let (entries, table) = rows(table);
        let (tokens, table) = rows(table);
        let (parts, table) = rows(table);
        let (arms, table) = rows(table);
        let (steps, table) = rows(table);
        let (sets, table) = rows(table);
        let (powers, table) = rows(table);
        let (brackets, table) = rows(table);
        let (labels, table) = rows(table);
        let (places, table) = rows(table);
        let (names, _) = section(table);
        Self {
            flags: header[0],
            entries,
            tokens,
            parts,
            arms,
            steps,
            sets,
            powers,
            brackets,
            labels,
            places,
            names,
        }
    }

    pub(crate) fn is_contextual(&self) -> bool {
        self.flags & 1 != 0
    }

    pub(crate) fn builds_tree(&self) -> bool {
        self.flags & 2 != 0
    }

    pub(super) fn entry_step(&self, entry: usize) -> u32 {
        number(&self.entries[entry], 0)
    }

    pub(crate) fn entry_kind(&self, entry: usize) -> u16 {
        number(&self.entries[entry], 1) as u16
    }

    pub(super) fn token_count(&self) -> usize {
        self.tokens.len()
    }

    /// What messages call the token.
    pub(super) fn name(&self, token: u16) -> &'a str {
        self.text(range(&self.tokens[usize::from(token)], 0))
    }

    /// Whether the token has only one spelling.
    pub(crate) fn is_literal(&self, token: u16) -> bool {
        self.has_flag(token, 1)
    }

    /// Whether the token is the first of a pair of brackets in some rule.
    pub(super) fn is_opener(&self, token: u16) -> bool {
        self.has_flag(token, 2)
    }

    /// Whether it is nothing but that, so that it can be matched without parsing.
    pub(crate) fn always_opens(&self, token: u16) -> bool {
        self.has_flag(token, 4)
    }

    pub(crate) fn always_closes(&self, token: u16) -> bool {
        self.has_flag(token, 8)
    }

    pub(crate) fn are_brackets(&self, opener: u16, closer: u16) -> bool {
        self.brackets.iter().any(|row| halves(row) == (opener, closer))
    }

    /// Whether some rule uses `error`.
    pub(crate) fn has_error_item(&self) -> bool {
        let is_error = |at| matches!(self.step(at), Step::Token { token: ERROR, .. });
        (0..self.steps.len() as u32).any(is_error)
    }

    #[inline]
    pub(super) fn step(&self, at: u32) -> Step {
        let row = &self.steps[at as usize];
        let ((operation, floor), operand) = (halves(row), number(row, 1));
        match operation {
            0 => Step::Return,
            1 | 2 => Step::Token { token: operand as u16, closes: operation == 2 },
            _ => Step::Part { part: operand, floor: (operation == 4).then_some(floor) },
        }
    }

    /// The fewest tokens that finish an arm from this step on, an `error` counting as many.
    #[inline]
    pub(super) fn cost(&self, at: u32) -> u32 {
        number(&self.steps[at as usize], 2)
    }

    #[inline]
    pub(super) fn part(&self, part: u32) -> Part<'a> {
        let row = &self.parts[part as usize];
        Part {
            arms: &self.arms[range(row, 0)],
            first: Set(&self.sets[range(row, 2)]),
            powers: (number(row, 6) == 1).then(|| Powers(&self.powers[range(row, 4)])),
        }
    }

    /// Whether this arm of the part may be taken on `token`.
    #[inline]
    pub(super) fn predicts(&self, part: Part<'_>, arm: usize, token: u16) -> bool {
        Set(&self.sets[range(&part.arms[arm], 0)]).holds(token)
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = Label<'a>> + '_ {
        self.labels.iter().map(|row| Label {
            name: self.text(range(row, 0)),
            first: Set(&self.sets[range(row, 2)]),
            places: &self.places[range(row, 4)],
        })
    }

    fn has_flag(&self, token: u16, flag: u32) -> bool {
        number(&self.tokens[usize::from(token)], 2) & flag != 0
    }

    fn text(&self, range: Range<usize>) -> &'a str {
        str::from_utf8(&self.names[range]).unwrap_or_default()
    }
}

impl Part<'_> {
    pub(super) fn arm_count(self) -> usize {
        self.arms.len()
    }

    pub(super) fn first_step(self, arm: usize) -> u32 {
        number(&self.arms[arm], 2)
    }
}

impl<'a> Set<'a> {
    #[inline]
    pub(super) fn holds(self, token: u16) -> bool {
        let run = self.0.iter().map(halves).find(|&(_, last)| token <= last);
        run.is_some_and(|(first, _)| first <= token)
    }

    pub(super) fn iter(self) -> impl Iterator<Item = u16> + 'a {
        self.0.iter().map(halves).flat_map(|(first, last)| first..=last)
    }
}

impl Powers<'_> {
    pub(super) fn of(self, token: u16) -> Option<u16> {
        self.0.iter().map(halves).find(|&(operator, _)| operator == token).map(|(_, power)| power)
    }
}

impl Label<'_> {
    pub(super) fn starts_at(&self, step: u32) -> bool {
        self.places.binary_search_by_key(&step, |row| number(row, 0)).is_ok()
    }
}

const fn rows<const N: usize>(table: &[u8]) -> (&[Row<N>], &[u8]) {
    let (bytes, rest) = section(table);
    (bytes.as_chunks::<4>().0.as_chunks().0, rest)
}

#[inline]
fn number<const N: usize>(row: &Row<N>, index: usize) -> u32 {
    u32::from_le_bytes(row[index])
}

#[inline]
fn range<const N: usize>(row: &Row<N>, index: usize) -> Range<usize> {
    number(row, index) as usize..number(row, index + 1) as usize
}

/// The low and the high half of a row's first number.
#[inline]
fn halves<const N: usize>(row: &Row<N>) -> (u16, u16) {
    let both = number(row, 0);
    (both as u16, (both >> 16) as u16)
}
