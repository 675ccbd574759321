//! The general parser: follows every way to read the input at once, a token at a time.
//!
//! Errors, recovery, scans and the command all stand on it. It takes any grammar without left
//! recursion, ambiguous or not.
//!
//! A *configuration* is one way to have read the input: a step in the table, and a stack. At a
//! choice it forks into every production that may start on the token, so the first token that
//! leaves no configuration is the first that no valid input could have. Two things keep their
//! number down:
//!
//! - Configurations that reach the same step with the same stack have the same future, and merge.
//! - Configurations that enter the same nonterminal at the same token share one [`stack`] frame,
//!   so what is nested in it is read once, however many ways lead there.
//!
//! Where it matters which way was taken, each configuration has a [`history`] of its decisions. A
//! merge keeps the history that comes first, which is what `#[ordered]` means.
//!
//! [`closure`] does the work for one token, by the rules of [`choice`], unless [`alone`] can. [`ParseState`] is what the
//! rest of the runtime sees.

mod alone;
mod budget;
mod choice;
mod closure;
mod history;
mod merge;
mod stack;
mod state;

pub(crate) use budget::Budget;
pub(crate) use choice::{Bounds, Choices};
pub(crate) use closure::{Closure, Returns};
pub(crate) use history::{Decision, Histories, Verdict};
pub(crate) use stack::Openers;
pub(crate) use state::{Level, ParseState, StackChange};
