//! Derivations, for tools that show a parse or build its tree without generated code.

use alloc::vec::Vec;

use super::{Feed, Move, Parser, ScanCost, Stop, Window};
use crate::error::Error;
use crate::general::ParseState;
use crate::lexer::END;
use crate::span::Span;
use crate::table::Syntax;

/// How many tokens are read, and derived, at a time.
const BATCH: usize = 256;

/// What a parser did, up to the end of the input or to where it stopped.
#[derive(Default)]
pub struct Derivation {
    pub moves: Vec<Move>,
    pub scans: Vec<ScanCost>,
    /// How many tokens were consumed. All of them were, `END` included, if the parse succeeded.
    pub matched: usize,
    /// Whether it stopped because a scan reached the limit on work.
    pub is_too_complex: bool,
}

/// Gives the tokens of an input one by one, up to `END`.
type Next<'a> = dyn FnMut() -> (u16, Span) + 'a;

/// Decides each choice just as the generated parser does, and so makes the same scans and stops
/// where it stops. What it has worked out from the table serves all later inputs too.
pub struct Deriver<'a>(Parser<'a>);

impl<'a> Deriver<'a> {
    /// Shows `visit` the leftmost derivation a piece at a time, with the spans of the tokens that the
    /// piece takes and of those after. `is_repaired` says that recovery has changed the tokens. The
    /// error is `None` where the syntax is at fault.
    pub fn stream(
        &mut self,
        entry: usize,
        next: &mut Next<'_>,
        is_repaired: bool,
        visit: &mut dyn FnMut(&[Move], &[Span]),
    ) -> Result<(), Option<Error>> {
        self.0.reset(is_repaired);
        self.run(entry, next, visit)
    }

    /// The whole derivation of `tokens`, or that of those before it stops, with its scans.
    pub fn with_costs(&mut self, entry: usize, tokens: &[u16], is_repaired: bool) -> Derivation {
        self.0.reset(is_repaired);
        self.collect(entry, tokens)
    }

    fn collect(&mut self, entry: usize, tokens: &[u16]) -> Derivation {
        let (mut moves, mut tokens) = (Vec::new(), tokens.iter());
        let next = &mut || (tokens.next().copied().unwrap_or(END), Span::default());
        self.0.scans = Some(Vec::new());
        let outcome = self.run(entry, next, &mut |piece, _| moves.extend_from_slice(piece));
        moves.append(&mut self.0.moves);
        while moves.pop_if(|last| matches!(last, Move::Expand { .. })).is_some() {}
        Derivation {
            moves,
            scans: self.0.scans.take().unwrap_or_default(),
            matched: self.0.stack.next,
            is_too_complex: matches!(outcome, Err(Some(_))),
        }
    }

    fn run(
        &mut self,
        entry: usize,
        next: &mut Next<'_>,
        visit: &mut dyn FnMut(&[Move], &[Span]),
    ) -> Result<(), Option<Error>> {
        let (parser, feed) = (&mut self.0, &mut OneByOne(next));
        parser.start(&ParseState::start(parser.syntax, entry).levels());
        loop {
            let first = parser.stack.next;
            let stop = parser.run(first + BATCH, feed).err();
            let spans = |number: usize| &parser.window.spans[number - parser.window.first..];
            if let Some(Stop::Failed | Stop::TooComplex) = stop {
                let next = spans(parser.stack.next)[0];
                return Err((stop == Some(Stop::TooComplex)).then(|| Error::too_complex(next)));
            }
            let spans = spans(first);
            visit(&parser.moves, &spans[..spans.len().min(BATCH + 1)]);
            parser.moves.clear();
            if stop.is_some() {
                return Ok(());
            }
        }
    }
}

impl Syntax<'_> {
    pub fn deriver(&self) -> Deriver<'_> {
        Deriver(Parser::new(self, false, true))
    }

    /// The leftmost derivation of `tokens`, which end with `END`, and so does the derivation. Of
    /// several it is the first. If they are no sentence, it is one of the tokens before the error.
    pub fn derive(&self, entry: usize, tokens: impl IntoIterator<Item = u16>) -> Vec<Move> {
        let mut deriver = Deriver(Parser::new(self, true, true));
        deriver.0.scanner.follows_dead_ends = true;
        deriver.collect(entry, &Vec::from_iter(tokens)).moves
    }
}

struct OneByOne<'a, 'b>(&'a mut Next<'b>);

impl Feed for OneByOne<'_, '_> {
    fn fill(&mut self, window: &mut Window) {
        for _ in 0..BATCH {
            let (token, span) = self.0();
            window.push(token, span);
            if token == END {
                return;
            }
        }
    }
}
