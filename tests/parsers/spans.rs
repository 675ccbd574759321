//! A span runs from the first token of what it names to the last, whatever was rewritten.

use std::ops::Range;

use ll_gen::{Span, ll_grammar};

ll_grammar! {
    grammar places;
    skip r"\s+";
    skip "/*" until "*/";
    token ID = r"\p{Alphabetic}+";

    pub bracketed -> Range<usize> = "[" @at:X "]" => { at.into() };
    X = "1" "2"?;

    pub empty -> (Span, Span) = "[" outside@at:nothing "]" => { (outside, at) };
    nothing -> Span = => @at { at };

    pub named -> (&'input str, Span, Span) = "(" name@at:ID ")" => @all { (name, at, all) };
    pub list -> Range<usize> = "(" @at:ID* %% "," ")" => { at.into() };
    pub late_start -> Range<usize> = "-"? "1" => @at { at.into() };

    pub sum -> Vec<Range<usize>> = mut spans:sum "+" ID => @at { spans.push(at.into()); spans }
                                 | ID => @at { vec![at.into()] };

    pub statement -> Range<usize> = short "=" "1" ";" | long ";";
    short -> Range<usize> = ID => @at { at.into() };
    long -> Range<usize> = ID "=" "2" => @at { at.into() };
}

#[test]
fn it_leaves_out_the_blanks_around() {
    assert_eq!(places::parse_bracketed("[ 1 ]").unwrap(), 2..3);
    assert_eq!(places::parse_bracketed("[/* */1 2/* */]").unwrap(), 6..9);
    assert_eq!(places::parse_late_start("  1 ").unwrap(), 2..3);
}

#[test]
fn an_empty_rule_has_an_empty_span() {
    let (inside, outside) = places::parse_empty("[   ]").unwrap();
    assert_eq!(inside, outside);
    assert_eq!(Range::from(inside), 1..1);
}

#[test]
fn it_counts_bytes_from_the_start_of_the_input() {
    let (name, at, all) = places::parse_named("\u{feff}( été )").unwrap();
    assert_eq!((name, at.start, at.end), ("été", 5, 10));
    assert_eq!(Range::from(all), 3..12);
}

#[test]
fn a_list_spans_its_separators_too() {
    assert_eq!(places::parse_list("( a, b, )").unwrap(), 2..7);
    assert!(places::parse_list("( )").unwrap().is_empty());
}

#[test]
fn a_left_recursive_alternative_starts_at_its_leftmost_token() {
    assert_eq!(places::parse_sum(" a + b + c ").unwrap(), [1..2, 1..6, 1..10]);
}

#[test]
fn an_action_that_was_put_off_keeps_its_span() {
    assert_eq!(places::parse_statement(" a = 1;").unwrap(), 1..2);
    assert_eq!(places::parse_statement(" a = 2;").unwrap(), 1..6);
}
