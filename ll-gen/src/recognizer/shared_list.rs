//! Persistent lists, which make a copy of a stack as cheap as a pointer.

use alloc::rc::Rc;
use alloc::vec::Vec;

pub(crate) struct SharedList<T>(Option<Rc<Link<T>>>);

struct Link<T> {
    head: T,
    tail: SharedList<T>,
}

impl<T> SharedList<T> {
    pub(super) fn push(&mut self, head: T) {
        let tail = Self(self.0.take());
        self.0 = Some(Rc::new(Link { head, tail }));
    }

    pub(super) fn split(&self) -> Option<(&T, &Self)> {
        self.0.as_ref().map(|link| (&link.head, &link.tail))
    }

    pub(super) fn oldest_first(&self) -> Vec<T>
    where
        T: Copy,
    {
        let (mut items, mut list) = (Vec::new(), self);
        while let Some((&head, tail)) = list.split() {
            items.push(head);
            list = tail;
        }
        items.reverse();
        items
    }

    /// Compares item by item, up to where the two lists share their links.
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

impl<T> Default for SharedList<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for SharedList<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// A loop, since the default would recurse once for each link.
impl<T> Drop for SharedList<T> {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next.and_then(Rc::into_inner) {
            next = link.tail.0.take();
        }
    }
}
