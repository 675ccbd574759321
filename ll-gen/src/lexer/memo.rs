//! Failed runs, remembered so that longest match takes linear time (after Reps, "Maximal-munch
//! tokenization in linear time").

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::DfaRun;

/// The runs from which no token is accepted, and the verdicts of conditions that read far.
#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    /// Most inputs have none, so this keeps a cursor small and quick to make.
    failures: Option<Box<Failures>>,
    /// The position of the furthest failure.
    horizon: usize,
}

/// A linked list of failures for each position that is kept. A link is an index in `entries` plus
/// one, or 0 at the end. The grammar bounds the length of a list, whatever the input is.
#[derive(Clone, Debug, Default)]
struct Failures {
    heads: Vec<usize>,
    entries: Vec<Failure>,
    /// Each set of allowed tokens with which a run has failed.
    sets: Vec<Vec<u64>>,
}

#[derive(Clone, Copy, Debug)]
struct Failure {
    next: usize,
    set: u32,
    state: u16,
    opened: bool,
}

impl Memo {
    /// Only positions that are a multiple of this are kept. A run that joins a failed one thus
    /// wastes at most this many steps, and short retreats allocate nothing.
    pub(super) const STRIDE: usize = 16;

    #[inline]
    pub(super) fn horizon(&self) -> usize {
        self.horizon
    }

    pub(super) fn lift_horizon(&mut self) {
        self.horizon = usize::MAX;
    }

    #[inline]
    pub(super) fn has_failed(&self, run: DfaRun, allowed: Option<&[u64]>) -> bool {
        run.at <= self.horizon
            && run.at.is_multiple_of(Self::STRIDE)
            && matches!(&self.failures, Some(failures) if failures.holds(run, key(allowed)))
    }

    pub(super) fn record_failure(&mut self, run: DfaRun, allowed: Option<&[u64]>) {
        if run.at.is_multiple_of(Self::STRIDE) && !self.has_failed(run, allowed) {
            self.failures.get_or_insert_default().insert(run, key(allowed));
            self.horizon = self.horizon.max(run.at);
        }
    }
}

impl Failures {
    fn holds(&self, run: DfaRun, allowed: &[u64]) -> bool {
        let mut link = self.heads[run.at / Memo::STRIDE];
        while link > 0 {
            let Failure { next, set, state, opened } = self.entries[link - 1];
            if state == run.state && opened == run.opened && self.sets[set as usize] == allowed {
                return true;
            }
            link = next;
        }
        false
    }

    fn insert(&mut self, run: DfaRun, allowed: &[u64]) {
        let mut set = 0;
        while set < self.sets.len() && self.sets[set] != allowed {
            set += 1;
        }
        if set == self.sets.len() {
            self.sets.push(allowed.to_vec());
        }
        let slot = run.at / Memo::STRIDE;
        if self.heads.len() <= slot {
            self.heads.resize(slot + 1, 0);
        }
        let DfaRun { state, opened, .. } = run;
        self.entries.push(Failure { next: self.heads[slot], set: set as u32, state, opened });
        self.heads[slot] = self.entries.len();
    }
}

/// No parser allows `INVALID`, so a full word can stand for "everything".
fn key(allowed: Option<&[u64]>) -> &[u64] {
    allowed.unwrap_or(&[u64::MAX])
}
