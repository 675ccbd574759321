//! The top layer: what rule functions read their input through, and what starts a parse.
//!
//! The generator picks one cursor for a grammar:
//!
//! - [`Fused`] where one byte settles every decision. It builds no tokens.
//! - [`Tokens`] for any other text. It can build a tree, and can read a repaired token stream.
//! - [`External`] for the user's own lexer.
//!
//! A rule function only detects failure. The recognizer then finds out what was wrong, so
//! nothing here keeps track of what was expected.

mod external;
mod external_trees;
mod fused;
mod guard;
mod language;
mod prefix;
mod tokens;
mod trees;

use alloc::boxed::Box;

use crate::error::Error;
use crate::recognizer::Input;
use crate::recovery::RepairedStream;
use crate::scan::{Scans, Undecided};
use crate::span::Span;
use crate::table::Syntax;
pub use external::{External, Stream};
pub use external_trees::SourceBuilder;
pub use fused::Fused;
use guard::Guard;
pub use guard::Limits;
pub use language::{Language, Mask, Match, next_character, scan};
pub use tokens::Tokens;
pub use trees::Numbered;

/// The parse cannot go on. Unless the cursor knows of another reason, the syntax is at fault.
#[derive(Clone, Copy, Debug)]
pub struct Failed;

pub type Result<T> = core::result::Result<T, Failed>;

/// The span of an item, from the start of its first token to the end of its last. For an item that
/// matched nothing, `start` belongs to the next token and `end` to the previous one. Its span is
/// then empty, at `end`.
#[inline]
pub fn span(start: usize, end: usize) -> Span {
    Span::new(start.min(end), end)
}

/// A call of a `pub` rule.
#[derive(Clone, Copy)]
pub struct Entry {
    syntax: &'static Syntax<'static>,
    /// Its place among the `pub` rules.
    index: usize,
    limits: Limits,
}

impl Entry {
    #[inline]
    pub const fn new(
        syntax: &'static Syntax<'static>,
        index: usize,
        max_depth: Option<usize>,
    ) -> Self {
        let mut limits = Limits::DEFAULT;
        if let Some(levels) = max_depth {
            limits.set_max_depth(levels);
        }
        Self::with_limits(syntax, index, limits)
    }

    #[inline]
    pub const fn with_limits(
        syntax: &'static Syntax<'static>,
        index: usize,
        limits: Limits,
    ) -> Self {
        Self { syntax, index, limits }
    }

    #[inline]
    fn scans(self) -> Scans {
        Scans::new(self.syntax, self.index)
    }

    fn diagnose(self, input: Input<'_>) -> Error {
        self.syntax.diagnose(self.index, input)
    }

    fn lex_in_context(self, input: Input<'_>) -> RepairedStream {
        self.syntax.lex_in_context(self.index, input, self.limits.levels())
    }

    fn prefix(self, input: Input<'_>) -> core::result::Result<(RepairedStream, usize), Error> {
        self.syntax.prefix(self.index, input, self.limits.levels())
    }

    fn repair(self, input: Input<'_>) -> RepairedStream {
        self.syntax.repair(self.index, input, self.limits.levels())
    }
}

/// What rule functions may ask of any cursor.
pub trait Cursor {
    fn guard(&mut self) -> &mut Guard;

    /// Where the parse stands, for a depth error.
    fn here(&mut self) -> Span;

    /// Goes one level deeper.
    #[inline]
    fn enter(&mut self) -> Result<()> {
        if self.guard().descend() { Ok(()) } else { check_depth(self) }
    }

    #[inline]
    fn leave(&mut self) {
        self.guard().ascend();
    }

    #[cold]
    fn action_failed(
        &mut self,
        span: Span,
        error: impl Into<Box<dyn core::error::Error + Send + Sync>>,
    ) -> Failed {
        self.guard().stop(Error::action(span, error.into()))
    }
}

/// Stops the parse after a scan without an answer. The recognizer explains all but the limit.
#[cold]
fn scan_failed(cursor: &mut impl Cursor, why: Undecided) -> Failed {
    if why != Undecided::TooComplex {
        return Failed;
    }
    let span = cursor.here();
    cursor.guard().stop(Error::too_complex(span))
}

#[cold]
#[inline(never)]
fn check_depth(cursor: &mut (impl Cursor + ?Sized)) -> Result<()> {
    if !cursor.guard().is_too_deep() {
        return Ok(());
    }
    let span = cursor.here();
    Err(cursor.guard().stop(Error::too_deep(span)))
}
