//! A grammar's tokens as a packed automaton.
//!
//! The table is one byte string, which costs rustc far less than an array of numbers would.
//! Generated parsers that users have checked in hold such tables, so the format can only grow.
//! Numbers are little-endian, and each section follows its length in bytes, a `u32`:
//!
//! | Section | Holds |
//! | --- | --- |
//! | header | a byte that is 1 if the input is UTF-8, one that is 1 if there are conditions, and the number of words in a set, a `u16` |
//! | classes | for each byte, its class; then any [`StandIns`] |
//! | states | for each state, a [`DfaState`] |
//! | targets | the bands of all states: for each class in the band, a state, as a `u16` |
//! | winners | lists of tokens, best first, each a `u16`, each list ended by 0; before a token with a condition, 2 and the condition's start state |
//! | sets | sets of tokens, as `u64` words; set 0 is not stored, and meets every other |
//! | tokens | for each token, a `u32`: bit 0 for a skip; above it, 1 + its delimiter's offset |
//! | delimiters | see [`Delimiter`] |

use alloc::vec;
use alloc::vec::Vec;

use super::delimiter::Delimiter;
use super::stand_ins::StandIns;
use super::{END, INVALID, TableLexer, holds};

pub(super) const DEAD: u16 = 0;
pub(super) const START: u16 = 1;

/// The tokens of a grammar.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon<'a> {
    text: bool,
    has_conditions: bool,
    set_words: usize,
    classes: &'a [u8],
    stand_ins: &'a [[u8; 8]],
    states: &'a [[u8; 16]],
    targets: &'a [[u8; 2]],
    winners: &'a [[u8; 2]],
    sets: &'a [[u8; 8]],
    tokens: &'a [[u8; 4]],
    delimiters: &'a [u8],
    /// The modes after `main`, which is this one.
    modes: &'a [Lexicon<'a>],
    context_table: Option<&'a [u8]>,
}

/// A state stores its targets for one *band*, a range of byte classes. For all other classes it
/// has the targets of another state, its *model*. A state inside a keyword thus stores one target,
/// and has the identifier's state as its model.
///
/// | Bytes | Field |
/// | --- | --- |
/// | 0 | the first class of the band |
/// | 1 | 1 if an opener is accepted here or further on; in a condition or a closer, 2 if it has matched, and 4 if it does at the end of input |
/// | 2..4 | the length of the band |
/// | 4..8 | where the band starts in `targets` |
/// | 8..10 | the model, which has no model itself |
/// | 10..12 | where the tokens accepted here start in `winners` |
/// | 12..14 | the set of tokens accepted here or further on |
/// | 14..16 | the token to call unclosed if the input ends here, or 0 |
#[derive(Clone, Copy)]
pub(super) struct DfaState<'a>(&'a [u8; 16]);

impl<'a> Lexicon<'a> {
    /// # Panics
    ///
    /// This function and the lexer may panic on a table that the generator did not write.
    pub const fn new(table: &'a [u8]) -> Self {
        let (header, table) = section(table);
        let (classes, table) = section(table);
        let (states, table) = section(table);
        let (targets, table) = section(table);
        let (winners, table) = section(table);
        let (sets, table) = section(table);
        let (tokens, table) = section(table);
        let (delimiters, _) = section(table);
        let (classes, stand_ins) = classes.split_at(256);
        Self {
            text: header[0] == 1,
            has_conditions: header[1] == 1,
            stand_ins: stand_ins.as_chunks().0,
            set_words: u16::from_le_bytes([header[2], header[3]]) as usize,
            classes,
            states: states.as_chunks().0,
            targets: targets.as_chunks().0,
            winners: winners.as_chunks().0,
            sets: sets.as_chunks().0,
            tokens: tokens.as_chunks().0,
            delimiters,
            modes: &[],
            context_table: None,
        }
    }

    /// For a grammar with modes or `lines`: adds its other modes, and the table of its actions and
    /// line rules.
    #[must_use]
    pub const fn with_context(self, modes: &'a [Self], table: &'a [u8]) -> Self {
        Self { modes, context_table: Some(table), ..self }
    }

    pub(crate) fn context_table(&self) -> Option<&'a [u8]> {
        self.context_table
    }

    /// A lexer for each mode.
    pub fn lexers(&'a self, input: &'a [u8]) -> Vec<TableLexer<'a>> {
        let mut lexers = vec![TableLexer::new(self, input)];
        for mode in self.modes {
            lexers.push(TableLexer::new(mode, input));
        }
        lexers
    }

    /// Whether the input is UTF-8, as it is without `#[bytes]`.
    pub fn is_text(&self) -> bool {
        self.text
    }

    /// Whether it has neither conditions nor stand-ins.
    #[inline]
    pub(super) fn is_plain(&self) -> bool {
        !self.has_conditions && self.stand_ins.is_empty()
    }

    /// The input as the automata are to read it.
    #[inline]
    pub(super) fn read<'i>(&self, input: &'i [u8]) -> StandIns<'i>
    where
        'a: 'i,
    {
        StandIns::new(self.stand_ins, input)
    }

    #[inline]
    pub fn is_skip(&self, token: u16) -> bool {
        self.tokens[usize::from(token)][0] & 1 == 1
    }

    #[inline]
    pub(super) fn delimiter(&self, token: u16) -> Option<Delimiter<'a>> {
        let offset = (u32::from_le_bytes(self.tokens[usize::from(token)]) >> 1).checked_sub(1)?;
        Some(Delimiter::new(&self.delimiters[offset as usize..]))
    }

    #[inline]
    pub(super) fn state(&self, state: u16) -> DfaState<'a> {
        DfaState(&self.states[usize::from(state)])
    }

    #[inline]
    pub(super) fn step(&self, state: DfaState<'_>, byte: u8) -> u16 {
        let class = self.classes[usize::from(byte)];
        let slot = match state.slot(class) {
            None => self.state(state.field(8)).slot(class),
            own => own,
        };
        match slot {
            Some(slot) => u16::from_le_bytes(self.targets[slot]),
            None => DEAD,
        }
    }

    /// The best token that is accepted in this state and competes. `is_met` decides a condition,
    /// given its start state.
    #[inline]
    pub(super) fn winner(
        &self,
        state: DfaState<'_>,
        allowed: Option<&[u64]>,
        mut is_met: impl FnMut(u16) -> bool,
    ) -> Option<u16> {
        let entry = |index: usize| u16::from_le_bytes(self.winners[index]);
        let competes = |token| allowed.is_none_or(|set| holds(set, token)) || self.is_skip(token);
        let mut index = usize::from(state.field(10));
        loop {
            match entry(index) {
                END => return None,
                INVALID => {
                    let token = entry(index + 2);
                    if competes(token) && is_met(entry(index + 1)) {
                        return Some(token);
                    }
                    index += 3;
                }
                token if competes(token) => return Some(token),
                _ => index += 1,
            }
        }
    }

    /// Whether a token that competes is accepted in this state or further on.
    #[inline]
    pub(super) fn reaches(&self, state: DfaState<'_>, allowed: &[u64]) -> bool {
        let Some(set) = usize::from(state.field(12)).checked_sub(1) else { return true };
        let words = &self.sets[set * self.set_words..][..self.set_words];
        words.iter().zip(allowed).any(|(&word, allowed)| u64::from_le_bytes(word) & allowed != 0)
    }
}

impl DfaState<'_> {
    #[inline]
    pub(super) fn opens(self) -> bool {
        self.0[1] == 1
    }

    pub(super) fn has_matched(self) -> bool {
        self.0[1] == 2
    }

    pub(super) fn matches_at_end(self) -> bool {
        self.0[1] == 4
    }

    pub(super) fn unfinished(self) -> Option<u16> {
        Some(self.field(14)).filter(|&token| token != END)
    }

    #[inline]
    fn slot(self, class: u8) -> Option<usize> {
        let index = usize::from(class).wrapping_sub(usize::from(self.0[0]));
        let band = u32::from_le_bytes([self.0[4], self.0[5], self.0[6], self.0[7]]) as usize;
        if index < usize::from(self.field(2)) { Some(band + index) } else { None }
    }

    #[inline]
    fn field(self, offset: usize) -> u16 {
        u16::from_le_bytes([self.0[offset], self.0[offset + 1]])
    }
}

/// Splits off a section, dropping the length before it.
pub(crate) const fn section(table: &[u8]) -> (&[u8], &[u8]) {
    let length = u32::from_le_bytes([table[0], table[1], table[2], table[3]]);
    table.split_at(4).1.split_at(length as usize)
}
