//! Scans in a generated parser, whose stack is that of its rule functions.

use alloc::boxed::Box;
use core::ptr;

use super::{Automata, Scanner, Undecided, Upcoming};
use crate::general::{Bounds, Choices};
use crate::table::{Answer, Step, Syntax};

/// The calls that led to a rule function, as a list on the stack. What may follow a rule depends
/// on who called it, so every function that can reach a scan takes one.
#[derive(Clone, Copy)]
pub struct Caller<'a> {
    /// The step of the call in the grammar's table.
    site: u32,
    outer: Option<&'a Caller<'a>>,
}

impl Caller<'_> {
    /// The caller of an entry point.
    pub const ENTRY: Caller<'static> = Caller { site: 0, outer: None };

    /// The caller of the rule that this function calls at `site`.
    #[inline]
    #[must_use]
    pub const fn at(&self, site: u32) -> Caller<'_> {
        Caller { site, outer: Some(self) }
    }
}

/// What a cursor holds for scans. It allocates at the first one.
pub(crate) struct Scans {
    pub(crate) syntax: &'static Syntax<'static>,
    entry: usize,
    /// Whether recovery has changed the input. An ambiguity is then not the user's to hear of.
    pub(crate) is_repaired: bool,
    pub(crate) met_ambiguity: bool,
    automata: Automata,
    active: Option<Box<Active>>,
}

struct Active {
    scanner: Scanner,
    choices: Choices,
    last_exit: Option<Exit>,
}

/// The exit of an operand's loop, which lowers the ceiling for the function that it returns to.
#[derive(Clone, Copy)]
struct Exit {
    place: usize,
    /// The address of that function's [`Caller`].
    function: usize,
    ceiling: u16,
}

impl Scans {
    #[inline]
    pub(crate) fn new(syntax: &'static Syntax<'static>, entry: usize) -> Self {
        Self {
            syntax,
            entry,
            is_repaired: false,
            met_ambiguity: false,
            automata: Automata::default(),
            active: None,
        }
    }

    /// What an earlier scan or the choice's automaton says. `upcoming` has some tokens from the next
    /// one on, and the place of that one.
    #[inline]
    pub(crate) fn choose_quickly(
        &mut self,
        nonterminal: u32,
        caller: &Caller<'_>,
        upcoming: (&[u16], usize),
    ) -> Answer {
        let (syntax, entry) = (self.syntax, self.entry);
        if !syntax.has_automaton(nonterminal) {
            return Answer::Unknown;
        }
        if let Some(active) = &mut self.active
            && let Some(production) = active.scanner.answer(nonterminal, upcoming.1)
        {
            return Answer::Production(production);
        }
        let mut stack = None;
        let returns = || {
            let stack =
                stack.get_or_insert_with(|| CallStack::new(syntax, entry, nonterminal, caller));
            Some(stack.pop()?.0)
        };
        self.automata.run(syntax, nonterminal, upcoming, returns).0
    }

    /// The production to take at `nonterminal`, in a function with this `caller`. `next` is the
    /// next token with its place, and `later` gives those after it.
    pub(crate) fn choose(
        &mut self,
        nonterminal: u32,
        caller: &Caller<'_>,
        next: (u16, usize),
        later: &mut Upcoming<'_>,
    ) -> Result<usize, Undecided> {
        let (syntax, (token, place)) = (self.syntax, next);
        let choice = syntax.nonterminal(nonterminal);
        let mut stack = CallStack::new(syntax, self.entry, nonterminal, caller);
        let active = self.active.get_or_insert_with(|| {
            let (scanner, choices) = (Scanner::new(self.is_repaired), Choices::default());
            Box::new(Active { scanner, choices, last_exit: None })
        });
        let mut bounds = Bounds::above(stack.min_power());
        if let Some(exit) = active.last_exit
            && (exit.place, exit.function) == (place, ptr::from_ref(caller).addr())
        {
            bounds.ceiling = exit.ceiling;
        }
        let production = match active.scanner.answer(nonterminal, place) {
            Some(production) => production,
            None => {
                let mut next = Some(next);
                let upcoming = &mut || next.take().unwrap_or_else(&mut *later);
                let found = active.scanner.scan(
                    syntax,
                    (nonterminal, bounds),
                    &mut || stack.pop(),
                    upcoming,
                );
                self.met_ambiguity = found == Err(Undecided::Ambiguous);
                found?
            }
        };
        if choice.is_operator_loop() && production as usize + 1 == choice.production_count() {
            active.choices.find(syntax, choice, token, bounds);
            active.last_exit = None;
            if let (Some(outer), Some(&(_, ceiling))) = (caller.outer, active.choices.open.last())
                && syntax.keeps_ceiling(caller.site)
            {
                let function = ptr::from_ref(outer).addr();
                active.last_exit = Some(Exit { place, function, ceiling });
            }
        }
        Ok(production as usize)
    }
}

/// Reads a [`Caller`] as the general parser's stack, which also has the groups, options and loops
/// that are open in each function.
struct CallStack<'a> {
    syntax: &'static Syntax<'static>,
    entry_step: u32,
    /// The caller of the function that the top of the stack lies in.
    caller: Option<&'a Caller<'a>>,
    /// The step in that function that entered the top of the stack, unless that is its body.
    enclosing: Option<u32>,
}

impl<'a> CallStack<'a> {
    fn new(
        syntax: &'static Syntax<'static>,
        entry: usize,
        nonterminal: u32,
        caller: &'a Caller<'a>,
    ) -> Self {
        let enclosing = syntax.enclosing(syntax.nonterminal(nonterminal).first_step(0));
        Self { syntax, entry_step: syntax.entry_step(entry), caller: Some(caller), enclosing }
    }

    fn pop(&mut self) -> Option<(u32, u16)> {
        let step = match self.enclosing {
            Some(step) => step,
            None => {
                let caller = self.caller?;
                self.caller = caller.outer;
                if caller.outer.is_some() { caller.site } else { self.entry_step }
            }
        };
        self.enclosing = self.syntax.enclosing(step);
        Some((step, self.min_power()))
    }

    fn min_power(&self) -> u16 {
        match self.caller.filter(|it| it.outer.is_some()).map(|it| self.syntax.step(it.site)) {
            Some(Step::Nonterminal { call: Some(call), .. }) => call.min_power,
            _ => 0,
        }
    }
}
