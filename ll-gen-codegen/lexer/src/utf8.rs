//! A Unicode class as a minimal acyclic automaton over UTF-8.
//!
//! `\w` has over a thousand byte sequences. Sharing their prefixes and suffixes here, once,
//! leaves subset construction a few hundred deterministic nodes.

use std::collections::HashMap;

use regex_syntax::hir::ClassUnicode;
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

/// Ranges of bytes, each with the index of the next node, or `None` where a character ends.
pub(super) type Node = Vec<(u8, u8, Option<usize>)>;

/// Each node comes after those that it leads to, so the start is the last.
pub(super) fn automaton(class: &ClassUnicode) -> Vec<Node> {
    let sequences: Vec<_> =
        class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end())).collect();
    let mut builder = Builder::default();
    let start = builder.node(&sequences, 0);
    builder.nodes.push(start);
    builder.nodes
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    known: HashMap<Node, usize>,
}

impl Builder {
    /// The sequences are sorted, and agree on their first `depth` ranges.
    fn node(&mut self, sequences: &[Utf8Sequence], depth: usize) -> Node {
        let groups = sequences.chunk_by(|a, b| a.as_slice()[depth] == b.as_slice()[depth]);
        let edges = groups.map(|group| {
            let range = group[0].as_slice()[depth];
            let next = (depth + 1 < group[0].len()).then(|| self.node(group, depth + 1));
            (range.start, range.end, next.map(|node| self.intern(node)))
        });
        edges.collect()
    }

    fn intern(&mut self, node: Node) -> usize {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }
}
