//! The stacks of all configurations, as one graph of frames.
//!
//! A frame stands for one use of a nonterminal, and holds the configurations to go on with after
//! it. Frames never change, so a state is cheap to keep. A nonterminal at the end of a production
//! needs no frame, so lists take no depth.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Cell, OnceCell};

use super::history::{History, Verdict};
use super::state::Opener;
use crate::table::{Step, Syntax};

#[derive(Clone)]
pub(super) struct Configuration {
    /// The next step.
    pub(super) at: u32,
    pub(super) min_power: u16,
    /// The decisions since the nearest shared frame began, or else since the start.
    pub(super) history: History,
    pub(super) frame: Rc<Frame>,
    pub(super) openers: Openers,
}

pub(super) struct Frame {
    /// Empty at the bottom of the stack. A scan fills it in from the stack of the generated parser
    /// when a configuration first returns from here.
    pub(super) caller: OnceCell<Configuration>,
    /// A frame that has any is *shared*.
    pub(super) other_callers: Vec<Configuration>,
    /// The fewest frames below this one, and the fewest tokens that finish them.
    pub(super) depth: usize,
    pub(super) cost: u64,
    /// It is above that of every frame below.
    pub(super) height: isize,
    /// In or above a shared frame, where a history does not go back to the start: what the
    /// configurations below took at the first decision.
    pub(super) verdict: Option<Verdict>,
    /// A hash of the stack below, or `None` if no other frame can stand in for this one.
    shape: Option<u64>,
    /// Where the walk in progress may have noted this frame. It is stale if another stands there.
    pub(super) note: Cell<u32>,
}

/// The open brackets, newest first.
#[derive(Clone, Default)]
pub(crate) struct Openers(Option<Rc<(Opener, Openers)>>);

impl Configuration {
    pub(super) fn cost(&self, syntax: &Syntax<'_>) -> u64 {
        self.frame.cost.saturating_add(syntax.cost(self.at).into())
    }

    /// Whether one of the two can be dropped: they differ at most in history and open brackets.
    pub(super) fn can_merge_with(&self, other: &Self) -> bool {
        let (mut mine, mut theirs) = (self, other);
        while (mine.at, mine.min_power) == (theirs.at, theirs.min_power) {
            if Rc::ptr_eq(&mine.frame, &theirs.frame) {
                return true;
            }
            match (mine.frame.caller.get(), theirs.frame.caller.get(), mine.frame.shape) {
                (Some(a), Some(b), shape @ Some(_)) if shape == theirs.frame.shape => {
                    (mine, theirs) = (a, b);
                }
                _ => break,
            }
        }
        false
    }

    /// It is equal for configurations that can merge.
    pub(super) fn merge_hash(&self) -> u64 {
        let below = self.frame.shape.unwrap_or(Rc::as_ptr(&self.frame).addr() as u64);
        (below.rotate_left(23) ^ u64::from(self.at)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }

    /// Whether both are bound to take the same input from here on. It gives up on a graph with
    /// many shared frames, which only costs time.
    pub(super) fn has_same_future(&self, syntax: &Syntax<'_>, other: &Self) -> bool {
        const MOST_FORKS: usize = 64;
        // The end of one production is as good as that of another.
        let rest = |it: &Self| (syntax.step(it.at) != Step::Return).then_some(it.at);
        let (mut next, mut waiting, mut forks) = (Some((self, other)), Vec::new(), 0);
        while let Some((mine, theirs)) = next.take().or_else(|| waiting.pop()) {
            let (a, b) = (&mine.frame, &theirs.frame);
            if mine.min_power != theirs.min_power
                || (mine.at != theirs.at && rest(mine) != rest(theirs))
            {
                return false;
            }
            if Rc::ptr_eq(a, b) {
                continue;
            }
            forks += a.other_callers.len();
            if (a.depth, a.cost, a.caller_count()) != (b.depth, b.cost, b.caller_count())
                || forks > MOST_FORKS
            {
                return false;
            }
            next = a.caller.get().zip(b.caller.get());
            for index in 0..a.other_callers.len() {
                waiting.push((&a.other_callers[index], &b.other_callers[index]));
            }
        }
        true
    }
}

impl Frame {
    /// A frame of which it is not yet known what lies below.
    pub(super) fn bottom(height: isize) -> Rc<Self> {
        Rc::new(Self {
            caller: OnceCell::new(),
            other_callers: Vec::new(),
            depth: 0,
            cost: 0,
            height,
            verdict: None,
            shape: None,
            note: Cell::new(0),
        })
    }

    /// `greedy` tells one use of a rule from another, so its frames are not `interchangeable`.
    pub(super) fn new(
        syntax: &Syntax<'_>,
        caller: Configuration,
        other_callers: Vec<Configuration>,
        verdict: Option<Verdict>,
        interchangeable: bool,
    ) -> Rc<Self> {
        let below = &caller.frame;
        let (mut depth, mut height, mut cost) = (below.depth, below.height, caller.cost(syntax));
        for other in &other_callers {
            depth = depth.min(other.frame.depth);
            height = height.max(other.frame.height);
            cost = cost.min(other.cost(syntax));
        }
        let shape = (interchangeable && other_callers.is_empty()).then(|| caller.merge_hash());
        Rc::new(Self {
            caller: OnceCell::from(caller),
            other_callers,
            depth: depth + 1,
            cost,
            height: height + 1,
            verdict,
            shape,
            note: Cell::new(0),
        })
    }

    pub(super) fn is_shared(&self) -> bool {
        !self.other_callers.is_empty()
    }

    pub(super) fn caller_count(&self) -> usize {
        usize::from(self.caller.get().is_some()) + self.other_callers.len()
    }

    pub(super) fn nth_caller(&self, index: usize) -> Option<&Configuration> {
        if index == 0 { self.caller.get() } else { self.other_callers.get(index - 1) }
    }

    /// Takes the frames below out of this one, and returns one of them.
    fn detach(&mut self, others: &mut Vec<Rc<Self>>) -> Option<Rc<Self>> {
        while let Some(other) = self.other_callers.pop() {
            others.push(other.frame);
        }
        Some(self.caller.take()?.frame)
    }
}

/// A loop, since the default would recurse once for each frame.
impl Drop for Frame {
    fn drop(&mut self) {
        let mut waiting = Vec::new();
        let mut next = self.detach(&mut waiting);
        while let Some(frame) = next.or_else(|| waiting.pop()) {
            next = Rc::into_inner(frame).and_then(|mut frame| frame.detach(&mut waiting));
        }
    }
}

/// Visits `starts`, and the callers of each configuration for which `visit` returns true. No
/// frame's callers are visited twice.
pub(super) fn walk<'a>(
    mut starts: Vec<&'a Configuration>,
    visit: &mut dyn FnMut(&'a Configuration) -> bool,
) {
    let mut seen: Vec<&Rc<Frame>> = Vec::new();
    while let Some(configuration) = starts.pop() {
        let frame = &configuration.frame;
        let noted = seen.get(frame.note.get() as usize).is_some_and(|it| Rc::ptr_eq(it, frame));
        if visit(configuration) && !noted {
            frame.note.set(seen.len() as u32);
            seen.push(frame);
            for index in 0..frame.caller_count() {
                starts.extend(frame.nth_caller(index));
            }
        }
    }
}

impl Openers {
    /// How many of the newest openers are searched for the one that a closer matches. Some are
    /// never closed: a `<` that is a bracket only elsewhere, or the `do` of a `while`.
    const STRAYS: usize = 8;

    /// Notes a token, which `closes` a bracket at its step or else may open one. Returns the opener
    /// that it closed.
    pub(crate) fn pass(
        &mut self,
        syntax: &Syntax<'_>,
        token: Opener,
        closes: bool,
    ) -> Option<Opener> {
        if closes {
            return self.close(syntax, token.1);
        }
        if syntax.is_opener(token.1) {
            self.0 = Some(Rc::new((token, Self(self.0.take()))));
        }
        None
    }

    /// Drops the opener that `closer` matches, with those after it, and returns it.
    pub(super) fn close(&mut self, syntax: &Syntax<'_>, closer: u16) -> Option<Opener> {
        let mut rest = &*self;
        for _ in 0..Self::STRAYS {
            let (opener, older) = &**rest.0.as_ref()?;
            if syntax.are_brackets(opener.1, closer) {
                let opener = *opener;
                *self = older.clone();
                return Some(opener);
            }
            rest = older;
        }
        None
    }
}

/// A loop, for the same reason.
impl Drop for Openers {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some((_, mut older)) = next.and_then(Rc::into_inner) {
            next = older.0.take();
        }
    }
}
