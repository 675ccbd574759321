//! Recovery: editing the stream of tokens until it is a sentence.
//!
//! All of it happens in the recognizer, where trying an edit has no effect. The generated parser
//! then reads the result, a [`RepairedStream`], with the functions that it uses for valid input.
//!
//! A tree grammar tries a [`local`] repair, then an [`error_alternative`], and then skips input to
//! [`synchronize`]. A typed grammar has only its `error` alternatives, since the other two insert
//! tokens, which an action would see. Every edit lets the recognizer take a token at or after the
//! one that it refused, so recovery ends.

mod completion;
mod error_alternative;
mod local;
mod race;
mod separator;
mod stream;
mod synchronize;

use alloc::vec::Vec;

use crate::error::Error;
use crate::general::ParseState;
use crate::lexer::{END, INVALID};
use crate::recognizer::{Input, InputToken, Recognizer, Refusal};
use crate::table::Syntax;
use error_alternative::ErrorPoints;
use stream::Passed;
pub use stream::{RepairedStream, StreamToken};
use synchronize::Synchronizer;

const MAX_ERRORS: usize = 100;

/// How many tokens before an error a repair may lie. A mistake often shows only some way on:
/// without its `if`, `if f(x).y then` is a good start up to the `then`.
const LOOK_BACK: usize = 32;

struct Recovery<'a> {
    recognizer: Recognizer<'a>,
    /// The repaired stream so far, apart from the text that the recognizer's shortcut has `passed`.
    tokens: Vec<StreamToken>,
    passed: Vec<Passed>,
    errors: Vec<Error>,
    /// Where a local repair may lie: the tokens taken since the last edit, oldest first. Only the
    /// last [`LOOK_BACK`] count, and the others are dropped in batches.
    recent: Vec<Snapshot>,
    /// `None` if the grammar has no `error`.
    error_points: Option<ErrorPoints>,
    /// The place of the last error that an `error` alternative took.
    last_stretch: Option<usize>,
    /// Whether the shortcut has passed tokens, so that `error_points` lacks some.
    has_leapt: bool,
}

/// The parse as it stood before a token. Recovery can go back to it.
#[derive(Clone)]
struct Snapshot {
    state: ParseState,
    token: InputToken,
    /// The length of the repaired stream.
    taken: usize,
}

/// Keeps the first `kept` tokens of the repaired stream and adds `inserted`, which leads to
/// `state`. The input is then read on from `place`.
struct Edit {
    kept: usize,
    inserted: Vec<StreamToken>,
    state: ParseState,
    place: usize,
}

/// An `error` alternative may start in what the shortcut has passed.
struct LacksPoints;

impl<'a> Syntax<'a> {
    /// Makes a sentence of the input if it can, and notes the errors on the way.
    pub fn repair(&'a self, entry: usize, input: Input<'a>, max_depth: usize) -> RepairedStream {
        let mut recovery = Recovery {
            recognizer: Recognizer::new(self, input, max_depth),
            tokens: Vec::new(),
            passed: Vec::new(),
            errors: Vec::new(),
            recent: Vec::new(),
            error_points: self.has_error_item().then(ErrorPoints::default),
            last_stretch: None,
            has_leapt: false,
        };
        if let Err(token) = recovery.run(entry) {
            recovery.tokens.push(StreamToken { token: INVALID, ..token });
        }
        if recovery.recognizer.input.has_context() {
            stream::put_in_order(&mut recovery.tokens);
            // An unclosed mode is found at its end, and reported at its start.
            recovery.errors.sort_by_key(|error| error.span().start);
        }
        RepairedStream::new(self, entry, recovery.tokens, recovery.errors)
            .with_passed(recovery.passed)
    }
}

impl Recovery<'_> {
    /// Fails with the token that it cannot get past.
    fn run(&mut self, entry: usize) -> Result<(), StreamToken> {
        let (mut state, mut place) = (self.recognizer.start(entry), 0);
        loop {
            self.leap(&mut state, &mut place);
            let token = self.recognizer.read(&state, place);
            let snapshot = Snapshot { state, token, taken: self.tokens.len() };
            (state, place) = match self.recognizer.take(&snapshot.state, token) {
                Ok(next) => {
                    self.keep(snapshot, &next);
                    if token.token == END {
                        return Ok(());
                    }
                    (next, token.next)
                }
                Err(Refusal::Unexpected) => match self.mend(&snapshot) {
                    Ok(Some(edit)) => self.apply(edit),
                    Ok(None) => return Err(token.into()),
                    Err(LacksPoints) => self.start_again(entry),
                },
                Err(limit) => {
                    self.errors.truncate(MAX_ERRORS - 1);
                    self.errors.push(self.recognizer.input.locate(limit.limit_error(token.span)));
                    return Err(token.into());
                }
            };
        }
    }

    /// Takes the recognizer's shortcut, if there is one from here.
    fn leap(&mut self, state: &mut ParseState, place: &mut usize) {
        let builds_tree = self.recognizer.syntax.builds_tree();
        let margin = if builds_tree { LOOK_BACK } else { 0 };
        // A typed parser has tried its input before, and needs every `error` point.
        if self.recognizer.input.is_text() && !builds_tree {
            return;
        }
        let Some(leap) = self.recognizer.leap(state, *place, margin, true) else { return };
        match leap.stretch {
            Some(stretch) => {
                self.passed.push(Passed::new(self.tokens.len(), self.passed.last(), stretch))
            }
            None => {
                for _ in 0..leap.count {
                    let token = self.recognizer.read(state, *place);
                    *place = token.next;
                    self.tokens.push(token.into());
                }
            }
        }
        self.recent.clear();
        (*state, *place, self.has_leapt) = (leap.state, leap.place, true);
    }

    fn start_again(&mut self, entry: usize) -> (ParseState, usize) {
        self.recognizer.give_up_shortcut();
        (self.tokens, self.passed, self.errors, self.recent) = Default::default();
        (self.error_points, self.last_stretch, self.has_leapt) =
            (Some(ErrorPoints::default()), None, false);
        (self.recognizer.start(entry), 0)
    }

    /// Adds the token of `snapshot`, which led to `next`, to the stream.
    fn keep(&mut self, snapshot: Snapshot, next: &ParseState) {
        self.tokens.push(snapshot.token.into());
        if let Some(points) = &mut self.error_points {
            points.note_token(self.recognizer.syntax, &snapshot, next);
        }
        if self.recognizer.syntax.builds_tree() {
            if self.recent.len() == 2 * LOOK_BACK {
                self.recent = self.recent.split_off(LOOK_BACK);
            }
            self.recent.push(snapshot);
        }
    }

    fn apply(&mut self, edit: Edit) -> (ParseState, usize) {
        self.tokens.truncate(edit.kept);
        self.recent.clear();
        if let Some(points) = &mut self.error_points {
            points.note_edit(self.recognizer.syntax, &edit);
        }
        self.tokens.extend_from_slice(&edit.inserted);
        (edit.state, edit.place)
    }

    /// Reports the error at `fault`, and finds an edit that gets past it.
    fn mend(&mut self, fault: &Snapshot) -> Result<Option<Edit>, LacksPoints> {
        // The errors of the user's lexer can be reported only once, so there it is now or never.
        if !self.recognizer.input.is_text() {
            self.require_points()?;
        }
        let full = self.errors.len() >= MAX_ERRORS;
        let doubtful = self.error_points.as_ref().and_then(|points| points.doubtful_at(fault));
        let edit = if !self.recognizer.syntax.builds_tree() {
            self.error_alternative(fault, !full)
        } else if full {
            self.synchronizer(fault).give_up(&mut self.recognizer)
        } else {
            self.edit_for_tree(fault, doubtful.is_none())?
        };
        // An edit that makes the last `error` stretch longer shows that this is the same error.
        let is_new = match (doubtful, &edit) {
            (None, _) => true,
            (Some(stretch), Some(edit)) => edit.kept > stretch,
            (Some(_), None) => false,
        };
        if is_new && !full {
            self.errors.push(self.recognizer.diagnosis(&fault.state, fault.token));
        }
        Ok(edit)
    }

    fn require_points(&self) -> Result<(), LacksPoints> {
        if self.has_leapt && self.error_points.is_some() { Err(LacksPoints) } else { Ok(()) }
    }

    fn edit_for_tree(
        &mut self,
        fault: &Snapshot,
        try_local: bool,
    ) -> Result<Option<Edit>, LacksPoints> {
        let mut synchronizer = self.synchronizer(fault);
        if try_local && let Some(edit) = self.local_repair(fault, &mut synchronizer) {
            return Ok(Some(edit));
        }
        self.require_points()?;
        Ok(self.error_alternative(fault, true).or_else(|| synchronizer.find(&mut self.recognizer)))
    }

    fn synchronizer(&self, fault: &Snapshot) -> Synchronizer {
        Synchronizer::new(self.recognizer.syntax, fault, self.token_before(fault.taken))
    }

    /// The stream's token before the one with this index. At the start it is an empty `END`.
    fn token_before(&self, index: usize) -> StreamToken {
        match self.passed.last() {
            Some(passed) if passed.after == index => passed.token(passed.stretch.tokens.len() - 1),
            _ if index == 0 => StreamToken::missing(END, 0),
            _ => self.tokens[index - 1],
        }
    }
}
