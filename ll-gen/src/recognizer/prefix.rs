//! Where a prefix ends: before the first token that cannot continue it.

use alloc::vec::Vec;

use super::{Input, InputToken, Log, Recognizer, Refusal};
use crate::error::Error;
use crate::general::{Histories, ParseState};
use crate::lexer::END;
use crate::span::Span;
use crate::table::Syntax;

impl<'a> Syntax<'a> {
    /// The tokens of the prefix, and then an `END` where the last of them ends.
    pub(crate) fn prefix_tokens(
        &'a self,
        entry: usize,
        input: Input<'a>,
        max_depth: usize,
    ) -> Result<Vec<InputToken>, Error> {
        let (mut recognizer, mut tokens) = (Recognizer::new(self, input, max_depth), Vec::new());
        recognizer.histories = self.may_be_ambiguous().then(|| Histories::new(false));
        let (state, refused) = recognizer.take_prefix(entry, &mut |token| tokens.push(*token))?;
        tokens.pop();
        let span = Span::empty(tokens.last().map_or(0, |last| last.span.end));
        let end = InputToken { token: END, span, ..refused };
        let done = match recognizer.take(&state, end) {
            Ok(done) => done,
            Err(Refusal::Unexpected) => return Err(recognizer.diagnosis(&state, refused)),
            Err(limit) => return Err(recognizer.input.locate(limit.limit_error(span))),
        };
        if let Some(decision) = recognizer.histories.as_ref().and_then(|it| done.ambiguity(it)) {
            return Err(recognizer.ambiguity(entry, decision.place));
        }
        tokens.push(end);
        Ok(tokens)
    }

    /// Asks `next` for tokens up to the first that does not belong to the prefix, and returns
    /// whether the rule can end before that one.
    pub(crate) fn pull_prefix(
        &self,
        entry: usize,
        max_depth: usize,
        next: &mut dyn FnMut() -> (u16, Span),
    ) -> Result<bool, Error> {
        let mut nothing = Log::default();
        let mut recognizer = Recognizer::new(self, Input::log(&mut nothing), max_depth);
        let (state, _) =
            recognizer.take_prefix(entry, &mut |token| (token.token, token.span) = next())?;
        Ok(state.advance(self, END, Span::default()).is_some())
    }
}

impl Recognizer<'_> {
    /// Returns the first token that it does not take, which may be `END`, and the state before it.
    /// `visit` sees each token that is read, and may put another in its place.
    fn take_prefix(
        &mut self,
        entry: usize,
        visit: &mut dyn FnMut(&mut InputToken),
    ) -> Result<(ParseState, InputToken), Error> {
        let (mut state, mut place) = (self.start(entry), 0);
        loop {
            let mut token = self.read(&state, place);
            visit(&mut token);
            if token.token == END {
                return Ok((state, token));
            }
            match self.take(&state, token) {
                Ok(next) => (state, place) = (next, token.next),
                Err(Refusal::Unexpected) => return Ok((state, token)),
                Err(limit) => return Err(self.input.locate(limit.limit_error(token.span))),
            }
        }
    }
}
