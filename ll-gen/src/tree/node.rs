//! Handles on the nodes of a tree.

use core::hash::{Hash, Hasher};
use core::ptr;

use super::{KindInfo, Tree, TreeKind};
use crate::error::Position;
use crate::lexer::ERROR;
use crate::span::Span;

/// A rule, a token or an error node in a [`Tree`]. Two are equal if they are the same node of
/// the same tree.
#[derive(Clone, Copy)]
pub struct Node<'a, K: TreeKind> {
    pub(super) tree: &'a Tree<'a, K>,
    /// The node itself, or the parent of a token.
    pub(super) branch: u32,
    pub(super) leaf: Option<u32>,
}

impl<'a, K: TreeKind> Node<'a, K> {
    pub(super) fn branch(tree: &'a Tree<'a, K>, branch: u32) -> Self {
        Self { tree, branch, leaf: None }
    }

    /// Which rule or token this is.
    #[must_use]
    pub fn kind(self) -> K {
        self.info().kind
    }

    /// The name of the rule or the token as the grammar spells it: `expr`, `NUMBER` or `"+"`.
    #[must_use]
    pub fn name(self) -> &'static str {
        self.info().name
    }

    /// From its first token to its last, so without skipped tokens at either end.
    #[must_use]
    pub fn span(self) -> Span {
        let branch = self.tree.branch(self.branch);
        match self.leaf {
            Some(leaf) => self.tree.span_of(leaf, leaf + 1),
            None if self.branch == 0 => self.tree.span,
            None => self.tree.span_of(branch.first_leaf, branch.end_leaf),
        }
    }

    /// The input in its span.
    #[must_use]
    pub fn text(self) -> &'a K::Text {
        &self.tree.source()[self.span().range()]
    }

    /// The line and the column where it starts, both from 1, the column in characters. Each call
    /// reads the input up to there.
    #[must_use]
    pub fn line_column(self) -> (usize, usize) {
        Position::START.moved_to(self.span().start, self.tree.source().as_ref()).line_column()
    }

    /// Whether it is a token, skipped and missing ones included.
    #[must_use]
    pub fn is_token(self) -> bool {
        self.leaf.is_some()
    }

    /// Whether it is a `skip` token, such as white space or a comment.
    #[must_use]
    pub fn is_skip(self) -> bool {
        self.info().skip
    }

    /// Whether it is a token that the input lacks and recovery put in. Its text is empty.
    #[must_use]
    pub fn is_missing(self) -> bool {
        self.leaf.is_some_and(|leaf| self.tree.missing.binary_search(&leaf).is_ok())
    }

    /// Whether it is an error node, which holds the tokens that recovery passed over.
    #[must_use]
    pub fn is_error(self) -> bool {
        self.number() == ERROR
    }

    pub(super) fn number(self) -> u16 {
        self.tree.untagged(self.stored())
    }

    /// It is 0 unless the parser had to note which item of a typed tree made the node.
    pub(super) fn tag(self) -> u16 {
        self.stored() / self.tree.kinds.len() as u16
    }

    fn stored(self) -> u16 {
        match self.leaf {
            Some(leaf) => self.tree.leaves[leaf as usize].kind,
            None => self.tree.branch(self.branch).kind,
        }
    }

    fn info(self) -> KindInfo<K> {
        self.tree.kinds[usize::from(self.number())]
    }
}

impl<K: TreeKind> PartialEq for Node<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.tree, other.tree) && (self.branch, self.leaf) == (other.branch, other.leaf)
    }
}

impl<K: TreeKind> Eq for Node<'_, K> {}

impl<K: TreeKind> Hash for Node<'_, K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.branch, self.leaf).hash(state);
    }
}
