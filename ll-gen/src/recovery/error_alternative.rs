//! `error` alternatives: putting the `ERROR` token in place of a *stretch* of input.
//!
//! The stretch starts at a place in a rule that is still open where `error` may stand, and ends
//! before the first token that may follow it there. Brackets are passed whole where they match.

use alloc::vec;
use alloc::vec::Vec;

use super::{Edit, Recovery, Snapshot, StreamToken};
use crate::context::Layout;
use crate::general::{ParseState, StackChange};
use crate::lexer::{END, ERROR};
use crate::recognizer::Readings;
use crate::span::Span;
use crate::table::{Syntax, TokenBits};

/// A stretch that ends before a token such as a name is *doubtful* until this many tokens have
/// been taken, since the name may have been part of the mistake.
const PROOF: usize = 3;
/// A bracket that is not closed within this many tokens of an error counts as never closed.
const MATCH_WITHIN: usize = 10_000;

/// The places at which a stretch could start.
#[derive(Default)]
pub(super) struct ErrorPoints {
    /// A snapshot before each symbol of the productions that are still open, oldest first, with
    /// what its token did to the stack. A loop has them only for its last iteration.
    points: Vec<(Snapshot, StackChange)>,
    /// The open brackets: the index of each in the repaired stream, and its token.
    brackets: Vec<(usize, u16)>,
    /// The start of the last stretch, if parsing resumed on a token that is not a literal.
    doubtful: Option<Snapshot>,
}

/// A place where `error` may stand.
struct Candidate {
    start: Snapshot,
    /// The state after `ERROR`, and what it allows.
    after: ParseState,
    allowed: TokenBits,
    /// How many brackets are open there.
    level: usize,
}

/// Where a candidate can go on.
struct Resumption {
    candidate: usize,
    /// Its state, with the actions of the skips that were passed.
    state: ParseState,
    place: usize,
    /// From the first to the last of the skipped tokens that have text.
    skipped: Option<Span>,
    literal: bool,
}

impl ErrorPoints {
    /// Notes that the token of `snapshot` was taken, which led to `next`.
    pub(super) fn note_token(
        &mut self,
        syntax: &Syntax<'_>,
        snapshot: &Snapshot,
        next: &ParseState,
    ) {
        self.count_bracket(syntax, snapshot.taken, snapshot.token.token);
        self.add(snapshot, next.last_change());
    }

    pub(super) fn note_edit(&mut self, syntax: &Syntax<'_>, edit: &Edit) {
        self.drop_points_from(edit.kept + 1);
        self.brackets.truncate(self.brackets_before(edit.kept));
        for offset in 0..edit.inserted.len() {
            self.count_bracket(syntax, edit.kept + offset, edit.inserted[offset].token);
        }
        if matches!(&self.doubtful, Some(start) if start.taken != edit.kept) {
            self.doubtful = None;
        }
    }

    /// If the last stretch is still doubtful at `fault`, the index of its `ERROR` in the stream.
    pub(super) fn doubtful_at(&self, fault: &Snapshot) -> Option<usize> {
        let index = self.doubtful.as_ref()?.taken;
        (fault.taken <= index + PROOF).then_some(index)
    }

    /// Adds a point, and drops those of what its token has finished.
    fn add(&mut self, snapshot: &Snapshot, change: StackChange) {
        while matches!(self.points.last(), Some((_, older)) if older.depth > change.depth) {
            self.points.pop();
        }
        if let Some((opener, _)) = change.closed {
            while matches!(self.points.last(), Some((it, _)) if it.token.span.start > opener.start)
            {
                self.points.pop();
            }
            return;
        }
        // The same step at the same depth is the next iteration of a loop.
        let mut index = self.points.len();
        while index > 0 && self.points[index - 1].1.depth == change.depth {
            index -= 1;
            if self.points[index].1.step == change.step {
                self.points.truncate(index);
                break;
            }
        }
        self.points.push((snapshot.clone(), change));
    }

    /// Notes that `ERROR` will be taken at `start`. That stays a point, since the rest of the
    /// `error` alternative may fail too.
    fn note_stretch(&mut self, start: Snapshot, after: &ParseState, doubtful: bool) {
        self.drop_points_from(start.taken);
        self.add(&start, after.last_change());
        self.doubtful = doubtful.then_some(start);
    }

    fn drop_points_from(&mut self, index: usize) {
        while matches!(self.points.last(), Some((point, _)) if point.taken >= index) {
            self.points.pop();
        }
    }

    fn count_bracket(&mut self, syntax: &Syntax<'_>, index: usize, token: u16) {
        if syntax.always_opens(token) {
            self.brackets.push((index, token));
        } else if syntax.always_closes(token)
            && let Some(&(_, opener)) = self.brackets.last()
            && syntax.are_brackets(opener, token)
        {
            self.brackets.pop();
        }
    }

    fn brackets_before(&self, index: usize) -> usize {
        self.brackets.partition_point(|&(opened_at, _)| opened_at < index)
    }

    /// The innermost first. After a doubtful stretch, a new one must leave a good token between
    /// the two. Otherwise the doubtful one grows in its place.
    fn candidates(&self, syntax: &Syntax<'_>, fault: &Snapshot) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        // Each start lies before the one that was tried before it.
        let mut before = usize::MAX;
        let mut try_start = |start: &Snapshot| {
            if start.taken < before {
                before = start.taken;
                if let Some(after) = start.state.advance(syntax, ERROR, Span::default()) {
                    let (allowed, level) = (after.allowed(syntax), self.brackets_before(before));
                    candidates.push(Candidate { start: start.clone(), after, allowed, level });
                }
            }
        };
        let mut doubtful = self.doubtful_at(fault).and(self.doubtful.as_ref());
        for back in 0..self.points.len() + 1 {
            let start = if back == 0 { fault } else { &self.points[self.points.len() - back].0 };
            if let Some(stretch) = doubtful.take_if(|stretch| start.taken <= stretch.taken + 1) {
                try_start(stretch);
            }
            try_start(start);
        }
        if let Some(stretch) = doubtful {
            try_start(stretch);
        }
        candidates
    }
}

impl Recovery<'_> {
    /// The search for matching brackets may read far in vain. To stay linear, the caller asks for
    /// it only at a bounded number of errors.
    pub(super) fn error_alternative(
        &mut self,
        fault: &Snapshot,
        match_brackets: bool,
    ) -> Option<Edit> {
        let points = self.error_points.as_ref()?;
        let mut candidates = points.candidates(self.recognizer.syntax, fault);
        for Candidate { start, after, .. } in &mut candidates {
            let (before, is_taken) = (&start.state.context, start.taken < fault.taken);
            if is_taken && let Some(moved) = self.recognizer.input.past_skips(before, start.token) {
                after.context.follow(before, &moved);
            }
        }
        let mut resumption = None;
        if match_brackets {
            let mut open = Vec::new();
            for &(_, opener) in &points.brackets {
                open.push(opener);
            }
            resumption = self.skip(fault, &candidates, Some(open));
        }
        if resumption.is_none() {
            candidates = innermost_of_each_kind(candidates);
            resumption = self.skip(fault, &candidates, None);
        }
        let Resumption { candidate, state: after, place, skipped, literal } = resumption?;
        self.last_stretch = Some(fault.token.place);

        let Candidate { start, .. } = candidates.swap_remove(candidate);
        let (kept, before) = (start.taken, self.token_before(fault.taken).span.end);
        let (mut first, end) =
            (skipped.unwrap_or(fault.token.span), skipped.map_or(before, |it| it.end));
        for dropped in &self.tokens[kept..] {
            if !dropped.span.is_empty() {
                first = dropped.span;
                break;
            }
        }
        let inserted = vec![StreamToken::inserted(ERROR, Span::new(first.start.min(end), end))];
        self.error_points.as_mut()?.note_stretch(start, &after, !literal);
        Some(Edit { kept, inserted, state: after, place })
    }

    /// Skips to the first token on which a candidate can go on. If the `open` brackets are given,
    /// that token must be inside the same brackets and modes as the candidate, and a closer that does
    /// not match ends the search.
    fn skip(
        &mut self,
        fault: &Snapshot,
        candidates: &[Candidate],
        mut open: Option<Vec<u16>>,
    ) -> Option<Resumption> {
        let recognizer = &mut self.recognizer;
        let syntax = recognizer.syntax;
        let (mut place, mut passed) = (fault.token.place, None::<Span>);
        // How many of the brackets that were open at the error still are.
        let mut level = open.as_ref().map_or(0, Vec::len);
        // The candidates before this one lie in brackets that have been closed.
        let mut innermost = 0;
        let limit = if open.is_some() { MATCH_WITHIN } else { usize::MAX };
        let mut states = Vec::with_capacity(candidates.len());
        for candidate in candidates {
            states.push(candidate.after.clone());
        }
        // With brackets, the input is lexed as if each token were taken, so strings are passed whole.
        let mut context =
            if open.is_some() { &fault.state } else { states.first()? }.context.clone();
        // Taking a dedent leaves the place as it is, so a second stretch there has to go further.
        let is_stuck = self.last_stretch == Some(place);
        for _ in 0..limit {
            candidates.get(innermost)?;
            let mut readings = Readings::new(recognizer, &context, place);
            for (offset, candidate) in candidates[innermost..].iter().enumerate() {
                let (Candidate { allowed, level: own, .. }, after) =
                    (candidate, &states[innermost + offset]);
                if matches!(&open, Some(open) if open.len() != level || *own != level) {
                    break;
                }
                if open.is_some() && !after.context.has_same_modes(&context) {
                    continue;
                }
                let token = readings.among(recognizer, after, allowed);
                if is_stuck && token.setting.layout == Some(Layout::Dedent) {
                    continue;
                }
                if allowed.holds(token.token) && recognizer.take(after, token).is_ok() {
                    let literal = syntax.is_literal(token.token);
                    let (candidate, state) = (innermost + offset, after.clone());
                    return Some(Resumption { candidate, state, place, skipped: passed, literal });
                }
            }
            let skipped = readings.to_skip();
            if skipped.token == END {
                return None;
            }
            place = skipped.past;
            if skipped.setting.layout.is_none() || !skipped.span.is_empty() {
                passed = Some(Span::new(passed.unwrap_or(skipped.span).start, skipped.span.end));
            }
            let moved = recognizer.input.past_skips(&context, skipped);
            if let Some(moved) = &moved {
                states.iter_mut().for_each(|state| state.context.follow(&context, moved));
            }
            context = match open {
                Some(_) => recognizer.input.after(&context, skipped),
                None => moved.unwrap_or(context),
            };
            if let Some(open) = &mut open {
                let is_unclosed = matches!(skipped.setting.layout, Some(Layout::Unclosed(_)));
                if is_unclosed || !match_bracket(syntax, open, skipped.token) {
                    return None;
                }
                level = level.min(open.len());
                while innermost < candidates.len() && candidates[innermost].level > level {
                    innermost += 1;
                }
            }
        }
        None
    }
}

/// Of the candidates that allow the same tokens, the innermost would always win. Dropping the
/// others bounds the work for each skipped token, however deep the nesting is.
fn innermost_of_each_kind(candidates: Vec<Candidate>) -> Vec<Candidate> {
    let mut kept: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        if !kept.iter().any(|inner| inner.allowed == candidate.allowed) {
            kept.push(candidate);
        }
    }
    kept
}

/// Returns false for the closer of another bracket than the innermost. A closer outside all
/// brackets is stray, and is skipped like any token.
fn match_bracket(syntax: &Syntax<'_>, open: &mut Vec<u16>, token: u16) -> bool {
    if syntax.always_opens(token) {
        open.push(token);
    } else if syntax.always_closes(token) {
        return open.pop().is_none_or(|opener| syntax.are_brackets(opener, token));
    }
    true
}
