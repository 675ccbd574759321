//! The tree of a parse that read a repaired token stream. The parser saw only that stream's
//! tokens. The text between them is lexed again here, into skips and error nodes.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Branch, Builder, KindInfo, Leaf, Tree, TreeKind};
use crate::error::Error;
use crate::lexer::{END, ERROR, INVALID, Lexicon, TableLexer};
use crate::recovered::Recovered;
use crate::recovery::RepairedStream;

/// The leaves of the input so far.
struct Leaves<'a> {
    lexer: TableLexer<'a>,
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
        let mut places = Vec::with_capacity(self.tokens().len());
        for token in self.tokens() {
            all.pass(token.span.start);
            let first = all.count();
            match token.token {
                END => {}
                ERROR if !token.span.is_empty() => all.pass(token.span.end),
                kind => all.push(kind, token.span.end),
            }
            places.push(first..all.count());
        }
        for node in &mut builder.closed {
            let last = (node.end_leaf as usize).checked_sub(1);
            node.first_leaf = places[node.first_leaf as usize].start;
            node.end_leaf = last.map_or(0, |last| places[last].end);
        }
        builder.leaves = all.leaves;
        let branches = graft(&builder.branches()?, &all.errors);
        Ok(Tree::new(text, kinds, builder.leaves, branches))
    }

    /// A root with all of the input in one error node. The input is less than 4 GiB.
    fn error_tree<'input, K: TreeKind>(
        &self,
        lexicon: &Lexicon<'_>,
        text: &'input K::Text,
        kinds: &'static [KindInfo<K>],
    ) -> Tree<'input, K> {
        let mut all = Leaves::new(lexicon, text.as_ref(), self.is_contextual());
        all.pass(text.as_ref().len());
        let root = Branch { kind: self.root(), ..Branch::default() };
        Tree::new(text, kinds, all.leaves, graft(&[root], &all.errors))
    }
}

impl<'a> Leaves<'a> {
    fn new(lexicon: &'a Lexicon<'a>, input: &'a [u8], contextual: bool) -> Self {
        let lexer = TableLexer::new(lexicon, input);
        Self { lexer, contextual, leaves: Vec::new(), errors: Vec::new(), at: 0 }
    }

    fn count(&self) -> u32 {
        self.leaves.len() as u32
    }

    fn push(&mut self, kind: u16, end: usize) {
        self.leaves.push(Leaf { end: end as u32, kind });
        self.at = end;
    }

    /// Adds the input up to `end`. Its tokens other than skips make one error node.
    fn pass(&mut self, end: usize) {
        let mut error: Option<Range<u32>> = None;
        while self.at < end {
            // In context a skip may have beaten a longer token that was not allowed.
            let skip = self.contextual.then(|| self.lexer.lex(self.at, Some(&[])));
            let lexeme = skip.filter(|it| it.skip).unwrap_or_else(|| self.lexer.lex(self.at, None));
            let whole = lexeme.end <= end;
            if !(whole && lexeme.skip) {
                error.get_or_insert(self.count()..0).end = self.count() + 1;
            }
            self.push(if whole { lexeme.token } else { INVALID }, lexeme.end.min(end));
        }
        self.errors.extend(error);
    }
}

/// Adds an error node for each range of leaves, in the innermost branch around it.
fn graft(branches: &[Branch], errors: &[Range<u32>]) -> Vec<Branch> {
    let mut grafted: Vec<Branch> = Vec::with_capacity(branches.len() + errors.len());
    let mut moved_to = Vec::with_capacity(branches.len());
    let mut errors = errors.iter().peekable();
    for (index, &branch) in branches.iter().enumerate() {
        moved_to.push(grafted.len() as u32);
        grafted.push(Branch { parent: moved_to[branch.parent as usize], ..branch });
        let next_leaf = branches.get(index + 1).map_or(u32::MAX, |next| next.first_leaf);
        while let Some(error) = errors.next_if(|error| error.start < next_leaf) {
            let mut parent = grafted.len() as u32 - 1;
            while parent > 0 && grafted[parent as usize].end_leaf < error.end {
                parent = grafted[parent as usize].parent;
            }
            let (first_leaf, end_leaf) = (error.start, error.end);
            grafted.push(Branch { first_leaf, end_leaf, end_branch: 0, parent, kind: ERROR });
        }
    }
    for (end, branch) in (1..).zip(&mut grafted) {
        branch.end_branch = end;
    }
    for index in (1..grafted.len()).rev() {
        let Branch { parent, end_branch, .. } = grafted[index];
        let parent = &mut grafted[parent as usize];
        parent.end_branch = end_branch.max(parent.end_branch);
    }
    grafted
}
