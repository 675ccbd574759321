//! Local repair: inserting, deleting or replacing one token, at the error or shortly before it.

use alloc::vec;
use alloc::vec::Vec;
use core::iter;

use super::race::Race;
use super::synchronize::{Synchronizer, successors};
use super::{Edit, Point, Recovery, Scripted};
use crate::Span;
use crate::lexer::END;
use crate::recognizer::{State, Syntax, Token};

/// A repair counts only if parsing takes this many tokens after the one at fault.
const PROOF: usize = 2;

impl Recovery<'_> {
    /// The best repair. Leaving several rules at the error competes with them, since one
    /// mistake can cost several tokens: an unclosed string takes the rest of its line.
    pub(super) fn repair(
        &mut self,
        fault: &Point,
        synchronizer: &mut Synchronizer,
    ) -> Option<Edit> {
        let mut race = Race::default();
        for point in iter::once(fault).chain(&self.recent) {
            for edit in edits(self.recognizer.syntax, point, self.end_of(point.taken)) {
                let proof = PROOF + usize::from(edit.place <= fault.token.place);
                race.enter(&mut self.recognizer, edit, fault.token.place, proof);
            }
        }
        synchronizer.enter_nearest(&mut self.recognizer, &mut race);
        race.winner(&mut self.recognizer)
    }
}

/// The edits of one token at `point`, the more likely ones first. The token before ends at `end`.
fn edits(syntax: &Syntax<'_>, point: &Point, end: usize) -> Vec<Edit> {
    let Token { span, place, next, broken, .. } = point.token;
    let meant = broken.map(|broken| broken.token);
    let mut choices: Vec<(u16, State)> = successors(syntax, &point.state).collect();
    choices
        .sort_by_key(|(token, state)| (Some(*token) != meant, state.cost(syntax), state.depth()));
    let edit = |inserted, state: &State, place| Edit {
        kept: point.taken,
        inserted,
        state: state.clone(),
        place,
    };
    let missing = |token, at| vec![Scripted::inserted(token, Span::empty(at))];

    let mut edits = Vec::new();
    for (token, state) in &choices {
        // A token that begins something stands next to what follows, and any other next to what
        // it ends, so that their nodes take in no blanks.
        let begins = state.cost(syntax) > point.state.cost(syntax);
        edits.push(edit(missing(*token, if begins { span.start } else { end }), state, place));
    }
    if point.token.token != END {
        edits.push(edit(Vec::new(), &point.state, next));
        edits.extend(choices.iter().map(|(it, state)| edit(missing(*it, span.end), state, next)));
    }
    edits
}
