//! All the ways to have read the input so far, and how one more token advances them.
//!
//! A *configuration* is one such way: a place in a production, and the stack below it. At a choice
//! it forks into every production that may start on the token. The grammar is LL(k), so a wrong
//! fork dies within k tokens. No lookahead is needed, and the first token that kills every
//! configuration is the first that no valid input could have.
//!
//! The rest of the runtime knows a [`ParseState`] only by `clone`, which must be cheap, and these:
//!
//! | Method | Used by | For |
//! | --- | --- | --- |
//! | `start`, `advance` | all | parsing |
//! | `allowed` | all | the expected tokens, contextual lexing and synchronising sets |
//! | `depth`, `nesting` | the recognizer | the depth limit |
//! | `probe` | diagnosis | `#[display]` names, and the bracket that is still open |
//! | `cost`, `depth` | recovery | ranking the tokens that it could insert |
//! | `has_same_future` | recovery | dropping a repair that can do no better than another |
//! | `last_change` | recovery | knowing which rules with an `error` alternative are still open |
//! | `derivation` | the command | showing a parse |

use alloc::vec;
use alloc::vec::Vec;

use super::shared_list::SharedList;
use super::syntax::{Nonterminal, Step, Syntax};
use super::token_bits::TokenBits;
use crate::span::Span;

/// How many of the newest openers are searched for the one that a closer matches. Some openers are
/// never closed: a `<` that is a bracket only elsewhere, or the `do` of a `while`.
const STRAY_OPENERS: usize = 8;

/// The configurations that are alive after some tokens. There is at least one.
#[derive(Clone)]
pub(crate) struct ParseState<T = ()>(Vec<Configuration<T>>);

/// A record of the steps that a configuration has taken. `()` records nothing.
pub(crate) trait Trace: Clone + Default {
    /// Notes the step `at`: a token, or a nonterminal of which `production` was taken.
    fn note(&mut self, at: u32, production: usize);
}

impl Trace for () {
    #[inline]
    fn note(&mut self, _: u32, _: usize) {}
}

/// Each step with the production that was taken there, the newest first.
type Steps = SharedList<(u32, usize)>;

impl Trace for Steps {
    fn note(&mut self, at: u32, production: usize) {
        self.push((at, production));
    }
}

#[derive(Clone)]
struct Configuration<T> {
    frame: Frame,
    /// Where to go on after this production. A nonterminal at the end of a production adds nothing
    /// here, so lists take no depth.
    callers: SharedList<Frame>,
    /// Set when it leaves an operator loop on an operator that the loop could have taken. The
    /// loops around that one must then not take the operator either, or it would bind too loosely.
    barred: bool,
    last: StackChange,
    trace: T,
}

/// A place in a production.
#[derive(Clone, Default)]
struct Frame {
    at: u32,
    min_power: u16,
    /// How many frames lie below this one, and the sum of their costs.
    depth: usize,
    cost_below: u64,
    openers: SharedList<Opener>,
}

/// An opening bracket: its place and its token.
pub(crate) type Opener = (Span, u16);

/// What the last token did to the stack.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StackChange {
    /// The depth of the outermost production that the parser returned to before taking the token.
    pub(crate) depth: usize,
    /// The step at which the parser went on in that production.
    pub(crate) step: u32,
    /// The bracket that the token closed.
    pub(crate) closed: Option<Opener>,
}

/// How a state would take a token.
pub(super) struct Probe {
    /// The steps on the way to the token, each with the number of steps before it.
    pub(super) steps: Vec<(u32, usize)>,
    /// The innermost bracket that the token would close.
    pub(super) closed: Option<Opener>,
}

impl<T: Trace> ParseState<T> {
    /// The state before the first token of the entry point with this index.
    pub(super) fn start(syntax: &Syntax<'_>, entry: usize) -> Self {
        let frame = Frame { at: syntax.entry_step(entry), ..Frame::default() };
        Self(vec![Configuration::new(frame, SharedList::default())])
    }

    /// The state after `token`, if it can come next.
    pub(crate) fn advance(&self, syntax: &Syntax<'_>, token: u16, span: Span) -> Option<Self> {
        let (mut alive, mut forks) = (Vec::new(), Vec::new());
        for configuration in &self.0 {
            let mut next = Some(configuration.resumed());
            while let Some(configuration) = next {
                if let Some(configuration) = configuration.run(syntax, token, span, &mut forks) {
                    alive.reserve_exact(1);
                    alive.push(configuration);
                }
                next = forks.pop();
            }
        }
        (!alive.is_empty()).then_some(Self(alive))
    }
}

impl ParseState {
    /// The tokens that can come next. It may also hold operators that `nonassoc` rules out, which
    /// [`Self::advance`] refuses.
    pub(crate) fn allowed(&self, syntax: &Syntax<'_>) -> TokenBits {
        let mut allowed = TokenBits::none(syntax.token_count());
        for configuration in &self.0 {
            let (mut frame, mut callers) = (&configuration.frame, &configuration.callers);
            loop {
                add_first(syntax, frame.at, &mut allowed);
                match callers.split() {
                    Some(below) if syntax.cost(frame.at) == 0 => (frame, callers) = below,
                    _ => break,
                }
            }
        }
        allowed
    }

    /// The fewest tokens that could finish the input, were it not for `greedy` and `nonassoc`.
    pub(crate) fn cost(&self, syntax: &Syntax<'_>) -> u64 {
        let mut cost = u64::MAX;
        for configuration in &self.0 {
            cost = cost.min(configuration.frame.cost(syntax));
        }
        cost
    }

    /// The height of the lowest stack.
    pub(crate) fn depth(&self) -> usize {
        let mut depth = usize::MAX;
        for configuration in &self.0 {
            depth = depth.min(configuration.frame.depth);
        }
        depth
    }

    /// The most times that one call stands on a stack, in the configuration where that is least.
    /// It takes time in the depth.
    pub(super) fn nesting(&self, syntax: &Syntax<'_>) -> usize {
        let mut nesting = usize::MAX;
        for configuration in &self.0 {
            let (mut counts, mut most) = (vec![0; syntax.step_count()], 0);
            let mut callers = &configuration.callers;
            while let Some((frame, below)) = callers.split() {
                counts[frame.at as usize] += 1;
                (most, callers) = (most.max(counts[frame.at as usize]), below);
            }
            nesting = nesting.min(most);
        }
        nesting
    }

    /// What the last token did, in the configuration where it left the fewest productions.
    pub(crate) fn last_change(&self) -> StackChange {
        let mut change = StackChange::default();
        for configuration in &self.0 {
            change = change.max(configuration.last);
        }
        change
    }

    /// Whether both states are bound to take the same input from here on. It may fail to see that
    /// they are, which only costs time.
    pub(crate) fn has_same_future(&self, other: &Self) -> bool {
        if self.0.len() != other.0.len() {
            return false;
        }
        for index in 0..self.0.len() {
            let (mine, theirs) = (&self.0[index], &other.0[index]);
            if !mine.frame.is_like(&theirs.frame)
                || !mine.callers.equals(&theirs.callers, Frame::is_like)
            {
                return false;
            }
        }
        true
    }

    /// How `token` would be taken, if it can come next.
    pub(super) fn probe(&self, syntax: &Syntax<'_>, token: u16) -> Option<Probe> {
        let mut traced = ParseState::<Steps>(Vec::new());
        for Configuration { frame, callers, .. } in &self.0 {
            traced.0.push(Configuration::new(frame.clone(), callers.clone()));
        }
        let mut probe = Probe { steps: Vec::new(), closed: None };
        for configuration in &traced.advance(syntax, token, Span::default())?.0 {
            let steps = configuration.trace.oldest_first();
            for (before, &(step, _)) in steps.iter().enumerate() {
                probe.steps.push((step, before));
            }
            probe.closed = probe.closed.max(configuration.last.closed);
        }
        Some(probe)
    }

    /// The steps of one way to read `tokens` up to the first error, each with the production that
    /// was taken there.
    pub(super) fn derivation(
        syntax: &Syntax<'_>,
        entry: usize,
        tokens: &[u16],
    ) -> Vec<(u32, usize)> {
        let mut state = ParseState::<Steps>::start(syntax, entry);
        for &token in tokens {
            let Some(next) = state.advance(syntax, token, Span::default()) else { break };
            state = next;
        }
        state.0[0].trace.oldest_first()
    }
}

impl<T: Trace> Configuration<T> {
    fn new(frame: Frame, callers: SharedList<Frame>) -> Self {
        let last = StackChange { depth: frame.depth, step: frame.at, closed: None };
        Self { frame, callers, barred: false, last, trace: T::default() }
    }

    fn resumed(&self) -> Self {
        Self { trace: self.trace.clone(), ..Self::new(self.frame.clone(), self.callers.clone()) }
    }

    /// Expands nonterminals until it can take `token`, and takes it. Where there is a choice, it
    /// takes the first production, and pushes a copy of itself to `forks` for each other one.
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
                Step::Nonterminal { nonterminal, min_power } => {
                    let (nonterminal, min_power) = (
                        syntax.nonterminal(nonterminal),
                        min_power.unwrap_or(self.frame.min_power),
                    );
                    let mut productions =
                        choices(syntax, nonterminal, token, min_power, self.barred);
                    let first = productions.next()?;
                    for choice in productions {
                        let mut fork = self.clone();
                        fork.enter(syntax, nonterminal, min_power, choice);
                        forks.push(fork);
                    }
                    self.enter(syntax, nonterminal, min_power, first);
                }
            }
        }
    }

    fn enter(
        &mut self,
        syntax: &Syntax<'_>,
        nonterminal: Nonterminal<'_>,
        min_power: u16,
        choice: Choice,
    ) {
        self.trace.note(self.frame.at, choice.production);
        self.barred = choice.barred;
        self.frame.at += 1;
        let start = nonterminal.first_step(choice.production);
        if syntax.step(start) == Step::Return {
            return;
        }
        if syntax.step(self.frame.at) != Step::Return {
            self.callers.push(self.frame.clone());
            self.frame.cost_below = self.frame.cost(syntax);
            self.frame.depth += 1;
        }
        (self.frame.at, self.frame.min_power) = (start, min_power);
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
        self.trace.note(self.frame.at, 0);
        self.frame.at += 1;
        if closes {
            let mut openers = &self.frame.openers;
            for _ in 0..STRAY_OPENERS {
                let Some((&opener, rest)) = openers.split() else { break };
                if syntax.are_brackets(opener.1, token) {
                    (self.last.closed, self.frame.openers) = (Some(opener), rest.clone());
                    break;
                }
                openers = rest;
            }
        } else if syntax.is_opener(token) {
            self.frame.openers.push((span, token));
        }
    }
}

impl Frame {
    /// Compares all but the open brackets, which do not bear on what can be parsed.
    fn is_like(&self, other: &Self) -> bool {
        (self.at, self.min_power, self.depth, self.cost_below)
            == (other.at, other.min_power, other.depth, other.cost_below)
    }

    fn cost(&self, syntax: &Syntax<'_>) -> u64 {
        self.cost_below.saturating_add(syntax.cost(self.at).into())
    }
}

/// A production to take, and whether the configuration is barred afterwards.
#[derive(Clone, Copy)]
struct Choice {
    production: usize,
    barred: bool,
}

/// The productions of `nonterminal` that a configuration may take on `token`.
fn choices<'a>(
    syntax: &'a Syntax<'a>,
    nonterminal: Nonterminal<'a>,
    token: u16,
    min_power: u16,
    barred: bool,
) -> impl Iterator<Item = Choice> {
    let power = nonterminal.powers.and_then(|powers| powers.of(token));
    let too_loose = power.is_some_and(|power| power < min_power);
    let must_exit =
        too_loose || power == Some(min_power) || (barred && nonterminal.powers.is_some());
    (0..nonterminal.production_count()).filter_map(move |production| {
        let predicted = || syntax.predicts(nonterminal, production, token);
        if nonterminal.powers.is_none() || production + 1 < nonterminal.production_count() {
            return (!must_exit && predicted()).then_some(Choice { production, barred });
        }
        // This is the exit. An outer loop of the same rule can come next only if this one parses an
        // operand, whose minimum binding power is above 0.
        let barred = min_power > 0 && power.is_some() && (barred || !too_loose);
        (too_loose || predicted()).then_some(Choice { production, barred })
    })
}

/// Adds FIRST of the rest of a production.
fn add_first(syntax: &Syntax<'_>, start: u32, tokens: &mut TokenBits) {
    for at in start.. {
        match syntax.step(at) {
            Step::Return => return,
            Step::Token { token, .. } => return tokens.insert(token),
            Step::Nonterminal { nonterminal, .. } => {
                syntax.nonterminal(nonterminal).first.add_to(tokens)
            }
        }
        if syntax.cost(at) > syntax.cost(at + 1) {
            return;
        }
    }
}
