//! All the ways to have read the input so far, and how one more token advances them.
//!
//! At a choice a thread forks into every arm that may start on the token. The grammar is LL(k),
//! so a wrong fork dies within k tokens: no lookahead is needed, and the first token that kills
//! every thread is the first that no valid input could have.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::iter;

use super::list::List;
use super::syntax::{Part, Step, Syntax};
use super::tokens::Tokens;
use crate::Span;

/// How far below the newest opener the one for a closer may lie. Those above it are tokens such
/// as `<` that are brackets elsewhere, or the `do` of a `while`.
const STRAY_OPENERS: usize = 8;

/// Never empty.
#[derive(Clone)]
pub(crate) struct State<T = ()>(Vec<Thread<T>>);

/// What a thread remembers of its steps. `()` is for when nobody asks.
pub(crate) trait Trail: Clone + Default {
    /// Notes the step `at`: a token, or a part of which `arm` was taken.
    fn note(&mut self, at: u32, arm: usize);
}

impl Trail for () {
    #[inline]
    fn note(&mut self, _: u32, _: usize) {}
}

/// The newest first.
impl Trail for List<(u32, usize)> {
    fn note(&mut self, at: u32, arm: usize) {
        self.push((at, arm));
    }
}

#[derive(Clone)]
struct Thread<T> {
    frame: Frame,
    /// Where to go on after this arm. A part at the end of an arm adds nothing here, so lists
    /// take no depth.
    callers: List<Frame>,
    /// Set from when it leaves an operator loop on an operator that the loop could have taken,
    /// until it has left the loops around that one too.
    barred: bool,
    last: Advance,
    trail: T,
}

/// A place in an arm.
#[derive(Clone, Default)]
struct Frame {
    at: u32,
    floor: u16,
    /// How many frames lie below this one, and the sum of their costs.
    depth: usize,
    cost_below: u64,
    openers: List<Opener>,
}

/// An opening bracket: its place and its token.
pub(crate) type Opener = (Span, u16);

/// What the last token did to the stack.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Advance {
    /// The depth of the outermost arm that it came back to.
    pub(crate) depth: usize,
    /// The step from which it went on there.
    pub(crate) step: u32,
    /// The bracket that it closed.
    pub(crate) closed: Option<Opener>,
}

impl<T: Trail> State<T> {
    pub(super) fn start(syntax: &Syntax<'_>, entry: usize) -> Self {
        let frame = Frame { at: syntax.entry_step(entry), ..Frame::default() };
        Self(vec![Thread::new(frame, List::default())])
    }

    /// The state after `token`, if it can come next.
    pub(crate) fn advance(&self, syntax: &Syntax<'_>, token: u16, span: Span) -> Option<Self> {
        let (mut alive, mut forks) = (Vec::new(), Vec::new());
        for thread in &self.0 {
            let mut next = Some(thread.resumed());
            while let Some(thread) = next {
                if let Some(thread) = thread.run(syntax, token, span, &mut forks) {
                    alive.reserve_exact(1);
                    alive.push(thread);
                }
                next = forks.pop();
            }
        }
        (!alive.is_empty()).then_some(Self(alive))
    }

    /// The tokens that can come next, and those that only `nonassoc` bars.
    pub(crate) fn allowed(&self, syntax: &Syntax<'_>) -> Tokens {
        let mut allowed = Tokens::none(syntax);
        for thread in &self.0 {
            for frame in iter::once(&thread.frame).chain(thread.callers.iter()) {
                add_first(syntax, frame.at, &mut allowed);
                if syntax.cost(frame.at) > 0 {
                    break;
                }
            }
        }
        allowed
    }

    /// The fewest tokens that could finish the input, were it not for `greedy` and `nonassoc`.
    pub(crate) fn cost(&self, syntax: &Syntax<'_>) -> u64 {
        self.0.iter().map(|thread| thread.frame.cost(syntax)).min().unwrap_or(0)
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.iter().map(|thread| thread.frame.depth).min().unwrap_or(0)
    }

    /// How deeply one rule nests in itself, at the least. It takes time in the depth.
    pub(super) fn nesting(&self) -> usize {
        let nesting = |thread: &Thread<T>| {
            let mut counts = BTreeMap::new();
            thread.callers.iter().for_each(|frame| *counts.entry(frame.at).or_insert(0) += 1);
            counts.into_values().max().unwrap_or(0)
        };
        self.0.iter().map(nesting).min().unwrap_or(0)
    }

    pub(crate) fn last_advance(&self) -> Advance {
        self.0.iter().map(|thread| thread.last).max().unwrap_or_default()
    }

    /// The innermost bracket that the last token closed in any thread.
    pub(super) fn closed_opener(&self) -> Option<Opener> {
        self.0.iter().filter_map(|thread| thread.last.closed).max()
    }

    /// Whether both states are bound to take the same input from here on.
    pub(crate) fn has_same_future(&self, other: &Self) -> bool {
        let key = |frame: &Frame| (frame.at, frame.floor, frame.depth, frame.cost_below);
        let same = |(a, b): (&Thread<T>, &Thread<T>)| {
            key(&a.frame) == key(&b.frame) && a.callers.equals(&b.callers, |a, b| key(a) == key(b))
        };
        self.0.len() == other.0.len() && self.0.iter().zip(&other.0).all(same)
    }

    /// The same state with a new, empty trail.
    pub(super) fn traced<U: Trail>(&self) -> State<U> {
        State(self.0.iter().map(|it| Thread::new(it.frame.clone(), it.callers.clone())).collect())
    }

    pub(super) fn trails(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|thread| &thread.trail)
    }
}

impl<T: Trail> Thread<T> {
    fn new(frame: Frame, callers: List<Frame>) -> Self {
        let last = Advance { depth: frame.depth, step: frame.at, closed: None };
        Self { frame, callers, barred: false, last, trail: T::default() }
    }

    fn resumed(&self) -> Self {
        Self { trail: self.trail.clone(), ..Self::new(self.frame.clone(), self.callers.clone()) }
    }

    /// Runs up to and over the next token step. The other arms that it could take go to `forks`.
    fn run(
        mut self,
        syntax: &Syntax<'_>,
        token: u16,
        span: Span,
        forks: &mut Vec<Self>,
    ) -> Option<Self> {
        loop {
            match syntax.step(self.frame.at) {
                Step::Return => self.leave()?,
                Step::Token { token: wanted, .. } if wanted != token => return None,
                Step::Token { closes, .. } => {
                    self.consume(syntax, token, span, closes);
                    return Some(self);
                }
                Step::Part { part, floor } => {
                    let (part, floor) = (syntax.part(part), floor.unwrap_or(self.frame.floor));
                    let mut arms = choices(syntax, part, token, floor, self.barred);
                    let first = arms.next()?;
                    for choice in arms {
                        let mut fork = self.clone();
                        fork.enter(syntax, part, floor, choice);
                        forks.push(fork);
                    }
                    self.enter(syntax, part, floor, first);
                }
            }
        }
    }

    fn enter(&mut self, syntax: &Syntax<'_>, part: Part<'_>, floor: u16, choice: Choice) {
        self.trail.note(self.frame.at, choice.arm);
        self.barred = choice.barred;
        self.frame.at += 1;
        let start = part.first_step(choice.arm);
        if syntax.step(start) == Step::Return {
            return;
        }
        if syntax.step(self.frame.at) != Step::Return {
            self.callers.push(self.frame.clone());
            self.frame.cost_below = self.frame.cost(syntax);
            self.frame.depth += 1;
        }
        (self.frame.at, self.frame.floor) = (start, floor);
    }

    fn leave(&mut self) -> Option<()> {
        let (caller, rest) = self.callers.split()?;
        (self.frame, self.callers) = (caller.clone(), rest.clone());
        if self.frame.depth < self.last.depth {
            (self.last.depth, self.last.step) = (self.frame.depth, self.frame.at);
        }
        Some(())
    }

    fn consume(&mut self, syntax: &Syntax<'_>, token: u16, span: Span, closes: bool) {
        self.trail.note(self.frame.at, 0);
        self.frame.at += 1;
        if closes {
            let openers = self.frame.openers.clone();
            let mut near = openers.splits().take(STRAY_OPENERS);
            if let Some((&opener, rest)) = near.find(|(it, _)| syntax.are_brackets(it.1, token)) {
                (self.last.closed, self.frame.openers) = (Some(opener), rest.clone());
            }
        } else if syntax.is_opener(token) {
            self.frame.openers.push((span, token));
        }
    }
}

impl Frame {
    fn cost(&self, syntax: &Syntax<'_>) -> u64 {
        self.cost_below.saturating_add(syntax.cost(self.at).into())
    }
}

/// An arm to take, and whether the thread is barred afterwards.
#[derive(Clone, Copy)]
struct Choice {
    arm: usize,
    barred: bool,
}

/// The arms of `part` that a thread may take on `token`.
fn choices<'a>(
    syntax: &'a Syntax<'a>,
    part: Part<'a>,
    token: u16,
    floor: u16,
    barred: bool,
) -> impl Iterator<Item = Choice> {
    let power = part.powers.and_then(|powers| powers.of(token));
    let too_loose = power.is_some_and(|power| power < floor);
    let must_exit = too_loose || power == Some(floor) || (barred && part.powers.is_some());
    (0..part.arm_count()).filter_map(move |arm| {
        let predicted = || syntax.predicts(part, arm, token);
        if part.powers.is_none() || arm + 1 < part.arm_count() {
            return (!must_exit && predicted()).then_some(Choice { arm, barred });
        }
        // Only the loop of an operand has another of the same rule directly around it.
        let barred = floor > 0 && power.is_some() && (barred || !too_loose);
        (too_loose || predicted()).then_some(Choice { arm, barred })
    })
}

/// Adds FIRST of the rest of an arm.
fn add_first(syntax: &Syntax<'_>, start: u32, tokens: &mut Tokens) {
    for at in start.. {
        match syntax.step(at) {
            Step::Return => return,
            Step::Token { token, .. } => return tokens.insert(token),
            Step::Part { part, .. } => {
                syntax.part(part).first.iter().for_each(|it| tokens.insert(it))
            }
        }
        if syntax.cost(at) > syntax.cost(at + 1) {
            return;
        }
    }
}
