//! The ways to move between the nodes of a tree, and to find a node by its place in the input.
//!
//! A leaf does not record its parent. That is found from the first branch that ends after it, by going
//! up from there.

use core::iter;

use super::chain::below;
use super::node::Part;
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

impl<'a, K: TreeKind> WalkEvent<'a, K> {
    fn entered(self) -> Option<Node<'a, K>> {
        match self {
            Self::Enter(node) => Some(node),
            Self::Leave(_) => None,
        }
    }
}

/// A place between two children of a branch.
#[derive(Clone, Copy)]
struct Gap {
    parent: u32,
    /// The next branch among the children, or `parent` if there is none.
    next_branch: u32,
    next_leaf: u32,
}

#[derive(Clone)]
pub(super) struct Children<'a, K: TreeKind> {
    tree: &'a Tree<'a, K>,
    /// The only child, if that is in the same chain.
    link: Option<Node<'a, K>>,
    /// `None` for a token, or if there is a `link`.
    gap: Option<Gap>,
}

impl<'a, K: TreeKind> Children<'a, K> {
    pub(super) fn of(node: Node<'a, K>) -> Self {
        let link = node.next_link();
        Self { tree: node.tree, link, gap: node.inside().filter(|_| link.is_none()) }
    }
}

impl<'a, K: TreeKind> Iterator for Children<'a, K> {
    type Item = Node<'a, K>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some(gap) = &mut self.gap else { return self.link.take() };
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
        let mut branch = self.branches_before(leaf);
        while self.branch(branch).first_leaf > leaf {
            branch = self.relatives(branch).parent;
        }
        Some(Node::leaf(self, branch, leaf))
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

    /// How many branches end before the leaf.
    fn branches_before(&self, leaf: u32) -> u32 {
        self.branches.partition_point(|branch| branch.end_leaf <= leaf) as u32
    }
}

impl<'a, K: TreeKind> Node<'a, K> {
    /// The node that holds it; `None` for the root.
    #[must_use]
    pub fn parent(self) -> Option<Self> {
        let Part::Link(number) = self.part else {
            return Some(Self::innermost(self.tree, self.branch));
        };
        let branch = self.tree.branch(self.branch);
        let mut outer = self.tree.untagged(branch.outer);
        if outer == number {
            let parent = self.tree.relatives(self.branch).parent;
            return (parent != self.branch).then(|| Self::innermost(self.tree, parent));
        }
        loop {
            match below(self.tree.kinds, outer, branch.kind) {
                next if next == number => return Some(self.link(outer)),
                next => outer = next,
            }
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
        let mut branches = self.branch_visits();
        let mut next = None;
        iter::from_fn(move || {
            let node = match next {
                Some(link) => link,
                None => branches.find_map(WalkEvent::entered)?,
            };
            next = node.next_link();
            Some(node)
        })
    }

    /// The tokens inside it at any depth, in order, skipped ones included.
    pub fn tokens(self) -> impl Iterator<Item = Self> + Clone {
        self.branch_visits().filter_map(WalkEvent::entered).filter(|node| node.is_token())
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
        self.branch_visits().flat_map(|event| {
            let (WalkEvent::Enter(node) | WalkEvent::Leave(node)) = event;
            let mut token = node.is_token().then_some(event);
            let mut chain = token
                .is_none()
                .then(|| node.tree.chain(node.tree.branch(node.branch), node.number()));
            iter::from_fn(move || match (&mut chain, event) {
                (None, _) => token.take(),
                (Some(chain), WalkEvent::Enter(_)) => {
                    Some(WalkEvent::Enter(node.link(chain.next()?)))
                }
                (Some(chain), WalkEvent::Leave(_)) => {
                    Some(WalkEvent::Leave(node.link(chain.next_back()?)))
                }
            })
        })
    }

    /// The only child, if that is in the same chain.
    fn next_link(self) -> Option<Self> {
        let Part::Link(number) = self.part else { return None };
        let innermost = self.tree.branch(self.branch).kind;
        (number != innermost).then(|| self.link(below(self.tree.kinds, number, innermost)))
    }

    /// The visits, with the first node of each chain standing for the rest.
    fn branch_visits(self) -> impl Iterator<Item = WalkEvent<'a, K>> + Clone {
        let mut place = self.inside();
        let inside = iter::from_fn(move || {
            let gap = place.as_mut()?;
            let Some(child) = gap.next_child(self.tree) else {
                if gap.parent == self.branch {
                    place = None;
                    return Some(WalkEvent::Leave(self));
                }
                let left = Self::outermost(self.tree, gap.parent);
                *gap = Gap::new(
                    self.tree,
                    self.tree.relatives(gap.parent).parent,
                    gap.parent + 1,
                    gap.next_leaf,
                );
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

    /// The place before the first child of its chain's innermost node; `None` for a token.
    fn inside(self) -> Option<Gap> {
        let branch = self.tree.branch(self.branch);
        (!self.is_token())
            .then(|| Gap::new(self.tree, self.branch, branch.first_branch, branch.first_leaf))
    }

    /// The place before it; `None` for the root, and inside a chain.
    fn before(self) -> Option<Gap> {
        match self.part {
            Part::Leaf(leaf) => {
                Some(Gap::new(self.tree, self.branch, self.tree.branches_before(leaf), leaf))
            }
            Part::Link(_) => {
                let parent = self.parent().filter(|parent| parent.branch != self.branch)?.branch;
                let next_leaf = self.tree.branch(self.branch).first_leaf;
                Some(Gap { parent, next_branch: self.branch, next_leaf })
            }
        }
    }
}

impl Gap {
    /// `closed` is the number of branches that end before it.
    fn new<K: TreeKind>(tree: &Tree<'_, K>, parent: u32, closed: u32, next_leaf: u32) -> Self {
        let next_branch = if closed == parent {
            parent
        } else if closed == tree.branch(parent).first_branch {
            tree.relatives(parent).ahead
        } else {
            tree.relatives(closed).ahead
        };
        Self { parent, next_branch, next_leaf }
    }

    fn next_child<'a, K: TreeKind>(self, tree: &'a Tree<'a, K>) -> Option<Node<'a, K>> {
        let parent = tree.branch(self.parent);
        if self.next_branch != self.parent
            && tree.branch(self.next_branch).first_leaf <= self.next_leaf
        {
            return Some(Node::outermost(tree, self.next_branch));
        }
        let token = Node::leaf(tree, self.parent, self.next_leaf);
        (self.next_leaf < parent.end_leaf).then_some(token)
    }

    fn previous_child<'a, K: TreeKind>(self, tree: &'a Tree<'a, K>) -> Option<Node<'a, K>> {
        let is_last = self.next_branch == self.parent;
        let closed = if is_last { self.parent } else { tree.branch(self.next_branch).first_branch };
        if closed > tree.branch(self.parent).first_branch
            && tree.branch(closed - 1).end_leaf == self.next_leaf
        {
            return Some(Node::outermost(tree, closed - 1));
        }
        let has_token = tree.branch(self.parent).first_leaf < self.next_leaf;
        has_token.then(|| Node::leaf(tree, self.parent, self.next_leaf - 1))
    }

    /// Moves past the next child.
    fn pass<K: TreeKind>(&mut self, child: Node<'_, K>) {
        if child.is_token() {
            self.next_leaf += 1;
        } else {
            let next_leaf = child.tree.branch(child.branch).end_leaf;
            *self = Self::new(child.tree, self.parent, child.branch + 1, next_leaf);
        }
    }
}
