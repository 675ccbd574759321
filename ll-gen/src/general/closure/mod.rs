//! The work for one token: all the steps that lead from a state to that token.
//!
//! An *item* is a configuration in the making. Items that are equal are one, with a *link* from
//! each way that leads there. A *slot* is a frame, old or in the making. Once no more items come,
//! [`shift`] turns those that take the token into the next state. [`greedy`] holds back the
//! ends of rules and turns that `#[greedy]` may forbid, and [`empty_turns`] finds the rivals of
//! the turns that have matched nothing.

mod empty_turns;
mod greedy;
mod shift;

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::choice::{Bounds, Choices};
use super::history::History;
use super::stack::{Configuration, Frame, Openers};
use super::state::ParseState;
use crate::table::{Outcome, Step, Syntax};

/// The stack of a generated parser, from the top down: each step that entered a nonterminal that
/// is still open, with the minimum binding power at that step.
pub(crate) type Returns<'a> = dyn FnMut() -> Option<(u32, u16)> + 'a;

/// Ends a chain of items, links or callers.
const NONE: u32 = u32::MAX;

/// New slots are found by their nonterminal, in a hash table of this size.
const BUCKETS: usize = 64;

/// It is reused from token to token, to keep its memory.
pub(crate) struct Closure {
    token: u16,
    /// Also the queue of work: those from `done` on have not been followed yet.
    items: Vec<Item>,
    done: usize,
    /// A hash table of the items, by slot and step. Its size is a power of two, or zero.
    first_items: Vec<u32>,
    links: Vec<Link>,
    slots: Vec<Slot>,
    buckets: [u32; BUCKETS],
    /// Chains of items, each with the next entry: the callers of new slots, and their returns.
    chains: Vec<(u32, u32)>,
    sources: Vec<Source>,
    /// Sets of predicate states. The first is the empty set.
    predicates: Vec<Vec<u32>>,
    /// The items that take the token.
    shifts: Vec<u32>,
    /// The items that would leave a greedy rule or turn on one of its tokens.
    held_back: Vec<u32>,
    /// Set in a closure that only looks for the rivals of this turn, in its first slot.
    trial: Option<u32>,
    /// See [`ParseState::has_barred`].
    has_barred: bool,
    choices: Choices,
    /// For the walks of `shift`.
    waiting: Vec<u32>,
    /// In a scan, some tokens from this one on. Tests and automata then decide the choices on the way,
    /// where they can.
    pub(crate) ahead: Vec<u16>,
    /// How many steps the last token took.
    work: usize,
}

/// What tells items apart.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    slot: u32,
    at: u32,
    bounds: Bounds,
    /// The predicates that still need tokens after this one.
    predicates: u32,
    /// How many of the greedy turns around the step have begun since the last token.
    new_turns: u32,
}

#[derive(Clone, Copy)]
struct Item {
    key: Key,
    source: u32,
    first_link: u32,
    next_in_bucket: u32,
    history: Option<History>,
}

#[derive(Clone, Copy)]
struct Link {
    /// `NONE` at the start of a state or of a new slot.
    from: u32,
    via: Via,
    next: u32,
}

#[derive(Clone, Copy)]
enum Via {
    /// A step that decides nothing.
    Step,
    Decision {
        nonterminal: u32,
        production: u32,
    },
    /// The history so far comes after this one.
    After(History),
    /// The return from a new slot to this item, which called it.
    ReturnTo(u32),
}

struct Slot {
    /// `None` while it is in the making.
    frame: Option<Rc<Frame>>,
    /// For a new slot: how it was entered, with the nonterminal in place of the step.
    entry: Key,
    next_in_bucket: u32,
    callers: u32,
    returns: u32,
    /// For a new slot that only one item called: the history up to there.
    prefix: History,
    /// The last walk that came by.
    visited: usize,
}

/// The configuration that an item last went on from.
struct Source {
    openers: Openers,
    depth: usize,
    step: u32,
}

impl Default for Closure {
    fn default() -> Self {
        Self {
            token: 0,
            items: Vec::new(),
            done: 0,
            first_items: Vec::new(),
            links: Vec::new(),
            slots: Vec::new(),
            buckets: [NONE; BUCKETS],
            chains: Vec::new(),
            sources: Vec::new(),
            predicates: Vec::new(),
            shifts: Vec::new(),
            held_back: Vec::new(),
            trial: None,
            has_barred: false,
            choices: Choices::default(),
            waiting: Vec::new(),
            ahead: Vec::new(),
            work: 0,
        }
    }
}

impl Closure {
    /// Finds every way from `state` to `token`, and returns whether there is one.
    pub(crate) fn close(
        &mut self,
        syntax: &Syntax<'_>,
        state: &ParseState,
        token: u16,
        returns: &mut Returns<'_>,
    ) -> bool {
        self.reset(token);
        self.has_barred = state.has_barred;
        'survivors: for survivor in state.survivors() {
            let mut predicates = 0;
            for &predicate in &survivor.predicates {
                let Some(rest) = self.test(syntax, predicates, predicate) else {
                    continue 'survivors;
                };
                predicates = rest;
            }
            let configuration = &survivor.configuration;
            let via = Via::After(configuration.history);
            self.resume(configuration, Bounds::NO_CEILING, predicates, NONE, via);
        }
        self.follow_all(syntax, returns)
    }

    /// The same from the start of a choice, with `returns` for the stack below it.
    pub(crate) fn close_choice(
        &mut self,
        syntax: &Syntax<'_>,
        nonterminal: u32,
        bounds: Bounds,
        token: u16,
        returns: &mut Returns<'_>,
    ) -> bool {
        self.reset(token);
        let slot = self.slot_of(&Frame::bottom(0));
        self.sources.push(Source { openers: Openers::default(), depth: 0, step: 0 });
        let entry = Key { slot, at: nonterminal, bounds, predicates: 0, new_turns: 0 };
        self.expand(syntax, entry, NONE, 0);
        self.follow_all(syntax, returns)
    }

    /// Whether the last token is a soft keyword that each way takes as its host.
    pub(crate) fn takes_as_host(&self, syntax: &Syntax<'_>) -> bool {
        for &item in &self.shifts {
            let step = syntax.step(self.items[item as usize].key.at);
            if matches!(step, Step::Token { token, .. } if token == self.token) {
                return false;
            }
        }
        true
    }

    pub(crate) fn work(&self) -> usize {
        self.work
    }

    fn reset(&mut self, token: u16) {
        (self.token, self.done, self.work, self.buckets) = (token, 0, 0, [NONE; BUCKETS]);
        while let Some(item) = self.items.pop() {
            let bucket = self.bucket_of(item.key);
            self.first_items[bucket] = NONE;
        }
        self.links.clear();
        self.slots.clear();
        self.chains.clear();
        self.sources.clear();
        self.predicates.clear();
        self.shifts.clear();
        self.has_barred = false;
    }

    fn follow_all(&mut self, syntax: &Syntax<'_>, returns: &mut Returns<'_>) -> bool {
        loop {
            while self.done < self.items.len() {
                self.done += 1;
                self.follow(syntax, self.done as u32 - 1, returns);
            }
            match self.release(syntax) {
                Some(item) if syntax.step(self.items[item as usize].key.at) == Step::Return => {
                    self.leave(syntax, item)
                }
                Some(item) => self.pass_turn(item, true),
                None => return !self.shifts.is_empty(),
            }
        }
    }

    fn follow(&mut self, syntax: &Syntax<'_>, item: u32, returns: &mut Returns<'_>) {
        let Item { key, source, .. } = self.items[item as usize];
        match syntax.step(key.at) {
            Step::Token { token, .. } if syntax.fits(token, self.token) => self.shifts.push(item),
            Step::Token { .. } => {}
            Step::Predicate { state } => {
                if let Some(predicates) = self.test(syntax, key.predicates, state) {
                    self.add(Key { at: key.at + 1, predicates, ..key }, source, item, Via::Step);
                }
            }
            Step::Turn { ends: true } if syntax.greedy_turn(key.at, self.token).is_some() => {
                self.held_back.push(item);
            }
            Step::Turn { ends } => self.pass_turn(item, ends),
            Step::Nonterminal { nonterminal, call } => {
                let min_power = call.map_or(key.bounds.min_power, |call| call.min_power);
                let entry =
                    Key { at: nonterminal, bounds: Bounds { min_power, ..key.bounds }, ..key };
                if syntax.is_tail(key.at) {
                    self.expand(syntax, entry, item, source);
                } else {
                    self.call(syntax, Key { slot: NONE, new_turns: 0, ..entry }, item);
                }
            }
            Step::Return => {
                self.load_caller(key.slot, returns);
                if self.is_greedy_for_token(syntax, key.slot) {
                    self.held_back.push(item);
                } else {
                    self.leave(syntax, item);
                }
            }
        }
    }

    /// Starts each production that the token allows. `entry.at` is the nonterminal.
    fn expand(&mut self, syntax: &Syntax<'_>, entry: Key, from: u32, source: u32) {
        let nonterminal = syntax.nonterminal(entry.at);
        self.choices.find(syntax, nonterminal, self.token, entry.bounds);
        if self.choices.contested
            && !self.ahead.is_empty()
            && !nonterminal.is_operator_loop()
            && let Some(only) = syntax.predict_without_caller(entry.at, &self.ahead)
        {
            self.choices.open.retain(|&(production, _)| production == only);
        }
        for index in 0..self.choices.open.len() {
            let (production, ceiling) = self.choices.open[index];
            let at = nonterminal.first_step(production as usize);
            let decision = Via::Decision { nonterminal: entry.at, production };
            let via = if self.choices.contested { decision } else { Via::Step };
            self.add(
                Key { at, bounds: Bounds { ceiling, ..entry.bounds }, ..entry },
                source,
                from,
                via,
            );
        }
    }

    /// Enters a nonterminal in a slot that all who enter it in the same way share.
    fn call(&mut self, syntax: &Syntax<'_>, entry: Key, caller: u32) {
        let bucket = entry.at as usize % BUCKETS;
        let mut slot = self.buckets[bucket];
        while slot != NONE && self.slots[slot as usize].entry != entry {
            slot = self.slots[slot as usize].next_in_bucket;
        }
        if slot == NONE {
            slot = self.push_slot(None, entry, self.buckets[bucket]);
            self.buckets[bucket] = slot;
            self.expand(syntax, Key { slot, ..entry }, NONE, self.items[caller as usize].source);
        }
        let Slot { callers, mut returns, .. } = self.slots[slot as usize];
        self.slots[slot as usize].callers = self.chain(caller, callers);
        while let Some(&(returned, next)) = self.chains.get(returns as usize) {
            self.return_to(syntax, returned, caller);
            returns = next;
        }
    }

    /// Goes on with each caller of the item's slot.
    fn leave(&mut self, syntax: &Syntax<'_>, item: u32) {
        let key = self.items[item as usize].key;
        let Slot { ref frame, mut callers, returns, .. } = self.slots[key.slot as usize];
        let Some(frame) = frame.clone() else {
            self.slots[key.slot as usize].returns = self.chain(item, returns);
            while let Some(&(caller, next)) = self.chains.get(callers as usize) {
                self.return_to(syntax, item, caller);
                callers = next;
            }
            return;
        };
        let mut index = 0;
        while let Some(caller) = frame.nth_caller(index) {
            let via = if frame.is_shared() { Via::After(caller.history) } else { Via::Step };
            let ceiling = key.bounds.after_return(syntax, caller.at - 1, caller.min_power).ceiling;
            self.resume(caller, ceiling, key.predicates, item, via);
            index += 1;
        }
    }

    /// Returns from a new slot, which has thus matched nothing.
    fn return_to(&mut self, syntax: &Syntax<'_>, item: u32, caller: u32) {
        let (done, Item { key, source, .. }) =
            (self.items[item as usize].key, self.items[caller as usize]);
        let bounds = done.bounds.after_return(syntax, key.at, key.bounds.min_power);
        let key = Key { at: key.at + 1, bounds, predicates: done.predicates, ..key };
        self.add(key, source, item, Via::ReturnTo(caller));
    }

    fn resume(&mut self, old: &Configuration, ceiling: u16, predicates: u32, from: u32, via: Via) {
        let (slot, bounds) =
            (self.slot_of(&old.frame), Bounds { min_power: old.min_power, ceiling });
        let openers = old.openers.clone();
        self.sources.push(Source { openers, depth: old.frame.depth, step: old.at });
        let source = self.sources.len() as u32 - 1;
        self.add(Key { slot, at: old.at, bounds, predicates, new_turns: 0 }, source, from, via);
    }

    /// Adds a way to an item, and the item if it is new.
    fn add(&mut self, key: Key, source: u32, from: u32, via: Via) {
        self.work += 1;
        if self.items.len() == self.first_items.len() {
            self.grow_table();
        }
        let bucket = self.bucket_of(key);
        let mut item = self.first_items[bucket];
        while item != NONE && self.items[item as usize].key != key {
            item = self.items[item as usize].next_in_bucket;
        }
        if item == NONE {
            item = self.items.len() as u32;
            let next_in_bucket = core::mem::replace(&mut self.first_items[bucket], item);
            self.items.push(Item { key, source, first_link: NONE, next_in_bucket, history: None });
        }
        let first_link = &mut self.items[item as usize].first_link;
        self.links.push(Link { from, via, next: *first_link });
        *first_link = self.links.len() as u32 - 1;
    }

    fn bucket_of(&self, key: Key) -> usize {
        let hash = (key.slot.rotate_left(16) ^ key.at).wrapping_mul(0x9E37_79B9);
        (hash >> (32 - self.first_items.len().trailing_zeros())) as usize
    }

    #[cold]
    fn grow_table(&mut self) {
        self.first_items = alloc::vec![NONE; BUCKETS.max(4 * self.items.len())];
        for index in 0..self.items.len() {
            let bucket = self.bucket_of(self.items[index].key);
            self.items[index].next_in_bucket = self.first_items[bucket];
            self.first_items[bucket] = index as u32;
        }
    }

    fn chain(&mut self, item: u32, next: u32) -> u32 {
        self.chains.push((item, next));
        self.chains.len() as u32 - 1
    }

    fn slot_of(&mut self, frame: &Rc<Frame>) -> u32 {
        let noted = self.slots.get(frame.note.get() as usize).and_then(|it| it.frame.as_ref());
        if !noted.is_some_and(|noted| Rc::ptr_eq(noted, frame)) {
            let unused =
                Key { slot: NONE, at: NONE, bounds: Bounds::above(0), predicates: 0, new_turns: 0 };
            frame.note.set(self.push_slot(Some(frame.clone()), unused, NONE));
        }
        frame.note.get()
    }

    fn push_slot(&mut self, frame: Option<Rc<Frame>>, entry: Key, next_in_bucket: u32) -> u32 {
        let (callers, returns, prefix) = (NONE, NONE, History::EMPTY);
        let visited = 0;
        self.slots.push(Slot { frame, entry, next_in_bucket, callers, returns, prefix, visited });
        self.slots.len() as u32 - 1
    }

    /// Asks the generated parser what lies below the bottom frame. Bottom frames are left in
    /// order, so this is always about the next one.
    fn load_caller(&self, slot: u32, returns: &mut Returns<'_>) {
        if let Some(frame) = &self.slots[slot as usize].frame
            && frame.caller.get().is_none()
            && let Some((step, min_power)) = returns()
        {
            frame.caller.get_or_init(|| Configuration {
                at: step + 1,
                min_power,
                history: History::EMPTY,
                frame: Frame::bottom(frame.height - 1),
                openers: Openers::default(),
            });
        }
    }

    /// Shows the token to a predicate. Returns `set` with what is left to test, or `None` if the
    /// predicate fails.
    fn test(&mut self, syntax: &Syntax<'_>, set: u32, state: u32) -> Option<u32> {
        let next = match syntax.predicate_after(state, self.token) {
            Outcome::Holds => return Some(set),
            Outcome::Fails => return None,
            Outcome::State(next) => next,
        };
        if self.predicates.is_empty() {
            self.predicates.push(Vec::new());
        }
        let mut states = self.predicates[set as usize].clone();
        if let Err(index) = states.binary_search(&next) {
            states.insert(index, next);
        }
        let index = self.predicates.iter().position(|known| *known == states);
        Some(index.unwrap_or_else(|| {
            self.predicates.push(states);
            self.predicates.len() - 1
        }) as u32)
    }
}
