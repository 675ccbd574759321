//! Panic mode: skipping to a token that one of the open rules can take.
//!
//! To leave a rule is to insert what it lacks. So the shortest way to finish the input, the
//! *completion*, leads through all open rules from the inside out. After `if a then f(1` it is
//! `) ; end`. What may come before each of its tokens is a synchronising set.

use alloc::vec::Vec;

use super::completion::{Insertion, keywords, list_item, towards_end};
use super::race::Race;
use super::separator::Separator;
use super::{Edit, Snapshot, StreamToken};
use crate::general::ParseState;
use crate::lexer::END;
use crate::recognizer::{InputToken, Readings, Recognizer};
use crate::span::Span;
use crate::table::{Syntax, TokenBits};

/// Parsing resumes only where it then takes this many tokens, unless the first is sure.
const PROOF: usize = 3;
/// The places that compete with local repairs: the token at fault, and the next.
const NEAREST: usize = 2;
/// How many places after the first at which parsing can resume compete with it.
const RIVALS: usize = 3;
/// Of the points that allow the same tokens only so many are tried, which bounds the work for
/// each skipped token however deep the nesting is.
const ALIKE: usize = 3;

pub(super) struct Synchronizer {
    /// It stops short if `greedy` has left no way to finish.
    completion: Vec<u16>,
    /// The innermost first. The first is the state at the error.
    points: Vec<SyncPoint>,
    /// The length of the repaired stream at the error.
    kept: usize,
    /// The next token to look at, or `None` once no more may be skipped.
    place: Option<usize>,
    /// The token before that, whether taken or skipped.
    previous: StreamToken,
    has_skipped: bool,
    /// The separators for which it was in vain to look for an item to insert.
    without_item: Vec<u16>,
}

/// The state after the first `inserted` tokens of the completion.
struct SyncPoint {
    inserted: usize,
    /// Whether one of those tokens is a bracket, so that the point lies outside the error's own.
    leaves_bracket: bool,
    state: ParseState,
    allowed: TokenBits,
}

impl Synchronizer {
    pub(super) fn new(syntax: &Syntax<'_>, fault: &Snapshot, previous: StreamToken) -> Self {
        let mut completion = Insertion::nothing(&fault.state);
        let (mut points, mut leaves_bracket) = (Vec::<SyncPoint>::new(), false);
        loop {
            let allowed = completion.state.allowed(syntax);
            let finished = allowed.holds(END);
            let mut alike = 0;
            for point in &points {
                alike += usize::from(point.allowed == allowed);
            }
            if alike < ALIKE {
                let (inserted, state) = (completion.tokens.len(), completion.state.clone());
                points.push(SyncPoint { inserted, leaves_bracket, state, allowed });
            }
            let next = if finished { None } else { towards_end(syntax, &completion.state) };
            let Some(next) = next else { break };
            for &token in &next.tokens {
                leaves_bracket |= syntax.is_bracket(token);
            }
            completion.append(next);
        }
        Self {
            completion: completion.tokens,
            points,
            kept: fault.taken,
            place: Some(fault.token.place),
            previous,
            has_skipped: false,
            without_item: Vec::new(),
        }
    }

    /// Whether the separator at fault ends an item inside the innermost open bracket.
    pub(super) fn can_keep(&self, syntax: &Syntax<'_>, separator: InputToken) -> bool {
        for point in &self.points {
            if !point.leaves_bracket && point.after(syntax, separator).is_some() {
                return self.follows_an_item(separator);
            }
        }
        false
    }

    pub(super) fn enter_nearest(&mut self, recognizer: &mut Recognizer<'_>, race: &mut Race) {
        for _ in 0..NEAREST {
            self.enter_next(recognizer, race);
        }
    }

    /// Skips on until parsing can resume. That is at the end of input at the latest, unless
    /// `greedy` has left no way to finish.
    pub(super) fn find(mut self, recognizer: &mut Recognizer<'_>) -> Option<Edit> {
        let mut race = Race::default();
        while race.is_empty() && self.place.is_some() {
            self.enter_next(recognizer, &mut race);
        }
        for _ in 0..RIVALS {
            self.enter_next(recognizer, &mut race);
        }
        race.winner(recognizer)
    }

    /// Leaves all rules here, and skips the rest of the input.
    pub(super) fn give_up(self, recognizer: &mut Recognizer<'_>) -> Option<Edit> {
        let SyncPoint { inserted, state, .. } = self.points.last()?;
        state.advance(recognizer.syntax, END, Span::default())?;
        Some(self.edit(&self.completion[..*inserted], state, recognizer.input.last_place()))
    }

    /// Enters the ways to resume at the next token in the race, and skips that token unless one
    /// of them is sure.
    fn enter_next(&mut self, recognizer: &mut Recognizer<'_>, race: &mut Race) {
        let Some(place) = self.place.take() else { return };
        let mut readings = Readings::new(recognizer, &self.points[0].state.context, place);
        let mut found_sure = false;
        for point in &self.points {
            let token = readings.among(recognizer, &point.state, &point.allowed);
            if point.allowed.holds(token.token) {
                let sure = self.is_sure(recognizer, point, token);
                let edit = self.edit(&self.completion[..point.inserted], &point.state, place);
                let admitted =
                    race.enter(recognizer, edit, place, if sure { 1 } else { PROOF }, None);
                found_sure |= sure && admitted;
            }
        }
        let token = readings.to_skip();
        if !found_sure && token.token != END && !self.enter_item(recognizer, race, token, place) {
            (self.place, self.previous, self.has_skipped) = (Some(token.past), token.into(), true);
            let before = self.points[0].state.context.clone();
            if let Some(after) = recognizer.input.past_skips(&before, token) {
                for point in &mut self.points {
                    point.state.context.follow(&before, &after);
                }
            }
        }
    }

    /// A token is *sure* if taking it here is right even though the next one fails. That holds of
    /// a separator after an item, and of a token that is a whole item. Skipping such a token would
    /// lose good input, and make one error of two.
    fn is_sure(&self, recognizer: &Recognizer<'_>, point: &SyncPoint, token: InputToken) -> bool {
        let syntax = recognizer.syntax;
        let separator = Separator::of(recognizer, token).filter(|_| self.follows_an_item(token));
        match separator {
            Some(Separator::LineEnd) => return true,
            _ if point.leaves_bracket => return false,
            Some(Separator::CommaOrSemicolon) => return true,
            None if point.inserted > 0 => return false,
            _ => {}
        }
        let Some(after) = point.after(syntax, token) else { return false };
        let allowed = after.allowed(syntax);
        // An operator needs an operand, so a sign after which the input may end is none.
        (separator.is_some() && allowed.holds(END))
            || (point.inserted == 0
                && after.cost(syntax) <= point.state.cost(syntax)
                && allowed.holds(token.token))
    }

    /// Where the error is at the start of an item, no open rule can take the separator after it.
    /// This enters an edit that inserts an item for what was skipped, and returns whether it did.
    fn enter_item(
        &mut self,
        recognizer: &mut Recognizer<'_>,
        race: &mut Race,
        token: InputToken,
        place: usize,
    ) -> bool {
        let syntax = recognizer.syntax;
        let allows_keywords = match Separator::of(recognizer, token) {
            Some(Separator::LineEnd) => true,
            Some(Separator::CommaOrSemicolon) => false,
            _ => return false,
        };
        if !self.has_skipped
            || !self.follows_an_item(token)
            || self.without_item.contains(&token.token)
        {
            return false;
        }
        if let Some(item) = list_item(syntax, &self.points[0].state, token.token)
            && (allows_keywords || keywords(syntax, &item.tokens) == 0)
            && race.enter(recognizer, self.edit(&item.tokens, &item.state, place), place, 1, None)
        {
            return true;
        }
        self.without_item.push(token.token);
        false
    }

    /// A separator at the start of the input, or straight after another, is itself the mistake.
    fn follows_an_item(&self, separator: InputToken) -> bool {
        self.previous.token != END && self.previous.token != separator.token
    }

    fn edit(&self, tokens: &[u16], state: &ParseState, place: usize) -> Edit {
        let mut inserted = Vec::with_capacity(tokens.len());
        for &token in tokens {
            inserted.push(StreamToken::missing(token, self.previous.span.end));
        }
        Edit { kept: self.kept, inserted, state: state.clone(), place }
    }
}

impl SyncPoint {
    fn after(&self, syntax: &Syntax<'_>, token: InputToken) -> Option<ParseState> {
        self.state.advance(syntax, token.token, token.span)
    }
}
