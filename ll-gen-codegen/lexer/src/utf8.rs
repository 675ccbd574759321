//! A Unicode class as a minimal acyclic automaton over UTF-8.
//!
//! `\w` has over a thousand byte sequences. Sharing their prefixes and suffixes here, once,
//! leaves subset construction a few hundred deterministic nodes.

use regex_syntax::hir::ClassUnicode;
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

use super::interner::Interner;

/// Ranges of bytes, each with the index of the next node, or `None` where a character ends.
pub(super) type ClassNode = Vec<(u8, u8, Option<usize>)>;

/// Each node comes after those that it leads to, so the start is the last.
pub(super) fn automaton(class: &ClassUnicode) -> Vec<ClassNode> {
    let mut sequences = Vec::new();
    for range in class.ranges() {
        for sequence in Utf8Sequences::new(range.start(), range.end()) {
            sequences.push(sequence);
        }
    }
    let mut builder = Builder::default();
    let start = builder.node(&sequences, 0);
    builder.nodes.push(start);
    builder.nodes
}

#[derive(Default)]
struct Builder {
    nodes: Vec<ClassNode>,
    known: Interner,
}

impl Builder {
    /// The sequences are sorted, and agree on their first `depth` ranges.
    fn node(&mut self, mut sequences: &[Utf8Sequence], depth: usize) -> ClassNode {
        let mut edges = Vec::new();
        while let [first, ..] = sequences {
            let (range, mut count) = (first.as_slice()[depth], 1);
            while count < sequences.len() && sequences[count].as_slice()[depth] == range {
                count += 1;
            }
            let mut next = None;
            if depth + 1 < first.len() {
                let node = self.node(&sequences[..count], depth + 1);
                next = Some(self.intern(node));
            }
            edges.push((range.start, range.end, next));
            sequences = &sequences[count..];
        }
        edges
    }

    fn intern(&mut self, node: ClassNode) -> usize {
        let mut key = Vec::new();
        for &(low, high, next) in &node {
            let next = next.map_or(0, |index| index as u64 + 1);
            key.push(next << 16 | u64::from(high) << 8 | u64::from(low));
        }
        let index = self.known.intern(&key);
        if index == self.nodes.len() {
            self.nodes.push(node);
        }
        index
    }
}
