//! The decisions that led to a configuration, and which of two such sequences comes first.
//!
//! Histories share their beginnings, so they form a tree. A history can also end in another as a
//! whole, which is how the decisions inside a shared frame join those of each caller. Extending a
//! history takes constant time, and comparing two takes time in the logarithm of their length.

use alloc::vec;
use alloc::vec::Vec;

use crate::table::Syntax;

/// The production that was taken at a choice where the next token fitted several.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Decision {
    /// The place of that token.
    pub(crate) place: usize,
    pub(crate) nonterminal: u32,
    pub(crate) production: u32,
}

/// What some histories say of their first decision.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// They do not agree.
    Open,
    Production(u32),
    /// Two productions lead to the same future, and order may not choose between them.
    Ambiguous,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct History(u32);

pub(crate) struct Histories {
    entries: Vec<Entry>,
    /// Whether order settles the choices that `#[ordered]` does not cover, too.
    pub(crate) settle_all: bool,
}

#[derive(Clone, Copy)]
struct Entry {
    last: Piece,
    before: History,
    /// An earlier entry on the same path, placed as in a skew-binary list, so that any ancestor
    /// is a logarithmic number of jumps away.
    jump: History,
    /// How many pieces the path has, and how many decisions they hold.
    length: u32,
    size: u32,
    /// The production of the first decision.
    first: u32,
    /// The index of the first decision that is ambiguous, or `SURE`.
    doubt: u32,
}

#[derive(Clone, Copy)]
enum Piece {
    Decision(Decision),
    History(History),
}

const SURE: u32 = u32::MAX;

/// Goes through the pieces of a history. Each level holds a history, and how many of its pieces
/// have been read.
struct Reader(Vec<(History, u32)>);

impl History {
    pub(super) const EMPTY: Self = Self(0);
}

impl Verdict {
    pub(super) fn and(self, other: Self) -> Self {
        if self == other { self } else { Self::Open }
    }
}

impl Histories {
    pub(crate) fn new(settle_all: bool) -> Self {
        let (before, jump, last) = (History::EMPTY, History::EMPTY, Piece::History(History::EMPTY));
        let empty = Entry { last, before, jump, length: 0, size: 0, first: 0, doubt: SURE };
        Self { entries: vec![empty], settle_all }
    }

    pub(crate) fn clear(&mut self) {
        self.entries.truncate(1);
    }

    pub(super) fn decide(&mut self, before: History, decision: Decision) -> History {
        self.push(before, Piece::Decision(decision), SURE)
    }

    pub(super) fn join(&mut self, before: History, after: History) -> History {
        match (before, after) {
            (History::EMPTY, only) | (only, History::EMPTY) => only,
            _ => {
                let doubt = self.entry(after).doubt.saturating_add(self.entry(before).size);
                self.push(before, Piece::History(after), doubt)
            }
        }
    }

    /// The history to keep where two configurations merge. It is the one with the earlier
    /// production where they first differ. If order may not settle that choice, it is in doubt.
    pub(super) fn merge(&mut self, syntax: &Syntax<'_>, a: History, b: History) -> History {
        let (index, difference) = self.first_difference(a, b);
        let (mut winner, mut loser, mut doubt) = (a, b, SURE);
        if let Some((mine, theirs)) = difference {
            if theirs.production < mine.production {
                (winner, loser) = (b, a);
            }
            if !self.settle_all && !syntax.nonterminal(mine.nonterminal).is_ordered() {
                doubt = index;
            }
        }
        // A doubt about a decision that both share holds for both.
        if self.entry(loser).doubt < index {
            doubt = self.entry(loser).doubt;
        }
        if doubt < self.entry(winner).doubt {
            winner = self.push(winner, Piece::History(History::EMPTY), doubt);
        }
        winner
    }

    pub(super) fn verdict(&self, history: History) -> Verdict {
        match self.entry(history) {
            Entry { doubt: 0, .. } => Verdict::Ambiguous,
            entry => Verdict::Production(entry.first),
        }
    }

    /// The decisions that all of `histories` start with, and that are not in doubt.
    pub(super) fn common_decisions(&self, histories: &[History]) -> Vec<Decision> {
        let mut count = SURE;
        for &history in histories {
            let shared = self.first_difference(histories[0], history).0;
            count = count.min(shared).min(self.entry(history).doubt);
        }
        self.decisions(histories[0], count)
    }

    /// The first decision that is in doubt.
    pub(super) fn ambiguity(&self, history: History) -> Option<Decision> {
        let doubt = self.entry(history).doubt;
        if doubt == SURE { None } else { self.decisions(history, doubt + 1).pop() }
    }

    /// The first `count` decisions, or all if there are fewer.
    pub(super) fn decisions(&self, history: History, count: u32) -> Vec<Decision> {
        let (mut decisions, mut waiting) = (Vec::new(), vec![Piece::History(history)]);
        while decisions.len() < count as usize {
            match waiting.pop() {
                None => break,
                Some(Piece::Decision(decision)) => decisions.push(decision),
                Some(Piece::History(mut inner)) => {
                    while inner != History::EMPTY {
                        waiting.push(self.entry(inner).last);
                        inner = self.entry(inner).before;
                    }
                }
            }
        }
        decisions
    }

    fn entry(&self, history: History) -> &Entry {
        &self.entries[history.0 as usize]
    }

    fn push(&mut self, before: History, last: Piece, doubt: u32) -> History {
        let (size, first) = match last {
            Piece::Decision(decision) => (1, decision.production),
            Piece::History(inner) => (self.entry(inner).size, self.entry(inner).first),
        };
        let parent = self.entry(before);
        let near = self.entry(parent.jump);
        let is_even = parent.length - near.length == near.length - self.entry(near.jump).length;
        let entry = Entry {
            last,
            before,
            jump: if is_even { near.jump } else { before },
            length: parent.length + 1,
            size: parent.size + size,
            first: if parent.size == 0 { first } else { parent.first },
            doubt: parent.doubt.min(doubt),
        };
        self.entries.push(entry);
        History(self.entries.len() as u32 - 1)
    }

    /// The start of `history` that has this many pieces.
    fn ancestor(&self, mut history: History, length: u32) -> History {
        while self.entry(history).length > length {
            let Entry { before, jump, .. } = *self.entry(history);
            history = if self.entry(jump).length >= length { jump } else { before };
        }
        history
    }

    fn common_ancestor(&self, a: History, b: History) -> &Entry {
        let length = self.entry(a).length.min(self.entry(b).length);
        let (mut a, mut b) = (self.ancestor(a, length), self.ancestor(b, length));
        while a != b {
            let (mine, theirs) = (self.entry(a), self.entry(b));
            (a, b) = if mine.jump == theirs.jump {
                (mine.before, theirs.before)
            } else {
                (mine.jump, theirs.jump)
            };
        }
        self.entry(a)
    }

    /// How many decisions both start with, and the next of each unless one has no more.
    fn first_difference(&self, a: History, b: History) -> (u32, Option<(Decision, Decision)>) {
        if a == b {
            return (self.entry(a).size, None);
        }
        let (mut mine, mut theirs, mut index) = (Reader(Vec::new()), Reader(Vec::new()), 0);
        let mut pieces = (Some(Piece::History(a)), Some(Piece::History(b)));
        loop {
            pieces = match pieces {
                (Some(Piece::History(a)), Some(Piece::History(b))) => {
                    let common = self.common_ancestor(a, b);
                    index += common.size;
                    mine.0.push((a, common.length));
                    theirs.0.push((b, common.length));
                    (mine.next(self), theirs.next(self))
                }
                (Some(Piece::History(a)), other) => {
                    mine.0.push((a, 0));
                    (mine.next(self), other)
                }
                (other, Some(Piece::History(b))) => {
                    theirs.0.push((b, 0));
                    (other, theirs.next(self))
                }
                (Some(Piece::Decision(a)), Some(Piece::Decision(b))) if a == b => {
                    index += 1;
                    (mine.next(self), theirs.next(self))
                }
                (Some(Piece::Decision(a)), Some(Piece::Decision(b))) => {
                    return (index, Some((a, b)));
                }
                (None, _) | (_, None) => return (index, None),
            };
        }
    }
}

impl Reader {
    fn next(&mut self, histories: &Histories) -> Option<Piece> {
        loop {
            let (history, read) = self.0.last_mut()?;
            if *read < histories.entry(*history).length {
                *read += 1;
                return Some(histories.entry(histories.ancestor(*history, *read)).last);
            }
            self.0.pop();
        }
    }
}
