//! `#[greedy]` in rules with choices that scan, where the generator cannot settle it beforehand.
//!
//! A use of such a rule must not end before one of its greedy tokens if some item inside that same
//! use takes the token. That is known only once the uses inside it have been dealt with, so
//! returns are held back, and then released from the inside out. The same goes for the end of a
//! greedy turn, whose rivals are the items in that turn of the same use. Of two rival turns,
//! either both have matched something or neither has.

use alloc::vec::Vec;

use super::{Closure, Item, Key, NONE, Via};
use crate::table::{Step, Syntax};

/// A slot, a step in it, and [`Key::new_turns`].
type Place = (u32, u32, u32);

impl Closure {
    pub(super) fn is_greedy_for_token(&self, syntax: &Syntax<'_>, slot: u32) -> bool {
        if !syntax.has_greedy_rules() {
            return false;
        }
        let slot = &self.slots[slot as usize];
        let nonterminal = match &slot.frame {
            None => slot.entry.at,
            Some(frame) => match frame.caller.get().map(|caller| syntax.step(caller.at - 1)) {
                Some(Step::Nonterminal { nonterminal, .. }) => nonterminal,
                _ => return false,
            },
        };
        syntax.is_greedy_for(nonterminal, self.token)
    }

    /// Takes an item past the start or the end of a turn.
    pub(super) fn pass_turn(&mut self, item: u32, ends: bool) {
        let Item { key, source, .. } = self.items[item as usize];
        let new_turns = if ends { key.new_turns.saturating_sub(1) } else { key.new_turns + 1 };
        self.add(Key { at: key.at + 1, new_turns, ..key }, source, item, Via::Step);
    }

    /// The next item that was held back and may go on after all. Those that may not are dropped.
    pub(super) fn release(&mut self, syntax: &Syntax<'_>) -> Option<u32> {
        while !self.held_back.is_empty() {
            let index = self.innermost(syntax);
            let item = self.held_back.swap_remove(index);
            let key = self.items[item as usize].key;
            let turn = match syntax.step(key.at) {
                Step::Turn { .. } => syntax.greedy_turn(key.at, self.token),
                _ => None,
            };
            let is_on_trial = key.slot == 0 && self.trial.is_some();
            let is_barred = match turn {
                Some(_) if is_on_trial && turn == self.trial => true,
                Some(_) if is_on_trial && key.new_turns > 0 => false,
                Some(turn) if key.new_turns > 0 => {
                    self.empty_turn_has_rival(syntax, key.slot, turn)
                }
                _ => self.is_taken_within(key.slot, &|(_, at, new_turns)| {
                    turn.is_none_or(|turn| {
                        syntax.depth_in_turn(at, turn).is_some_and(|depth| depth >= new_turns)
                    })
                }),
            };
            if !is_barred {
                return Some(item);
            }
            self.has_barred = true;
        }
        None
    }

    /// Whether the token is taken at or under a place in `slot` that `counts`.
    pub(super) fn is_taken_within(&mut self, slot: u32, counts: &dyn Fn(Place) -> bool) -> bool {
        let mut places = Vec::new();
        for &shift in &self.shifts {
            places.push(self.items[shift as usize].key.place());
        }
        self.any_lies_within(slot, places, counts)
    }

    /// The index of an item that was held back, and whose rivals do not wait for another.
    fn innermost(&mut self, syntax: &Syntax<'_>) -> usize {
        let mut best = self.held_back.len() - 1;
        while best > 0 && self.waits_for_another(self.held_back[best]) {
            best -= 1;
        }
        let key = |index: usize| self.items[self.held_back[index] as usize].key;
        // A turn that has matched nothing comes after one that has, and a return after both.
        let rank = |index| (syntax.turns_around(key(index).at), key(index).new_turns == 0);
        for index in 0..self.held_back.len() {
            if key(index).slot == key(best).slot && rank(index) > rank(best) {
                best = index;
            }
        }
        best
    }

    fn waits_for_another(&mut self, item: u32) -> bool {
        let (slot, mut places) = (self.items[item as usize].key.slot, Vec::new());
        for &other in &self.held_back {
            let other = self.items[other as usize].key;
            if other.slot != slot {
                places.push(other.place());
            }
        }
        self.any_lies_within(slot, places, &|_| true)
    }

    /// Whether one of `places`, or a caller on its stack, is in the slot `outer` and `counts`.
    fn any_lies_within(
        &mut self,
        outer: u32,
        mut places: Vec<Place>,
        counts: &dyn Fn(Place) -> bool,
    ) -> bool {
        // No old frame stands on a new one, and none on one that is as high.
        let lowest = self.slots[outer as usize].frame.as_ref().map_or(isize::MAX, |it| it.height);
        self.work += 1;
        let walk = self.work;
        while let Some(place @ (index, ..)) = places.pop() {
            self.work += 1;
            if index == outer && counts(place) {
                return true;
            }
            let slot = &mut self.slots[index as usize];
            if index == outer || core::mem::replace(&mut slot.visited, walk) == walk {
                continue;
            }
            let mut callers = slot.callers;
            if let Some(frame) = slot.frame.clone().filter(|frame| frame.height > lowest) {
                let mut index = 0;
                while let Some(caller) = frame.nth_caller(index) {
                    places.push((self.slot_of(&caller.frame), caller.at - 1, 0));
                    index += 1;
                }
            }
            while callers != NONE {
                let (caller, next) = self.chains[callers as usize];
                places.push(self.items[caller as usize].key.place());
                callers = next;
            }
        }
        false
    }
}

impl Key {
    fn place(self) -> Place {
        (self.slot, self.at, self.new_turns)
    }
}
