//! Lossless syntax trees: how they are built, from valid or from repaired input, and walked.
//!
//! A tree is two arrays: its leaves in the order of the input, and its branches in post-order, as
//! the parser closes them.
//! A branch stands for a whole `chain` of nodes that each have only one child.
//! Nothing in it owns anything else, so that no depth of nesting makes dropping it recurse.

mod builder;
mod chain;
mod display;
mod gaps;
mod navigation;
mod node;
mod relatives;
mod repaired;
mod sink;
mod source;
pub mod views;

use alloc::vec::Vec;
use core::fmt;
use core::ops::{Index, Range};

#[cfg(target_has_atomic = "ptr")]
use crate::recovered::Recovered;
use crate::span::Span;
pub use builder::{Builder, Checkpoint, Slot};
pub use navigation::WalkEvent;
pub use node::Node;
use relatives::{Relatives, relate};
use source::Source;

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
    source: Source<'input, Text<K>>,
    kinds: &'static [KindInfo<K>],
    leaves: Vec<Leaf>,
    /// The last is the root, which holds all leaves.
    branches: Vec<Branch>,
    /// One for each branch.
    relatives: Vec<Relatives>,
    /// The root's span, which leaves out the skips at both ends as any other node's does.
    span: Span,
    /// The leaves that recovery has made up, in order.
    missing: Vec<u32>,
    /// Whether recovery has given up, so that the root has only an error node.
    is_shapeless: bool,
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

/// A rule, a chain of rules or an error node. The root is never a chain.
///
/// If it has no tokens and skips come next, the builder has `first_leaf` after those skips and
/// `end_leaf` before them.
#[derive(Clone, Copy)]
struct Branch {
    first_leaf: u32,
    end_leaf: u32,
    /// The branches from this one on, up to itself, are inside it.
    first_branch: u32,
    /// The number of the innermost node.
    kind: u16,
    /// The number of the outermost node, with its tag.
    outer: u16,
}

/// What a kind's number stands for. Tokens are numbered as in the lexer, and rules after them. Last
/// come the named alternatives of a typed tree, each with its rule's kind.
#[derive(Clone, Copy, Debug)]
pub struct KindInfo<K: 'static> {
    kind: K,
    name: &'static str,
    skip: bool,
    ways_down: &'static [(K, u16)],
}

impl Branch {
    /// One node with no branch inside, to stand at `index`.
    fn around(leaves: Range<u32>, kind: u16, index: usize) -> Self {
        let (first_leaf, end_leaf) = (leaves.start, leaves.end);
        Self { first_leaf, end_leaf, first_branch: index as u32, kind, outer: kind }
    }
}

impl<K: Copy> KindInfo<K> {
    pub const fn new(kind: K, name: &'static str) -> Self {
        Self { kind, name, skip: false, ways_down: &[] }
    }

    pub const fn skip(kind: K, name: &'static str) -> Self {
        Self { kind, name, skip: true, ways_down: &[] }
    }

    /// For each kind that a chain can end in, the number that comes after this one on the way there.
    /// The first pair stands for all kinds that are not listed.
    #[must_use]
    pub const fn ways_down(self, ways_down: &'static [(K, u16)]) -> Self {
        Self { ways_down, ..self }
    }
}

impl<'input, K: TreeKind> Tree<'input, K> {
    /// The node of the rule that was parsed. Skipped tokens at the start and the end of the
    /// input are among its children, though outside its span.
    #[must_use]
    pub fn root(&self) -> Node<'_, K> {
        Node::outermost(self, self.root_branch())
    }

    /// The whole input.
    #[must_use]
    pub fn source(&self) -> &K::Text {
        self.source.get()
    }

    /// The whole input, for longer than the tree lives. After [`Self::into_owned`] that is for ever,
    /// so this call keeps the text from being freed; [`Self::source`] does not.
    #[must_use]
    pub fn text(&self) -> &'input K::Text {
        self.source.pin()
    }

    /// The same tree with a copy of the input, which its clones share and the last of them frees.
    #[cfg(target_has_atomic = "ptr")]
    #[must_use]
    pub fn into_owned(self) -> Tree<'static, K>
    where
        alloc::sync::Arc<K::Text>: for<'a> From<&'a K::Text>,
    {
        let Self { source, kinds, leaves, branches, relatives, span, missing, is_shapeless } = self;
        let source = source.into_held();
        Tree { source, kinds, leaves, branches, relatives, span, missing, is_shapeless }
    }

    /// All nodes in pre-order, tokens included.
    pub fn walk(&self) -> impl Iterator<Item = Node<'_, K>> + Clone {
        self.root().walk()
    }

    /// All tokens in order, skipped ones included. Their texts add up to the input.
    pub fn tokens(&self) -> impl Iterator<Item = Node<'_, K>> + Clone {
        self.root().tokens()
    }

    /// `errors` has the leaves of each error node, in order.
    fn new(
        text: &'input K::Text,
        kinds: &'static [KindInfo<K>],
        leaves: Vec<Leaf>,
        branches: Vec<Branch>,
        errors: &[Range<u32>],
    ) -> Self {
        let mut tree = Self {
            source: Source::Borrowed(text),
            kinds,
            leaves: Vec::new(),
            branches: Vec::new(),
            relatives: Vec::new(),
            span: Span::default(),
            missing: Vec::new(),
            is_shapeless: false,
        };
        tree.set_nodes(leaves, branches, errors);
        tree
    }

    fn set_nodes(
        &mut self,
        mut leaves: Vec<Leaf>,
        mut branches: Vec<Branch>,
        errors: &[Range<u32>],
    ) {
        self.relatives = relate(&mut branches);
        let root = branches.len() - 1;
        (branches[root].first_leaf, branches[root].end_leaf) = (0, leaves.len() as u32);
        if !errors.is_empty() {
            repaired::graft(&mut branches, errors);
            self.relatives = relate(&mut branches);
        }
        leaves.shrink_to_fit();
        branches.shrink_to_fit();
        let solid = |leaf: &Leaf| !self.kinds[usize::from(self.untagged(leaf.kind))].skip;
        let first = leaves.iter().position(solid).unwrap_or(0);
        let end = leaves.iter().rposition(solid).map_or(0, |last| last + 1);
        (self.leaves, self.branches) = (leaves, branches);
        self.span = self.span_of(first as u32, end as u32);
    }

    /// A tag is a multiple of the number of kinds, added to what a node stores.
    #[inline]
    fn untagged(&self, stored: u16) -> u16 {
        let count = self.kinds.len() as u16;
        if stored < count { stored } else { stored % count }
    }

    /// For the tree of a prefix, whose last leaf ends at `end`.
    pub(crate) fn with_text_up_to(self, end: usize) -> Self {
        Self { source: Source::Borrowed(&self.text()[0..end]), ..self }
    }

    /// The bytes of a range of leaves.
    fn span_of(&self, first: u32, end: u32) -> Span {
        let start = |leaf: u32| leaf.checked_sub(1).map_or(0, |it| self.leaves[it as usize].end);
        Span::new(start(first) as usize, start(end) as usize)
    }

    fn root_branch(&self) -> u32 {
        self.branches.len() as u32 - 1
    }

    fn relatives(&self, index: u32) -> Relatives {
        self.relatives[index as usize]
    }

    fn branch(&self, index: u32) -> Branch {
        self.branches[index as usize]
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<K: TreeKind> Recovered<Tree<'_, K>> {
    /// The same errors, with [`Tree::into_owned`] applied to the tree.
    pub fn into_owned(self) -> Recovered<Tree<'static, K>>
    where
        alloc::sync::Arc<K::Text>: for<'a> From<&'a K::Text>,
    {
        Recovered { value: self.value.map(Tree::into_owned), errors: self.errors }
    }
}
