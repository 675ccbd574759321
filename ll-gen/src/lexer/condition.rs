//! The automata that only say yes or no: conditions, which is what `&x` and `!x` come to, and
//! closers in any case.

use super::lexicon::DEAD;
use super::memo::Memo;
use super::{DfaRun, TableLexer};

impl TableLexer<'_> {
    /// Whether the input from `at` on meets the condition that starts in this state.
    ///
    /// A condition may read any distance, and be asked at every position. So the states of a long
    /// run go into the memo, with `opened` for the verdict, and a later run stops where it joins.
    pub(super) fn is_met(&mut self, condition: u16, at: usize) -> bool {
        let first = DfaRun { state: condition, at, opened: false };
        let (mut run, mut reader) = (first, self.lexicon.read(self.input));
        let verdict = loop {
            let state = self.lexicon.state(run.state);
            if run.state == DEAD || state.has_matched() {
                break run.state != DEAD;
            } else if run.at == self.input.len() {
                break state.matches_at_end();
            } else if self.memo.has_failed(run, None) {
                break false;
            } else if self.memo.has_failed(DfaRun { opened: true, ..run }, None) {
                break true;
            }
            (run.state, run.at) = (self.lexicon.step(state, reader.byte(run.at)), run.at + 1);
        };
        if run.at - at > Memo::STRIDE {
            self.remember_failure(DfaRun { opened: verdict, ..first }, run.at, None);
        }
        verdict
    }

    /// Where the text that starts in this state ends, if it stands at `at`.
    pub(super) fn past_match(&self, mut state: u16, mut at: usize) -> Option<usize> {
        let mut reader = self.lexicon.read(self.input);
        while !self.lexicon.state(state).has_matched() {
            if state == DEAD || at == self.input.len() {
                return None;
            }
            (state, at) = (self.step(state, reader.byte(at)), at + 1);
        }
        Some(at)
    }
}
