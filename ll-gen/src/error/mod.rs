//! What a parser says about input that it refuses: the [`Error`], and how it is shown.
//!
//! Nothing here knows of grammars. The recognizer finds out what to say.

mod glyph;
mod position;
mod render;
mod width;

use alloc::boxed::Box;
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::boxed::Box as Shared;
use alloc::format;
use alloc::string::{String, ToString};
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;

use crate::span::Span;
pub(crate) use glyph::quote;
pub(crate) use position::Position;

/// Why a parse failed, and where.
///
/// It displays as ``2:7: expected `,` or `]`, found `}` ``. A parser of `extern tokens` that
/// builds no tree has no text, so its errors start with `byte 12:`. [`Error::render`] shows the place
/// in the source, and the other methods give the parts to a reporting library or an editor.
///
/// A clone shares the error of the action or the lexer with the original. That takes atomic
/// pointers, so on the few targets without them an `Error` is not `Clone`.
pub struct Error(Box<Details>);

#[cfg_attr(target_has_atomic = "ptr", derive(Clone))]
struct Details {
    kind: ErrorKind,
    span: Span,
    message: String,
    position: Option<Position>,
    mismatch: Option<Mismatch>,
    cause: Option<Shared<Cause>>,
}

/// What the grammar allows at the place of a syntax error, and what stands there.
#[derive(Clone)]
pub(crate) struct Mismatch {
    pub(crate) expected: Vec<String>,
    pub(crate) found: String,
    /// Where the token before it ends, or 0 if there is none.
    pub(crate) previous_end: usize,
    pub(crate) note: Option<Note>,
}

/// A second place that bears on an error.
#[derive(Clone)]
pub(crate) enum Note {
    /// The bracket that one of the expected tokens would close, and its name.
    Opener(Span, String),
    /// What is wrong inside the token.
    Flaw(Span),
}

enum Cause {
    Action(Box<dyn core::error::Error + Send + Sync>),
    Lexer(Box<dyn Any + Send + Sync>),
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token stands where no valid input has it.
    UnexpectedToken,
    /// The input is the start of a valid one, and ends too soon.
    UnexpectedEnd,
    /// The text makes no token of the grammar, as with a bad escape in a string; or a line's
    /// indentation fits no block.
    InvalidToken,
    /// A token such as a string or a comment starts here, and is never closed; or a mode is pushed
    /// here, and never popped.
    UnclosedToken,
    /// The lexer of `extern tokens` failed; see [`Error::lexer_error`].
    Lexer,
    /// A fallible action failed. Its error is the [`source`](core::error::Error::source).
    Action,
    /// The input nests deeper than the parser's limit, or pushes more than 10,000 modes.
    TooDeep,
    /// The input is too large for a [`Tree`](crate::Tree), which holds less than 4 GiB.
    TooLarge,
    /// The input has two trees, and nothing in the grammar chooses between them. The span is the
    /// token at which they part. Only a grammar with `#[lookahead(*)]` gives this error.
    Ambiguous,
    /// Scanning ahead took more than its limit on work, since too many ways to read the input
    /// stayed open for too long.
    TooComplex,
}

impl Error {
    /// What sort of error this is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The token at fault, or the alternative whose action failed. It is empty at the end of
    /// input.
    #[must_use]
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// What went wrong, without the position: ``expected `,` or `]`, found `}` ``.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Exactly the tokens that could stand here: literals in backquotes, then other tokens by
    /// name, then `end of input`. It is empty unless the error is one of syntax.
    pub fn expected(&self) -> impl Iterator<Item = &str> + Clone {
        let expected = self.0.mismatch.as_ref().map_or(&[][..], |mismatch| &mismatch.expected);
        expected.iter().map(String::as_str)
    }

    /// For a syntax error, what stands here: `` `}` ``, ``NUMBER `12` `` or `end of input`.
    #[must_use]
    pub fn found(&self) -> Option<&str> {
        Some(&self.0.mismatch.as_ref()?.found)
    }

    /// Where a closing bracket is among the expected tokens, the bracket that it would close.
    #[must_use]
    pub fn opener(&self) -> Option<Span> {
        match self.note()? {
            Note::Opener(span, _) => Some(*span),
            Note::Flaw(_) => None,
        }
    }

    /// The line and the column where the span starts, both from 1, the column in characters.
    /// It is `None` for a parser of `extern tokens`.
    #[must_use]
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.0.position.map(Position::line_column)
    }

    /// The error that the lexer of `extern tokens` yielded, if it is an `E`.
    #[must_use]
    pub fn lexer_error<E: Any>(&self) -> Option<&E> {
        match self.0.cause.as_deref()? {
            Cause::Lexer(error) => error.downcast_ref(),
            Cause::Action(_) => None,
        }
    }

    /// The message with a snippet of `source`, the text that was parsed, under the heading
    /// `name`. It has no final newline.
    ///
    /// ```text
    /// error: expected `,` or `]`, found `}`
    ///  --> list.json:2:7
    ///   |
    /// 1 | [1,
    ///   | - this `[` is still open
    /// 2 |  2, 3 }
    ///   |       ^
    /// ```
    ///
    /// A long line is clipped, and control characters and bad UTF-8 are escaped. An error at the
    /// end of input is shown on the line of the last token.
    #[must_use]
    pub fn render(&self, name: impl fmt::Display, source: impl AsRef<[u8]>) -> String {
        let note = self.note().map(|note| match note {
            Note::Opener(span, name) => (*span, format!("this {name} is still open")),
            Note::Flaw(span) => (*span, "not allowed here".into()),
        });
        let snippet = render::Snippet {
            message: self.message(),
            name: &name.to_string(),
            source: source.as_ref(),
            span: self.span(),
            previous_end: self.0.mismatch.as_ref().map(|mismatch| mismatch.previous_end),
            note,
        };
        snippet.render()
    }

    fn note(&self) -> Option<&Note> {
        self.0.mismatch.as_ref()?.note.as_ref()
    }

    pub(crate) fn new(kind: ErrorKind, span: Span, message: String) -> Self {
        Self(Box::new(Details { kind, span, message, position: None, mismatch: None, cause: None }))
    }

    #[cold]
    pub(crate) fn ambiguous(span: Span) -> Self {
        Self::new(
            ErrorKind::Ambiguous,
            span,
            "ambiguous input: from here on it can be read in two ways".into(),
        )
    }

    pub(crate) fn too_complex(span: Span) -> Self {
        Self::new(
            ErrorKind::TooComplex,
            span,
            "too many ways to read this input stay open for too long".into(),
        )
    }

    pub(crate) fn too_deep(span: Span) -> Self {
        Self::new(ErrorKind::TooDeep, span, "nesting is deeper than the depth limit".into())
    }

    #[cold]
    pub(crate) fn too_large() -> Self {
        let message = "the input is too large for a syntax tree, which holds less than 4 GiB";
        Self::new(ErrorKind::TooLarge, Span::empty(0), message.into()).at(Position::START)
    }

    #[cold]
    pub(crate) fn too_large_for_context() -> Self {
        let message = "the input is too large to be read again with modes or lines on this target";
        Self::new(ErrorKind::TooLarge, Span::empty(0), message.into())
    }

    #[cold]
    pub(crate) fn action(span: Span, cause: Box<dyn core::error::Error + Send + Sync>) -> Self {
        let mut error = Self::new(ErrorKind::Action, span, cause.to_string());
        error.0.cause = Some(Shared::new(Cause::Action(cause)));
        error
    }

    /// Only `Debug` can be asked of a lexer's error, since that of logos is `()` by default.
    #[cold]
    pub(crate) fn lexer(span: Span, cause: impl fmt::Debug + Send + Sync + 'static) -> Self {
        let any: &dyn Any = &cause;
        let text = any.downcast_ref::<String>().map(String::as_str);
        let message = match text.or_else(|| any.downcast_ref::<&str>().copied()) {
            Some(text) => text.into(),
            None if any.is::<()>() => "invalid token".into(),
            None => format!("invalid token: {cause:?}"),
        };
        let mut error = Self::new(ErrorKind::Lexer, span, message);
        error.0.cause = Some(Shared::new(Cause::Lexer(Box::new(cause))));
        error
    }

    pub(crate) fn with_mismatch(mut self, mismatch: Mismatch) -> Self {
        self.0.mismatch = Some(mismatch);
        self
    }

    /// Adds the line and the column.
    #[cold]
    pub(crate) fn located(self, input: &[u8]) -> Self {
        let position = Position::START.moved_to(self.span().start, input);
        self.at(position)
    }

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.position = Some(position);
        self
    }
}

/// An error that the `ll-gen` command finds itself, and wants to render like any other.
#[must_use]
pub fn error_at(kind: ErrorKind, span: Span, message: String, input: &[u8]) -> Error {
    Error::new(kind, span, message).located(input)
}

#[cfg(target_has_atomic = "ptr")]
impl Clone for Error {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line_column() {
            Some((line, column)) => write!(f, "{line}:{column}: {}", self.message()),
            None => write!(f, "byte {}: {}", self.span().start, self.message()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("span", &self.span())
            .field("message", &self.message())
            .finish_non_exhaustive()
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self.0.cause.as_deref()? {
            Cause::Action(error) => Some(&**error),
            Cause::Lexer(_) => None,
        }
    }
}
