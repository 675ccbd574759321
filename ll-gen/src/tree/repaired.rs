//! The tree of a parse that read a repaired token stream. The parser saw only that stream's
//! tokens. The text between them is lexed again here, into skips and error nodes.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Branch, Builder, KindInfo, Leaf, Tree, TreeKind};
use crate::context::{Context, Rules};
use crate::error::Error;
use crate::lexer::{END, ERROR, INVALID, Lexicon, TableLexer};
use crate::recognizer::Stretch;
use crate::recovered::Recovered;
use crate::recovery::{RepairedStream, StreamToken};
use crate::span::Span;

/// The leaves of the input so far.
struct Leaves<'a> {
    /// One for each mode.
    lexers: Vec<TableLexer<'a>>,
    rules: Option<Rules<'a>>,
    context: Context,
    missing: Vec<u32>,
    contextual: bool,
    leaves: Vec<Leaf>,
    errors: Vec<Range<u32>>,
    at: usize,
}

impl RepairedStream {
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
        let fallback = failed.then(|| self.error_tree(lexicon, text, kinds));
        let Recovered { value, errors } = self.recovered(tree);
        Recovered { value: value.or(fallback), errors }
    }

    /// Finishes a builder that was given this stream's tokens, and no skips.
    pub fn tree<'input, K: TreeKind>(
        &self,
        mut builder: Builder,
        lexicon: &Lexicon<'_>,
        text: &'input K::Text,
        kinds: &'static [KindInfo<K>],
    ) -> Result<Tree<'input, K>, Error> {
        let mut all = Leaves::new(lexicon, text.as_ref(), self.is_contextual());
        let (mut places, mut passed) =
            (Vec::with_capacity(builder.leaves.len() + 1), self.passed());
        for (index, token) in self.tokens().iter().enumerate() {
            while let [first, rest @ ..] = passed
                && first.after == index
            {
                all.copy(&first.stretch, &builder.leaves[places.len()..], &mut places);
                passed = rest;
            }
            all.pass(token.span.start, false);
            // Lexed again in another mode, a stretch may start or end with a skip, or have only skips.
            let stretch =
                if token.token == ERROR { all.pass_stretch(token.span.end) } else { None };
            let first = all.count();
            if token.token != END && stretch.is_none() {
                all.take(token);
                // A soft keyword has the kind that the parser took it as.
                all.leaves[first as usize].kind = builder.leaves[places.len()].kind;
            }
            places.push(stretch.unwrap_or(first..all.count()));
        }
        builder.spread(all.leaves, &places);
        Ok(Tree { missing: all.missing, ..builder.finish_with_errors(text, kinds, &all.errors)? })
    }

    /// A root with all of the input in one error node. The input is less than 4 GiB.
    fn error_tree<'input, K: TreeKind>(
        &self,
        lexicon: &Lexicon<'_>,
        text: &'input K::Text,
        kinds: &'static [KindInfo<K>],
    ) -> Tree<'input, K> {
        let mut all = Leaves::new(lexicon, text.as_ref(), self.is_contextual());
        all.pass_stretch(text.as_ref().len());
        let root = Branch::around(0..0, self.root(), 0);
        Tree { is_shapeless: true, ..Tree::new(text, kinds, all.leaves, vec![root], &all.errors) }
    }
}

impl<'a> Leaves<'a> {
    fn new(lexicon: &'a Lexicon<'a>, input: &'a [u8], contextual: bool) -> Self {
        let (lexers, rules) = (lexicon.lexers(input), lexicon.context_table().map(Rules::new));
        let (context, missing) = Default::default();
        Self {
            lexers,
            rules,
            context,
            missing,
            contextual,
            leaves: Vec::new(),
            errors: Vec::new(),
            at: 0,
        }
    }

    fn count(&self) -> u32 {
        self.leaves.len() as u32
    }

    fn push(&mut self, kind: u16, end: usize) {
        self.leaves.push(Leaf { end: end as u32, kind });
        self.at = end;
    }

    fn take(&mut self, token: &StreamToken) {
        if token.is_inserted() {
            self.missing.push(self.count());
        }
        if let Some(rules) = &self.rules {
            // The `more` skips that the token starts with have actions too.
            while self.at < token.span.end {
                let part = self.lexers[usize::from(self.context.mode())].lex(self.at, None);
                if !rules.is_more(self.context.mode(), part.token) {
                    break;
                }
                self.context.act(rules, part.token, Span::new(self.at, part.end));
                self.at = part.end;
            }
            // The mode of an empty token is that at the end of its gap, which may be yet to come.
            if let Some(mode) = token.mode.filter(|_| !token.span.is_empty()) {
                self.context.switch(mode);
            }
            self.context.act(rules, token.token, token.span);
        }
        self.push(token.token, token.span.end);
    }

    /// Adds text that has been lexed already, and the places of its tokens, which the parser has `taken`.
    fn copy(&mut self, stretch: &Stretch, taken: &[Leaf], places: &mut Vec<Range<u32>>) {
        self.pass(stretch.lexemes[0].0 as usize, false);
        let before = self.count().wrapping_sub(1);
        self.leaves.reserve(stretch.lexemes.len() + stretch.lexemes.len() / 16);
        self.leaves.extend(stretch.lexemes[1..].iter().map(|&(end, kind)| Leaf { end, kind }));
        for (&index, taken) in stretch.tokens.iter().zip(taken) {
            let leaf = before.wrapping_add(index);
            self.leaves[leaf as usize].kind = taken.kind;
            places.push(leaf..leaf + 1);
        }
        self.at = self.leaves[self.leaves.len() - 1].end as usize;
        if let Some((context, _)) = stretch.context.get() {
            self.context.copy_modes(context);
        }
    }

    /// Adds what an `error` stands for. The modes that it opens end with it. Returns the leaves of its
    /// error node, if it has one.
    fn pass_stretch(&mut self, end: usize) -> Option<Range<u32>> {
        let (before, known) = (self.context.clone(), self.errors.len());
        self.pass(end, true);
        self.context = before;
        self.errors.get(known).cloned()
    }

    /// Adds the input up to `end`. Its tokens other than skips make one error node, and change the
    /// mode only if `tokens_act`.
    fn pass(&mut self, end: usize, tokens_act: bool) {
        let mut error: Option<Range<u32>> = None;
        // The context before the `more` skips in hand, whose actions count as their token's.
        let mut before_parts = None;
        while self.at < end {
            // In context a skip may have beaten a longer token that was not allowed.
            let lexer = &mut self.lexers[usize::from(self.context.mode())];
            let lexeme = if self.contextual {
                lexer.lex_skip_first(self.at)
            } else {
                lexer.lex(self.at, None)
            };
            let whole = lexeme.end <= end;
            if self.rules.is_some_and(|rules| rules.is_more(self.context.mode(), lexeme.token)) {
                before_parts.get_or_insert_with(|| self.context.clone());
            } else if let Some(before) = before_parts.take().filter(|_| !lexeme.skip && !tokens_act)
            {
                self.context = before;
            }
            if let Some(rules) = self.rules.filter(|_| whole && (lexeme.skip || tokens_act)) {
                self.context.act(&rules, lexeme.token, Span::new(self.at, lexeme.end));
            }
            if !(whole && lexeme.skip) {
                error.get_or_insert(self.count()..0).end = self.count() + 1;
            }
            self.push(if whole { lexeme.token } else { INVALID }, lexeme.end.min(end));
        }
        self.errors.extend(error);
    }
}

/// Adds an error node for each range of leaves, in the innermost branch around it. There is one at least.
pub(super) fn graft(branches: &mut Vec<Branch>, errors: &[Range<u32>]) {
    let later = branches.split_off(branches.partition_point(|it| it.end_leaf <= errors[0].start));
    let mut waiting = errors.iter().peekable();
    for branch in later {
        while let Some(error) = waiting.next_if(|error| error.start < branch.end_leaf) {
            branches.push(Branch::around(error.clone(), ERROR, branches.len()));
        }
        let before = errors.partition_point(|error| error.start < branch.first_leaf);
        branches.push(Branch { first_branch: branch.first_branch + before as u32, ..branch });
    }
}
