//! The ways to move between the nodes of a tree, and to find a node by its place in the input.
//!
//! A leaf does not record its parent, and a branch does not record the sibling before it. Both
//! are found from the nearest branch that starts earlier, by going up from there.

use core::iter;

use super::{Node, Tree, TreeKind};
use crate::span::Span;

/// A step of [`Node::events`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WalkEvent<'a, K: TreeKind> {
    /// The walk reaches a node, before all that is inside it.
    Enter(Node<'a, K>),
    /// The walk has passed all that is inside a node.
    Leave(Node<'a, K>),
}

/// A place between two children of a branch.
#[derive(Clone, Copy)]
struct Gap {
    parent: u32,
    next_branch: u32,
    next_leaf: u32,
}

#[derive(Clone)]
pub(super) struct Children<'a, K: TreeKind> {
    tree: &'a Tree<'a, K>,
    /// `None` for a token.
    gap: Option<Gap>,
}

impl<'a, K: TreeKind> Children<'a, K> {
    pub(super) fn of(node: Node<'a, K>) -> Self {
        Self { tree: node.tree, gap: node.inside() }
    }
}

impl<'a, K: TreeKind> Iterator for Children<'a, K> {
    type Item = Node<'a, K>;

    fn next(&mut self) -> Option<Self::Item> {
        let gap = self.gap.as_mut()?;
        let child = gap.next_child(self.tree)?;
        gap.pass(child);
        Some(child)
    }
}

impl<K: TreeKind> Tree<'_, K> {
    /// The token that holds the byte at `offset`, which may be a skipped one. It is `None` from
    /// the end of the input on.
    #[must_use]
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, K>> {
        let leaf = self.leaves.partition_point(|leaf| leaf.end as usize <= offset);
        let leaf = (leaf < self.leaves.len()).then_some(leaf as u32)?;
        let mut branch = self.first_branch_after(leaf) - 1;
        while self.branch(branch).end_leaf <= leaf {
            branch = self.branch(branch).parent;
        }
        Some(Node { tree: self, branch, leaf: Some(leaf) })
    }

    /// The innermost node that holds all of `span`, or else the root. An empty span counts as the
    /// byte after it. It is `None` if `span` reaches past the input.
    #[must_use]
    pub fn covering(&self, span: impl Into<Span>) -> Option<Node<'_, K>> {
        let Span { start, end } = span.into();
        if start.max(end) > self.source().as_ref().len() {
            return None;
        }
        let mut around = self.token_at(start).into_iter().flat_map(Node::ancestors);
        Some(around.find(|node| end <= node.span().end).unwrap_or(self.root()))
    }

    fn first_branch_after(&self, leaf: u32) -> u32 {
        self.branches.partition_point(|branch| branch.first_leaf <= leaf) as u32
    }
}

impl<'a, K: TreeKind> Node<'a, K> {
    /// The node that holds it; `None` for the root.
    #[must_use]
    pub fn parent(self) -> Option<Self> {
        match self.leaf {
            Some(_) => Some(Self::branch(self.tree, self.branch)),
            None if self.branch == 0 => None,
            None => Some(Self::branch(self.tree, self.tree.branch(self.branch).parent)),
        }
    }

    /// This node, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        iter::successors(Some(self), |node| node.parent())
    }

    /// The rules and tokens directly inside it, in order, skipped tokens included.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        Children::of(self)
    }

    /// The child of its parent that comes after it, which may be a skipped token.
    #[must_use]
    pub fn next_sibling(self) -> Option<Self> {
        let mut gap = self.before()?;
        gap.pass(self);
        gap.next_child(self.tree)
    }

    /// The child of its parent that comes before it, which may be a skipped token.
    #[must_use]
    pub fn prev_sibling(self) -> Option<Self> {
        self.before()?.previous_child(self.tree)
    }

    /// This node and all inside it, in pre-order, tokens included.
    pub fn walk(self) -> impl Iterator<Item = Self> + Clone {
        self.visits().filter_map(|event| match event {
            WalkEvent::Enter(node) => Some(node),
            WalkEvent::Leave(_) => None,
        })
    }

    /// The tokens inside it at any depth, in order, skipped ones included.
    pub fn tokens(self) -> impl Iterator<Item = Self> + Clone {
        self.walk().filter(|node| node.is_token())
    }

    /// Enters and leaves this node and all inside it, tokens included. It takes no stack, however
    /// deep the tree is.
    pub fn events(self) -> impl Iterator<Item = WalkEvent<'a, K>> + Clone {
        self.visits().flat_map(|event| {
            iter::once(event).chain(match event {
                WalkEvent::Enter(node) if node.is_token() => Some(WalkEvent::Leave(node)),
                _ => None,
            })
        })
    }

    /// The events, less the leaving of tokens.
    pub(super) fn visits(self) -> impl Iterator<Item = WalkEvent<'a, K>> + Clone {
        let mut place = self.inside();
        let inside = iter::from_fn(move || {
            let gap = place.as_mut()?;
            let Some(child) = gap.next_child(self.tree) else {
                let left = Self::branch(self.tree, gap.parent);
                if gap.parent == self.branch {
                    place = None;
                } else {
                    gap.parent = self.tree.branch(gap.parent).parent;
                }
                return Some(WalkEvent::Leave(left));
            };
            match child.inside() {
                Some(inside) => *gap = inside,
                None => gap.next_leaf += 1,
            }
            Some(WalkEvent::Enter(child))
        });
        iter::once(WalkEvent::Enter(self)).chain(inside)
    }

    /// The place before the first child; `None` for a token.
    fn inside(self) -> Option<Gap> {
        self.leaf.is_none().then(|| Gap {
            parent: self.branch,
            next_branch: self.branch + 1,
            next_leaf: self.tree.branch(self.branch).first_leaf,
        })
    }

    /// The place before it; `None` for the root.
    fn before(self) -> Option<Gap> {
        let (next_branch, next_leaf) = match self.leaf {
            Some(leaf) => (self.tree.first_branch_after(leaf), leaf),
            None => (self.branch, self.tree.branch(self.branch).first_leaf),
        };
        Some(Gap { parent: self.parent()?.branch, next_branch, next_leaf })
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

    fn previous_child<'a, K: TreeKind>(self, tree: &'a Tree<'a, K>) -> Option<Node<'a, K>> {
        let mut branch = self.next_branch - 1;
        if branch != self.parent {
            while tree.branch(branch).parent != self.parent {
                branch = tree.branch(branch).parent;
            }
            if tree.branch(branch).end_leaf == self.next_leaf {
                return Some(Node::branch(tree, branch));
            }
        }
        let has_token = tree.branch(self.parent).first_leaf < self.next_leaf;
        has_token.then(|| Node { tree, branch: self.parent, leaf: Some(self.next_leaf - 1) })
    }

    /// Moves past the next child.
    fn pass<K: TreeKind>(&mut self, child: Node<'_, K>) {
        if child.is_token() {
            self.next_leaf += 1;
        } else {
            let branch = child.tree.branch(child.branch);
            (self.next_branch, self.next_leaf) = (branch.end_branch, branch.end_leaf);
        }
    }
}
