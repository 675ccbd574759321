//! The recognizer: a table-driven parser that runs no actions.
//!
//! A generated parser only finds out that its input is bad, which keeps all bookkeeping for
//! errors off its path. The recognizer then reads the input again to say where and why. Its states
//! are values that are cheap to keep, so recovery can try out repairs on it.
//!
//! [`input`] supplies tokens, the general parser takes them, and [`diagnosis`] turns a refused
//! token into an error. Long stretches of valid input are passed by a [`shortcut`].

mod batches;
mod diagnosis;
mod in_context;
mod input;
mod layout_faults;
mod predictive;
mod prefix;
mod readings;
mod shortcut;

use crate::context::Context;
use crate::error::Error;
use crate::general::{Budget, Closure, Histories, ParseState};
use crate::lexer::END;
use crate::span::Span;
use crate::table::{Syntax, TokenBits};
pub(crate) use batches::Stretch;
pub(crate) use in_context::place_at;
pub(crate) use input::InputToken;
pub use input::{Input, Log};
pub use predictive::{Derivation, Deriver, Move, ScanCost};
pub(crate) use readings::Readings;
use shortcut::Shortcut;

/// A grammar and an input.
pub(crate) struct Recognizer<'a> {
    pub(crate) syntax: &'a Syntax<'a>,
    pub(crate) input: Input<'a>,
    max_depth: usize,
    /// Measuring the nesting takes time in the depth of the stack. So it is measured only once
    /// the stack is deeper than this, which then doubles.
    checked_depth: usize,
    closure: Closure,
    budget: Budget,
    /// Only where an ambiguity is looked for.
    histories: Option<Histories>,
    /// How many tokens have been taken. Histories go by this, since dedents share a place.
    taken: usize,
    shortcut: Shortcut<'a>,
}

/// Why the recognizer does not take a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Refusal {
    Unexpected,
    /// The generated parser would have passed its depth limit by now.
    TooDeep,
    /// The general parser has used up its budget.
    TooComplex,
    /// The places of the input cannot be numbered.
    TooLarge,
}

impl<'a> Syntax<'a> {
    /// The first error of an input that the generated parser has refused.
    #[cold]
    pub fn diagnose(&'a self, entry: usize, input: Input<'a>) -> Error {
        let mut recognizer = Recognizer::new(self, input, usize::MAX);
        recognizer
            .check(entry)
            .map_or_else(|error| error, |(state, end)| recognizer.diagnosis(&state, end))
    }

    /// The generated parser's error for a derivation of `input` that has stopped with `error`.
    pub fn explain(&'a self, entry: usize, error: Option<Error>, mut input: Input<'a>) -> Error {
        match error {
            Some(error) => input.locate(error),
            None => self.diagnose(entry, input),
        }
    }

    /// The first error of an input, if it has one. An ambiguity counts if there is no other.
    pub fn first_error(&'a self, entry: usize, input: Input<'a>) -> Option<Error> {
        Recognizer::new(self, input, usize::MAX).check(entry).err()
    }
}

impl Refusal {
    /// The error for a limit that was passed at `span`.
    pub(crate) fn limit_error(self, span: Span) -> Error {
        match self {
            Self::TooComplex => Error::too_complex(span),
            Self::TooLarge => Error::too_large_for_context(),
            _ => Error::too_deep(span),
        }
    }
}

impl<'a> Recognizer<'a> {
    pub(crate) fn new(syntax: &'a Syntax<'a>, input: Input<'a>, max_depth: usize) -> Self {
        let (closure, budget) = (Closure::default(), Budget::FULL);
        Self {
            syntax,
            input,
            max_depth,
            checked_depth: max_depth,
            closure,
            budget,
            histories: None,
            taken: 0,
            shortcut: Shortcut::default(),
        }
    }

    /// Reads the whole input. If it is valid, returns the state before its end, and that end.
    fn check(&mut self, entry: usize) -> Result<(ParseState, InputToken), Error> {
        self.histories = self.syntax.may_be_ambiguous().then(|| Histories::new(false));
        let (mut state, mut place) = (self.start(entry), 0);
        loop {
            if let Some(leap) = self.leap(&state, place, 0, false) {
                (state, place) = (leap.state, leap.place);
            }
            let token = self.read(&state, place);
            let next = match self.take(&state, token) {
                Ok(next) => next,
                Err(Refusal::Unexpected) => return Err(self.diagnosis(&state, token)),
                Err(limit) => return Err(self.input.locate(limit.limit_error(token.span))),
            };
            if token.token == END {
                return match self.histories.as_ref().and_then(|it| next.ambiguity(it)) {
                    Some(decision) => Err(self.ambiguity(entry, decision.place)),
                    None => Ok((state, token)),
                };
            }
            (state, place) = (next, token.next);
        }
    }

    /// The error for two trees that part at the token with the number `goal`. The input is read
    /// again to find it.
    fn ambiguity(&mut self, entry: usize, goal: usize) -> Error {
        (self.histories, self.budget, self.taken) = (None, Budget::FULL, 0);
        let mut state = self.start(entry);
        let mut token = self.read(&state, 0);
        while self.taken < goal
            && let Ok(next) = self.take(&state, token)
        {
            token = self.read(&next, token.next);
            state = next;
        }
        self.input.locate(Error::ambiguous(token.span))
    }

    /// Forgets all that it has read. From now on, the general parser reads everything.
    pub(crate) fn give_up_shortcut(&mut self) {
        (self.checked_depth, self.budget, self.input.stride) = (self.max_depth, Budget::FULL, None);
    }

    pub(crate) fn start(&mut self, entry: usize) -> ParseState {
        let mut state = ParseState::start(self.syntax, entry);
        state.context = self
            .input
            .start()
            .changed(&mut |context, rules| *context = Context::start(rules, entry));
        state
    }

    /// The token at `place`, as the lexer sees it in this state.
    pub(crate) fn read(&mut self, state: &ParseState, place: usize) -> InputToken {
        let is_in_doubt = state.context.get().is_some_and(|(context, _)| context.is_in_doubt());
        let allowed =
            (self.syntax.is_contextual() || is_in_doubt).then(|| state.allowed(self.syntax));
        self.read_among(state, place, allowed)
    }

    /// [`Self::read`], given the tokens that `state` allows.
    fn read_among(
        &mut self,
        state: &ParseState,
        place: usize,
        allowed: Option<TokenBits>,
    ) -> InputToken {
        let wants_indent = match (&allowed, state.context.get()) {
            (Some(allowed), Some((_, rules))) => allowed.holds(rules.indent),
            _ => false,
        };
        let allowed = allowed.filter(|_| self.syntax.is_contextual());
        self.input.read(&state.context, place, allowed, wants_indent)
    }

    /// The state after `token`. One token can take time in the depth of the stack, so the limit
    /// on depth also keeps the recognizer linear.
    pub(crate) fn take(
        &mut self,
        state: &ParseState,
        token: InputToken,
    ) -> Result<ParseState, Refusal> {
        if token.setting.overflows {
            return Err(Refusal::TooDeep);
        }
        if self.input.is_too_large() {
            return Err(Refusal::TooLarge);
        }
        let record = self.histories.as_mut().map(|histories| (histories, self.taken));
        let next = self.closure.advance(self.syntax, state, (token.token, token.span), record);
        let mut next = next.ok_or(Refusal::Unexpected)?;
        next.context = self.input.after(&state.context, token);
        self.taken += 1;
        self.budget.earn();
        if self.syntax.scans() && !self.budget.spend(self.closure.work()) {
            return Err(Refusal::TooComplex);
        }
        if next.depth() > self.checked_depth {
            // The generated parser counts only some calls, and may be two levels behind.
            if next.nesting(self.syntax).saturating_sub(2) > self.max_depth {
                return Err(Refusal::TooDeep);
            }
            self.checked_depth = next.depth().saturating_mul(2);
        }
        Ok(next)
    }
}
