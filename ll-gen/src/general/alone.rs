//! A short cut for the usual token: one configuration is alive, and nothing on its way forks.
//!
//! Nothing can then be shared or merged, no decision is recorded, and `greedy` finds no rival. So
//! the configuration simply takes its steps, without the bookkeeping of a closure.

use alloc::vec;
use alloc::vec::Vec;

use super::choice::{Bounds, Choices};
use super::stack::{Configuration, Frame};
use super::state::{ParseState, StackChange, Survivor};
use crate::span::Span;
use crate::table::{Step, Syntax};

pub(super) enum Attempt {
    Taken(ParseState),
    Refused,
    NeedsClosure,
}

pub(super) fn advance(
    syntax: &Syntax<'_>,
    state: &ParseState,
    (token, span): (u16, Span),
    choices: &mut Choices,
) -> Attempt {
    let mut own = match state.survivors() {
        [only] if only.predicates.is_empty() => only.configuration.clone(),
        _ => return Attempt::NeedsClosure,
    };
    let mut change = StackChange { depth: own.frame.depth, step: own.at, closed: None };
    let mut bounds = Bounds::above(own.min_power);
    loop {
        match syntax.step(own.at) {
            Step::Token { token: wanted, .. } if !syntax.fits(wanted, token) => {
                return Attempt::Refused;
            }
            Step::Token { closes, .. } => {
                (own.at, own.min_power) = (own.at + 1, bounds.min_power);
                change.closed = own.openers.pass(syntax, (span, token), closes);
                let survivor = Survivor { configuration: own, predicates: Vec::new() };
                return Attempt::Taken(ParseState::new(vec![survivor], change));
            }
            Step::Nonterminal { nonterminal, call } => {
                let inner = Bounds {
                    min_power: call.map_or(bounds.min_power, |it| it.min_power),
                    ..bounds
                };
                let nonterminal = syntax.nonterminal(nonterminal);
                choices.find(syntax, nonterminal, token, inner);
                let (start, ceiling) = match choices.open[..] {
                    _ if choices.contested => return Attempt::NeedsClosure,
                    [(production, ceiling)] => {
                        (nonterminal.first_step(production as usize), ceiling)
                    }
                    _ => return Attempt::Refused,
                };
                if syntax.step(start) == Step::Return {
                    let done = Bounds { ceiling, ..inner };
                    (own.at, bounds) =
                        (own.at + 1, done.after_return(syntax, own.at, bounds.min_power));
                    continue;
                }
                if !syntax.is_tail(own.at) {
                    let (verdict, openers) = (own.frame.verdict, own.openers.clone());
                    let caller = Configuration {
                        at: own.at + 1,
                        min_power: bounds.min_power,
                        openers,
                        ..own
                    };
                    let interchangeable = !nonterminal.is_greedy();
                    own.frame = Frame::new(syntax, caller, Vec::new(), verdict, interchangeable);
                }
                (own.at, bounds) = (start, Bounds { ceiling, ..inner });
            }
            Step::Turn { .. } => own.at += 1,
            Step::Return if !own.frame.is_shared() => {
                let Some(caller) = own.frame.caller.get() else { return Attempt::Refused };
                bounds = bounds.after_return(syntax, caller.at - 1, caller.min_power);
                own = Configuration { history: own.history, ..caller.clone() };
                if own.frame.depth < change.depth {
                    (change.depth, change.step) = (own.frame.depth, own.at);
                }
            }
            Step::Return | Step::Predicate { .. } => return Attempt::NeedsClosure,
        }
    }
}
