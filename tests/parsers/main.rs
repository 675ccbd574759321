//! The values, trees and order of actions that generated parsers give for valid input.

mod actions;
mod any_token;
mod counts;
mod factoring;
mod languages;
mod left_recursion;
mod levels;
mod lists;
mod lookahead;
mod macros_in_actions;
mod names;
mod notation;
mod order;
mod parameters;
mod precedence;
mod predicates;
mod prediction;
mod prefixes;
mod scans;
mod soft;
mod spans;
mod templates;
mod values;

use std::fmt::Debug;

/// Where a parse failed, and what could have stood there, sorted and joined by blanks.
#[track_caller]
fn refusal<T: Debug>(result: Result<T, ll_gen::Error>) -> (usize, String) {
    let error = result.expect_err("the input is invalid");
    let mut expected: Vec<&str> = error.expected().collect();
    expected.sort_unstable();
    (error.span().start, expected.join(" "))
}

/// A tree as it displays, without the quotes around its tokens.
#[track_caller]
fn shape(result: Result<impl ToString, ll_gen::Error>) -> String {
    result.expect("the input is valid").to_string().replace('"', "")
}
