//! From the items that take the token to the next state.

use alloc::vec;
use alloc::vec::Vec;

use super::{Closure, Item, Link, NONE, Via};
use crate::general::alone::{self, Attempt};
use crate::general::history::{Decision, Histories, History, Verdict};
use crate::general::merge::Merger;
use crate::general::stack::{Configuration, Frame};
use crate::general::state::{Opener, ParseState, StackChange, Survivor};
use crate::span::Span;
use crate::table::{Step, Syntax};

/// Where decisions are recorded, and the place of the token. Without it all histories are empty.
type Record<'a> = Option<(&'a mut Histories, usize)>;

impl Closure {
    /// The state after `token`, if it can come next, where the whole stack is in `state`.
    pub(crate) fn advance(
        &mut self,
        syntax: &Syntax<'_>,
        state: &ParseState,
        (token, span): (u16, Span),
        record: Record<'_>,
    ) -> Option<ParseState> {
        self.work = 0;
        match alone::advance(syntax, state, (token, span), &mut self.choices) {
            Attempt::Taken(next) => Some(next),
            Attempt::Refused => None,
            Attempt::NeedsClosure => self
                .close(syntax, state, token, &mut || None)
                .then(|| self.shift(syntax, span, record)),
        }
    }

    /// The state after the token, which stands at `span`. Some item must have taken it.
    pub(crate) fn shift(
        &mut self,
        syntax: &Syntax<'_>,
        span: Span,
        mut record: Record<'_>,
    ) -> ParseState {
        let mut survivors = Merger::with_capacity(self.shifts.len());
        let mut change = StackChange::default();
        for index in 0..self.shifts.len() {
            let item = self.shifts[index];
            let Item { key, source, .. } = self.items[item as usize];
            self.make_frames(syntax, key.slot, &mut record);
            let mut configuration = self.after(syntax, item, &mut record);
            let closes = matches!(syntax.step(key.at), Step::Token { closes: true, .. });
            let closed = configuration.openers.pass(syntax, (span, self.token), closes);
            let source = &self.sources[source as usize];
            change = change.max(StackChange { depth: source.depth, step: source.step, closed });
            let predicates =
                self.predicates.get(key.predicates as usize).cloned().unwrap_or_default();
            let histories = record.as_mut().map(|(histories, _)| &mut **histories);
            survivors.add(syntax, Survivor { configuration, predicates }, histories);
        }
        let mut state = ParseState::new(survivors.distinct, change);
        state.has_barred = self.has_barred;
        state
    }

    /// The steps on the way to the token, each with a number that is lower for an earlier one.
    pub(crate) fn steps_to_token(&self) -> Vec<(u32, usize)> {
        let mut useful = vec![false; self.items.len()];
        let mut waiting = self.shifts.clone();
        while let Some(item) = waiting.pop() {
            if item == NONE || core::mem::replace(&mut useful[item as usize], true) {
                continue;
            }
            let Item { key, mut first_link, .. } = self.items[item as usize];
            while let Some(link) = self.links.get(first_link as usize) {
                waiting.extend(link.sources());
                first_link = link.next;
            }
            let mut callers = self.slots[key.slot as usize].callers;
            while let Some(&(caller, next)) = self.chains.get(callers as usize) {
                waiting.push(caller);
                callers = next;
            }
        }
        let (mut steps, mut distances) = (Vec::new(), Vec::new());
        for (item, &is_useful) in self.items.iter().zip(&useful) {
            let distance = distances.get(self.first_cause(item) as usize).map_or(0, |it| it + 1);
            distances.push(distance);
            if is_useful {
                steps.push((item.key.at, distance));
            }
        }
        steps
    }

    /// The innermost bracket that the token closes.
    pub(crate) fn closed_by_token(&self, syntax: &Syntax<'_>) -> Option<Opener> {
        let mut closed = None;
        for &item in &self.shifts {
            let Item { key, source, .. } = self.items[item as usize];
            if matches!(syntax.step(key.at), Step::Token { closes: true, .. }) {
                let mut openers = self.sources[source as usize].openers.clone();
                closed = closed.max(openers.close(syntax, self.token));
            }
        }
        closed
    }

    /// The item that was being followed when this one was made.
    fn first_cause(&self, item: &Item) -> u32 {
        let (mut cause, mut link) = (NONE, item.first_link);
        while let Some(&Link { from, next, .. }) = self.links.get(link as usize) {
            (cause, link) = (from, next);
        }
        let mut callers =
            if cause == NONE { self.slots[item.key.slot as usize].callers } else { NONE };
        while let Some(&(caller, next)) = self.chains.get(callers as usize) {
            (cause, callers) = (caller, next);
        }
        cause
    }

    /// Makes the frame of a new slot, after those of the new slots below it.
    fn make_frames(&mut self, syntax: &Syntax<'_>, top: u32, record: &mut Record<'_>) {
        self.waiting.clear();
        self.waiting.push(top);
        while let Some(&slot) = self.waiting.last() {
            let height = self.waiting.len();
            let is_made = self.slots[slot as usize].frame.is_some();
            let mut callers = if is_made { NONE } else { self.slots[slot as usize].callers };
            while let Some(&(caller, next)) = self.chains.get(callers as usize) {
                let below = self.items[caller as usize].key.slot;
                if self.slots[below as usize].frame.is_none() {
                    self.waiting.push(below);
                }
                callers = next;
            }
            if self.waiting.len() == height {
                self.waiting.pop();
                if !is_made {
                    self.make_frame(syntax, slot as usize, record);
                }
            }
        }
    }

    fn make_frame(&mut self, syntax: &Syntax<'_>, slot: usize, record: &mut Record<'_>) {
        let (caller, others) = self.callers(syntax, slot, record);
        let mut verdict = caller.frame.verdict;
        for other in &others {
            verdict = Some(match record {
                Some((histories, _)) => {
                    verdict.unwrap_or(caller.verdict(histories)).and(other.verdict(histories))
                }
                None => Verdict::Open,
            });
        }
        if others.is_empty() {
            self.slots[slot].prefix = caller.history;
        }
        let interchangeable = !syntax.nonterminal(self.slots[slot].entry.at).is_greedy();
        self.slots[slot].frame = Some(Frame::new(syntax, caller, others, verdict, interchangeable));
    }

    /// The configurations to return to from a new slot: one, and the others.
    fn callers(
        &mut self,
        syntax: &Syntax<'_>,
        slot: usize,
        record: &mut Record<'_>,
    ) -> (Configuration, Vec<Configuration>) {
        let (mut items, mut rest) = (Vec::new(), self.slots[slot].callers);
        if let (only, NONE) = self.chains[rest as usize] {
            return (self.after(syntax, only, record), Vec::new());
        }
        while let Some(&(item, next)) = self.chains.get(rest as usize) {
            items.push(item);
            rest = next;
        }
        let mut callers = Merger::with_capacity(items.len());
        for &item in &items {
            let caller = Survivor {
                configuration: self.after(syntax, item, record),
                predicates: Vec::new(),
            };
            callers.add(syntax, caller, record.as_mut().map(|(histories, _)| &mut **histories));
        }
        self.work += items.len();
        let mut others = Vec::new();
        while let Some(caller) = callers.distinct.pop() {
            others.push(caller.configuration);
        }
        (others.pop().expect("a slot has a caller"), others)
    }

    /// The configuration after the step of an item whose frame has been made.
    fn after(&mut self, syntax: &Syntax<'_>, item: u32, record: &mut Record<'_>) -> Configuration {
        let Item { key, source, .. } = self.items[item as usize];
        let mut history = History::EMPTY;
        if let Some((histories, place)) = record {
            let own = self.history_of(syntax, item, histories, *place);
            history = histories.join(self.slots[key.slot as usize].prefix, own);
        }
        let frame = self.slots[key.slot as usize].frame.clone();
        Configuration {
            at: key.at + 1,
            min_power: key.bounds.min_power,
            history,
            frame: frame.expect("frames are made from the bottom up"),
            openers: self.sources[source as usize].openers.clone(),
        }
    }

    /// The first of the histories that lead to an item, within its slot. Links make no cycle,
    /// since the grammar has no left recursion and repeats nothing that can be empty.
    fn history_of(
        &mut self,
        syntax: &Syntax<'_>,
        goal: u32,
        histories: &mut Histories,
        place: usize,
    ) -> History {
        let known = |items: &[Item], item: u32| {
            items.get(item as usize).map_or(Some(History::EMPTY), |item| item.history)
        };
        // The entries below are those of `make_frames`.
        let base = self.waiting.len();
        self.waiting.push(goal);
        while let Some(&item) = self.waiting[base..].last() {
            let (height, Item { first_link, history, .. }) =
                (self.waiting.len(), self.items[item as usize]);
            let mut link = if history.is_some() { NONE } else { first_link };
            while let Some(way) = self.links.get(link as usize) {
                for source in way.sources() {
                    if known(&self.items, source).is_none() {
                        self.waiting.push(source);
                    }
                }
                link = way.next;
            }
            if self.waiting.len() > height {
                continue;
            }
            self.waiting.pop();
            let (mut best, mut link) = (history, if history.is_some() { NONE } else { first_link });
            while let Some(&Link { from, via, next }) = self.links.get(link as usize) {
                let of = |item| known(&self.items, item).unwrap_or(History::EMPTY);
                let this = match via {
                    Via::Step => of(from),
                    Via::Decision { nonterminal, production } => {
                        histories.decide(of(from), Decision { place, nonterminal, production })
                    }
                    Via::After(before) => histories.join(before, of(from)),
                    Via::ReturnTo(caller) => histories.join(of(caller), of(from)),
                };
                best = Some(best.map_or(this, |best| histories.merge(syntax, best, this)));
                link = next;
            }
            self.items[item as usize].history = best;
        }
        known(&self.items, goal).unwrap_or(History::EMPTY)
    }
}

impl Link {
    /// The items whose histories this link builds on. Either may be `NONE`.
    fn sources(&self) -> [u32; 2] {
        [self.from, if let Via::ReturnTo(caller) = self.via { caller } else { NONE }]
    }
}
