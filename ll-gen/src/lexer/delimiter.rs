//! Finding the closer of an `until` or `nested` token.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::TableLexer;
use super::lexicon::{DEAD, Lexicon, section};
use crate::runs::run_until;

/// A closer up to this long is tried at each place where it may start. For a longer one, which
/// the input can ask for through a group, that could take quadratic time.
const SHORT: usize = 32;

/// A delimiter's record: a byte with bit 0 set if case is ignored; a section with the opener of a
/// `nested` token, empty for `until`; and a section with the closer. The closer is a row of
/// sections that take turns: text, a [`group`], text and so on. If bit 1 is set, three start states
/// follow, each a `u16` and 0 if there is none: that of the closer's condition, and those of the
/// closer and the opener where their case is ignored beyond ASCII.
#[derive(Clone, Copy)]
pub(super) struct Delimiter<'a>(&'a [u8]);

impl<'a> Delimiter<'a> {
    pub(super) fn new(record: &'a [u8]) -> Self {
        Self(record)
    }

    /// Where the token with this opener ends, if it does.
    pub(super) fn close(self, lexer: &mut TableLexer<'_>, opener: Range<usize>) -> Option<usize> {
        let TableLexer { lexicon, input, .. } = *lexer;
        let (nested, rest) = section(&self.0[1..]);
        let (closer, rest) = section(rest);
        let starts = if self.0[0] & 2 == 0 { &[0; 6] } else { rest };
        let start = |index: usize| u16::from_le_bytes([starts[2 * index], starts[2 * index + 1]]);
        let mut search =
            Search { lexer, input, ignore_case: self.0[0] & 1 == 1, condition: start(0) };
        if start(1) != DEAD {
            return search.past_any_case(opener.end, start(2), start(1));
        }
        let (text, groups) = section(closer);
        if !nested.is_empty() {
            return search.past_nested(opener.end, nested, text);
        }
        if groups.is_empty() {
            return search.past_short(opener.end, text);
        }
        let opener_text = &input[opener.start..opener.end];
        let (mut short, mut length) = ([0; SHORT], 0);
        for_each_piece(lexicon, closer, opener_text, &mut |piece| {
            if length + piece.len() <= SHORT {
                short[length..length + piece.len()].copy_from_slice(piece);
            }
            length += piece.len();
        });
        if length <= SHORT {
            return search.past_short(opener.end, &short[..length]);
        }
        let mut long = Vec::with_capacity(length);
        for_each_piece(lexicon, closer, opener_text, &mut |piece| long.extend_from_slice(piece));
        search.past_long(opener.end, &long)
    }
}

/// Visits the pieces of the closer that goes with this opener.
fn for_each_piece(
    lexicon: &Lexicon<'_>,
    mut closer: &[u8],
    opener: &[u8],
    visit: &mut dyn FnMut(&[u8]),
) {
    let mut is_group = false;
    while !closer.is_empty() {
        let (piece, rest) = section(closer);
        visit(if is_group { group(lexicon, piece, opener) } else { piece });
        (closer, is_group) = (rest, !is_group);
    }
}

/// A group's record is three `u16`s: the start state of what stands before the group, that of
/// the group itself, and how many bytes at the opener's end are known to lie outside it. The
/// generator has checked that each of the two automata stops just where its text ends.
fn group<'a>(lexicon: &Lexicon<'_>, record: &[u8], opener: &'a [u8]) -> &'a [u8] {
    let field = |index: usize| u16::from_le_bytes([record[2 * index], record[2 * index + 1]]);
    let length = |mut state: u16, text: &[u8]| {
        let (mut length, mut reader) = (0, lexicon.read(text));
        while length < text.len() {
            state = lexicon.step(lexicon.state(state), reader.byte(length));
            if state == DEAD {
                break;
            }
            length += 1;
        }
        // The automaton may have taken the first bytes of a character that it then refused.
        while lexicon.is_text() && 0 < length && length < text.len() && text[length] & 0xc0 == 0x80
        {
            length -= 1;
        }
        length
    };
    let text = &opener[..opener.len() - usize::from(field(2))];
    let text = &text[length(field(0), text)..];
    &text[..length(field(1), text)]
}

struct Search<'a, 'input> {
    lexer: &'a mut TableLexer<'input>,
    input: &'input [u8],
    ignore_case: bool,
    condition: u16,
}

impl Search<'_, '_> {
    /// Whether a closer that ends at `at` meets its condition.
    fn may_end(&mut self, at: usize) -> bool {
        self.condition == DEAD
            || self.lexer.is_boundary(at) && self.lexer.is_met(self.condition, at)
    }

    fn past_short(&mut self, mut at: usize, closer: &[u8]) -> Option<usize> {
        let Some(&first) = closer.first() else {
            return (at..=self.input.len()).find(|&at| self.may_end(at));
        };
        loop {
            at = self.find(at, first, first)?;
            if self.stands_at(at, closer) && self.may_end(at + closer.len()) {
                return Some(at + closer.len());
            }
            at += 1;
        }
    }

    fn past_nested(&self, mut at: usize, opener: &[u8], closer: &[u8]) -> Option<usize> {
        let mut depth = 1_usize;
        while depth > 0 {
            at = self.find(at, opener[0], closer[0])?;
            if self.stands_at(at, closer) {
                (at, depth) = (at + closer.len(), depth - 1);
            } else if self.stands_at(at, opener) {
                (at, depth) = (at + opener.len(), depth + 1);
            } else {
                at += 1;
            }
        }
        Some(at)
    }

    /// Either search, with automata for the texts. The opener of an `until` token is `DEAD`.
    fn past_any_case(&mut self, mut at: usize, opener: u16, closer: u16) -> Option<usize> {
        let mut depth = 1_usize;
        while depth > 0 {
            self.input.get(at)?;
            (at, depth) = match self.lexer.past_match(closer, at).filter(|&end| self.may_end(end)) {
                Some(end) => (end, depth - 1),
                None => self
                    .lexer
                    .past_match(opener, at)
                    .map_or((at + 1, depth), |end| (end, depth + 1)),
            };
        }
        Some(at)
    }

    /// Knuth, Morris and Pratt's search. A closer with a group never ignores case.
    fn past_long(&mut self, from: usize, closer: &[u8]) -> Option<usize> {
        let extend = |borders: &[usize], mut matched: usize, byte: u8| {
            while matched > 0 && closer[matched] != byte {
                matched = borders[matched - 1];
            }
            matched + usize::from(closer[matched] == byte)
        };
        let mut borders = vec![0; closer.len()];
        for index in 1..closer.len() {
            borders[index] = extend(&borders, borders[index - 1], closer[index]);
        }
        let mut matched = 0;
        for at in from..self.input.len() {
            matched = extend(&borders, matched, self.input[at]);
            if matched == closer.len() {
                if self.may_end(at + 1) {
                    return Some(at + 1);
                }
                matched = borders[matched - 1];
            }
        }
        None
    }

    /// The next place where either byte stands.
    fn find(&self, from: usize, one: u8, other: u8) -> Option<usize> {
        let found = if self.ignore_case {
            let cases = |byte: u8| [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()];
            let ([a, b], [c, d]) = (cases(one), cases(other));
            run_until(self.input, from, [(a, a), (b, b), (c, c), (d, d)])
        } else {
            run_until(self.input, from, [(one, one), (other, other)])
        };
        (found < self.input.len()).then_some(found)
    }

    fn stands_at(&self, at: usize, text: &[u8]) -> bool {
        self.input[at..].get(..text.len()).is_some_and(|found| {
            if self.ignore_case { found.eq_ignore_ascii_case(text) } else { found == text }
        })
    }
}
