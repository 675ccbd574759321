//! A stack whose copies share their entries, so that recovery can keep many.

use alloc::rc::Rc;

/// How many entries are compared before two stacks count as different.
const MOST_COMPARED: usize = 16;

pub(super) struct Stack<T: Copy> {
    top: Link<T>,
    length: usize,
    /// Entries that were popped and that no copy has, so that a push need not allocate.
    spare: Link<T>,
}

type Link<T> = Option<Rc<Entry<T>>>;

impl<T: Copy> Clone for Stack<T> {
    fn clone(&self) -> Self {
        Self { top: self.top.clone(), length: self.length, spare: None }
    }
}

struct Entry<T> {
    value: T,
    below: Option<Rc<Self>>,
}

impl<T: Copy> Default for Stack<T> {
    fn default() -> Self {
        Self { top: None, length: 0, spare: None }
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
        let entry = Entry { value, below: self.top.take() };
        self.top = self.spare.take();
        match self.top.as_mut().and_then(Rc::get_mut) {
            Some(spare) => self.spare = core::mem::replace(spare, entry).below,
            None => self.top = Some(Rc::new(entry)),
        }
        self.length += 1;
    }

    pub(super) fn pop(&mut self) -> Option<T> {
        let mut entry = self.top.take()?;
        let value = entry.value;
        self.length -= 1;
        match Rc::get_mut(&mut entry) {
            Some(own) => {
                self.top = core::mem::replace(&mut own.below, self.spare.take());
                self.spare = Some(entry);
            }
            None => self.top = entry.below.clone(),
        }
        Some(value)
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
        for mut next in [self.top.take(), self.spare.take()] {
            while let Some(entry) = next.and_then(Rc::into_inner) {
                next = entry.below;
            }
        }
    }
}
