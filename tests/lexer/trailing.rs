//! `&x` and `!x` in tokens.

use ll_gen::{ErrorKind, ll_grammar};

ll_grammar! {
    grammar numbers;
    skip r" +";
    fragment DIGIT = r"[0-9]";
    token FLOAT = DIGIT+ "." (DIGIT+ | !r"[.a-z]");
    token INTEGER = DIGIT+;
    token NAME = r"[a-z]+";
    token INDEX = "#" DIGIT+ !r"[0-9a-z]";
    token LAST = "$" !.;
    pub all -> Vec<&'input str> = (FLOAT | INTEGER | NAME | INDEX | LAST | ".." | ".")*;
}

#[test]
fn a_float_may_end_in_a_dot_beside_ranges() {
    let tokens = |input| numbers::parse_all(input).unwrap();
    assert_eq!(tokens("0..max 1..2"), ["0", "..", "max", "1", "..", "2"]);
    assert_eq!(tokens("3. 1.max 2.5..3."), ["3.", "1", ".", "max", "2.5", "..", "3."]);
}

#[test]
fn the_end_of_input_can_be_asked_for() {
    assert_eq!(numbers::parse_all("1 $").unwrap(), ["1", "$"]);
    assert!(numbers::parse_all("$ ").is_err());
}

#[test]
fn a_token_that_its_predicate_refuses_is_named() {
    let error = numbers::parse_all("1 #12x").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidToken);
    assert_eq!(error.to_string(), "1:3: invalid INDEX: unexpected `x`");
}

ll_grammar! {
    grammar comments;
    skip r"\s+";
    token DOC = "/*" &("*" !("*" | "/")) nested "*/";
    skip "/*" nested "*/";
    token LINE_DOC = "///" !"/" ~"\n"*;
    skip "//" ~"\n"*;
    token HERE = r"<<(\w+)" until "\n$1" !r"\w";
    token QUOTED = "'" until "'" !"'";
    pub all -> Vec<&'input str> = (DOC | LINE_DOC | HERE | QUOTED)*;
}

#[test]
fn the_comments_of_rust_are_told_apart() {
    let docs = |input| comments::parse_all(input).unwrap();
    assert_eq!(docs("/**/ /***/ /*** a */ /* /** b */ */"), [""; 0]);
    assert_eq!(docs("/**/ /** x /* y */ z */ /**/"), ["/** x /* y */ z */"]);
    assert_eq!(docs("/// a\n//// b\n// c\n///"), ["/// a", "///"]);
}

#[test]
fn a_closer_counts_only_where_its_predicate_holds() {
    let tokens = |input| comments::parse_all(input).unwrap();
    assert_eq!(tokens("<<E\nEND\nEé\nE 'a'''"), ["<<E\nEND\nEé\nE", "'a'''"]);
    let label = "L".repeat(40);
    let long = format!("<<{label}\n{label}L\n{label}");
    assert_eq!(comments::parse_all(&long).unwrap(), [&long]);
    assert_eq!(comments::parse_all("<<E\nEND").unwrap_err().kind(), ErrorKind::UnclosedToken);
}

ll_grammar! {
    grammar calls;
    skip " ";
    token NAME = r"[a-z]+";
    token CALLEE = "f" &(" "* "(");
    token SHORT = "-" &"->";
    pub kinds -> String = all:kind* => { all.into_iter().collect() };
    kind -> char = NAME => { 'n' } | CALLEE => { 'c' } | SHORT => { 's' }
                 | "f" => { 'f' } | "(" => { '(' } | "--" => { '2' } | "->" => { 'a' } | ">" => { '>' };
}

#[test]
fn a_literal_with_a_predicate_wins_over_the_plain_one_and_over_patterns() {
    assert_eq!(calls::parse_kinds("f  (f ff(").unwrap(), "c(fn(");
}

#[test]
fn what_is_tested_does_not_count_toward_the_length() {
    assert_eq!(calls::parse_kinds("-->").unwrap(), "2>");
}

ll_grammar! {
    grammar far;
    token BEFORE_Y = "x" &("x"* "y");
    token RUN = "a"+ &"b";
    token CLOSED = "<" until "z" &("z"* "y");
    pub counts -> (usize, usize) = a:(BEFORE_Y | RUN | CLOSED)* b:("x" | "a" | "y")* => { (a.len(), b.len()) };
}

ll_grammar! {
    grammar far_fused;
    token RUN = "a"+ &"b";
    pub count -> usize = all:"a"* => { all.len() };
    pub run = RUN;
}

/// It would not end in hours if that took quadratic time.
#[test]
fn predicates_that_read_far_take_linear_time() {
    const LONG: usize = 500_000;
    assert_eq!(far::parse_counts(&"x".repeat(LONG)).unwrap(), (0, LONG));
    assert_eq!(far::parse_counts(&("x".repeat(LONG) + "y")).unwrap(), (LONG, 1));
    assert_eq!(far::parse_counts(&"a".repeat(LONG)).unwrap(), (0, LONG));
    assert_eq!(far_fused::parse_count(&"a".repeat(LONG)).unwrap(), LONG);
    assert!(far::parse_counts(&format!("<{}", "z".repeat(LONG))).is_err());
}
