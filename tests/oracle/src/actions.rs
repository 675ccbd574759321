//! What the actions of random grammars call. Each call describes itself and its arguments, in its
//! result and in a log.
//!
//! The log is a thread-local because actions that name a grammar parameter may not be put off, and
//! those that are put off need testing most.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Debug};

thread_local! {
    static LOG: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    static FAILING: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Neither `Copy` nor `Clone`, so generated code has to move it exactly once.
pub struct Value(String);

impl Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// Runs a parser and returns the calls that its actions made. Call number `failing` fails.
pub fn record<T>(failing: Option<usize>, parse: impl FnOnce() -> T) -> (T, Vec<String>) {
    FAILING.set(failing);
    LOG.take();
    (parse(), LOG.take())
}

pub fn value(label: usize, arguments: &[&dyn Debug]) -> Value {
    let text = format!("#{label}{arguments:?}");
    LOG.with_borrow_mut(|log| log.push(text.clone()));
    Value(text)
}

pub fn effect(label: usize, arguments: &[&dyn Debug]) {
    value(label, arguments);
}

pub fn try_value(label: usize, arguments: &[&dyn Debug]) -> Result<Value, fmt::Error> {
    let fails = FAILING.get() == Some(LOG.with_borrow(Vec::len));
    let value = value(label, arguments);
    if fails { Err(fmt::Error) } else { Ok(value) }
}

pub fn try_effect(label: usize, arguments: &[&dyn Debug]) -> Result<(), fmt::Error> {
    try_value(label, arguments).map(drop)
}

pub fn measure(arguments: &[&dyn Debug]) -> usize {
    format!("{arguments:?}").len()
}

/// Moves its argument.
pub fn own<T>(value: T) -> T {
    value
}
