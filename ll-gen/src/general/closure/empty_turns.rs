//! The rivals of a greedy turn that has matched nothing.
//!
//! ```text
//! s = "b" | r "z";
//! #[greedy("b")] r = s | r "b" | ;
//! ```
//!
//! After one `b`, the turn `r = s` is empty, and the turn `r "b"` starts at the same token. It is
//! no rival, since the only way there is past another end of `r`. The way to a rival may pass the
//! empty turn of another rule, though, even one that is ruled out itself. So the items at hand
//! cannot tell, and a *trial* goes through the slot once more, in a closure of its own.

use super::{Closure, Item, Key, Link, NONE, Source, Via};
use crate::general::stack::{Frame, Openers};
use crate::table::Syntax;

impl Closure {
    /// Whether a `turn` that starts at this token takes it. In the trial, that turn never ends, and
    /// any other may be empty.
    pub(super) fn empty_turn_has_rival(
        &mut self,
        syntax: &Syntax<'_>,
        slot: u32,
        turn: u32,
    ) -> bool {
        let mut trial = Self { token: self.token, trial: Some(turn), ..Self::default() };
        let first = trial.slot_of(&Frame::bottom(0));
        trial.sources.push(Source { openers: Openers::default(), depth: 0, step: 0 });
        for item in &self.items {
            if item.key.slot == slot && self.enters_its_slot(item) {
                trial.add(Key { slot: first, predicates: 0, ..item.key }, 0, NONE, Via::Step);
            }
        }
        trial.follow_all(syntax, &mut || None);
        let has_rival = trial.is_taken_within(first, &|(_, at, new_turns)| {
            syntax.depth_in_turn(at, turn).is_some_and(|depth| depth < new_turns)
        });
        self.work += self.items.len() + trial.work;
        has_rival
    }

    /// Whether some way to the item has been through no other item of its slot.
    fn enters_its_slot(&self, item: &Item) -> bool {
        let mut link = item.first_link;
        while let Some(&Link { from, via, next }) = self.links.get(link as usize) {
            let from = if let Via::ReturnTo(caller) = via { caller } else { from };
            if from == NONE || self.items[from as usize].key.slot != item.key.slot {
                return true;
            }
            link = next;
        }
        false
    }
}
