//! The context as a state of the recognizer holds it.

use alloc::rc::Rc;

use super::{Context, Rules};
use crate::lexer::Lexicon;

/// Nothing, unless the grammar has modes or `lines`.
#[derive(Clone, Default)]
pub(crate) struct SharedContext(Option<Rc<Shared>>);

struct Shared {
    /// A copy of the table of [`Rules`], so that a state can take an inserted token by itself.
    table: Rc<[u8]>,
    context: Context,
}

impl SharedContext {
    pub(crate) fn start(lexicon: &Lexicon<'_>) -> Self {
        let start = |table: &[u8]| Shared { table: table.into(), context: Context::default() };
        Self(lexicon.context_table().map(start).map(Rc::new))
    }

    pub(crate) fn get(&self) -> Option<(&Context, Rules<'_>)> {
        self.0.as_ref().map(|shared| (&shared.context, Rules::new(&shared.table)))
    }

    #[must_use]
    pub(crate) fn changed(&self, change: &mut dyn FnMut(&mut Context, &Rules<'_>)) -> Self {
        let Some(shared) = &self.0 else { return Self(None) };
        let mut context = shared.context.clone();
        change(&mut context, &Rules::new(&shared.table));
        Self(Some(Rc::new(Shared { table: shared.table.clone(), context })))
    }

    pub(crate) fn has_same_modes(&self, other: &Self) -> bool {
        self.compare(other, Context::has_same_modes)
    }

    pub(crate) fn has_same_future(&self, other: &Self) -> bool {
        self.compare(other, Context::has_same_future)
    }

    /// Makes the change of modes that led from `before` to `after`, if this has those of `before`.
    pub(crate) fn follow(&mut self, before: &Self, after: &Self) {
        if let Some((after, _)) = after.get().filter(|_| self.has_same_modes(before)) {
            *self = self.changed(&mut |context, _| context.copy_modes(after));
        }
    }

    fn compare(&self, other: &Self, alike: fn(&Context, &Context) -> bool) -> bool {
        match (&self.0, &other.0) {
            (Some(mine), Some(theirs)) => alike(&mine.context, &theirs.context),
            _ => true,
        }
    }
}
