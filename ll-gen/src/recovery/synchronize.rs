//! Skipping to a token that one of the open rules can take.
//!
//! Leaving a rule is inserting what it lacks. So the shortest way to finish the input leads
//! through all open rules from the inside out, and what may come at each of its tokens is a
//! synchronising set.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec;
use alloc::vec::Vec;

use super::race::Race;
use super::{Edit, Point, Scripted};
use crate::Span;
use crate::lexer::{END, ERROR};
use crate::recognizer::{Recognizer, State, Syntax, Token, Tokens};

/// Parsing resumes only where it then takes this many tokens.
const PROOF: usize = 3;
/// The places that compete with local repairs: the token at fault, and the next.
const NEAREST: usize = 2;
/// The places that compete with the first at which parsing can resume.
const RIVALS: usize = 3;
/// Of the rungs that allow the same tokens only so many are tried, which bounds the work for
/// each skipped token however deep the nesting is.
const ALIKE: usize = 3;
/// The most states to search for a way around a token that `greedy` gives to an inner rule.
const DETOUR: usize = 2000;

pub(super) struct Synchronizer {
    /// The shortest way to finish, or as much of it as there is.
    completion: Vec<u16>,
    rungs: Vec<Rung>,
    kept: usize,
    /// The next token to look at, or `None` after the end of input.
    place: Option<usize>,
    /// Where the last token ended, whether taken or skipped.
    end: usize,
}

/// The state after the first `inserted` tokens of the completion.
struct Rung {
    inserted: usize,
    state: State,
    allowed: Tokens,
}

impl Synchronizer {
    pub(super) fn new(syntax: &Syntax<'_>, fault: &Point, end: usize) -> Self {
        let (mut completion, mut rungs) = (Vec::new(), Vec::new());
        let mut alike = BTreeMap::new();
        let mut state = fault.state.clone();
        loop {
            let allowed = state.allowed(syntax);
            let finished = allowed.holds(END);
            let count = alike.entry(allowed.clone()).or_insert(0);
            *count += 1;
            if *count <= ALIKE {
                rungs.push(Rung { inserted: completion.len(), state: state.clone(), allowed });
            }
            let step = if finished { None } else { descend(syntax, &state) };
            let Some((tokens, next)) = step else { break };
            completion.extend(tokens);
            state = next;
        }
        Self { completion, rungs, kept: fault.taken, place: Some(fault.token.place), end }
    }

    pub(super) fn enter_nearest(&mut self, recognizer: &mut Recognizer<'_>, race: &mut Race) {
        (0..NEAREST).for_each(|_| self.enter_next(recognizer, race));
    }

    /// Skips on until parsing can resume. That is at the end of input at the latest, unless
    /// `greedy` has left no way to finish.
    pub(super) fn find(mut self, recognizer: &mut Recognizer<'_>) -> Option<Edit> {
        let mut race = Race::default();
        while race.is_empty() && self.place.is_some() {
            self.enter_next(recognizer, &mut race);
        }
        (0..RIVALS).for_each(|_| self.enter_next(recognizer, &mut race));
        race.winner(recognizer)
    }

    /// Leaves all rules here, and skips the rest of the input.
    pub(super) fn give_up(self, recognizer: &mut Recognizer<'_>) -> Option<Edit> {
        let rung = self.rungs.last()?;
        rung.state.advance(recognizer.syntax, END, Span::default())?;
        Some(self.edit(rung, recognizer.input.last_place()))
    }

    /// Enters the ways to resume at the next token in the race, and skips that token.
    fn enter_next(&mut self, recognizer: &mut Recognizer<'_>, race: &mut Race) {
        let Some(place) = self.place else { return };
        let mut reading = Reading::new(recognizer, place);
        for rung in &self.rungs {
            if rung.allowed.holds(reading.token(recognizer, &rung.allowed).token) {
                race.enter(recognizer, self.edit(rung, place), place, PROOF);
            }
        }
        let skipped = reading.longest;
        (self.place, self.end) = ((skipped.token != END).then_some(skipped.next), skipped.span.end);
    }

    fn edit(&self, rung: &Rung, place: usize) -> Edit {
        let missing = |&token| Scripted::inserted(token, Span::empty(self.end));
        let inserted = self.completion[..rung.inserted].iter().map(missing).collect();
        Edit { kept: self.kept, inserted, state: rung.state.clone(), place }
    }
}

/// The token at one place, which in a contextual grammar depends on what is allowed.
pub(super) struct Reading {
    place: usize,
    /// Skipping this one passes all that was read.
    pub(super) longest: Token,
}

impl Reading {
    pub(super) fn new(recognizer: &mut Recognizer<'_>, place: usize) -> Self {
        Self { place, longest: recognizer.input.read(place, None) }
    }

    pub(super) fn token(&mut self, recognizer: &mut Recognizer<'_>, allowed: &Tokens) -> Token {
        if !recognizer.syntax.is_contextual() {
            return self.longest;
        }
        let token = recognizer.input.read(self.place, Some(allowed.clone()));
        if token.next > self.longest.next {
            self.longest = token;
        }
        token
    }
}

/// The tokens that recovery may insert in a state, each with the state after it.
pub(super) fn successors(syntax: &Syntax<'_>, state: &State) -> impl Iterator<Item = (u16, State)> {
    let tokens: Vec<u16> = state.allowed(syntax).iter().collect();
    let tokens = tokens.into_iter().filter(|token| !matches!(*token, END | ERROR));
    tokens.filter_map(|token| Some((token, state.advance(syntax, token, Span::default())?)))
}

/// The fewest tokens that bring the end nearer. Nearly always that is one.
fn descend(syntax: &Syntax<'_>, start: &State) -> Option<(Vec<u16>, State)> {
    let mut queue = VecDeque::from([(vec![], start.clone())]);
    for _ in 0..DETOUR {
        let (path, state) = queue.pop_front()?;
        let longer = |(token, state)| ([&path[..], &[token]].concat(), state);
        let mut next: Vec<_> = successors(syntax, &state).map(longer).collect();
        next.sort_by_key(|(_, state)| state.cost(syntax));
        if next.first().is_some_and(|(_, state)| state.cost(syntax) < start.cost(syntax)) {
            return Some(next.swap_remove(0));
        }
        queue.extend(next.into_iter().take(DETOUR.saturating_sub(queue.len())));
    }
    None
}
