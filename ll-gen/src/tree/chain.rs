//! Chains: nodes that each have the next as their only child, and share one branch.
//!
//! A branch stores the numbers of the outermost and the innermost node. The generator has made sure
//! that there is one way down between any two, and lists it with the kinds.

use super::{Branch, KindInfo, Tree, TreeKind};

/// The most nodes in a chain. The generator keeps to it.
const LONGEST_CHAIN: usize = 32;

/// The numbers of some nodes of one chain, outermost first.
#[derive(Clone)]
pub(super) struct Chain {
    numbers: [u16; LONGEST_CHAIN],
    start: u8,
    end: u8,
}

/// The number of the only child of `outer`, in a chain that ends in `innermost`.
#[inline]
pub(super) fn below<K: TreeKind>(kinds: &[KindInfo<K>], outer: u16, innermost: u16) -> u16 {
    let (ways, end) = (kinds[usize::from(outer)].ways_down, kinds[usize::from(innermost)].kind);
    let next = ways[1..].iter().find(|way| way.0 == end).unwrap_or(&ways[0]).1;
    // The innermost node may have the number of a named alternative.
    if kinds[usize::from(next)].kind == end { innermost } else { next }
}

impl<K: TreeKind> Tree<'_, K> {
    /// The nodes of the branch from the one with the number `first` on.
    pub(super) fn chain(&self, branch: Branch, first: u16) -> Chain {
        let mut chain = Chain { numbers: [first; LONGEST_CHAIN], start: 0, end: 1 };
        let mut number = first;
        while number != branch.kind {
            number = below(self.kinds, number, branch.kind);
            chain.numbers[usize::from(chain.end)] = number;
            chain.end += 1;
        }
        chain
    }
}

impl Iterator for Chain {
    type Item = u16;

    fn next(&mut self) -> Option<u16> {
        (self.start < self.end).then(|| {
            self.start += 1;
            self.numbers[usize::from(self.start - 1)]
        })
    }
}

impl DoubleEndedIterator for Chain {
    fn next_back(&mut self) -> Option<u16> {
        (self.start < self.end).then(|| {
            self.end -= 1;
            self.numbers[usize::from(self.end)]
        })
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;
    use crate::tree::Builder;

    impl TreeKind for char {
        type Text = str;
    }

    /// `a = b; b = c | d; c = "x"; d = "x";`
    static KINDS: &[KindInfo<char>] = &[
        KindInfo::skip(' ', "skip"),
        KindInfo::new('!', "error"),
        KindInfo::new('x', "x"),
        KindInfo::new('r', "root"),
        KindInfo::new('a', "a").ways_down(&[('b', 5)]),
        KindInfo::new('b', "b").ways_down(&[('c', 6), ('d', 7)]),
        KindInfo::new('c', "c"),
        KindInfo::new('d', "d"),
    ];

    #[test]
    fn a_chain_is_one_branch() {
        let mut builder = Builder::new(2).unwrap();
        let root = builder.checkpoint();
        for (end, innermost) in [(1, 6), (2, 7)] {
            let start = builder.checkpoint();
            builder.token(2, end);
            builder.node(innermost, start);
            builder.node_or_link(5, start);
            builder.reserve();
            builder.link(4);
        }
        builder.node_or_link(3, root);
        let tree = builder.finish("xx", KINDS).unwrap();
        assert_eq!(tree.to_string(), r#"(root (a (b (c "x"))) (a (b (d "x"))))"#);
        assert_eq!(tree.branches.len(), 3);
    }
}
