//! Building a tree while parsing.
//!
//! Left recursion and factoring decide on a node only after its first children, so nodes are
//! noted as they close, which is post-order. The tree keeps them in that order.

use alloc::vec::Vec;
use core::ops::Range;

use super::chain::below;
use super::{Branch, KindInfo, Leaf, Tree, TreeKind};
use crate::error::Error;
use crate::lexer::END;

/// The kind of a slot that is not filled. No node has it.
const VACANT: u16 = END;

/// Takes tokens and nodes in the order of a parse. The last node to close is the root.
pub struct Builder {
    pub(super) leaves: Vec<Leaf>,
    pub(super) closed: Vec<Branch>,
    /// The number of leaves up to the last one that is not a skip.
    pub(super) solid: u32,
    /// The leaf of the next token, if a queue adds leaves ahead of the parser. Otherwise it is past any.
    pub(super) reached: u32,
    /// How many slots are reserved and not filled.
    vacancies: usize,
}

/// The place where a node may begin.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    leaf: u32,
    closed: u32,
}

/// The place where a node may close.
#[derive(Clone, Copy, Debug)]
pub struct Slot(usize);

impl Builder {
    /// For an input of `length` bytes.
    pub fn new(length: usize) -> Result<Self, Error> {
        u32::try_from(length).map_err(|_| Error::too_large())?;
        // Source code has about one token and one node in three bytes. The bound keeps an input
        // of a few huge tokens from claiming memory that it will not use.
        let capacity = (length / 3).min(1 << 20) + 8;
        let (leaves, closed) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        Ok(Self { leaves, closed, solid: 0, reached: u32::MAX, vacancies: 0 })
    }

    /// For nodes that come after all of `leaves`.
    pub(super) fn after(leaves: Vec<Leaf>) -> Self {
        Self {
            solid: leaves.len() as u32,
            reached: u32::MAX,
            leaves,
            closed: Vec::new(),
            vacancies: 0,
        }
    }

    /// Adds the token that a rule has just consumed.
    #[inline]
    pub fn token(&mut self, token: u16, end: usize) {
        self.skip(token, end);
        self.solid = self.leaves.len() as u32;
    }

    /// Adds a skip. All skips before a token come in before the checkpoints there are taken.
    #[inline]
    pub fn skip(&mut self, token: u16, end: usize) {
        self.leaves.push(Leaf { end: end as u32, kind: token });
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { leaf: self.leaves.len() as u32, closed: self.closed.len() as u32 }
    }

    /// The same, where a queue has added leaves ahead of the parser.
    #[inline]
    pub(crate) fn queued_checkpoint(&self) -> Checkpoint {
        Checkpoint { leaf: self.reached, closed: self.closed.len() as u32 }
    }

    /// Gives the token that came first after `start` another kind.
    #[inline]
    pub fn retag(&mut self, start: Checkpoint, token: u16) {
        self.leaves[start.leaf as usize].kind = token;
    }

    /// Adds `tag` to the number of each token and outermost node between two places.
    pub(crate) fn tag(
        &mut self,
        start: Checkpoint,
        end: Checkpoint,
        tag: u16,
        is_skip: fn(u16) -> bool,
    ) {
        let mut tag_tokens = |leaves: Range<u32>| {
            for leaf in &mut self.leaves[leaves.start as usize..leaves.end as usize] {
                leaf.kind += if is_skip(leaf.kind) { 0 } else { tag };
            }
        };
        let Checkpoint { mut leaf, mut closed } = end;
        while closed > start.closed {
            let node = &mut self.closed[closed as usize - 1];
            if node.kind != VACANT {
                tag_tokens(node.end_leaf.max(node.first_leaf)..leaf);
                node.outer += tag;
                leaf = node.first_leaf;
            }
            closed = node.first_branch;
        }
        tag_tokens(start.leaf..leaf);
    }

    /// Closes a node around all that came since `start`.
    #[inline]
    pub fn node(&mut self, kind: u16, start: Checkpoint) {
        let (first_leaf, first_branch) = (start.leaf, start.closed);
        self.closed.push(Branch {
            first_leaf,
            end_leaf: self.solid,
            first_branch,
            kind,
            outer: kind,
        });
    }

    /// Puts a node around the last one that was closed, and nothing else.
    #[inline]
    pub(crate) fn link(&mut self, kind: u16) {
        match self.closed.last_mut() {
            Some(last) if last.kind != VACANT => last.outer = kind,
            _ => self.link_before_vacancies(kind),
        }
    }

    #[cold]
    fn link_before_vacancies(&mut self, kind: u16) {
        if let Some(last) = self.closed.iter_mut().rfind(|node| node.kind != VACANT) {
            last.outer = kind;
        }
    }

    /// [`Self::link`] if all that came since `start` is one node, and otherwise [`Self::node`].
    #[inline]
    pub(crate) fn node_or_link(&mut self, kind: u16, start: Checkpoint) {
        let whole = (start.leaf, self.solid, start.closed);
        match self.closed.last_mut() {
            Some(last)
                if (last.first_leaf, last.end_leaf, last.first_branch) == whole
                    && last.kind != VACANT =>
            {
                last.outer = kind;
            }
            _ => self.node(kind, start),
        }
    }

    /// Holds this place, for when it is not yet known whether a node closes here.
    #[inline]
    pub fn reserve(&mut self) -> Slot {
        let here = self.checkpoint();
        self.node(VACANT, Checkpoint { leaf: here.leaf.min(self.reached), ..here });
        self.vacancies += 1;
        Slot(self.closed.len() - 1)
    }

    /// Closes a node around all between `start` and `slot`.
    #[inline]
    pub fn fill(&mut self, slot: Slot, kind: u16, start: Checkpoint) {
        let node = &mut self.closed[slot.0];
        (node.first_leaf, node.first_branch) = (start.leaf, start.closed);
        (node.kind, node.outer) = (kind, kind);
        self.vacancies -= 1;
    }

    pub fn finish<'input, K: TreeKind>(
        self,
        text: &'input K::Text,
        kinds: &'static [KindInfo<K>],
    ) -> Result<Tree<'input, K>, Error> {
        self.finish_with_errors(text, kinds, &[])
    }

    /// Replaces the leaves, which had no skips. `places` has the new leaves for each old one, and
    /// then the place of the end.
    pub(super) fn spread(&mut self, leaves: Vec<Leaf>, places: &[Range<u32>]) {
        for node in &mut self.closed {
            let last = (node.end_leaf as usize).checked_sub(1);
            node.first_leaf = places[node.first_leaf as usize].start;
            node.end_leaf = last.map_or(0, |last| places[last].end);
        }
        self.leaves = leaves;
    }

    /// `errors` has the leaves of each error node, in order.
    pub(super) fn finish_with_errors<'input, K: TreeKind>(
        mut self,
        text: &'input K::Text,
        kinds: &'static [KindInfo<K>],
        errors: &[Range<u32>],
    ) -> Result<Tree<'input, K>, Error> {
        // With more nodes than this, indices may have wrapped around. None has been followed yet.
        // The margin leaves room for error nodes.
        if self.closed.len().max(self.leaves.len()) > (u32::MAX - 1024) as usize {
            return Err(Error::too_large());
        }
        if self.vacancies > 0 {
            self.drop_vacancies();
        }
        // The root also holds the skips at both ends, which its only child does not.
        if let Some(last) = self.closed.last_mut().filter(|last| last.outer != last.kind) {
            let root = Branch { kind: last.outer, ..*last };
            last.outer = below(kinds, last.outer, last.kind);
            self.closed.push(root);
        }
        Ok(Tree::new(text, kinds, self.leaves, self.closed, errors))
    }

    fn drop_vacancies(&mut self) {
        let mut kept_before = Vec::with_capacity(self.closed.len());
        let mut kept = 0;
        for index in 0..self.closed.len() {
            kept_before.push(kept as u32);
            let node = self.closed[index];
            let first_branch = kept_before[node.first_branch as usize];
            self.closed[kept] = Branch { first_branch, ..node };
            kept += usize::from(node.kind != VACANT);
        }
        self.closed.truncate(kept);
    }
}
