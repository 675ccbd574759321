//! Choosing among edits by how far parsing goes after each.
//!
//! A wrong edit may show only much later, as when it leaves a block open. So the edits run side
//! by side until one is left. The parse then goes at least as far as any of them did, which keeps
//! the work linear.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Edit;
use crate::lexer::{END, INVALID};
use crate::recognizer::{Recognizer, State};

/// After this many tokens only the `FINALISTS` most likely edits run on.
const HEAT: usize = 64;
const FINALISTS: usize = 16;

/// The edits that got past an error, the more likely ones first.
#[derive(Default)]
pub(super) struct Race {
    edits: Vec<Edit>,
    runners: Vec<Runner>,
    /// The best edit that has stopped, after the place where it did.
    leader: Option<(usize, Reverse<usize>)>,
}

struct Runner {
    edit: usize,
    state: State,
    place: usize,
}

enum Stride {
    /// It took the token at this place.
    Took(usize),
    Stopped {
        place: usize,
        invalid: bool,
    },
    Finished,
}

impl Race {
    /// Admits the edit if parsing then takes `proof` tokens from the place `fault` on, or ends.
    pub(super) fn enter(
        &mut self,
        recognizer: &mut Recognizer<'_>,
        edit: Edit,
        fault: usize,
        proof: usize,
    ) {
        let (state, place) = (edit.state.clone(), edit.place);
        let mut runner = Runner { edit: self.edits.len(), state, place };
        let mut taken = 0;
        while taken < proof {
            match runner.stride(recognizer) {
                Stride::Took(place) => taken += usize::from(place >= fault),
                Stride::Finished => break,
                // Text that makes no token is a mistake of its own, and says nothing of the edit.
                Stride::Stopped { invalid: true, .. } if taken > 0 => break,
                Stride::Stopped { .. } => return,
            }
        }
        if !self.runners.iter().any(|other| other.has_same_future(&runner)) {
            self.edits.push(edit);
            self.runners.push(runner);
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    /// The edit after which parsing goes furthest, and of those the first.
    pub(super) fn winner(mut self, recognizer: &mut Recognizer<'_>) -> Option<Edit> {
        let mut rounds = 0;
        while let Some(rear) = self.runners.iter().map(|runner| runner.place).min() {
            if let [only] = &self.runners[..]
                && self.leader.is_none_or(|(place, _)| place < rear)
            {
                return Some(self.edits.swap_remove(only.edit));
            }
            self.round(recognizer, rear);
            rounds += 1;
            if rounds == HEAT {
                self.runners.truncate(FINALISTS);
            }
        }
        self.leader.map(|(_, Reverse(edit))| self.edits.swap_remove(edit))
    }

    /// Moves those at the place `rear` on by one token.
    fn round(&mut self, recognizer: &mut Recognizer<'_>, rear: usize) {
        for mut runner in core::mem::take(&mut self.runners) {
            let stop = match (runner.place == rear).then(|| runner.stride(recognizer)) {
                None | Some(Stride::Took(_)) => None,
                Some(Stride::Stopped { place, .. }) => Some(place),
                Some(Stride::Finished) => Some(usize::MAX),
            };
            if let Some(place) = stop {
                self.leader = self.leader.max(Some((place, Reverse(runner.edit))));
            } else if !self.runners.iter().any(|other| other.has_same_future(&runner)) {
                self.runners.push(runner);
            }
        }
    }
}

impl Runner {
    /// The end of input is never passed, so a runner that has finished finishes again.
    fn stride(&mut self, recognizer: &mut Recognizer<'_>) -> Stride {
        let token = recognizer.read(&self.state, self.place);
        match recognizer.take(&self.state, token) {
            Ok(_) if token.token == END => Stride::Finished,
            Ok(state) => {
                (self.state, self.place) = (state, token.next);
                Stride::Took(token.place)
            }
            Err(_) => Stride::Stopped { place: token.place, invalid: token.token == INVALID },
        }
    }

    fn has_same_future(&self, other: &Self) -> bool {
        self.place == other.place && self.state.has_same_future(&other.state)
    }
}
