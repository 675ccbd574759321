//! Lossless syntax trees: how they are built, from valid or from repaired input, and walked.
//!
//! A tree is two arrays: its leaves in the order of the input, and its branches in pre-order.
//! Nothing in it owns anything else, so that no depth of nesting makes dropping it recurse.

mod builder;
mod display;
mod gaps;
mod navigation;
mod node;
mod repaired;

use alloc::vec::Vec;
use core::fmt;
use core::ops::{Index, Range};

use crate::span::Span;
pub use builder::{Builder, Checkpoint, Slot};
pub use navigation::WalkEvent;
pub use node::Node;

/// The `Kind` of a `#[tree]` grammar: an enum with a variant for each rule and each token.
/// The generator implements it; name it to write code for the trees of any grammar.
pub trait TreeKind: Copy + Eq + fmt::Debug + 'static {
    /// The input: `str`, or `[u8]` under `#[bytes]`.
    type Text: ?Sized + AsRef<[u8]> + Index<Range<usize>, Output = Self::Text>;
}

/// A syntax tree with one node for each rule as written, whose tokens add up to the input.
///
/// It displays without the skipped tokens, as `(expr (expr (term "1")) "+" (term "2"))`. After
/// recovery it may also show `(error "…")` and `(missing ")")`.
#[derive(Clone)]
pub struct Tree<'input, K: TreeKind> {
    text: &'input Text<K>,
    kinds: &'static [KindInfo<K>],
    leaves: Vec<Leaf>,
    /// The first is the root, which holds all leaves.
    branches: Vec<Branch>,
    /// The root's span, which leaves out the skips at both ends as any other node's does.
    span: Span,
    /// The leaves that recovery has made up, in order.
    missing: Vec<u32>,
}

/// For a field written `K::Text`, `derive` would ask for `K::Text: Clone`, which `str` is not.
type Text<K> = <K as TreeKind>::Text;

/// A token. It starts where the one before it ends, and is empty if it is missing or is made by
/// `lines`.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Leaf {
    end: u32,
    kind: u16,
}

/// A rule or an error node.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(2))]
struct Branch {
    first_leaf: u32,
    end_leaf: u32,
    /// The first branch that is not inside this one.
    end_branch: u32,
    /// The root is its own parent.
    parent: u32,
    kind: u16,
}

/// What a kind's number stands for. Tokens are numbered as in the lexer, and rules after them.
#[derive(Clone, Copy, Debug)]
pub struct KindInfo<K> {
    kind: K,
    name: &'static str,
    skip: bool,
}

impl<K> KindInfo<K> {
    pub const fn new(kind: K, name: &'static str) -> Self {
        Self { kind, name, skip: false }
    }

    pub const fn skip(kind: K, name: &'static str) -> Self {
        Self { kind, name, skip: true }
    }
}

impl<'input, K: TreeKind> Tree<'input, K> {
    /// The node of the rule that was parsed. Skipped tokens at the start and the end of the
    /// input are among its children, though outside its span.
    #[must_use]
    pub fn root(&self) -> Node<'_, K> {
        Node::branch(self, 0)
    }

    /// The whole input.
    #[must_use]
    pub fn text(&self) -> &'input K::Text {
        self.text
    }

    /// All nodes in pre-order, tokens included.
    pub fn walk(&self) -> impl Iterator<Item = Node<'_, K>> + Clone {
        self.root().walk()
    }

    /// All tokens in order, skipped ones included. Their texts add up to the input.
    pub fn tokens(&self) -> impl Iterator<Item = Node<'_, K>> + Clone {
        self.root().tokens()
    }

    fn new(
        text: &'input K::Text,
        kinds: &'static [KindInfo<K>],
        mut leaves: Vec<Leaf>,
        mut branches: Vec<Branch>,
    ) -> Self {
        leaves.shrink_to_fit();
        (branches[0].first_leaf, branches[0].end_leaf) = (0, leaves.len() as u32);
        let solid = |leaf: &Leaf| !kinds[usize::from(leaf.kind)].skip;
        let first = leaves.iter().position(solid).unwrap_or(0);
        let end = leaves.iter().rposition(solid).map_or(0, |last| last + 1);
        let mut tree =
            Self { text, kinds, leaves, branches, span: Span::default(), missing: Vec::new() };
        tree.span = tree.span_of(first as u32, end as u32);
        tree
    }

    /// For the tree of a prefix, whose last leaf ends at `end`.
    pub(crate) fn with_text_up_to(self, end: usize) -> Self {
        Self { text: &self.text[0..end], ..self }
    }

    /// The bytes of a range of leaves.
    fn span_of(&self, first: u32, end: u32) -> Span {
        let start = |leaf: u32| leaf.checked_sub(1).map_or(0, |it| self.leaves[it as usize].end);
        Span::new(start(first) as usize, start(end) as usize)
    }

    fn branch(&self, index: u32) -> Branch {
        self.branches[index as usize]
    }
}
