//! Persistent lists, which make a copy of a stack as cheap as a pointer.

use alloc::rc::Rc;
use core::iter;

pub(crate) struct List<T>(Option<Rc<Cell<T>>>);

struct Cell<T> {
    head: T,
    tail: List<T>,
}

impl<T> List<T> {
    pub(super) fn push(&mut self, head: T) {
        let tail = Self(self.0.take());
        self.0 = Some(Rc::new(Cell { head, tail }));
    }

    pub(super) fn split(&self) -> Option<(&T, &Self)> {
        self.0.as_ref().map(|cell| (&cell.head, &cell.tail))
    }

    /// Each item with the list after it.
    pub(super) fn splits(&self) -> impl Iterator<Item = (&T, &Self)> {
        iter::successors(self.split(), |(_, tail)| tail.split())
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        self.splits().map(|(head, _)| head)
    }

    /// Compares item by item, up to where the two lists share their cells.
    pub(super) fn equals(&self, other: &Self, same: impl Fn(&T, &T) -> bool) -> bool {
        let (mut mine, mut theirs) = (self, other);
        while let (Some(a), Some(b)) = (&mine.0, &theirs.0) {
            if Rc::ptr_eq(a, b) {
                return true;
            }
            if !same(&a.head, &b.head) {
                return false;
            }
            (mine, theirs) = (&a.tail, &b.tail);
        }
        mine.0.is_none() && theirs.0.is_none()
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// A loop, since the default would recurse once for each cell.
impl<T> Drop for List<T> {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut cell) = next.and_then(Rc::into_inner) {
            next = cell.tail.0.take();
        }
    }
}
