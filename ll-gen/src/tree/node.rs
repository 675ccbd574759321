//! Handles on the nodes of a tree, and the ways to move between them.

use core::hash::{Hash, Hasher};
use core::{iter, ptr};

use super::{KindInfo, Tree, TreeKind};
use crate::lexer::ERROR;
use crate::span::Span;

/// A rule, a token or an error node in a [`Tree`]. Two are equal if they are the same node of
/// the same tree.
#[derive(Clone, Copy)]
pub struct Node<'a, K: TreeKind> {
    tree: &'a Tree<'a, K>,
    /// The node itself, or the parent of a token.
    branch: u32,
    leaf: Option<u32>,
}

/// A step of a walk. A token is only entered.
#[derive(Clone, Copy)]
pub(super) enum Visit<'a, K: TreeKind> {
    Enter(Node<'a, K>),
    Leave,
}

/// A place between two children of a branch.
#[derive(Clone, Copy)]
struct Gap {
    parent: u32,
    next_branch: u32,
    next_leaf: u32,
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
        &self.tree.text[self.span().range()]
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

    /// The node that holds it; `None` for the root.
    #[must_use]
    pub fn parent(self) -> Option<Self> {
        match self.leaf {
            Some(_) => Some(Self::branch(self.tree, self.branch)),
            None if self.branch == 0 => None,
            None => Some(Self::branch(self.tree, self.tree.branch(self.branch).parent)),
        }
    }

    /// The rules and tokens directly inside it, in order, skipped tokens included.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let mut gap = self.inside();
        iter::from_fn(move || {
            let gap = gap.as_mut()?;
            let child = gap.next_child(self.tree)?;
            if child.is_token() {
                gap.next_leaf += 1;
            } else {
                let branch = self.tree.branch(child.branch);
                (gap.next_branch, gap.next_leaf) = (branch.end_branch, branch.end_leaf);
            }
            Some(child)
        })
    }

    /// This node and all inside it, in pre-order, tokens included.
    pub fn walk(self) -> impl Iterator<Item = Self> + Clone {
        self.visits().filter_map(|visit| match visit {
            Visit::Enter(node) => Some(node),
            Visit::Leave => None,
        })
    }

    /// The tokens inside it at any depth, in order, skipped ones included.
    pub fn tokens(self) -> impl Iterator<Item = Self> + Clone {
        self.walk().filter(|node| node.is_token())
    }

    pub(super) fn visits(self) -> impl Iterator<Item = Visit<'a, K>> + Clone {
        let mut place = self.inside();
        let inside = iter::from_fn(move || {
            let gap = place.as_mut()?;
            let Some(child) = gap.next_child(self.tree) else {
                if gap.parent == self.branch {
                    place = None;
                } else {
                    gap.parent = self.tree.branch(gap.parent).parent;
                }
                return Some(Visit::Leave);
            };
            match child.inside() {
                Some(inside) => *gap = inside,
                None => gap.next_leaf += 1,
            }
            Some(Visit::Enter(child))
        });
        iter::once(Visit::Enter(self)).chain(inside)
    }

    /// The place before the first child; `None` for a token.
    fn inside(self) -> Option<Gap> {
        self.leaf.is_none().then(|| Gap {
            parent: self.branch,
            next_branch: self.branch + 1,
            next_leaf: self.tree.branch(self.branch).first_leaf,
        })
    }

    fn number(self) -> u16 {
        match self.leaf {
            Some(leaf) => self.tree.leaves[leaf as usize].kind,
            None => self.tree.branch(self.branch).kind,
        }
    }

    fn info(self) -> KindInfo<K> {
        self.tree.kinds[usize::from(self.number())]
    }
}

impl Gap {
    fn next_child<'a, K: TreeKind>(self, tree: &'a Tree<'a, K>) -> Option<Node<'a, K>> {
        let parent = tree.branch(self.parent);
        if self.next_branch < parent.end_branch
            && tree.branch(self.next_branch).first_leaf <= self.next_leaf
        {
            return Some(Node::branch(tree, self.next_branch));
        }
        let token = Node { tree, branch: self.parent, leaf: Some(self.next_leaf) };
        (self.next_leaf < parent.end_leaf).then_some(token)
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
