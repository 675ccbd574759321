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
//! | nonterminals | a range of `productions`; FIRST; a range of `powers`; 1 for an operator loop |
//! | productions | the set on which it may be taken; its first step |
//! | steps | an operation, with a call's `min_power` in the high half; an operand; a cost |
//! | sets | a set is a range of these rows: a first token, and in the high half a last |
//! | powers | an operator, with its power in the high half |
//! | brackets | an opener, with a token that closes it in the high half |
//! | labels | for a rule with `#[display]`: a range of `names`; FIRST; a range of `places` |
//! | places | a step at which a label's rule starts; in order within each label |
//! | names | not rows, but UTF-8 |
//!
//! A *step* is a place in a production: before one of its symbols, or at its end. The *cost* of a
//! step is the fewest tokens that finish the production from there. A *label* is the `#[display]`
//! name of a rule.

use core::ops::Range;

use super::token_bits::TokenBits;
use crate::lexer::{ERROR, section};

/// `N` numbers.
type Row<const N: usize> = [[u8; 4]; N];

/// The rules of a grammar, after rewriting.
#[derive(Clone, Copy, Debug)]
pub struct Syntax<'a> {
    flags: u8,
    entries: &'a [Row<2>],
    tokens: &'a [Row<3>],
    nonterminals: &'a [Row<7>],
    productions: &'a [Row<3>],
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
    /// The end of a production.
    Return,
    /// `closes` is set where the token is the second of a pair of brackets.
    Token { token: u16, closes: bool },
    /// The call of a rule sets the minimum binding power of the operators that it may take. A
    /// group, an option or a loop keeps that of its rule.
    Nonterminal { nonterminal: u32, min_power: Option<u16> },
}

#[derive(Clone, Copy)]
pub(super) struct Nonterminal<'a> {
    productions: &'a [Row<3>],
    pub(super) first: TokenRanges<'a>,
    /// The binding powers, if this is an operator loop. Its last production is then its exit.
    pub(super) powers: Option<Powers<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct TokenRanges<'a>(&'a [Row<1>]);

#[derive(Clone, Copy)]
pub(super) struct Powers<'a>(&'a [Row<1>]);

pub(super) struct Label<'a> {
    pub(super) name: &'a str,
    pub(super) first: TokenRanges<'a>,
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
        let (nonterminals, table) = rows(table);
        let (productions, table) = rows(table);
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
            nonterminals,
            productions,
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
    pub(crate) fn name(&self, token: u16) -> &'a str {
        self.text(range(&self.tokens[usize::from(token)], 0))
    }

    /// Whether the token has only one spelling.
    pub(crate) fn is_literal(&self, token: u16) -> bool {
        self.has_flag(token, 1)
    }

    /// Whether the token is a literal whose name is all punctuation, which a keyword's is not.
    pub(crate) fn is_sign(&self, token: u16) -> bool {
        for byte in self.name(token).as_bytes() {
            if !byte.is_ascii_punctuation() {
                return false;
            }
        }
        self.is_literal(token)
    }

    /// Whether the token is either of a pair of brackets in some rule.
    pub(crate) fn is_bracket(&self, token: u16) -> bool {
        self.is_opener(token) || self.brackets.iter().any(|row| halves(row).1 == token)
    }

    /// Whether the token is the first of a pair of brackets in some rule.
    pub(super) fn is_opener(&self, token: u16) -> bool {
        self.has_flag(token, 2)
    }

    /// Whether the token opens a bracket wherever it is used, so that its closer can be found
    /// without parsing.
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
        for at in 0..self.step_count() {
            if let Step::Token { token: ERROR, .. } = self.step(at as u32) {
                return true;
            }
        }
        false
    }

    pub(super) fn step_count(&self) -> usize {
        self.steps.len()
    }

    #[inline]
    pub(super) fn step(&self, at: u32) -> Step {
        let row = &self.steps[at as usize];
        let ((operation, min_power), operand) = (halves(row), number(row, 1));
        match operation {
            0 => Step::Return,
            1 | 2 => Step::Token { token: operand as u16, closes: operation == 2 },
            _ => Step::Nonterminal {
                nonterminal: operand,
                min_power: (operation == 4).then_some(min_power),
            },
        }
    }

    /// The fewest tokens that finish a production from this step on. An `error` counts as a great
    /// many, so that the cheapest way avoids it where it can.
    #[inline]
    pub(super) fn cost(&self, at: u32) -> u32 {
        number(&self.steps[at as usize], 2)
    }

    #[inline]
    pub(super) fn nonterminal(&self, nonterminal: u32) -> Nonterminal<'a> {
        let row = &self.nonterminals[nonterminal as usize];
        Nonterminal {
            productions: &self.productions[range(row, 0)],
            first: TokenRanges(&self.sets[range(row, 2)]),
            powers: (number(row, 6) == 1).then(|| Powers(&self.powers[range(row, 4)])),
        }
    }

    /// Whether this production of the nonterminal may be taken on `token`.
    #[inline]
    pub(super) fn predicts(
        &self,
        nonterminal: Nonterminal<'_>,
        production: usize,
        token: u16,
    ) -> bool {
        TokenRanges(&self.sets[range(&nonterminal.productions[production], 0)]).holds(token)
    }

    pub(super) fn label_count(&self) -> usize {
        self.labels.len()
    }

    pub(super) fn label(&self, label: usize) -> Label<'a> {
        let row = &self.labels[label];
        Label {
            name: self.text(range(row, 0)),
            first: TokenRanges(&self.sets[range(row, 2)]),
            places: &self.places[range(row, 4)],
        }
    }

    fn has_flag(&self, token: u16, flag: u32) -> bool {
        number(&self.tokens[usize::from(token)], 2) & flag != 0
    }

    fn text(&self, range: Range<usize>) -> &'a str {
        str::from_utf8(&self.names[range]).unwrap_or_default()
    }
}

impl Nonterminal<'_> {
    pub(super) fn production_count(self) -> usize {
        self.productions.len()
    }

    pub(super) fn first_step(self, production: usize) -> u32 {
        number(&self.productions[production], 2)
    }
}

impl TokenRanges<'_> {
    #[inline]
    pub(super) fn holds(self, token: u16) -> bool {
        for row in self.0 {
            let (first, last) = halves(row);
            if token <= last {
                return first <= token;
            }
        }
        false
    }

    pub(super) fn add_to(self, tokens: &mut TokenBits) {
        for row in self.0 {
            let (first, last) = halves(row);
            for token in u32::from(first)..u32::from(last) + 1 {
                tokens.insert(token as u16);
            }
        }
    }
}

impl Powers<'_> {
    pub(super) fn of(self, token: u16) -> Option<u16> {
        for row in self.0 {
            let (operator, power) = halves(row);
            if operator == token {
                return Some(power);
            }
        }
        None
    }
}

impl Label<'_> {
    /// The least of `by_step` over the steps at which the label's rule starts.
    pub(super) fn least_at_start(&self, by_step: &[usize]) -> usize {
        let mut least = usize::MAX;
        for row in self.places {
            least = least.min(by_step[number(row, 0) as usize]);
        }
        least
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
