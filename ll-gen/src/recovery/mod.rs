//! Recovery: editing the stream of tokens until it is a sentence.
//!
//! All of it happens in the recognizer, where trying an edit has no effect. The generated parser
//! then reads the result, a [`Script`], with the functions that it uses for valid input.
//!
//! Every edit lets the recognizer take a token at or after the one that it refused, so recovery
//! ends. In a tree grammar edits may insert tokens ([`repair`], [`synchronize`]); in a typed one
//! an action would see those, so it has only its `error` alternatives ([`stand_in`]).

mod race;
mod repair;
mod script;
mod stand_in;
mod synchronize;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::Error;
use crate::lexer::{END, INVALID};
use crate::recognizer::{Input, Recognizer, Refusal, State, Syntax, Token};
pub use script::{Script, Scripted};
use stand_in::ErrorPoints;
use synchronize::Synchronizer;

const MAX_ERRORS: usize = 100;

/// How many tokens before an error a repair may lie. A mistake often shows only some way on:
/// without its `if`, `if f(x).y then` is a good start up to the `then`.
const LOOK_BACK: usize = 32;

struct Recovery<'a> {
    recognizer: Recognizer<'a>,
    tokens: Vec<Scripted>,
    errors: Vec<Error>,
    /// The last few tokens since the last edit, newest first.
    recent: VecDeque<Point>,
    /// `None` if the grammar has no `error`.
    error_points: Option<ErrorPoints>,
}

/// The moment before a token.
#[derive(Clone)]
struct Point {
    state: State,
    token: Token,
    /// The length of the script.
    taken: usize,
}

/// Keeps the first `kept` tokens of the script, inserts some, and reads on from `place`.
struct Edit {
    kept: usize,
    inserted: Vec<Scripted>,
    state: State,
    place: usize,
}

impl<'a> Syntax<'a> {
    /// Makes a sentence of the input if it can, and notes the errors on the way.
    pub fn repair(&'a self, entry: usize, input: Input<'a>, max_depth: usize) -> Script {
        let mut recovery = Recovery {
            recognizer: Recognizer::new(self, input, max_depth),
            tokens: Vec::new(),
            errors: Vec::new(),
            recent: VecDeque::new(),
            error_points: self.has_error_item().then(ErrorPoints::default),
        };
        if let Err(token) = recovery.run(entry) {
            recovery.tokens.push(Token { token: INVALID, ..token }.into());
        }
        Script::new(self, entry, recovery.tokens, recovery.errors)
    }
}

impl Recovery<'_> {
    /// Fails with the token that it cannot get past.
    fn run(&mut self, entry: usize) -> Result<(), Token> {
        let (mut state, mut place) = (self.recognizer.start(entry), 0);
        loop {
            let token = self.recognizer.read(&state, place);
            let point = Point { state, token, taken: self.tokens.len() };
            (state, place) = match self.recognizer.take(&point.state, token) {
                Ok(next) => {
                    self.keep(point, &next);
                    if token.token == END {
                        return Ok(());
                    }
                    (next, token.next)
                }
                Err(Refusal::Unexpected) => {
                    let edit = self.mend(&point).ok_or(token)?;
                    self.apply(edit)
                }
                Err(Refusal::TooDeep) => {
                    self.errors.truncate(MAX_ERRORS - 1);
                    self.errors.push(self.recognizer.input.locate(Error::too_deep(token.span)));
                    return Err(token);
                }
            };
        }
    }

    fn keep(&mut self, point: Point, next: &State) {
        self.tokens.push(point.token.into());
        if let Some(points) = &mut self.error_points {
            points.pass(self.recognizer.syntax, &point, next);
        }
        if self.recognizer.syntax.builds_tree() {
            self.recent.truncate(LOOK_BACK - 1);
            self.recent.push_front(point);
        }
    }

    fn apply(&mut self, edit: Edit) -> (State, usize) {
        self.tokens.truncate(edit.kept);
        self.recent.clear();
        if let Some(points) = &mut self.error_points {
            points.edit(self.recognizer.syntax, &edit);
        }
        self.tokens.extend(edit.inserted);
        (edit.state, edit.place)
    }

    /// Reports the error at `fault`, and finds an edit that gets past it.
    fn mend(&mut self, fault: &Point) -> Option<Edit> {
        let full = self.errors.len() >= MAX_ERRORS;
        let aftershock = self.error_points.as_ref().is_some_and(|it| it.resumed_too_soon(fault));
        if !full && !aftershock {
            self.errors.push(self.recognizer.diagnosis(&fault.state, fault.token));
        }
        if !self.recognizer.syntax.builds_tree() {
            return self.stand_in(fault, !full);
        }
        let end = self.end_of(fault.taken);
        let mut synchronizer = Synchronizer::new(self.recognizer.syntax, fault, end);
        if full {
            return synchronizer.give_up(&mut self.recognizer);
        }
        let local = if aftershock { None } else { self.repair(fault, &mut synchronizer) };
        local
            .or_else(|| self.stand_in(fault, true))
            .or_else(|| synchronizer.find(&mut self.recognizer))
    }

    /// Where the first `count` tokens of the script end.
    fn end_of(&self, count: usize) -> usize {
        self.tokens[..count].last().map_or(0, |last| last.span.end)
    }
}
