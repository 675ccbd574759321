//! All the ways to have read the input so far, and what can be asked about them.

use alloc::vec;
use alloc::vec::Vec;

use super::closure::Closure;
use super::history::{Decision, Histories, History, Verdict};
use super::stack::{Configuration, Frame, Openers, walk};
use crate::context::SharedContext;
use crate::span::Span;
use crate::table::{Step, Syntax, TokenBits};

/// The configurations that are alive after some tokens. There is at least one. A copy is cheap,
/// so recovery can keep states to go back to.
#[derive(Clone)]
pub(crate) struct ParseState {
    survivors: Vec<Survivor>,
    change: StackChange,
    /// Whether `greedy` has ruled out a reading since the scan began.
    pub(super) has_barred: bool,
    /// What the tokens so far have done to the lexer. Scans leave it empty.
    pub(crate) context: SharedContext,
}

#[derive(Clone)]
pub(super) struct Survivor {
    pub(super) configuration: Configuration,
    /// The states of the predicates that it has passed, and that need more tokens.
    pub(super) predicates: Vec<u32>,
}

/// One frame of a stack that is the only one.
pub(crate) struct Level {
    /// The next step.
    pub(crate) at: u32,
    pub(crate) min_power: u16,
    pub(crate) openers: Openers,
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

impl ParseState {
    pub(super) fn new(survivors: Vec<Survivor>, change: StackChange) -> Self {
        Self { survivors, change, has_barred: false, context: SharedContext::default() }
    }

    /// The state before the first token of the entry point with this index.
    pub(crate) fn start(syntax: &Syntax<'_>, entry: usize) -> Self {
        let configuration = Configuration {
            at: syntax.entry_step(entry),
            min_power: 0,
            history: History::EMPTY,
            frame: Frame::bottom(0),
            openers: Openers::default(),
        };
        let change = StackChange { step: configuration.at, ..StackChange::default() };
        Self::new(vec![Survivor { configuration, predicates: Vec::new() }], change)
    }

    pub(super) fn survivors(&self) -> &[Survivor] {
        &self.survivors
    }

    /// Whether there is one configuration, with one stack, and no predicate waits.
    pub(crate) fn has_one_reading(&self) -> bool {
        matches!(&self.survivors[..], [only] if only.configuration.frame.verdict.is_none() && only.predicates.is_empty())
    }

    /// The stack of a state that has one reading, from the bottom up.
    pub(crate) fn levels(&self) -> Vec<Level> {
        let (mut levels, mut next) = (Vec::new(), Some(&self.survivors[0].configuration));
        while let Some(Configuration { at, min_power, openers, frame, .. }) = next {
            levels.push(Level { at: *at, min_power: *min_power, openers: openers.clone() });
            next = frame.caller.get();
        }
        levels.reverse();
        levels
    }

    /// A state that has one reading, with another stack.
    pub(crate) fn with_levels(&self, syntax: &Syntax<'_>, levels: Vec<Level>) -> Self {
        let mut state = self.clone();
        let top = &mut state.survivors[0].configuration;
        for (index, Level { at, min_power, openers }) in levels.into_iter().enumerate() {
            let frame = if index == 0 {
                Frame::bottom(0)
            } else {
                let is_greedy = matches!(syntax.step(top.at - 1), Step::Nonterminal { nonterminal, .. } if syntax.nonterminal(nonterminal).is_greedy());
                Frame::new(syntax, top.clone(), Vec::new(), None, !is_greedy)
            };
            *top = Configuration { at, min_power, history: top.history, frame, openers };
        }
        state
    }

    /// The state after a `token` that is not read from the input, if it can come next.
    pub(crate) fn advance(&self, syntax: &Syntax<'_>, token: u16, span: Span) -> Option<Self> {
        let mut next = Closure::default().advance(syntax, self, (token, span), None)?;
        next.context = self.context.changed(&mut |context, rules| context.insert(rules, token));
        Some(next)
    }

    /// The tokens that can come next. It may also hold some that `nonassoc`, `greedy` or a
    /// predicate rules out, which [`Self::advance`] refuses, and those that a predicate names.
    pub(crate) fn allowed(&self, syntax: &Syntax<'_>) -> TokenBits {
        let mut allowed = TokenBits::none(syntax.token_count());
        for survivor in &self.survivors {
            for &state in &survivor.predicates {
                syntax.add_predicate_tokens(state, &mut allowed);
            }
        }
        walk(self.configurations(), &mut |configuration| {
            add_first(syntax, configuration.at, &mut allowed);
            syntax.cost(configuration.at) == 0
        });
        syntax.add_soft_keywords(&mut allowed);
        allowed
    }

    /// [`Self::allowed`], for a message or a repair: where a host can come next, it stands for
    /// those of its soft keywords that no rule asks for.
    pub(crate) fn asked_for(&self, syntax: &Syntax<'_>) -> Vec<u16> {
        let (mut tokens, mut closure) = (self.allowed(syntax).to_vec(), Closure::default());
        let mut last_host = None;
        tokens.retain(|&token| {
            let Some(host) = syntax.host(token) else { return true };
            if last_host.is_none_or(|(known, _)| known != host) {
                last_host = Some((host, closure.close(syntax, self, host, &mut || None)));
            }
            last_host == Some((host, false))
                || closure.close(syntax, self, token, &mut || None)
                    && !closure.takes_as_host(syntax)
        });
        tokens
    }

    /// The fewest tokens that could finish the input, were it not for `greedy`, `nonassoc` and
    /// predicates.
    pub(crate) fn cost(&self, syntax: &Syntax<'_>) -> u64 {
        let mut cost = u64::MAX;
        for survivor in &self.survivors {
            cost = cost.min(survivor.configuration.cost(syntax));
        }
        cost
    }

    /// The height of the lowest stack.
    pub(crate) fn depth(&self) -> usize {
        self.lowest().frame.depth
    }

    /// The most times that one call stands on the lowest stack. It takes time in the depth.
    pub(crate) fn nesting(&self, syntax: &Syntax<'_>) -> usize {
        let (mut counts, mut most) = (vec![0; syntax.step_count()], 0);
        let mut configuration = self.lowest();
        while let Some(caller) = configuration.frame.caller.get() {
            counts[caller.at as usize] += 1;
            (most, configuration) = (most.max(counts[caller.at as usize]), caller);
        }
        most
    }

    /// What the last token did, in the configuration where it left the fewest productions.
    pub(crate) fn last_change(&self) -> StackChange {
        self.change
    }

    /// Whether both states are bound to take the same input from here on. It may fail to see that
    /// they are, which only costs time.
    pub(crate) fn has_same_future(&self, syntax: &Syntax<'_>, other: &Self) -> bool {
        if self.survivors.len() != other.survivors.len()
            || !self.context.has_same_future(&other.context)
        {
            return false;
        }
        for index in 0..self.survivors.len() {
            let (mine, theirs) = (&self.survivors[index], &other.survivors[index]);
            if !mine.configuration.has_same_future(syntax, &theirs.configuration)
                || mine.predicates != theirs.predicates
            {
                return false;
            }
        }
        true
    }

    /// What the configurations took at the first decision.
    ///
    /// A scan that starts at a later choice would not see the reading for whose sake `greedy` has
    /// ruled out another. So after that, the verdict stays open until one reading is left.
    pub(crate) fn verdict(&self, histories: &Histories) -> Verdict {
        let mut verdict = self.survivors[0].configuration.verdict(histories);
        for survivor in &self.survivors[1..] {
            verdict = verdict.and(survivor.configuration.verdict(histories));
        }

        if self.has_barred && !self.has_one_reading() && verdict != Verdict::Ambiguous {
            Verdict::Open
        } else {
            verdict
        }
    }

    /// The decisions that hold whatever input comes next, from the first on.
    pub(crate) fn settled_decisions(&self, histories: &Histories) -> Vec<Decision> {
        let mut whole = Vec::new();
        walk(self.configurations(), &mut |configuration| {
            let is_partial = configuration.frame.verdict.is_some();
            if !is_partial {
                whole.push(configuration.history);
            }
            is_partial
        });
        histories.common_decisions(&whole)
    }

    /// All the decisions of one configuration.
    pub(crate) fn some_decisions(&self, histories: &mut Histories) -> Vec<Decision> {
        let mut configuration = &self.survivors[0].configuration;
        let mut history = configuration.history;
        while let Some(caller) = configuration.frame.caller.get() {
            if configuration.frame.is_shared() {
                history = histories.join(caller.history, history);
            }
            configuration = caller;
        }
        histories.decisions(history, u32::MAX)
    }

    /// After the end of input: the first decision at which two trees differ.
    pub(crate) fn ambiguity(&self, histories: &Histories) -> Option<Decision> {
        histories.ambiguity(self.survivors[0].configuration.history)
    }

    fn configurations(&self) -> Vec<&Configuration> {
        let mut configurations = Vec::new();
        for survivor in &self.survivors {
            configurations.push(&survivor.configuration);
        }
        configurations
    }

    fn lowest(&self) -> &Configuration {
        let mut lowest = &self.survivors[0].configuration;
        for Survivor { configuration, .. } in &self.survivors[1..] {
            if configuration.frame.depth < lowest.frame.depth {
                lowest = configuration;
            }
        }
        lowest
    }
}

impl Configuration {
    pub(super) fn verdict(&self, histories: &Histories) -> Verdict {
        self.frame.verdict.unwrap_or_else(|| histories.verdict(self.history))
    }
}

/// Adds FIRST of the rest of a production.
fn add_first(syntax: &Syntax<'_>, start: u32, tokens: &mut TokenBits) {
    for at in start.. {
        match syntax.step(at) {
            Step::Return => return,
            Step::Token { token, .. } => return tokens.insert(token),
            Step::Turn { .. } => {}
            Step::Predicate { state } => syntax.add_predicate_tokens(state, tokens),
            Step::Nonterminal { nonterminal, .. } => {
                syntax.nonterminal(nonterminal).first.add_to(tokens);
            }
        }
        if syntax.cost(at) > syntax.cost(at + 1) {
            return;
        }
    }
}
