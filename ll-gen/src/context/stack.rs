//! A stack whose copies share their entries, so that recovery can keep many.

use alloc::rc::Rc;

/// How many entries are compared before two stacks count as different.
const MOST_COMPARED: usize = 16;

#[derive(Clone)]
pub(super) struct Stack<T: Copy> {
    top: Option<Rc<Entry<T>>>,
    length: usize,
}

struct Entry<T> {
    value: T,
    below: Option<Rc<Self>>,
}

impl<T: Copy> Default for Stack<T> {
    fn default() -> Self {
        Self { top: None, length: 0 }
    }
}

impl<T: Copy> Stack<T> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub(super) fn top(&self) -> Option<&T> {
        Some(&self.top.as_ref()?.value)
    }

    pub(super) fn push(&mut self, value: T) {
        self.top = Some(Rc::new(Entry { value, below: self.top.take() }));
        self.length += 1;
    }

    pub(super) fn pop(&mut self) -> Option<T> {
        let entry = self.top.take()?;
        (self.top, self.length) = (entry.below.clone(), self.length - 1);
        Some(entry.value)
    }

    /// Whether all entries are `alike`. It may answer no for deep stacks that share nothing.
    pub(super) fn is_like(&self, other: &Self, alike: fn(&T, &T) -> bool) -> bool {
        let (mut mine, mut theirs) = (&self.top, &other.top);
        for _ in 0..MOST_COMPARED {
            match (mine, theirs) {
                (None, None) => return true,
                (Some(a), Some(b)) if Rc::ptr_eq(a, b) => return true,
                (Some(a), Some(b)) if alike(&a.value, &b.value) => {
                    (mine, theirs) = (&a.below, &b.below);
                }
                _ => break,
            }
        }
        false
    }
}

// The derived drop would recurse once for each entry.
impl<T: Copy> Drop for Stack<T> {
    fn drop(&mut self) {
        let mut next = self.top.take();
        while let Some(entry) = next.and_then(Rc::into_inner) {
            next = entry.below;
        }
    }
}
