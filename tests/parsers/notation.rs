//! The spellings of the grammar language.

use ll_gen::ll_grammar;

use crate::{refusal, shape};

#[test]
fn an_action_may_hold_a_lone_brace_in_a_literal() {
    ll_grammar! {
        grammar braces;
        pub closer -> (char, &'static str) = "}" => { ('}', "{ \" }}") };
    }
    assert_eq!(braces::parse_closer("}").unwrap(), ('}', "{ \" }}"));
}

#[test]
fn a_grammar_may_come_from_a_file() {
    ll_grammar! { file = "parsers/grammars/braces.llg" }
    assert_eq!(braces::parse_closer("}").unwrap(), ('}', "{ \" }}"));
    assert_eq!(braces::parse_closer("{").unwrap(), ('{', "}\"{"));
    braces::parse_pair("").unwrap();
}

#[test]
fn keywords_of_rust_and_of_the_grammar_language_can_name_rules() {
    ll_grammar! {
        #[tree] grammar keywords;
        pub type ::= match token skip grammar precedence r#error r#do self use extern;
        match = "m";
        token = "t";
        skip = "s";
        grammar = "g";
        precedence = "p";
        r#error = "e";
        r#do = "d";
        self = "f";
        use = "u";
        extern = "x";
    }
    assert_eq!(
        shape(keywords::parse_type("mtsgpedfux")),
        "(type (match m) (token t) (skip s) (grammar g) (precedence p) (error e) (do d) (self f) \
         (use u) (extern x))"
    );
}

#[test]
fn letter_case_carries_no_meaning_but_tells_names_apart() {
    ll_grammar! {
        #[tree] grammar cases;
        token digit = r"[0-9]";
        pub Name = NAME name;
        NAME = digit;
        name = "n";
    }
    assert_eq!(shape(cases::parse_Name("1n")), "(Name (NAME 1) (name n))");
}

#[test]
fn every_spelling_of_a_literal_is_one_token() {
    ll_grammar! {
        grammar plus;
        token PLUS = "+";
        pub three -> Vec<&'input str> = a:"+" b:'+' c:PLUS d:"\u{2b}" => { vec![a, b, c, d] };
    }
    assert_eq!(plus::parse_three("++++").unwrap(), ["+"; 4]);
}

#[test]
fn a_parenthesis_is_arguments_only_after_a_rule_with_parameters() {
    ll_grammar! {
        grammar parentheses;
        pub start -> (u8, &'input str, u8) = plain ("x" | "y") doubled (2);
        plain -> u8 = "p" => { 1 };
        doubled(n: u8) -> u8 = "d" => { 2 * n };
    }
    assert_eq!(parentheses::parse_start("pyd").unwrap(), (1, "y", 4));
}

const ENCLOSING: u8 = 3;

#[test]
fn actions_see_use_lines_and_the_enclosing_module() {
    ll_grammar! {
        grammar imports;
        use std::collections::{BTreeMap as Map, BTreeSet};
        pub start -> Map<u8, BTreeSet<u8>> = "x" => { Map::from([(ENCLOSING, BTreeSet::new())]) };
    }
    assert!(imports::parse_start("x").unwrap().contains_key(&3));
}

#[test]
fn a_newline_that_is_not_skipped_is_a_token() {
    ll_grammar! {
        grammar lines;
        skip r"[ \t]+";
        token WORD = r"[a-z]+";
        token NEWLINE = r"\r?\n";
        pub text -> Vec<Vec<&'input str>> = (words:WORD+ NEWLINE+)*;
    }
    assert_eq!(lines::parse_text("a b \r\n\n c\n").unwrap(), [vec!["a", "b"], vec!["c"]]);
    assert_eq!(refusal(lines::parse_text("a b")), (3, "NEWLINE WORD".into()));
}

#[test]
fn a_bytes_grammar_yields_byte_slices() {
    ll_grammar! {
        #[bytes] grammar raw;
        token FIELD = r"[^,]+";
        pub fields -> Vec<&'input [u8]> = FIELD+ % ",";
    }
    assert_eq!(raw::parse_fields(b"\xff\0,a").unwrap(), [&b"\xff\0"[..], b"a"]);
}
