//! `#[greedy]` in rules with choices that scan, where the generator cannot settle it beforehand.
//!
//! A use of such a rule must not end before one of its greedy tokens if some item inside that same
//! use takes the token. That is known only once the uses inside it have been dealt with, so
//! returns are held back, and then released from the inside out.

use super::{Closure, NONE};
use crate::table::{Step, Syntax};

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

    /// The next item that was held back and may return after all. Those that may not are dropped.
    pub(super) fn release(&mut self) -> Option<u32> {
        while !self.held_back.is_empty() {
            let mut index = self.held_back.len() - 1;
            while index > 0 && self.waits_for_another(self.held_back[index]) {
                index -= 1;
            }
            let item = self.held_back.swap_remove(index);
            self.waiting.clear();
            for &shift in &self.shifts {
                self.waiting.push(self.items[shift as usize].key.slot);
            }
            if !self.any_lies_within(self.items[item as usize].key.slot) {
                return Some(item);
            }
        }
        None
    }

    fn waits_for_another(&mut self, item: u32) -> bool {
        let slot = self.items[item as usize].key.slot;
        self.waiting.clear();
        for &other in &self.held_back {
            let other = self.items[other as usize].key.slot;
            if other != slot {
                self.waiting.push(other);
            }
        }
        self.any_lies_within(slot)
    }

    /// Whether one of the `waiting` slots is `outer`, or has it on its stack.
    fn any_lies_within(&mut self, outer: u32) -> bool {
        // No old frame stands on a new one, and none on one that is as high.
        let lowest = self.slots[outer as usize].frame.as_ref().map_or(isize::MAX, |it| it.height);
        self.work += 1;
        let walk = self.work;
        while let Some(index) = self.waiting.pop() {
            self.work += 1;
            if index == outer {
                return true;
            }
            let slot = &mut self.slots[index as usize];
            if core::mem::replace(&mut slot.visited, walk) == walk {
                continue;
            }
            let mut callers = slot.callers;
            if let Some(frame) = slot.frame.clone().filter(|frame| frame.height > lowest) {
                let mut index = 0;
                while let Some(caller) = frame.nth_caller(index) {
                    let below = self.slot_of(&caller.frame);
                    self.waiting.push(below);
                    index += 1;
                }
            }
            while callers != NONE {
                let (caller, next) = self.chains[callers as usize];
                self.waiting.push(self.items[caller as usize].key.slot);
                callers = next;
            }
        }
        false
    }
}
