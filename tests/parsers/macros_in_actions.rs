//! A block that calls a macro means what it would with the expansion written out.

use std::error::Error;
use std::fmt;
use std::num::ParseIntError;

use ll_gen::ll_grammar;

macro_rules! leave {
    ($($value:expr)?) => { return $($value)? };
}

#[test]
fn a_return_from_a_macro_leaves_only_its_block() {
    macro_rules! done {
        () => {
            return Ok(())
        };
    }
    ll_grammar! {
        grammar early;
        pub start = "a" r:do { if true { done!() } Ok(()) } "b" => { r.unwrap_or_else(|()| ()) };
    }
    assert!(early::parse_start("ab").is_ok());
    assert_eq!(early::parse_start("a").unwrap_err().span().start, 1);
}

#[test]
fn a_return_from_a_macro_does_not_end_a_loop_or_lose_a_binding() {
    ll_grammar! {
        grammar loops;
        token ID = r"[a-z]";
        pub kept -> String = mut all:do { String::new() }
            (id:ID do { if id == "x" { leave!() } all.push_str(id) })* => { all };
        pub count -> u8 = n:count id:ID => { if id == "x" { leave!(n) } n + 1 } | "." => { 0 };
        pub sizes -> Vec<u8> = (id:ID => { if id == "x" { leave!(0) } 1 })*;
    }
    assert_eq!(loops::parse_kept("axb").unwrap(), "ab");
    assert_eq!(loops::parse_count(".axb").unwrap(), 2);
    assert_eq!(loops::parse_sizes("axb").unwrap(), [1, 0, 1]);
}

#[derive(Debug)]
struct Refusal(String);

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl Error for Refusal {}

impl From<ParseIntError> for Refusal {
    fn from(_: ParseIntError) -> Self {
        Self("no byte".to_owned())
    }
}

#[test]
fn a_macro_may_give_a_fallible_action_its_error_type_or_leave_it_open() {
    macro_rules! bail {
        ($text:literal) => {
            return Err(Refusal($text.to_owned()))
        };
    }
    macro_rules! bail_into {
        ($text:literal) => {
            return Err($text.into())
        };
    }
    macro_rules! number {
        ($text:expr) => {
            Ok($text.parse()?)
        };
    }
    ll_grammar! {
        grammar bails;
        token N = r"[0-9]+";
        pub typed -> u8 = n:N =>? { if n == "0" { bail!("zero") } Ok(n.parse()?) };
        pub open -> u8 = n:N =>? { if n == "0" { bail_into!("zero") } Ok(n.parse()?) };
        pub last -> u8 = n:N =>? { match n { "1" => Ok(1), _ => bail_into!("not one") } };
        pub hidden -> u8 = n:N =>? { number!(n) };
    }
    assert_eq!(bails::parse_typed("7").unwrap(), 7);
    assert!(bails::parse_typed("0").unwrap_err().source().unwrap().is::<Refusal>());
    assert_eq!(bails::parse_typed("256").unwrap_err().to_string(), "1:1: no byte");
    assert_eq!(bails::parse_open("0").unwrap_err().to_string(), "1:1: zero");
    assert!(bails::parse_open("256").unwrap_err().source().unwrap().is::<ParseIntError>());
    assert_eq!(bails::parse_last("2").unwrap_err().to_string(), "1:1: not one");
    assert!(bails::parse_hidden("256").unwrap_err().source().unwrap().is::<ParseIntError>());
}

#[test]
fn a_block_with_a_macro_may_replace_a_binding_and_lend_a_temporary() {
    macro_rules! double {
        ($text:ident) => {
            $text = [$text, "+".to_owned()].concat()
        };
    }
    ll_grammar! {
        grammar places;
        token ID = r"[a-z]";
        pub replaced -> String = mut all:do { String::new() }
            (id:ID do { all = all + &format!("<{id}>") } do { double!(all) })* => { all };
        pub lent -> usize = id:ID text:do { &format!("{id}{id}") } "." => { text.len() };
        pub checked -> String = all:do { "a".to_owned() }
            do { if all.is_empty() { drop(all); panic!("empty") } } "." => { all };
    }
    assert_eq!(places::parse_replaced("ab").unwrap(), "<a>+<b>+");
    assert_eq!(places::parse_lent("a.").unwrap(), 2);
    assert_eq!(places::parse_checked(".").unwrap(), "a");
}

#[test]
fn an_argument_may_call_a_macro() {
    ll_grammar! {
        grammar passed;
        token ID = r"[a-z]";
        pub start -> usize = vec:ID a:text(&format!("{vec}!")) b:list(vec![]) c:apply(|it| format!("{}", it.len()))
            => { a + b + c };
        text(given: &str) -> usize = "." => { given.len() };
        list(given: Vec<u8>) -> usize = "." => { given.len() };
        apply(given: impl Fn(&str) -> String) -> usize = "." => { given("0123456789").len() };
    }
    assert_eq!(passed::parse_start("a...").unwrap(), 4);
}

#[test]
fn an_error_that_a_macro_boxes_is_the_source() {
    macro_rules! fail {
        ($error:expr) => {
            return Err(Box::new($error))
        };
    }
    ll_grammar! {
        grammar boxes;
        token N = r"[0-9]+";
        pub hidden -> u8 = n:N =>? { if n == "0" { fail!(fmt::Error) } Ok(1) };
        pub shown -> u8 = n:N =>? {
            assert!(!n.is_empty());
            if n == "0" { return Err::<u8, _>(Box::new(fmt::Error)) }
            Ok(n.parse()?)
        };
    }
    assert!(boxes::parse_hidden("0").unwrap_err().source().unwrap().is::<fmt::Error>());
    assert!(boxes::parse_shown("0").unwrap_err().source().unwrap().is::<fmt::Error>());
    assert!(boxes::parse_shown("256").unwrap_err().source().unwrap().is::<ParseIntError>());
}

macro_rules! check {
    ($condition:expr) => {
        assert!($condition)
    };
}

fn give_up(reason: String) -> ! {
    panic!("{reason}")
}

#[test]
fn a_block_with_a_macro_may_move_what_is_refilled_or_not_needed_again() {
    ll_grammar! {
        grammar moves;
        token ID = r"[a-z]";
        pub refilled -> Vec<String> = mut all:do { Vec::new() } mut last:do { String::new() }
            (do { all.push(last) } id:ID do { last = format!("<{id}>") }
             do { all.push(last) } do { check!(true); last = String::new() })* => { all };
        pub boxed -> String = pair:do { Box::new(("a".to_owned(), "b".to_owned())) }
            do { assert_eq!(pair.0.len(), 1); drop(pair.0) } "." => { pair.1 };
        pub array -> String = pair:do { ["a".to_owned(), "b".to_owned()] }
            do { let [first, _] = pair; assert_eq!(first, "a") } "." => { let [_, second] = pair; second };
        pub diverging -> String = all:do { "a".to_owned() }
            do { if all.is_empty() { eprintln!("empty"); give_up(all) } }
            do { check!(true); if all.is_empty() { drop(all); std::process::exit(1) } } "." => { all };
    }
    assert_eq!(moves::parse_refilled("a").unwrap(), ["", "<a>"]);
    assert_eq!(moves::parse_boxed(".").unwrap(), "b");
    assert_eq!(moves::parse_array(".").unwrap(), "b");
    assert_eq!(moves::parse_diverging(".").unwrap(), "a");
}

#[test]
fn a_block_with_a_macro_may_advance_a_mutable_reference() {
    ll_grammar! {
        grammar cursor;
        pub fill(mut rest: &mut [u8]) = ("." do { assert_eq!(rest[0], 0); rest[0] = 1; rest = &mut rest[1..] })*;
    }
    let mut cells = [0; 3];
    cursor::parse_fill("..", &mut cells).unwrap();
    assert_eq!(cells, [1, 1, 0]);
}

#[test]
fn a_macro_may_return_beside_an_assignment_or_a_panic() {
    ll_grammar! {
        grammar beside;
        token ID = r"[a-z]";
        pub last -> &'input str = mut last:do { "" }
            (id:ID do { if id == "x" { leave!() } last = id })* => { last };
        pub checked -> &'input str = id:ID
            do { if id == "x" { leave!() } if id == "y" { panic!("no") } } "." => { id };
    }
    assert_eq!(beside::parse_last("abx").unwrap(), "b");
    assert_eq!(beside::parse_checked("x.").unwrap(), "x");
}
