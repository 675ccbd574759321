//! `error` alternatives: putting the `ERROR` token in place of a stretch of input.
//!
//! The stretch starts at a point in a rule that is still open where `error` may stand, and ends
//! before the first token that may follow it there. Brackets are passed whole where they match.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::synchronize::Reading;
use super::{Edit, Point, Recovery, Scripted};
use crate::Span;
use crate::lexer::{END, ERROR};
use crate::recognizer::{Advance, State, Syntax, Tokens};

/// A token such as a name is no sure place to resume until this many tokens have been taken.
const PROOF: usize = 3;
/// A bracket that is not closed within this many tokens of an error counts as never closed.
const MATCH_WITHIN: usize = 10_000;

/// The points to which recovery may go back.
#[derive(Default)]
pub(super) struct ErrorPoints {
    /// Those before the symbols of the open arms, oldest first; of a loop only the last turn.
    points: Vec<(Point, Advance)>,
    /// The open brackets, each after its number in the script.
    brackets: Vec<(usize, u16)>,
    /// The point before the last `ERROR`, if parsing resumed on a token that is not a literal.
    unsure: Option<Point>,
}

/// A point where `error` may stand.
struct Candidate {
    point: Point,
    after: State,
    allowed: Tokens,
    /// How many brackets are open there.
    level: usize,
}

/// Where a candidate can go on.
struct Resumption {
    candidate: usize,
    place: usize,
    /// The end of the last token skipped.
    end: Option<usize>,
    literal: bool,
}

impl ErrorPoints {
    /// Notes that the token at `point` was taken, which led to `next`.
    pub(super) fn pass(&mut self, syntax: &Syntax<'_>, point: &Point, next: &State) {
        self.count_bracket(syntax, point.taken, point.token.token);
        self.add(point, next.last_advance());
    }

    fn add(&mut self, point: &Point, advance: Advance) {
        while self.points.pop_if(|(_, older)| older.depth > advance.depth).is_some() {}
        if let Some((opener, _)) = advance.closed {
            while self.points.pop_if(|(it, _)| it.token.span.start > opener.start).is_some() {}
            return;
        }
        let mut level = self.points.iter().rev().take_while(|(_, it)| it.depth == advance.depth);
        if let Some(turn) = level.position(|(_, older)| older.step == advance.step) {
            self.points.truncate(self.points.len() - turn - 1);
        }
        self.points.push((point.clone(), advance));
    }

    pub(super) fn edit(&mut self, syntax: &Syntax<'_>, edit: &Edit) {
        while self.points.pop_if(|(point, _)| point.taken > edit.kept).is_some() {}
        while self.brackets.pop_if(|(number, _)| *number >= edit.kept).is_some() {}
        for (number, inserted) in (edit.kept..).zip(&edit.inserted) {
            self.count_bracket(syntax, number, inserted.token);
        }
        self.unsure.take_if(|point| point.taken != edit.kept);
    }

    /// Notes that `ERROR` will be taken at `point`. The rest of its alternative may fail too.
    fn choose(&mut self, point: Point, after: &State, sure: bool) {
        while self.points.pop_if(|(older, _)| older.taken >= point.taken).is_some() {}
        self.add(&point, after.last_advance());
        self.unsure = (!sure).then_some(point);
    }

    /// Whether the error at `fault` only shows that the last stretch ended too early.
    pub(super) fn resumed_too_soon(&self, fault: &Point) -> bool {
        self.unsure.as_ref().is_some_and(|point| fault.taken <= point.taken + PROOF)
    }

    fn count_bracket(&mut self, syntax: &Syntax<'_>, number: usize, token: u16) {
        if syntax.always_opens(token) {
            self.brackets.push((number, token));
        } else if syntax.always_closes(token) {
            self.brackets.pop_if(|(_, opener)| syntax.are_brackets(*opener, token));
        }
    }

    /// The innermost first.
    fn candidates(&self, syntax: &Syntax<'_>, fault: &Point) -> Vec<Candidate> {
        let newest = self.unsure.as_ref().filter(|_| self.resumed_too_soon(fault)).unwrap_or(fault);
        let older = self.points.iter().rev().map(|(point, _)| point);
        let points = [newest].into_iter().chain(older.filter(|it| it.taken < newest.taken));
        let candidate = |point: &Point| {
            let after = point.state.advance(syntax, ERROR, Span::default())?;
            let level = self.brackets.partition_point(|&(number, _)| number < point.taken);
            Some(Candidate { point: point.clone(), allowed: after.allowed(syntax), after, level })
        };
        points.filter_map(candidate).collect()
    }
}

impl Recovery<'_> {
    /// Looking for matching brackets may read far in vain, so it is done only if
    /// `thorough`, which a bounded number of errors are.
    pub(super) fn stand_in(&mut self, fault: &Point, thorough: bool) -> Option<Edit> {
        let syntax = self.recognizer.syntax;
        let points = self.error_points.as_ref()?;
        let mut candidates = points.candidates(syntax, fault);
        let brackets = thorough.then(|| points.brackets.iter().map(|&(_, it)| it).collect());
        let matched = brackets.and_then(|open| self.skip(fault, &candidates, Some(open)));
        let resumption = matched.or_else(|| {
            let mut seen = BTreeSet::new();
            candidates.retain(|candidate| seen.insert(candidate.allowed.clone()));
            self.skip(fault, &candidates, None)
        })?;

        let Candidate { point, after, .. } = candidates.swap_remove(resumption.candidate);
        let end = resumption.end.unwrap_or(self.end_of(fault.taken));
        let mut dropped = self.tokens[point.taken..].iter().map(|token| token.span);
        let start = dropped.find(|span| !span.is_empty()).unwrap_or(fault.token.span).start;
        let inserted = vec![Scripted::inserted(ERROR, Span::new(start.min(end), end))];
        let kept = point.taken;
        self.error_points.as_mut()?.choose(point, &after, resumption.literal);
        Some(Edit { kept, inserted, state: after, place: resumption.place })
    }

    /// Skips to the first token on which a candidate can go on. Given the `open` brackets, that
    /// must be inside the same ones as the candidate, and a bracket that does not match ends the
    /// search.
    fn skip(
        &mut self,
        fault: &Point,
        candidates: &[Candidate],
        mut open: Option<Vec<u16>>,
    ) -> Option<Resumption> {
        let recognizer = &mut self.recognizer;
        let syntax = recognizer.syntax;
        let (mut place, mut end) = (fault.token.place, None);
        // How many of the brackets that were open at the error still are.
        let mut level = open.as_ref().map_or(0, Vec::len);
        let mut left = candidates.iter().enumerate();
        let limit = if open.is_some() { MATCH_WITHIN } else { usize::MAX };
        for _ in 0..limit {
            left.clone().next()?;
            let mut reading = Reading::new(recognizer, place);
            let in_reach = |(_, it): &(usize, &Candidate)| {
                open.as_ref().is_none_or(|open| open.len() == level && it.level == level)
            };
            for (candidate, it) in left.clone().take_while(in_reach) {
                let token = reading.token(recognizer, &it.allowed);
                if it.allowed.holds(token.token) && recognizer.take(&it.after, token).is_ok() {
                    let literal = syntax.is_literal(token.token);
                    return Some(Resumption { candidate, place, end, literal });
                }
            }
            let skipped = Some(reading.longest).filter(|it| it.token != END)?;
            (place, end) = (skipped.next, Some(skipped.span.end));
            if let Some(open) = &mut open {
                match_bracket(syntax, open, skipped.token)?;
                level = level.min(open.len());
                while left.clone().next().is_some_and(|(_, it)| it.level > level) {
                    left.next();
                }
            }
        }
        None
    }
}

/// Fails on a closer for another bracket than the innermost. One outside all brackets is stray.
fn match_bracket(syntax: &Syntax<'_>, open: &mut Vec<u16>, token: u16) -> Option<()> {
    if syntax.always_opens(token) {
        open.push(token);
    } else if syntax.always_closes(token) {
        return open.pop().is_none_or(|opener| syntax.are_brackets(opener, token)).then_some(());
    }
    Some(())
}
