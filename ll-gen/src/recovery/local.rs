//! Local repair: inserting, deleting or replacing one token, at the error or shortly before it.

use alloc::vec;
use alloc::vec::Vec;

use super::completion::{Insertion, single_tokens};
use super::race::{Doubt, Race};
use super::separator::Separator;
use super::synchronize::Synchronizer;
use super::{Edit, LOOK_BACK, Recovery, Snapshot, StreamToken};
use crate::context::Layout;
use crate::general::ParseState;
use crate::lexer::END;
use crate::recognizer::{InputToken, Recognizer};
use crate::span::Span;
use crate::table::Syntax;

/// A repair counts only if parsing takes this many tokens after the one at fault.
const PROOF: usize = 2;

impl Recovery<'_> {
    /// The best repair. Synchronising close to the error competes with the repairs, since one
    /// mistake can cost several tokens: an unclosed string takes the rest of its line.
    pub(super) fn local_repair(
        &mut self,
        fault: &Snapshot,
        synchronizer: &mut Synchronizer,
    ) -> Option<Edit> {
        let (mut race, mut line_start) = (Race::default(), None);
        for back in 0..self.recent.len().min(LOOK_BACK) + 1 {
            let snapshot = if back == 0 { fault } else { &self.recent[self.recent.len() - back] };
            // Removing a line end that can stay would make one line of two.
            let stays = Separator::of(&self.recognizer, snapshot.token) == Some(Separator::LineEnd)
                && (back > 0 || synchronizer.can_keep(self.recognizer.syntax, fault.token));
            let previous_end = self.token_before(snapshot.taken).span.end;
            for edit in edits(&mut self.recognizer, snapshot, previous_end, !stays) {
                enter(&mut race, &mut self.recognizer, edit, fault);
            }
            if let Some(edit) = race.sure_winner(&mut self.recognizer) {
                return Some(edit);
            }
            if let Some(Layout::Indent | Layout::Unaligned) = snapshot.token.setting.layout {
                line_start.get_or_insert((snapshot, previous_end));
            }
        }
        synchronizer.enter_nearest(&mut self.recognizer, &mut race);
        if let Some((snapshot, previous_end)) = line_start {
            for edit in edits_in_margin(&mut self.recognizer, snapshot, previous_end) {
                enter(&mut race, &mut self.recognizer, edit, fault);
            }
        }
        race.winner(&mut self.recognizer)
    }
}

fn enter(race: &mut Race, recognizer: &mut Recognizer<'_>, edit: Edit, fault: &Snapshot) {
    let proof = PROOF + usize::from(edit.place <= fault.token.place);
    let new_mode = pushed_mode(&edit.state).filter(|&it| Some(it) != pushed_mode(&fault.state));
    let doubt = new_mode.map(|mode| Doubt::new(mode, fault.token.span.end));
    race.enter(recognizer, edit, fault.token.place, proof, doubt);
}

/// A mistake in the first token of a line can change its indentation too: without its `if`, a line
/// starts with one more space. These edits of that token put the line in the current block, a new
/// one or the one around it, whatever its indentation.
fn edits_in_margin(
    recognizer: &mut Recognizer<'_>,
    snapshot: &Snapshot,
    previous_end: usize,
) -> Vec<Edit> {
    let Some((_, rules)) = snapshot.state.context.get() else { return Vec::new() };
    let mut all = Vec::new();
    for layout in [None, Some(rules.token(Layout::Indent)), Some(rules.token(Layout::Dedent))] {
        let state = match layout {
            Some(token) => snapshot.state.advance(recognizer.syntax, token, Span::default()),
            None => Some(snapshot.state.clone()),
        };
        let Some(state) = state else { continue };
        let token = recognizer.read(&state, snapshot.token.past);
        let placed = Snapshot { state, token, taken: snapshot.taken };
        for mut edit in edits(recognizer, &placed, token.span.start, true) {
            if let Some(layout) = layout {
                edit.inserted.insert(0, StreamToken::missing(layout, previous_end));
            }
            all.push(edit);
        }
    }
    all
}

/// The current mode, unless it is `main` or may last to the end of input.
fn pushed_mode(state: &ParseState) -> Option<u16> {
    let (context, _) = state.context.get()?;
    context.opener().map(|_| context.mode()).filter(|&mode| mode != 0)
}

/// The edits of one token at `snapshot`, the more likely ones first.
fn edits(
    recognizer: &mut Recognizer<'_>,
    snapshot: &Snapshot,
    previous_end: usize,
    may_remove: bool,
) -> Vec<Edit> {
    let syntax = recognizer.syntax;
    let InputToken { token, span, place, past, broken, .. } = snapshot.token;
    // A broken string was most likely meant to be a string. After that, holes come first.
    let meant = broken.map(|broken| broken.token);
    let insertions = single_tokens(syntax, &snapshot.state, &|token, after| {
        let (is_meant, is_literal) = (Some(token) == meant, syntax.is_literal(token));
        [(!is_meant).into(), is_literal.into(), after.cost(syntax), after.depth() as u64]
    });
    let insertions = distinct(syntax, insertions);
    let insert = |insertion: &Insertion, at, place| Edit {
        kept: snapshot.taken,
        inserted: vec![StreamToken::missing(insertion.tokens[0], at)],
        state: insertion.state.clone(),
        place,
    };

    let mut edits = Vec::new();
    for insertion in &insertions {
        // A token that begins something stands next to what follows, and any other next to what
        // it ends, so that their nodes take in no blanks. One that changes the mode must stand
        // before the blanks, since they are lexed again in the new mode.
        let acts = snapshot.state.context.get().is_some_and(|(_, it)| it.acts(insertion.tokens[0]));
        let begins = !acts && insertion.state.cost(syntax) > snapshot.state.cost(syntax);
        edits.push(insert(insertion, if begins { span.start } else { previous_end }, place));
    }
    if token != END && may_remove {
        let mut state = snapshot.state.clone();
        let moved = recognizer.input.past_skips(&state.context, snapshot.token);
        state.context = moved.clone().unwrap_or(state.context);
        edits.push(Edit { kept: snapshot.taken, inserted: Vec::new(), state, place: past });
        for insertion in &insertions {
            let mut edit = insert(insertion, span.end, past);
            if let Some(moved) = &moved {
                edit.state.context =
                    moved.changed(&mut |it, rules| it.insert(rules, insertion.tokens[0]));
            }
            edits.push(edit);
        }
    }
    edits
}

/// Leaves out each insertion that can only tie with a more likely one. In SQL, hundreds of keywords
/// can stand for a name, and a trial of each would cost as much as that of the name.
fn distinct(syntax: &Syntax<'_>, insertions: Vec<Insertion>) -> Vec<Insertion> {
    let mut kept: Vec<Insertion> = Vec::new();
    for insertion in insertions {
        if !kept.iter().any(|other| other.state.has_same_future(syntax, &insertion.state)) {
            kept.push(insertion);
        }
    }
    kept
}
