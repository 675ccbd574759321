//! A grammar's rules as a packed table, without their actions.
//!
//! The table is a byte string of sections, like the lexer's. Generated parsers that users have
//! checked in hold such tables, so the format can only grow. Sections are rows of little-endian
//! `u32`s, and a *range* is two of them: a start and an end in another section.
//!
//! | Section | Each row |
//! | --- | --- |
//! | header | flags: 1 `#[contextual]`, 2 `#[tree]`, 4 some choice scans, 8 one does so without `#[ordered]`, 16 `soft` |
//! | entries | the step at which an entry point starts; its rule's kind in a tree |
//! | tokens | a range of `names`; flags: 1 literal, 2 opener, 4 always opens, 8 always closes, and in the high half a soft keyword's host |
//! | nonterminals | a range of `productions`; FIRST; a range of `powers`; the flags of [`nonterminal`] |
//! | productions | the set on which it may be taken; its first step |
//! | steps | an operation, with a call's `min_power` in the high half; an operand; a cost |
//! | sets | a set is a range of these rows: a first token, and in the high half a last |
//! | powers | a production of an operator loop, with its power in the high half |
//! | brackets | an opener, with a token that closes it in the high half |
//! | labels | for a rule with `#[display]`: a range of `names`; FIRST; a range of `places` |
//! | places | a step at which a label's rule starts; in order within each label |
//! | names | not rows, but UTF-8 |
//! | enclosing | for each step, see [`Syntax::enclosing`] |
//! | greedy | the body of a greedy rule that can reach a scan; its set of tokens |
//! | predicates | a state of a predicate: a range of `edges`; the target for all other tokens |
//! | edges | a set; its target: 0 holds, 1 fails, or 2 more than a state |
//! | regions | a greedy turn, by number; 1 more than the region around it, or 0; its set of tokens |
//! | step regions | for each step, 1 more than the innermost region that it lies in, or 0 |
//! | automata, maps | see [`automata`] |
//! | first tests | for each nonterminal, the outcome that its [`lookahead`] starts with |
//! | tests | a set; its outcome |
//!
//! The sections after `names` may be missing. The operations are 0 for the end of a production,
//! 1 a token, 2 a token that closes a bracket, 3 a nonterminal of the same rule, 4 a call, 5 a call
//! under `#[above]` that is no operand, 6 a predicate, 7 the start of a turn, and 8 its end.
//!
//! A *step* is a place in a production: before one of its symbols, or at its end. The *cost* of a
//! step is the fewest tokens that finish the production from there. A *label* is the `#[display]`
//! name of a rule.

mod automata;
mod lookahead;
mod nonterminal;
mod predicate;
mod soft;
mod token_bits;
mod turns;

use core::ops::Range;

use crate::lexer::{ERROR, section};
pub(crate) use automata::{Answer, Effort};
pub(crate) use lookahead::Prediction;
pub(crate) use nonterminal::Nonterminal;
pub(crate) use predicate::Outcome;
pub(crate) use token_bits::TokenBits;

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
    enclosing: &'a [Row<1>],
    greedy: &'a [Row<3>],
    predicates: &'a [Row<3>],
    edges: &'a [Row<3>],
    first_tests: &'a [Row<1>],
    tests: &'a [Row<3>],
    regions: &'a [Row<4>],
    step_regions: &'a [Row<1>],
    automata: &'a [Row<1>],
    maps: &'a [u8],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// The end of a production.
    Return,
    /// `closes` is set where the token is the second of a pair of brackets.
    Token { token: u16, closes: bool },
    /// Without a `call`, it is a group, an option or a loop of the same rule.
    Nonterminal { nonterminal: u32, call: Option<Call> },
    /// `&x` or `!x`, by the first state of its automaton.
    Predicate { state: u32 },
    /// The start or the end of one of the greedy [`turns`].
    Turn { ends: bool },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Call {
    /// The rule takes only operators that bind tighter.
    pub(crate) min_power: u16,
    /// Whether operators that the rule could have taken are barred after it, as after an operand.
    pub(crate) keeps_ceiling: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct TokenRanges<'a>(&'a [Row<1>]);

pub(crate) struct Label<'a> {
    pub(crate) name: &'a str,
    pub(crate) first: TokenRanges<'a>,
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
        let (names, table) = section(table);
        let (enclosing, table) = rows(table);
        let (greedy, table) = rows(table);
        let (predicates, table) = rows(table);
        let (edges, table) = rows(table);

        let (regions, table) = rows(table);
        let (step_regions, table) = rows(table);
        let (automata, table) = rows(table);
        let (maps, table) = if table.is_empty() { (table, table) } else { section(table) };
        let (first_tests, table) = rows(table);
        let (tests, _) = rows(table);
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
            enclosing,
            greedy,
            predicates,
            edges,
            first_tests,
            tests,
            regions,
            step_regions,
            automata,
            maps,
        }
    }

    pub(crate) fn is_contextual(&self) -> bool {
        self.flags & 1 != 0
    }

    pub(crate) fn builds_tree(&self) -> bool {
        self.flags & 2 != 0
    }

    /// Whether some choice needs the general parser, and thus its limit on work.
    pub(crate) fn scans(&self) -> bool {
        self.flags & 4 != 0
    }

    /// Whether an input might have two trees between which nothing chooses.
    pub fn may_be_ambiguous(&self) -> bool {
        self.flags & 8 != 0
    }

    pub(crate) fn entry_step(&self, entry: usize) -> u32 {
        number(&self.entries[entry], 0)
    }

    pub(crate) fn entry_kind(&self, entry: usize) -> u16 {
        number(&self.entries[entry], 1) as u16
    }

    pub(crate) fn token_count(&self) -> usize {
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
    pub(crate) fn is_opener(&self, token: u16) -> bool {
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

    pub(crate) fn step_count(&self) -> usize {
        self.steps.len()
    }

    #[inline]
    pub(crate) fn step(&self, at: u32) -> Step {
        let row = &self.steps[at as usize];
        let ((operation, min_power), operand) = (halves(row), number(row, 1));
        match operation {
            0 => Step::Return,
            1 | 2 => Step::Token { token: operand as u16, closes: operation == 2 },
            3 => Step::Nonterminal { nonterminal: operand, call: None },
            4 | 5 => {
                let call = Call { min_power, keeps_ceiling: operation == 4 };
                Step::Nonterminal { nonterminal: operand, call: Some(call) }
            }
            6 => Step::Predicate { state: operand },
            _ => Step::Turn { ends: operation == 8 },
        }
    }

    /// Whether the nonterminal at this step needs no frame, since nothing happens on its return.
    #[inline]
    pub(crate) fn is_tail(&self, at: u32) -> bool {
        self.step(at + 1) == Step::Return
            && match self.step(at) {
                Step::Nonterminal { nonterminal, call: Some(call) } => {
                    call.keeps_ceiling && !self.nonterminal(nonterminal).is_greedy()
                }
                _ => true,
            }
    }

    /// See [`Call::keeps_ceiling`].
    pub(crate) fn keeps_ceiling(&self, at: u32) -> bool {
        !matches!(self.step(at), Step::Nonterminal { call: Some(call), .. } if !call.keeps_ceiling)
    }

    /// The step of the same rule after which parsing goes on once the production of `at` is done,
    /// or `None` if the rule is then done. Only steps from which a scan can be reached have one.
    pub(crate) fn enclosing(&self, at: u32) -> Option<u32> {
        number(self.enclosing.get(at as usize)?, 0).checked_sub(1)
    }

    /// The fewest tokens that finish a production from this step on. An `error` counts as a great
    /// many, so that the cheapest way avoids it where it can.
    #[inline]
    pub(crate) fn cost(&self, at: u32) -> u32 {
        number(&self.steps[at as usize], 2)
    }

    pub(crate) fn label_count(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn label(&self, label: usize) -> Label<'a> {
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

impl TokenRanges<'_> {
    #[inline]
    pub(crate) fn holds(self, token: u16) -> bool {
        for row in self.0 {
            let (first, last) = halves(row);
            if token <= last {
                return first <= token;
            }
        }
        false
    }

    pub(crate) fn add_to(self, tokens: &mut TokenBits) {
        for row in self.0 {
            let (first, last) = halves(row);
            for token in u32::from(first)..u32::from(last) + 1 {
                tokens.insert(token as u16);
            }
        }
    }
}

impl Label<'_> {
    /// The least of `by_step` over the steps at which the label's rule starts.
    pub(crate) fn least_at_start(&self, by_step: &[usize]) -> usize {
        let mut least = usize::MAX;
        for row in self.places {
            least = least.min(by_step[number(row, 0) as usize]);
        }
        least
    }
}

const fn rows<const N: usize>(table: &[u8]) -> (&[Row<N>], &[u8]) {
    if table.is_empty() {
        return (&[], table);
    }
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
