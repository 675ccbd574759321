//! Choosing among edits by how far parsing goes after each.
//!
//! A wrong edit may show only much later, as when it leaves a block open. So the edits *race*:
//! the input is parsed after each of them, side by side, until one is left. The real parse then
//! goes at least as far as any of them did, which keeps the work linear.

use alloc::vec::Vec;

use super::Edit;
use crate::context::{Layout, Phase};
use crate::general::ParseState;
use crate::lexer::{END, INVALID};
use crate::recognizer::{InputToken, Recognizer, place_at};
use crate::table::Syntax;

/// After this many tokens only the `FINALISTS` most likely edits run on.
const FIRST_ROUNDS: usize = 64;
const FINALISTS: usize = 16;
/// How many edits are tried on all the rest of the input, before the others are even made.
const FAVOURITES: usize = 4;
/// How many tokens in other modes end a [`Doubt`].
const CLEARING: usize = 16;

/// The edits that got past an error, the more likely ones first.
#[derive(Default)]
pub(super) struct Race {
    edits: Vec<Edit>,
    /// The parses that have not stopped.
    trials: Vec<Trial>,
    /// Of those that have stopped, the best.
    leader: Option<Stop>,
    /// How many of the first trials are known not to reach the end.
    tried: usize,
    /// Parses on the way to an error that they did not get past, in the order of their places. Most
    /// edits lead into one of a few such parses.
    doomed: Vec<(usize, ParseState)>,
}

/// The parse after one edit.
struct Trial {
    edit: usize,
    state: ParseState,
    place: usize,
    doubt: Option<Doubt>,
}

/// The edit has changed the mode. An inserted quote can make a string of many lines, and so get
/// further than the right edit does, which stops at the next mistake. Such an edit is out of the
/// race if it fails in that mode or soon after. So is one that makes text of a comment, and fails
/// before it has passed the fault.
#[derive(Clone, Copy)]
pub(super) struct Doubt {
    mode: u16,
    /// Where the token at fault ends, until the trial has come so far.
    fault_end: Option<usize>,
    /// Whether a token in that mode has run over a line end.
    has_crossed_lines: bool,
    tokens_since: usize,
}

#[derive(Clone, Copy)]
struct Stop {
    edit: usize,
    /// `usize::MAX` for a parse that reached the end.
    place: usize,
}

/// What became of a trial's next token.
enum Progress {
    Took { place: usize },
    Stopped { place: usize, invalid: bool },
    Finished,
}

impl Race {
    /// Admits the edit if parsing then takes `proof` tokens from the place `fault` on, or ends.
    /// Returns whether it does.
    pub(super) fn enter(
        &mut self,
        recognizer: &mut Recognizer<'_>,
        edit: Edit,
        fault: usize,
        proof: usize,
        doubt: Option<Doubt>,
    ) -> bool {
        let (state, place) = (edit.state.clone(), edit.place);

        let mut trial = Trial { edit: self.edits.len(), state, place, doubt };
        let (mut taken, mut way) = (0, Vec::new());
        while taken < proof {
            if trial.place < fault {
                if self.is_doomed(recognizer.syntax, &trial) {
                    return self.doom(way);
                }
                way.push((trial.place, trial.state.clone()));
            }
            match trial.advance(recognizer) {
                Progress::Took { place } => taken += usize::from(place >= fault),
                Progress::Finished => break,
                // Text that makes no token is a mistake of its own, and says nothing of the edit.
                Progress::Stopped { invalid: true, .. } if taken > 0 => break,
                Progress::Stopped { .. } if taken == 0 => return self.doom(way),
                Progress::Stopped { .. } => return false,
            }
        }
        if self.add(recognizer.syntax, trial) {
            self.edits.push(edit);
        }
        true
    }

    fn is_doomed(&self, syntax: &Syntax<'_>, trial: &Trial) -> bool {
        let first = self.doomed.partition_point(|it| it.0 < trial.place);
        for (place, state) in &self.doomed[first..] {
            if *place != trial.place || state.has_same_future(syntax, &trial.state) {
                return *place == trial.place;
            }
        }
        false
    }

    /// Returns `false`, since the edit that took this `way` is not admitted.
    fn doom(&mut self, way: Vec<(usize, ParseState)>) -> bool {
        for parse in way {
            self.doomed.insert(self.doomed.partition_point(|it| it.0 <= parse.0), parse);
        }
        false
    }

    /// The first edit after which the input is valid to its end, if that is among the first few. No
    /// later one could beat it, and the recognizer's shortcut makes this cheap to find out.
    pub(super) fn sure_winner(&mut self, recognizer: &mut Recognizer<'_>) -> Option<Edit> {
        while self.tried < self.trials.len().min(FAVOURITES) {
            let Trial { edit, ref state, place, .. } = self.trials[self.tried];
            if recognizer.is_quickly_finished(state.clone(), place) {
                return Some(self.edits.swap_remove(edit));
            }
            self.tried += 1;
        }
        None
    }

    pub(super) fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    /// The edit after which parsing goes furthest, and of those the first.
    pub(super) fn winner(mut self, recognizer: &mut Recognizer<'_>) -> Option<Edit> {
        let mut rounds = 0;
        while !self.trials.is_empty() {
            let mut rear = usize::MAX;
            for trial in &self.trials {
                rear = rear.min(trial.place);
            }
            if self.trials.len() == 1
                && self.trials[0].doubt.is_none()
                && self.leader.is_none_or(|leader| leader.place < rear)
            {
                return Some(self.edits.swap_remove(self.trials[0].edit));
            }
            self.round(recognizer, rear);
            rounds += 1;
            if rounds == FIRST_ROUNDS {
                self.trials.truncate(FINALISTS);
            }
        }
        Some(self.edits.swap_remove(self.leader?.edit))
    }

    /// Moves the trials at the place `rear` on by one token.
    fn round(&mut self, recognizer: &mut Recognizer<'_>, rear: usize) {
        for mut trial in core::mem::take(&mut self.trials) {
            if trial.place == rear {
                let place = match trial.advance(recognizer) {
                    Progress::Took { .. } => None,
                    Progress::Stopped { .. } if trial.doubt.is_some_and(Doubt::rules_out) => {
                        continue;
                    }
                    Progress::Stopped { place, .. } => Some(place),
                    Progress::Finished => Some(usize::MAX),
                };
                if let Some(place) = place {
                    self.note_stop(Stop { edit: trial.edit, place });
                    continue;
                }
            }
            self.add(recognizer.syntax, trial);
        }
    }

    fn note_stop(&mut self, stop: Stop) {
        let beats = |leader: Stop| {
            stop.place > leader.place || (stop.place == leader.place && stop.edit < leader.edit)
        };
        if self.leader.is_none_or(beats) {
            self.leader = Some(stop);
        }
    }

    /// Leaves out a trial that can only tie with a more likely one. Returns whether it was added.
    fn add(&mut self, syntax: &Syntax<'_>, trial: Trial) -> bool {
        for other in &self.trials {
            if other.place == trial.place
                && (other.doubt.is_none() || trial.doubt.is_some())
                && other.state.has_same_future(syntax, &trial.state)
            {
                return false;
            }
        }
        self.trials.push(trial);
        true
    }
}

impl Doubt {
    pub(super) fn new(mode: u16, fault_end: usize) -> Self {
        Self { mode, fault_end: Some(fault_end), has_crossed_lines: false, tokens_since: 0 }
    }

    fn rules_out(self) -> bool {
        self.has_crossed_lines || self.fault_end.is_some()
    }

    fn after(mut self, recognizer: &Recognizer<'_>, token: InputToken) -> Option<Self> {
        self.fault_end = self.fault_end.filter(|&end| token.span.end < end);
        self.tokens_since += 1;
        if token.setting.mode == Some(self.mode) {
            let text = recognizer.input.text_of(token.span).unwrap_or_default();
            self.has_crossed_lines |= text.contains(&b'\n');
            self.tokens_since = 0;
        }
        (self.tokens_since < CLEARING || self.fault_end.is_some()).then_some(self)
    }
}

impl Trial {
    /// The end of input is never passed, so a trial that has finished finishes again.
    fn advance(&mut self, recognizer: &mut Recognizer<'_>) -> Progress {
        let token = recognizer.read(&self.state, self.place);
        match recognizer.take(&self.state, token) {
            Ok(_) if token.token == END => Progress::Finished,
            Ok(state) => {
                (self.state, self.place) = (state, token.next);
                self.doubt = self.doubt.and_then(|doubt| doubt.after(recognizer, token));
                Progress::Took { place: token.place }
            }
            Err(_) => match token.setting.layout {
                // A mode that is never closed can swallow much input, which proves nothing.
                Some(Layout::Unclosed(opener)) => Progress::Stopped {
                    place: place_at(opener.end, Phase::Unclosed),
                    invalid: false,
                },
                layout => {
                    let invalid = token.token == INVALID && layout.is_none();
                    Progress::Stopped { place: token.place, invalid }
                }
            },
        }
    }
}
