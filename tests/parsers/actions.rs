//! When actions run, what they see, and how they fail.

use std::cell::RefCell;
use std::error::Error;
use std::num::ParseIntError;
use std::ops::Range;
use std::rc::Rc;

use ll_gen::{ErrorKind, ll_grammar};

thread_local! {
    static LOG: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Not a grammar parameter, so that the actions that call it may be put off.
fn note(text: &str) {
    LOG.with_borrow_mut(|log| log.push_str(text));
}

#[test]
fn they_run_once_each_from_left_to_right_also_when_put_off() {
    ll_grammar! {
        grammar order;
        pub start = upper+ "!" => { note("!") } | lower+ "?" => { note("?") };
        upper = "a" => { note("A") } | "b" => { note("B") };
        lower = "a" => { note("a") } | "b" => { note("b") };
    }
    order::parse_start("abb!").unwrap();
    order::parse_start("baa?").unwrap();
    assert_eq!(LOG.take(), "ABB!baa?");
}

#[test]
fn they_run_where_their_value_is_unused() {
    ll_grammar! {
        grammar unused;
        pub start = item* ("x" => { note("x"); 2 })?;
        item -> u8 = "a" => { note("a"); 1 };
    }
    unused::parse_start("aax").unwrap();
    assert_eq!(LOG.take(), "aax");
}

#[test]
fn right_recursion_runs_them_innermost_first() {
    ll_grammar! {
        grammar right;
        token ID = r"[a-z]";
        pub list = id:ID do { note(id) } list => { note(&id.to_uppercase()) } | => { note(".") };
    }
    right::parse_list("abc").unwrap();
    assert_eq!(LOG.take(), "abc.CBA");
}

#[test]
fn they_do_not_run_again_to_explain_an_error() {
    ll_grammar! {
        grammar once;
        pub start = ("a" ";" => { note("a") })* "." ".";
    }
    once::parse_start("a;a;.a").unwrap_err();
    assert_eq!(LOG.take(), "aa");
}

#[test]
fn a_do_block_sees_and_changes_earlier_bindings() {
    ll_grammar! {
        grammar running;
        token N = r"[0-9]";
        pub sums -> (u32, Vec<u32>) =
            mut total:do { 0 } steps:(n:digit do { total += n; } => { total })* => { (total, steps) };
        digit -> u32 = n:N =>? { n.parse() };
    }
    assert_eq!(running::parse_sums("123").unwrap(), (6, vec![1, 3, 6]));
}

#[test]
fn a_binding_in_a_group_hides_an_outer_one_only_there() {
    ll_grammar! {
        grammar scopes;
        token ID = r"[a-z]";
        pub start -> String = x:ID inner:(x:ID => { x.to_uppercase() }) => { format!("{x}{inner}") };
    }
    assert_eq!(scopes::parse_start("ab").unwrap(), "aB");
}

#[test]
fn factoring_does_not_let_a_binding_capture_another_rules_name() {
    ll_grammar! {
        grammar capture;
        token ID = r"[a-z]";
        pub start -> &'input str = note:ID inner "!" => { note } | ID last:other "?";
        inner = "." => { note("inner") };
        other -> &'input str = note:"." => { note };
    }
    assert_eq!(capture::parse_start("a.!").unwrap(), "a");
    assert_eq!(LOG.take(), "inner");
}

#[test]
fn return_leaves_only_the_action() {
    ll_grammar! {
        grammar early;
        token ID = r"[a-z]+";
        pub total -> usize = a:total "+" word:ID => {
            if word == "nil" {
                return a;
            }
            a + word.len()
        } | word:ID => { word.len() };
    }
    assert_eq!(early::parse_total("ab+nil+c").unwrap(), 3);
}

ll_grammar! {
    grammar fallible;
    skip " ";
    token NUM = r"[0-9]+";

    pub byte -> u8 = n:NUM =>? { n.parse() };
    pub bytes -> Vec<u8> = (b:byte => { note("+"); b })*;
    pub sum -> u8 = a:NUM "+" b:NUM =>? {
        Ok::<_, ParseIntError>(a.parse::<u8>()? + b.parse::<u8>()?)
    };
    pub quotient -> u8 = a:quotient "/" b:byte =>? { a.checked_div(b).ok_or("division by zero") }
                       | byte;
}

#[test]
fn a_failed_action_stops_the_parse_and_is_the_errors_source() {
    let error = fallible::parse_bytes("1 2 300 4").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Action);
    assert_eq!(Range::from(error.span()), 4..7);
    assert!(error.source().unwrap().is::<ParseIntError>());
    assert_eq!(LOG.take(), "++");
}

#[test]
fn a_fallible_action_may_use_the_question_mark() {
    assert_eq!(fallible::parse_sum("1 + 2").unwrap(), 3);
    let error = fallible::parse_sum("1 + 256").unwrap_err();
    assert!(error.source().unwrap().is::<ParseIntError>());
    assert_eq!(Range::from(error.span()), 0..7);
}

#[test]
fn a_plain_message_will_do_as_an_error() {
    let error = fallible::parse_quotient("8 / 2 / 0 / 1").unwrap_err();
    assert_eq!(error.source().unwrap().to_string(), "division by zero");
    assert_eq!(Range::from(error.span()), 0..9);
    assert_eq!(fallible::parse_byte("7").unwrap(), 7);
}

#[test]
fn values_made_before_an_error_are_dropped() {
    ll_grammar! {
        grammar owners(shared: &Rc<()>);
        pub list -> Vec<Rc<()>> = "[" item* "]" | "(" lists:list+ ")" => { lists.concat() };
        item -> Rc<()> = "x" => { Rc::clone(shared) };
    }
    let shared = Rc::new(());
    assert_eq!(owners::parse_list("([xx][x])", &shared).unwrap().len(), 3);
    owners::parse_list("([xx][xx", &shared).unwrap_err();
    assert_eq!(Rc::strong_count(&shared), 1);
}
