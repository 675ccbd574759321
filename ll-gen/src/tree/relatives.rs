//! The ways forward and up between branches, which post-order alone does not give.
//!
//! In post-order a branch's last child stands just before it, and its previous sibling just before its
//! first descendant. The next sibling is the outermost branch that starts just after it.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::Cell;
use core::hint::select_unpredictable;

use super::Branch;

#[derive(Clone, Copy, Default)]
pub(super) struct Relatives {
    /// The root is its own parent.
    pub(super) parent: u32,
    /// The first branch among its children. If there is none, the outermost branch that has it as
    /// its `first_branch`.
    pub(super) ahead: u32,
}

/// Also gives each empty branch its place. The last branch is the root.
///
/// Neither pass has a test that depends on the shape of the tree, which would be mispredicted.
pub(super) fn relate(branches: &mut [Branch]) -> Vec<Relatives> {
    let mut relatives = vec![Relatives::default(); branches.len()];
    let all = Cell::from_mut(&mut relatives[..]).as_slice_of_cells();
    let set_ahead = |cell: &Cell<Relatives>, ahead| cell.set(Relatives { parent: 0, ahead });
    for (index, (branch, own)) in branches.iter().zip(all).enumerate() {
        let first = &all[branch.first_branch as usize];
        set_ahead(own, first.get().ahead);
        set_ahead(first, index as u32);
    }
    // A branch's parent is the next branch if that has children, and otherwise that of its next sibling.
    let (mut parent, branches) = (all.len() - 1, Cell::from_mut(branches).as_slice_of_cells());
    for (index, (branch, own)) in branches.iter().zip(all).enumerate().rev() {
        let (Branch { first_leaf, end_leaf, first_branch, .. }, ahead) =
            (branch.get(), own.get().ahead);
        own.set(Relatives { parent: parent as u32, ahead });
        if first_leaf > end_leaf {
            place_empty(branch, (parent != index).then(|| branches[parent].get()));
        }
        let of_sibling = all[ahead as usize].get().parent as usize;
        parent = select_unpredictable(first_branch == index as u32, of_sibling, index);
    }
    relatives
}

/// An empty node stands after the token before it, unless that is outside its parent.
#[cold]
fn place_empty(cell: &Cell<Branch>, parent: Option<Branch>) {
    let branch = cell.get();
    let place = branch.end_leaf.max(parent.map_or(0, |parent| parent.first_leaf));
    cell.set(Branch { first_leaf: place, end_leaf: place, ..branch });
}
