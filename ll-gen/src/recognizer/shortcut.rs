//! Passing valid input with the predictive parser, so that the general one starts near an error.
//!
//! The predictive parser fails at an error or before it. On its way it keeps copies of its stack at
//! *settled* tokens, which no earlier choice has looked at. There the general parser would have one
//! reading left, with that very stack, so it can go on from the last copy as if it had read all.

use alloc::boxed::Box;

use super::Recognizer;
use super::batches::{Batches, Stretch};
use super::predictive::{Parser, Stack};
use crate::general::ParseState;
use crate::lexer::END;

/// The fewest tokens between two copies of the stack.
pub(super) const STRIDE: usize = 64;

/// How many times the input may be lexed in vain, which a look past an unclosed bracket does.
const MOST_WASTE: usize = 4;

#[derive(Default)]
pub(super) struct Shortcut<'a> {
    parser: Option<Box<Parser<'a>>>,
    /// The place at which it has last failed, and how many tokens from there it is not tried again.
    failed_at: usize,
    pause: usize,
    wasted: usize,
}

/// Where the general parser goes on.
pub(crate) struct Leap {
    pub(crate) state: ParseState,
    pub(crate) place: usize,
    pub(crate) count: usize,
    /// The text that was passed, if it was asked for.
    pub(crate) stretch: Option<Stretch>,
}

impl Recognizer<'_> {
    /// Passes as many tokens from `place` on as it can, but stays `margin` tokens before an error and
    /// before the end. It is cheap to call for each token.
    #[inline]
    pub(crate) fn leap(
        &mut self,
        state: &ParseState,
        place: usize,
        margin: usize,
        keeps_text: bool,
    ) -> Option<Leap> {
        let Shortcut { failed_at, pause, wasted, .. } = &mut self.shortcut;
        *pause = pause.saturating_sub(usize::from(place > *failed_at));
        let is_due = *pause == 0 && *wasted / MOST_WASTE <= self.input.last_place();
        // A contextual lexer needs to know all that may come next, which only the general parser does.
        if !is_due || !state.has_one_reading() || self.syntax.is_contextual() {
            return None;
        }
        self.try_leap(state, place, margin, keeps_text)
    }

    /// Whether the input from `place` on finishes the parse. Without a shortcut it does not try.
    pub(crate) fn is_quickly_finished(&mut self, mut state: ParseState, mut place: usize) -> bool {
        if self.input.stride.is_none() || self.syntax.is_contextual() {
            return false;
        }
        let before = (self.shortcut.failed_at, core::mem::take(&mut self.shortcut.pause));
        let is_finished = loop {
            if let Some(leap) = self.leap(&state, place, 0, false) {
                (state, place) = (leap.state, leap.place);
            }
            let token = self.read(&state, place);
            match self.take(&state, token) {
                Ok(next) if token.token != END => (state, place) = (next, token.next),
                last => break last.is_ok(),
            }
        };
        (self.shortcut.failed_at, self.shortcut.pause) = before;
        is_finished
    }

    fn try_leap(
        &mut self,
        state: &ParseState,
        place: usize,
        margin: usize,
        keeps_text: bool,
    ) -> Option<Leap> {
        let (syntax, stride) = (self.syntax, self.input.stride?.max(margin));
        // Handing over takes time in the depth of the stack.
        (self.shortcut.failed_at, self.shortcut.pause) = (place, stride / 4 + state.depth());
        if self.input.last_place().saturating_sub(place) < 2 * stride {
            return None;
        }
        let lexed = self.input.lexed.take().filter(|_| place == 0 && keeps_text);
        let mut batches = Batches::new(&self.input, &state.context, place, keeps_text, lexed)?;
        let settles_all = self.histories.is_none();
        let parser = self
            .shortcut
            .parser
            .get_or_insert_with(|| Box::new(Parser::new(syntax, settles_all, false)));
        let inherited = state.levels();
        parser.start(&inherited);
        parser.max_depth = self.checked_depth;
        let first = parser.stack.next;

        // The last two copies, each with the place after the token before it.
        let mut copies = [(Stack::default(), place), (Stack::default(), place)];
        let mut goal = first + stride;
        while parser.run(goal, &mut batches).is_ok() {
            match batches.place_after(&parser.window, goal - 1) {
                Some(place) if parser.horizon <= goal => {
                    copies.swap(0, 1);
                    copies[1].0.copy(&parser.stack);
                    copies[1].1 = place;
                    goal += stride + parser.stack.height();
                }
                _ => goal = parser.horizon.max(goal + 1),
            }
        }
        let (stack, end) = &copies[usize::from(copies[1].0.next + margin <= parser.stack.next)];
        self.shortcut.failed_at = batches.place_of(&parser.window, parser.stack.next);
        self.shortcut.wasted +=
            batches.place_of(&parser.window, parser.window.end()).saturating_sub(*end);
        let count = stack.next.checked_sub(first).filter(|&count| count > 0)?;
        let mut state = state.with_levels(syntax, parser.levels(stack, &inherited));
        let (mut from, mut stretch) = batches.finish(*end, count, &mut state.context);
        while from < *end {
            let token = self.input.read(&state.context, from, None, false);
            (state.context, from) = (self.input.after(&state.context, token), token.next);
        }
        if let Some(stretch) = &mut stretch {
            stretch.context = state.context.clone();
        }
        self.taken += count;
        self.budget.earn_for(count);
        Some(Leap { state, place: *end, count, stretch })
    }
}
