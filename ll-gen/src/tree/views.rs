//! What the views of `#[tree(typed)]` are made of.
//!
//! Recovery only adds error nodes and missing tokens. So a node's other children, less the skips,
//! are always a sentence of its rule, and a child that the rule requires is always there.

use alloc::vec::Vec;

use super::navigation::Children;
use super::{Builder, Node, Tree, TreeKind};
use crate::lexer::ERROR;
use crate::recovered::Recovered;

/// The children that one method of a view gives.
#[derive(Clone)]
pub struct Field<'a, K: TreeKind> {
    children: Children<'a, K>,
    kinds: &'static [K],
    tags: &'static [u16],
    /// The lowest bit is for the next child that has one of the kinds. The highest one repeats.
    places: i32,
}

impl<'a, K: TreeKind> Field<'a, K> {
    /// Of the children with one of `kinds`, or of all if that is empty, those whose bit is set.
    pub fn placed(node: Node<'a, K>, kinds: &'static [K], places: u32) -> Self {
        Self { children: Children::of(node), kinds, tags: &[], places: places.cast_signed() }
    }

    /// The children to which the parser gave one of `tags`.
    pub fn tagged(node: Node<'a, K>, tags: &'static [u16]) -> Self {
        Self { children: Children::of(node), kinds: &[], tags, places: !0 }
    }

    pub fn one(mut self) -> Node<'a, K> {
        self.next().expect("a node has the children that its rule requires")
    }
}

impl<'a, K: TreeKind> Iterator for Field<'a, K> {
    type Item = Node<'a, K>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.places != 0 {
            let child = self.children.next()?;
            let counts = match (self.kinds, self.tags) {
                ([], []) => !child.is_skip() && !child.is_error(),
                ([], tags) => tags.contains(&child.tag()),
                (kinds, _) => kinds.contains(&child.kind()),
            };
            if counts {
                let is_wanted = self.places & 1 == 1;
                self.places >>= 1;
                if is_wanted {
                    return Some(child);
                }
            }
        }
        None
    }
}

/// The number of the named alternative that made the node, or else that of its kind.
pub fn alternative<K: TreeKind>(node: Node<'_, K>) -> u16 {
    node.number()
}

/// For a node whose alternative is a single rule.
pub fn only_child<K: TreeKind>(node: Node<'_, K>) -> Node<'_, K> {
    Field::placed(node, &[], 1).one()
}

/// The node of an enum whose variant holds `child`. A user may have put any such node there.
pub fn around<K: TreeKind>(child: Node<'_, K>, kind: K) -> Node<'_, K> {
    child.parent().filter(|parent| parent.kind() == kind).unwrap_or(child)
}

/// A node of a rule's smallest tree, with its number.
#[derive(Clone, Copy)]
pub enum Hole {
    Token(u16),
    /// With how many children it has.
    Rule(u16, u16),
}

/// Where recovery has given up, the root has only an error node. This adds `smallest`, which is in
/// post-order, with all its tokens missing.
pub fn in_shape<'input, K: TreeKind>(
    mut recovered: Recovered<Tree<'input, K>>,
    smallest: &[Hole],
) -> Recovered<Tree<'input, K>> {
    let Some(tree) = recovered.value.as_mut().filter(|tree| tree.is_shapeless) else {
        return recovered;
    };
    let end = tree.source().as_ref().len();
    let mut builder = Builder::after(core::mem::take(&mut tree.leaves));
    // Where each node begins that has no parent yet.
    let mut starts = Vec::new();
    for &hole in smallest {
        starts.push(builder.checkpoint());
        match hole {
            Hole::Token(number) => {
                tree.missing.push(builder.leaves.len() as u32);
                builder.token(number, end);
            }
            Hole::Rule(number, children) => {
                starts.truncate(starts.len() - usize::from(children));
                builder.node(tree.untagged(number), starts[starts.len() - 1]);
                // Only the outer end of a branch has a tag.
                builder.link(number);
            }
        }
    }
    let errors = tree.branches.iter().filter(|branch| branch.kind == ERROR);
    let errors = Vec::from_iter(errors.map(|error| error.first_leaf..error.end_leaf));
    tree.set_nodes(builder.leaves, builder.closed, &errors);
    recovered
}
