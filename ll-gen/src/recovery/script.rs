//! The tokens that the recognizer hands to a generated parser.

use alloc::vec::Vec;

use super::MAX_ERRORS;
use crate::lexer::{END, INVALID, Lexicon};
use crate::recognizer::{Input, Recognizer, Syntax, Token};
use crate::tree::{Builder, KindInfo};
use crate::{Error, Recovered, Span, Tree, TreeKind};

/// What a parser is to read in place of its input, and the errors that were mended to get it.
#[derive(Debug)]
pub struct Script {
    tokens: Vec<Scripted>,
    errors: Vec<Error>,
    contextual: bool,
    root: u16,
}

/// A token of a [`Script`]. A missing token is empty, and `ERROR` spans what it stands for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scripted {
    pub token: u16,
    pub span: Span,
    /// For a token of the user's lexer, its number in the log.
    pub index: usize,
}

impl From<Token> for Scripted {
    fn from(token: Token) -> Self {
        Self { token: token.token, span: token.span, index: token.place }
    }
}

impl Scripted {
    pub(super) fn inserted(token: u16, span: Span) -> Self {
        Self { token, span, index: usize::MAX }
    }
}

impl<'a> Syntax<'a> {
    /// Lexes in context, up to the first error. The parser cannot do so itself if it has to look
    /// past a token, since what may follow that token depends on the choice still to be made.
    pub fn scan(&'a self, entry: usize, input: Input<'a>, max_depth: usize) -> Script {
        let mut recognizer = Recognizer::new(self, input, max_depth);
        let (mut state, mut place) = (recognizer.start(entry), 0);
        let mut tokens = Vec::new();
        loop {
            let mut token = recognizer.read(&state, place);
            match recognizer.take(&state, token) {
                Ok(next) => (state, place) = (next, token.next),
                Err(_) => token.token = INVALID,
            }
            tokens.push(token.into());
            if matches!(token.token, END | INVALID) {
                return Script::new(self, entry, tokens, Vec::new());
            }
        }
    }
}

impl Script {
    pub(super) fn new(
        syntax: &Syntax<'_>,
        entry: usize,
        tokens: Vec<Scripted>,
        errors: Vec<Error>,
    ) -> Self {
        Self { tokens, errors, contextual: syntax.is_contextual(), root: syntax.entry_kind(entry) }
    }

    /// Without skips. The last is `END` in a sentence, and otherwise `INVALID`.
    pub fn tokens(&self) -> &[Scripted] {
        &self.tokens
    }

    pub fn is_sentence(&self) -> bool {
        self.tokens.last().is_some_and(|last| last.token == END)
    }

    pub(crate) fn is_contextual(&self) -> bool {
        self.contextual
    }

    /// Joins the errors with the outcome of parsing the script, if it was parsed.
    pub fn recovered<T>(mut self, outcome: Option<Result<T, Error>>) -> Recovered<T> {
        let value = outcome.and_then(|outcome| outcome.map_err(|error| self.add(error)).ok());
        Recovered { value, errors: self.errors }
    }

    /// Like [`Self::recovered`], but a failed parse has a tree too: one error node.
    pub fn recovered_tree<'input, K: TreeKind>(
        self,
        outcome: Option<Result<Builder, Error>>,
        lexicon: &Lexicon<'_>,
        text: &'input K::Text,
        kinds: &'static [KindInfo<K>],
    ) -> Recovered<Tree<'input, K>> {
        if u32::try_from(text.as_ref().len()).is_err() {
            return Recovered::failed(Error::too_large());
        }
        let tree = outcome.map(|builder| self.tree(builder?, lexicon, text, kinds));
        let failed = !matches!(tree, Some(Ok(_)));
        let fallback = failed.then(|| self.error_tree(self.root, lexicon, text, kinds));
        let Recovered { value, errors } = self.recovered(tree);
        Recovered { value: value.or(fallback), errors }
    }

    /// Adds an error that ended the parse. It is kept even if the list is full.
    fn add(&mut self, error: Error) {
        self.errors.truncate(MAX_ERRORS - 1);
        let index = self.errors.partition_point(|it| it.span().start <= error.span().start);
        self.errors.insert(index, error);
    }
}
