//! Failed runs, remembered so that longest match takes linear time (after Reps, "Maximal-munch
//! tokenization in linear time").

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::Run;

/// Runs from which no token is accepted, for each set of allowed tokens.
#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    failed: BTreeMap<Vec<u64>, BTreeSet<(usize, u16, bool)>>,
    horizon: usize,
}

impl Memo {
    /// Only positions that are a multiple of this are kept. A run that joins a failed one thus
    /// wastes at most this many steps, and short retreats allocate nothing.
    pub(super) const STRIDE: usize = 16;

    #[inline]
    pub(super) fn horizon(&self) -> usize {
        self.horizon
    }

    #[inline]
    pub(super) fn has_failed(&self, run: Run, allowed: Option<&[u64]>) -> bool {
        run.at <= self.horizon
            && run.at.is_multiple_of(Self::STRIDE)
            && (self.failed.get(key(allowed)))
                .is_some_and(|runs| runs.contains(&(run.at, run.state, run.opened)))
    }

    pub(super) fn record_failure(&mut self, run: Run, allowed: Option<&[u64]>) {
        if run.at.is_multiple_of(Self::STRIDE) {
            let runs = self.failed.entry(key(allowed).to_vec()).or_default();
            runs.insert((run.at, run.state, run.opened));
            self.horizon = self.horizon.max(run.at);
        }
    }
}

/// No parser allows `INVALID`, so a full word can stand for "everything".
fn key(allowed: Option<&[u64]>) -> &[u64] {
    allowed.unwrap_or(&[u64::MAX])
}
