//! Walks of directed graphs. None recurses, since a grammar can be a very long chain of rules.
//!
//! Each hands its closure on as a trait object, so that the walk is compiled once for each type of
//! node, and not once for each use.

use std::hash::Hash;

use crate::map::Set;
use crate::order::Order;

type Successors<'a, N> = &'a mut dyn FnMut(N) -> Vec<N>;

/// The nodes that `roots` reach, themselves included, nearest first.
pub fn reach<N: Copy + Eq + Hash>(
    roots: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(N) -> Vec<N>,
) -> Vec<N> {
    breadth_first(Vec::from_iter(roots), &mut successors)
}

/// The nodes that `roots` reach, each after its successors, except for those on the way to it.
pub fn postorder<N: Copy + Eq + Hash>(
    roots: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(N) -> Vec<N>,
) -> Vec<N> {
    depth_first(Vec::from_iter(roots), &mut successors)
}

/// The strongly connected components that hold a cycle, each in ascending order.
pub fn cycles<N: Copy + Ord + Hash>(
    roots: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(N) -> Vec<N>,
) -> Vec<Vec<N>> {
    components(Vec::from_iter(roots), &mut successors)
}

/// The labels along a shortest way from `from` to `to`; none if they are the same node.
pub fn path<N: Copy + Eq + Hash, L>(
    from: N,
    to: N,
    mut edges: impl FnMut(N) -> Vec<(N, L)>,
) -> Vec<L> {
    let (mut seen, mut came_from, mut next) = (Set::default(), vec![None], 0);
    seen.insert(from);
    while let Some(&node) = seen.members().get(next) {
        for (successor, label) in edges(node) {
            if seen.insert(successor) {
                came_from.push(Some((next, label)));
            }
        }
        next += 1;
    }
    let (mut labels, mut index) = (Vec::new(), seen.position(&to).unwrap_or(0));
    while let Some((previous, label)) = came_from[index].take() {
        labels.push(label);
        index = previous;
    }
    labels.reverse();
    labels
}

fn breadth_first<N: Copy + Eq + Hash>(mut found: Vec<N>, successors: Successors<'_, N>) -> Vec<N> {
    let (mut seen, mut next) = (Set::default(), 0);
    loop {
        for &node in &found {
            seen.insert(node);
        }
        let Some(&node) = seen.members().get(next) else { return seen.into_members() };
        found = successors(node);
        next += 1;
    }
}

fn depth_first<N: Copy + Eq + Hash>(roots: Vec<N>, successors: Successors<'_, N>) -> Vec<N> {
    let (mut seen, mut order) = (Set::default(), Vec::new());
    // Each level holds a node, its successors, and how many of them have been looked at.
    let mut path = vec![(None, roots, 0)];
    while let Some((node, children, done)) = path.last_mut() {
        if let Some(&child) = children.get(*done) {
            *done += 1;
            if seen.insert(child) {
                path.push((Some(child), successors(child), 0));
            }
        } else {
            if let Some(node) = *node {
                order.push(node);
            }
            path.pop();
        }
    }
    order
}

/// Kosaraju's algorithm.
fn components<N: Copy + Ord + Hash>(roots: Vec<N>, successors: Successors<'_, N>) -> Vec<Vec<N>> {
    let (mut targets, mut predecessors) = (Set::default(), Vec::<Vec<N>>::new());
    let mut order = depth_first(roots, &mut |node| {
        let next = successors(node);
        for &successor in &next {
            match predecessors.get_mut(targets.intern(successor)) {
                Some(known) => known.push(node),
                None => predecessors.push(vec![node]),
            }
        }
        next
    });
    let before = |node| targets.position(&node).map_or(&[][..], |index| &predecessors[index]);
    let (mut placed, mut components) = (Set::default(), Vec::new());
    while let Some(leader) = order.pop() {
        if !placed.insert(leader) {
            continue;
        }
        let mut members = breadth_first(vec![leader], &mut |node| {
            let mut unplaced = Vec::new();
            for &earlier in before(node) {
                if placed.insert(earlier) {
                    unplaced.push(earlier);
                }
            }
            unplaced
        });
        if members.len() > 1 || before(leader).contains(&leader) {
            members.order();
            components.push(members);
        }
    }
    components.order();
    components
}
