//! Patterns to a minimal byte DFA.

use crate::grammar::{Grammar, TokenId};

/// The tokens of a grammar as one automaton. With `extern tokens` it matches nothing.
#[derive(Clone, Debug)]
pub struct Lexer {
    pub shadowed: Vec<Shadowed>,
}

/// A token or skip that never wins, since others match all that it does.
#[derive(Clone, Debug)]
pub struct Shadowed {
    pub token: TokenId,
    pub by: Vec<TokenId>,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub token: TokenId,
    pub kind: FaultKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// The pattern does not parse: why, and at which of its bytes.
    BadPattern {
        reason: String,
        at: std::ops::Range<usize>,
    },
    Unsupported(Unsupported),
    /// The pattern, the opener or the closer matches the empty string.
    MatchesEmpty,
    /// The pattern matches no string at all.
    MatchesNothing,
    /// The automaton outgrew its budget, and this token is most to blame.
    TooLarge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsupported {
    /// `^`, `$`, `\b` and the like.
    Assertion,
    /// `*?`, `+?` or `??`, which mean nothing where the longest match wins. `until` does the job.
    LazyRepetition,
    /// The opener of a `nested` token is not a literal.
    NestedPattern,
    /// The closer has `$n`, and the opener has no such group.
    MissingGroup(u32),
    /// The group is inside a repetition or an alternative, or the opener's text does not show
    /// where it starts or ends.
    UnclearGroup(u32),
}

pub fn build(_grammar: &Grammar) -> Result<Lexer, Vec<Fault>> {
    todo!()
}

impl Lexer {
    /// The table that the runtime's `Lexicon::new` reads.
    pub fn table(&self) -> Vec<u8> {
        todo!()
    }

    /// The bytes of a match of `token`, or `None` if there is none. `choose(n)` picks one of `n`
    /// ways to go on; always picking 0 gives a short and plain match. Unless the grammar is
    /// contextual, the text alone lexes as that token.
    pub fn sample(
        &self,
        _token: TokenId,
        _choose: &mut dyn FnMut(usize) -> usize,
    ) -> Option<Vec<u8>> {
        todo!()
    }
}
