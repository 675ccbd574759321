//! The text of a tree, borrowed or held.

#[cfg(target_has_atomic = "ptr")]
use {
    alloc::sync::Arc,
    core::sync::atomic::{AtomicBool, Ordering},
};

/// It has no `Drop` of its own, and what it holds does not name `'input`. So a tree may be dropped
/// after its input, as a reference may.
pub(super) enum Source<'input, T: ?Sized> {
    Borrowed(&'input T),
    #[cfg(target_has_atomic = "ptr")]
    Held(Arc<Holder<T>>),
}

#[cfg(target_has_atomic = "ptr")]
pub(super) struct Holder<T: ?Sized> {
    /// It is never replaced. Unlike a `Box`, an `Arc` does not claim to be the only pointer.
    text: Arc<T>,
    is_pinned: AtomicBool,
}

#[cfg(target_has_atomic = "ptr")]
impl<T: ?Sized> Drop for Holder<T> {
    fn drop(&mut self) {
        if *self.is_pinned.get_mut() {
            core::mem::forget(Arc::clone(&self.text));
        }
    }
}

impl<'input, T: ?Sized + 'static> Source<'input, T> {
    #[inline]
    pub(super) fn get(&self) -> &T {
        match self {
            Self::Borrowed(text) => text,
            #[cfg(target_has_atomic = "ptr")]
            Self::Held(holder) => &holder.text,
        }
    }

    /// A text that is held is never freed after this.
    pub(super) fn pin(&self) -> &'input T {
        match self {
            Self::Borrowed(text) => text,
            #[cfg(target_has_atomic = "ptr")]
            Self::Held(holder) => {
                holder.is_pinned.store(true, Ordering::Relaxed);
                // SAFETY: The holder keeps the text alive and unchanged until it is dropped. The
                // outer `Arc` orders that drop after this store, so the holder then sees the flag
                // and gives up a count for good. The text thus lasts as long as the program.
                #[allow(unsafe_code)]
                unsafe {
                    &*Arc::as_ptr(&holder.text)
                }
            }
        }
    }

    #[cfg(target_has_atomic = "ptr")]
    pub(super) fn into_held(self) -> Source<'static, T>
    where
        Arc<T>: for<'a> From<&'a T>,
    {
        Source::Held(match self {
            Self::Borrowed(text) => {
                Arc::new(Holder { text: Arc::from(text), is_pinned: AtomicBool::new(false) })
            }
            Self::Held(holder) => holder,
        })
    }
}

impl<T: ?Sized> Clone for Source<'_, T> {
    fn clone(&self) -> Self {
        match self {
            Self::Borrowed(text) => Self::Borrowed(text),
            #[cfg(target_has_atomic = "ptr")]
            Self::Held(holder) => Self::Held(Arc::clone(holder)),
        }
    }
}

#[cfg(all(test, target_has_atomic = "ptr"))]
mod tests {
    use alloc::sync::Weak;

    use super::*;

    fn held() -> (Source<'static, str>, Weak<str>) {
        let source = Source::Borrowed("text").into_held();
        let Source::Held(holder) = &source else { panic!("it is borrowed") };
        let watcher = Arc::downgrade(&holder.text);
        (source, watcher)
    }

    #[test]
    fn the_last_clone_frees_the_text() {
        let (source, watcher) = held();
        let clone = source.clone().into_held();
        drop(source);
        assert_eq!((clone.get(), watcher.strong_count()), ("text", 1));
        drop(clone);
        assert_eq!(watcher.strong_count(), 0);
    }

    #[test]
    fn a_pinned_text_is_kept_once() {
        let (source, watcher) = held();
        let texts = [source.pin(), source.clone().pin()];
        drop(source);
        assert_eq!((texts, watcher.strong_count()), (["text"; 2], 1));
    }
}
