//! Walks of directed graphs. None recurses, since a grammar can be a very long chain of rules.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use crate::order::Order;

/// The nodes that `roots` reach, themselves included, nearest first.
pub fn reach<N: Copy + Eq + Hash>(
    roots: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(N) -> Vec<N>,
) -> Vec<N> {
    let mut seen = HashSet::new();
    let mut order: Vec<N> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
    let mut next = 0;
    while let Some(&node) = order.get(next) {
        order.extend(successors(node).into_iter().filter(|&successor| seen.insert(successor)));
        next += 1;
    }
    order
}

/// The nodes that `roots` reach, each after its successors, except for those on the way to it.
pub fn postorder<N: Copy + Eq + Hash>(
    roots: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(N) -> Vec<N>,
) -> Vec<N> {
    let mut seen = HashSet::new();
    let mut order = Vec::new();
    for root in roots {
        if !seen.insert(root) {
            continue;
        }
        let mut path = vec![(root, successors(root).into_iter())];
        while let Some((node, rest)) = path.last_mut() {
            if let Some(next) = rest.find(|&next| seen.insert(next)) {
                path.push((next, successors(next).into_iter()));
            } else {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}

/// The strongly connected components that hold a cycle, each in ascending order.
pub fn cycles<N: Copy + Ord + Hash>(
    roots: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(N) -> Vec<N>,
) -> Vec<Vec<N>> {
    let mut predecessors: HashMap<N, Vec<N>> = HashMap::new();
    let order = postorder(roots, |node| {
        let next = successors(node);
        for &successor in &next {
            predecessors.entry(successor).or_default().push(node);
        }
        next
    });
    let mut placed = HashSet::new();
    let mut components = Vec::new();
    for &leader in order.iter().rev() {
        let Some(before) = predecessors.get(&leader) else {
            placed.insert(leader);
            continue;
        };
        if !placed.insert(leader) {
            continue;
        }
        let mut members = reach([leader], |node| {
            let before = predecessors.get(&node).into_iter().flatten();
            before.copied().filter(|&earlier| placed.insert(earlier)).collect()
        });
        if members.len() > 1 || before.contains(&leader) {
            members.order();
            components.push(members);
        }
    }
    components.order();
    components
}

/// The labels along a shortest way from `from` to `to`; none if they are the same node.
pub fn path<N: Copy + Eq + Hash, L>(
    from: N,
    to: N,
    mut edges: impl FnMut(N) -> Vec<(N, L)>,
) -> Vec<L> {
    let mut came_from: HashMap<N, (N, L)> = HashMap::new();
    reach([from], |node| {
        let mut found = Vec::new();
        for (next, label) in edges(node).into_iter().filter(|&(next, _)| next != from) {
            came_from.entry(next).or_insert((node, label));
            found.push(next);
        }
        found
    });
    let mut labels = Vec::new();
    let mut node = to;
    while let Some((previous, label)) = came_from.remove(&node) {
        labels.push(label);
        node = previous;
    }
    labels.reverse();
    labels
}
