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
    /// The branch that has the node, or that of a token's parent.
    pub(super) branch: u32,
    pub(super) part: Part,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Leaf(u32),
    /// The node of the branch's chain that has this number. No chain has a number twice.
    Link(u16),
}

impl<'a, K: TreeKind> Node<'a, K> {
    pub(super) fn outermost(tree: &'a Tree<'a, K>, branch: u32) -> Self {
        Self { tree, branch, part: Part::Link(tree.untagged(tree.branch(branch).outer)) }
    }

    pub(super) fn innermost(tree: &'a Tree<'a, K>, branch: u32) -> Self {
        Self { tree, branch, part: Part::Link(tree.branch(branch).kind) }
    }

    pub(super) fn leaf(tree: &'a Tree<'a, K>, parent: u32, leaf: u32) -> Self {
        Self { tree, branch: parent, part: Part::Leaf(leaf) }
    }

    /// The node of the same chain that has this number.
    pub(super) fn link(self, number: u16) -> Self {
        Self { part: Part::Link(number), ..self }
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
        match self.part {
            Part::Leaf(leaf) => self.tree.span_of(leaf, leaf + 1),
            Part::Link(_) if self.branch == self.tree.root_branch() => self.tree.span,
            Part::Link(_) => self.tree.span_of(branch.first_leaf, branch.end_leaf),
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
        matches!(self.part, Part::Leaf(_))
    }

    /// Whether it is a `skip` token, such as white space or a comment.
    #[must_use]
    pub fn is_skip(self) -> bool {
        self.info().skip
    }

    /// Whether it is a token that the input lacks and recovery put in. Its text is empty.
    #[must_use]
    pub fn is_missing(self) -> bool {
        matches!(self.part, Part::Leaf(leaf) if self.tree.missing.binary_search(&leaf).is_ok())
    }

    /// Whether it is an error node, which holds the tokens that recovery passed over.
    #[must_use]
    pub fn is_error(self) -> bool {
        self.number() == ERROR
    }

    pub(super) fn number(self) -> u16 {
        match self.part {
            Part::Leaf(leaf) => self.tree.untagged(self.tree.leaves[leaf as usize].kind),
            Part::Link(number) => number,
        }
    }

    /// It is 0 unless the parser had to note which item of a typed tree made the node.
    pub(super) fn tag(self) -> u16 {
        let stored = match self.part {
            Part::Leaf(leaf) => self.tree.leaves[leaf as usize].kind,
            Part::Link(_) if self == Self::outermost(self.tree, self.branch) => {
                self.tree.branch(self.branch).outer
            }
            Part::Link(_) => 0,
        };
        stored / self.tree.kinds.len() as u16
    }

    fn info(self) -> &'static KindInfo<K> {
        &self.tree.kinds[usize::from(self.number())]
    }
}

impl<K: TreeKind> PartialEq for Node<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.tree, other.tree) && (self.branch, self.part) == (other.branch, other.part)
    }
}

impl<K: TreeKind> Eq for Node<'_, K> {}

impl<K: TreeKind> Hash for Node<'_, K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.branch, self.part).hash(state);
    }
}
