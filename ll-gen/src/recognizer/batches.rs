//! An input from some place on, as the predictive parser reads it: a batch of tokens at a time.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::in_context::place_at;
use super::input::{Input, Source};
use super::predictive::{Feed, Window};
use crate::context::{Phase, Queue, SharedContext, Sink};
use crate::lexer::END;
use crate::span::Span;

/// How many tokens that need no lexing make a batch.
const BATCH: usize = 256;

/// Has a queue lex its next batch, with a grammar's compiled lexer or with the tables.
pub(crate) type Filler = for<'a> fn(&mut Queue<'a, Stretch>, &mut Stretch) -> bool;

/// Valid text, as it was lexed. Only the input of a tree is kept so, and that is less than 4 GiB.
#[derive(Default)]
pub(crate) struct Stretch {
    /// Each token and skip with where it ends, after one that only says where the first starts.
    pub(crate) lexemes: Vec<(u32, u16)>,
    /// The index there of each token.
    pub(crate) tokens: Vec<u32>,
    /// The context at its end.
    pub(crate) context: SharedContext,
}

pub(super) enum Batches<'a> {
    Text(Box<Text<'a>>),
    /// The number of a token in the window, less `first`, is its index in `tokens`.
    Log {
        tokens: &'a [(u16, Span)],
        start: usize,
        first: Option<usize>,
    },
}

pub(super) struct Text<'a> {
    queue: Queue<'a, Stretch>,
    fill: Filler,
    stretch: Stretch,
    /// The tokens that it had at the start, and that have not been fed yet.
    waiting: Range<usize>,
    keeps_text: bool,
    /// In a grammar with modes or `lines`: the offset and the context at the start of each batch.
    starts: Vec<(usize, SharedContext)>,
}

impl<'a> Batches<'a> {
    /// `None` in the middle of a gap, and where a repair has left the lexer in a state that depends on the parser.
    pub(super) fn new(
        input: &'a Input<'_>,
        context: &SharedContext,
        place: usize,
        keeps_text: bool,
        lexed: Option<Stretch>,
    ) -> Option<Self> {
        let text = match &input.source {
            Source::Text(text) => text,
            Source::Log(log) => {
                return Some(Self::Log { tokens: log.tokens(), start: place, first: None });
            }
        };
        let (mut offset, mut starts, mut own) = (place, Vec::new(), Default::default());
        if let Some((inner, _)) = context.get() {
            offset = place / place_at(1, Phase::Unclosed);
            if place != place_at(offset, Phase::Unclosed)
                || !inner.is_certain()
                || input.is_too_large()
            {
                return None;
            }
            starts.push((offset, context.clone()));
            own = inner.clone();
        }
        let mut stretch = lexed.unwrap_or_default();
        match stretch.lexemes.last() {
            Some(&(end, _)) => offset = end as usize,
            None => stretch.skip(END, offset),
        }
        let (queue, waiting) =
            (Queue::resume(text.lexicon, text.bytes, offset, own), 0..stretch.tokens.len());
        let keeps_text = keeps_text && u32::try_from(text.bytes.len()).is_ok();
        Some(Self::Text(Box::new(Text {
            queue,
            fill: text.fill,
            stretch,
            waiting,
            keeps_text,
            starts,
        })))
    }

    /// The place after the token with this number, unless it is one that a gap has made.
    pub(super) fn place_after(&self, window: &Window, number: usize) -> Option<usize> {
        let is_made =
            matches!(self, Self::Text(_)) && window.spans[number - window.first].is_empty();
        (!is_made).then(|| self.place_of(window, number + 1))
    }

    /// About the place of the token with this number. It is exact after a token that has text.
    pub(super) fn place_of(&self, window: &Window, number: usize) -> usize {
        let end = window.spans[(number - window.first).clamp(1, window.spans.len()) - 1].end;
        match self {
            Self::Text(text) if text.starts.is_empty() => end,
            Self::Text(_) => place_at(end, Phase::Unclosed),
            Self::Log { start, first, .. } => start + number - first.unwrap_or(number),
        }
    }

    /// Keeps the first `count` tokens, which end at `place`. Sets `context` to that at the place
    /// which it returns, the last one before where the context is known.
    pub(super) fn finish(
        self,
        place: usize,
        count: usize,
        context: &mut SharedContext,
    ) -> (usize, Option<Stretch>) {
        let Self::Text(text) = self else { return (place, None) };
        let Text { mut stretch, keeps_text, mut starts, .. } = *text;
        if keeps_text {
            stretch.tokens.truncate(count);
            stretch.lexemes.truncate(stretch.tokens[count - 1] as usize + 1);
        }
        let mut known = place;
        while let Some((offset, own)) = starts.pop() {
            (known, *context) = (place_at(offset, Phase::Unclosed), own);
            if known <= place {
                break;
            }
        }
        (known, keeps_text.then_some(stretch))
    }
}

impl Feed for Batches<'_> {
    fn fill(&mut self, window: &mut Window) {
        match self {
            Self::Text(text) => text.fill(window),
            Self::Log { tokens, start, first } => {
                let index = *start + window.end() - *first.get_or_insert(window.first);
                for index in index..index + BATCH {
                    let (token, span) =
                        tokens.get(index).copied().unwrap_or((END, Span::default()));
                    window.push(token, span);
                    if token == END {
                        return;
                    }
                }
            }
        }
    }
}

impl Text<'_> {
    fn fill(&mut self, window: &mut Window) {
        if !self.waiting.is_empty() {
            for number in self.waiting.by_ref().take(BATCH) {
                let (token, span) = self.stretch.token(number);
                window.push(token, span);
            }
            return;
        }
        if !self.keeps_text {
            self.stretch.lexemes.clear();
            self.stretch.tokens.clear();
        }
        (self.fill)(&mut self.queue, &mut self.stretch);
        let (tokens, spans) = self.queue.take_all();
        window.tokens.extend_from_slice(tokens);
        window.spans.extend_from_slice(spans);
        if let (Some((_, last)), Some((offset, context))) = (self.starts.last(), self.queue.state())
        {
            self.starts.push((offset, last.changed(&mut |own, _| *own = context.clone())));
        }
    }
}

impl Stretch {
    /// The token with this number.
    #[inline]
    pub(crate) fn token(&self, number: usize) -> (u16, Span) {
        let index = self.tokens[number] as usize;
        let ((start, _), (end, token)) = (self.lexemes[index - 1], self.lexemes[index]);
        (token, Span::new(start as usize, end as usize))
    }
}

impl Sink for Stretch {
    type Place = Span;

    const HAS_VALUES: bool = true;

    #[inline]
    fn skip(&mut self, token: u16, end: usize) {
        self.lexemes.push((end as u32, token));
    }

    #[inline]
    fn queue(&mut self, token: u16, span: Span) -> Span {
        self.tokens.push(self.lexemes.len() as u32);
        self.skip(token, span.end);
        span
    }

    fn insert(&mut self, index: usize, token: u16, span: Span) -> Span {
        self.tokens.push(index as u32);
        self.lexemes.insert(index, (span.end as u32, token));
        span
    }

    #[inline]
    fn count(&self) -> usize {
        self.lexemes.len()
    }

    fn truncate(&mut self, count: usize) {
        self.lexemes.truncate(count);
    }

    fn span(&self, place: Span) -> Span {
        place
    }
}
