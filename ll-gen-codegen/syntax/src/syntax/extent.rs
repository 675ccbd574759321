//! Finds where a piece of Rust ends.
//!
//! Each kind of piece is followed by a *stop*, such as the `,` after an argument. But the same sign
//! may stand inside the piece, as in `f::<A, B>()` or `|a, b| a`. So syn reads as far as it can, and
//! the piece ends at the next stop from there. That also holds if syn fails: Rust that is half
//! typed, or newer than syn, still reaches the compiler and the editor. A piece that is cut at a
//! stop too early has an open `<` or `|`, so the compiler refuses it.

use proc_macro2::Delimiter;

use super::parser::Parser;
use super::skeleton::{Reading, Skeleton, Syntax};
use crate::tokens::Kind;

/// What ends the type of a rule. The last two are foreign syntax.
pub const DEFINING_SIGNS: &[&str] = &["=", "::=", ":=", "<-"];

/// The most token trees in the type of a rule. The type may turn out to be the rule's body, after
/// a foreign `:` or `->`, so without a limit each rule could be searched to the end of the file.
const LONGEST_RULE_TYPE: usize = 1_000;

/// A kind of piece.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rust {
    RuleType,
    ParameterType,
    /// The type after `extern tokens`.
    TokenType,
    /// What follows `const N:` among the grammar's generics.
    ConstType,
    /// What follows `T:` or `'a:` among the grammar's generics.
    Bounds,
    Argument,
    Pattern,
    /// What follows the `if` after a pattern.
    Guard,
    /// An entry of `#[allow(…)]`.
    Lint,
}

impl Rust {
    fn syntax(self) -> Syntax {
        match self {
            Self::RuleType | Self::ParameterType | Self::TokenType | Self::ConstType => {
                Syntax::Type
            }
            Self::Bounds => Syntax::Bounds,
            Self::Argument | Self::Guard | Self::Lint => Syntax::Expression,
            Self::Pattern => Syntax::Pattern,
        }
    }
}

impl Parser<'_> {
    /// The index after the piece that starts at `start`.
    pub fn end_of(&self, piece: Rust, start: usize) -> usize {
        let mut end = self.next_stop(piece, start);
        if !self.is_stop(piece, end) || self.ends_any_piece(end) {
            return end;
        }
        // syn sees the tokens up to the first stop, then up to the second, the fourth and so on,
        // so the work is in proportion to the piece and not to all that follows it.
        let (mut stops, mut reached) = (1, None);
        loop {
            let Reading { is_valid, end: read } =
                Skeleton::new(self, start..end).read(piece.syntax());
            if is_valid || Some(read) <= reached {
                return self.next_stop(piece, read);
            }
            reached = Some(read);
            for _ in 0..stops {
                if self.is_stop(piece, end) && !self.ends_any_piece(end) {
                    end = self.next_stop(piece, self.after_tree(end));
                }
            }
            stops *= 2;
        }
    }

    pub fn is_stop(&self, piece: Rust, index: usize) -> bool {
        let token = self.token(index);
        let is_comma = token.kind == Kind::Punct(',');
        match piece {
            // The `<-` of `Offset<-1>` is not the foreign sign, which no number follows.
            Rust::RuleType if self.punct_at(index, "<-") => {
                !self.token(index + 2).text.starts_with(|c: char| c.is_ascii_digit())
            }
            Rust::RuleType => DEFINING_SIGNS.iter().any(|sign| self.punct_at(index, sign)),
            Rust::TokenType => token.kind == Kind::Open(Delimiter::Brace),
            Rust::ConstType | Rust::Bounds => matches!(token.kind, Kind::Punct(',' | '>' | '=')),
            Rust::ParameterType | Rust::Argument | Rust::Lint => is_comma,
            // A `=` here is that of the next declaration, after a missing `;`.
            Rust::Pattern => is_comma || token.is_word("if") || self.is_lone_equals(index),
            Rust::Guard => is_comma || self.is_lone_equals(index),
        }
    }

    /// Whether there is a `=` that is no part of an operator such as `..=`, `<=` or `==`.
    fn is_lone_equals(&self, index: usize) -> bool {
        self.punct_at(index, "=") && !self.punct_at(index, "==") && !self.token(index - 1).joint
    }

    /// Outside brackets, no piece holds a `;`. Nor is `::=` ever Rust.
    fn ends_any_piece(&self, index: usize) -> bool {
        self.ends_at(index) || self.punct_at(index, ";") || self.punct_at(index, "::=")
    }

    fn next_stop(&self, piece: Rust, mut index: usize) -> usize {
        let most = if piece == Rust::RuleType { LONGEST_RULE_TYPE } else { usize::MAX };
        for _ in 0..most {
            if self.ends_any_piece(index) || self.is_stop(piece, index) {
                break;
            }
            index = if self.punct_at(index, "->") { index + 2 } else { self.after_tree(index) };
        }
        index
    }
}
