//! What a cursor needs of a compiled lexer.

use core::marker::PhantomData;
use core::ops::{BitOr, Range};

use crate::context::Scanner;
use crate::lexer::{INVALID, Lexicon, holds};
use crate::recognizer::Input;

/// A grammar's lexer, compiled to code.
///
/// The code never backs up. Wherever it is not sure of the longest match, it answers
/// [`Match::UNKNOWN`] and the table lexer decides.
pub trait Language {
    type Text: Text + ?Sized + 'static;
    /// The tokens that compete: a [`Mask`] in a contextual grammar, and otherwise `()`.
    type Allowed: Allowed;

    const LEXICON: &'static Lexicon<'static>;
    /// Whether the code can run arbitrarily far past the longest match, or looks past a token.
    const OVERSHOOTS: bool = true;
    /// Whether one skip can come straight after another.
    const SKIPS_REPEAT: bool = true;
    /// Whether the recognizer must lex the input before the parse, as it must where tokens
    /// depend on their context and the parser looks past the next one.
    const SCRIPTED: bool = false;
    /// Whether the grammar has modes or `lines`. The code here is then that of the mode `main`.
    const HAS_CONTEXT: bool = false;
    /// Whether tokens are lexed ahead into a queue, as modes, `lines` and scans need.
    const IS_QUEUED: bool = Self::HAS_CONTEXT;
    /// For a fused parser, a byte that starts no token. It stands for the end of input.
    const END_BYTE: u8 = u8::MAX;
    /// Whether any rule asks where a token ended.
    const USES_ENDS: bool = true;
    /// The skip that one space is, as long as no byte follows that may start a skip.
    const SPACE: Option<u16> = None;

    /// Whether a skip may start with this byte. It may also hold for bytes that start no token.
    fn may_start_skip(byte: u8) -> bool;

    /// The byte after `at`, if all there is to skip at `at` is one space. Most gaps are such.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after_lone_space(input: &[u8], at: usize) -> Option<u8> {
        let is_space = Self::SPACE.is_some() && input.get(at) == Some(&b' ');
        if is_space {
            input.get(at + 1).copied().filter(|&next| !Self::may_start_skip(next))
        } else {
            None
        }
    }

    /// The skip or token at `at`, where a byte stands that may start a skip.
    fn scan_skip(input: &[u8], at: usize, allowed: Self::Allowed) -> Match;

    /// The token at `at`, where a byte stands that starts no skip.
    fn scan_token(_input: &[u8], _at: usize, _allowed: Self::Allowed) -> Match {
        Match::UNKNOWN
    }

    fn is_skip(token: u16) -> bool;

    /// With [`Self::IS_QUEUED`]: [`scan`] for the lexer of this mode.
    fn scan_in_mode(_mode: u16, _input: &[u8], _at: usize) -> Match {
        Match::UNKNOWN
    }
}

/// The skip or token at `at`, which lies before the end of input.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn scan<L: Language<Allowed = ()>>(input: &[u8], at: usize) -> Match {
    if !L::may_start_skip(input[at]) {
        return L::scan_token(input, at, ());
    }
    match (L::SPACE, L::after_lone_space(input, at)) {
        (Some(space), Some(_)) => Match::new(space, at + 1),
        _ => L::scan_skip(input, at, ()),
    }
}

/// How a queue lexes with this code.
pub(super) struct Compiled<L>(PhantomData<L>);

impl<L: Language> Scanner for Compiled<L> {
    const HAS_CONTEXT: bool = L::HAS_CONTEXT;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn space(input: &[u8], at: usize) -> Option<u16> {
        L::after_lone_space(input, at).and(L::SPACE)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan(mode: u16, input: &[u8], at: usize) -> Option<(u16, usize, bool)> {
        let Match { token, end } = match L::Allowed::ALL {
            _ if L::IS_QUEUED => L::scan_in_mode(mode, input, at),
            Some(all) if L::may_start_skip(input[at]) => L::scan_skip(input, at, all),
            Some(all) => L::scan_token(input, at, all),
            None => Match::UNKNOWN,
        };
        (token != INVALID).then_some((token, end, L::is_skip(token)))
    }
}

/// Text for the recognizer, which then passes its valid stretches at the speed of this code.
pub(super) fn quick_input<L: Language>(text: &L::Text) -> Input<'_> {
    Input::compiled(L::LEXICON, text.as_ref(), |queue, stretch| queue.fill::<Compiled<L>>(stretch))
}

/// A token and where it ends.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    pub(super) token: u16,
    pub(super) end: usize,
}

impl Match {
    pub const UNKNOWN: Self = Self::new(INVALID, 0);

    #[inline]
    pub const fn new(token: u16, end: usize) -> Self {
        Self { token, end }
    }

    /// `host` is a token such as an identifier, whose pattern also matches keywords. If this is a
    /// `host` that began at `start`, `lookup` tells whether its text is one of them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn or_keyword(
        self,
        host: u16,
        input: &[u8],
        start: usize,
        lookup: impl FnOnce(&[u8]) -> u16,
    ) -> Self {
        if self.token == host { Self::new(lookup(&input[start..self.end]), self.end) } else { self }
    }
}

/// The end of the character of two or more bytes that starts at `at`.
#[inline]
pub fn next_character(input: &[u8], at: usize) -> usize {
    at + input[at].leading_ones() as usize
}

/// A set of tokens: token `t` is bit `t % 64` of word `t / 64`.
#[derive(Clone, Copy, Debug)]
pub struct Mask<const WORDS: usize>(pub [u64; WORDS]);

impl<const WORDS: usize> Mask<WORDS> {
    #[inline]
    pub fn has(self, token: u16) -> bool {
        holds(&self.0, token)
    }

    #[inline]
    pub fn meets(self, other: [u64; WORDS]) -> bool {
        (0..WORDS).any(|index| self.0[index] & other[index] != 0)
    }

    /// The first of these tokens that is in the set, as a match that ends at `end`.
    #[inline]
    pub fn best<const N: usize>(self, tokens: [u16; N], end: usize) -> Match {
        let token = tokens.into_iter().find(|&token| self.has(token));
        token.map_or(Match::UNKNOWN, |token| Match::new(token, end))
    }
}

impl<const WORDS: usize> BitOr for Mask<WORDS> {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(core::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

pub trait Allowed: Copy {
    /// Every token, unless the grammar is contextual.
    const ALL: Option<Self> = None;

    /// The set as the table lexer takes it.
    fn words(&self) -> Option<&[u64]>;
}

impl Allowed for () {
    const ALL: Option<Self> = Some(());

    #[inline]
    fn words(&self) -> Option<&[u64]> {
        None
    }
}

impl<const WORDS: usize> Allowed for Mask<WORDS> {
    #[inline]
    fn words(&self) -> Option<&[u64]> {
        Some(&self.0)
    }
}

/// `str`, or `[u8]` under `#[bytes]`.
pub trait Text: AsRef<[u8]> {
    const IS_UTF8: bool;

    fn slice(&self, range: Range<usize>) -> &Self;
}

impl Text for str {
    const IS_UTF8: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn slice(&self, range: Range<usize>) -> &Self {
        // Once these tests have passed, the optimiser drops the longer ones that slicing makes.
        let starts_character = |at: usize| self.as_bytes()[at].cast_signed() >= -0x40;
        let Range { start, end } = range;
        if end < self.len() && start < end && starts_character(start) && starts_character(end) {
            return &self[start..end];
        }
        last_token(self, range)
    }
}

#[cold]
#[inline(never)]
fn last_token(text: &str, range: Range<usize>) -> &str {
    &text[range]
}

impl Text for [u8] {
    const IS_UTF8: bool = false;

    #[inline]
    fn slice(&self, range: Range<usize>) -> &Self {
        &self[range]
    }
}
