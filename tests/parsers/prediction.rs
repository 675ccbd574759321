//! Grammars that are LL(1) as they stand.

use ll_gen::ll_grammar;

use crate::{refusal, shape};

#[test]
fn a_nullable_list_ends_only_at_its_closing_bracket() {
    ll_grammar! {
        #[tree] grammar lists;
        pub S = "x" | "[" L "]";
        L = | S L;
    }
    assert_eq!(shape(lists::parse_S("[]")), "(S [ (L) ])");
    assert_eq!(shape(lists::parse_S("[x[]]")), "(S [ (L (S x) (L (S [ (L) ]) (L))) ])");
    assert_eq!(refusal(lists::parse_S("[x")), (2, "`[` `]` `x`".into()));
}

#[test]
fn an_empty_alternative_is_taken_only_on_what_can_follow() {
    ll_grammar! {
        grammar follow(log: &mut Vec<&'static str>);
        pub A = "a" B "e" | "c" B "d" | C;
        B = "b" B | => { log.push("empty") };
        C = "f";
    }
    for input in ["ae", "cd", "abbe"] {
        let mut log = Vec::new();
        follow::parse_A(input, &mut log).unwrap();
        assert_eq!(log, ["empty"], "{input}");
    }
    for input in ["ab", "aba", "abc", "abf"] {
        let mut log = Vec::new();
        assert_eq!(refusal(follow::parse_A(input, &mut log)), (2, "`b` `e`".into()));
        assert!(log.is_empty(), "{input}");
    }
}

#[test]
fn rules_are_entered_in_the_order_of_a_leftmost_derivation() {
    ll_grammar! {
        grammar derive(steps: &mut Vec<&'static str>);
        pub S = do { steps.push("S") } "a" B "a";
        B = do { steps.push("B -> b B") } "b" B | do { steps.push("B -> nothing") };
    }
    let mut steps = Vec::new();
    derive::parse_S("abba", &mut steps).unwrap();
    assert_eq!(steps, ["S", "B -> b B", "B -> b B", "B -> nothing"]);
}

#[test]
fn prefix_notation_needs_no_brackets() {
    ll_grammar! {
        grammar polish;
        pub S -> u32 = "+" x:S y:S => { x + y } | "*" x:S y:S => { x * y } | "a" => { 3 };
    }
    assert_eq!(polish::parse_S("*+aa+a*aa").unwrap(), 72);
    assert_eq!(refusal(polish::parse_S("+a")), (2, "`*` `+` `a`".into()));
    assert_eq!(refusal(polish::parse_S("aa")), (1, "end of input".into()));
}

#[test]
fn an_optional_list_has_any_number_of_items() {
    ll_grammar! {
        grammar calls;
        token ID = r"[a-z]";
        pub F -> (&'input str, Option<(&'input str, Vec<&'input str>)>) =
            ID "(" [ ID { "," ID } ] ")";
    }
    assert_eq!(calls::parse_F("f()").unwrap(), ("f", None));
    assert_eq!(calls::parse_F("f(a)").unwrap(), ("f", Some(("a", vec![]))));
    assert_eq!(calls::parse_F("f(a,b,c)").unwrap(), ("f", Some(("a", vec!["b", "c"]))));
    assert_eq!(refusal(calls::parse_F("f(a,)")), (4, "ID".into()));
}

#[test]
fn rules_with_one_body_keep_their_own_types_and_actions() {
    ll_grammar! {
        grammar twins;
        token DIGITS = r"[0-9]+";
        pub pair -> (u32, usize) = number "," length;
        pub either -> String = n:number "!" => { format!("number {n}") }
                             | n:length "?" => { format!("length {n}") };
        number -> u32 = digits:DIGITS =>? { digits.parse() };
        length -> usize = digits:DIGITS => { digits.len() };
    }
    assert_eq!(twins::parse_pair("120,120").unwrap(), (120, 3));
    assert_eq!(twins::parse_either("120!").unwrap(), "number 120");
    assert_eq!(twins::parse_either("99999999999?").unwrap(), "length 11");
}

#[test]
fn a_valid_prefix_is_not_a_parse() {
    ll_grammar! {
        grammar whole;
        skip " ";
        token ID = r"[a-z]";
        token NUM = r"[0-9]";
        pub S = ID | ID NUM ID;
    }
    whole::parse_S("a").unwrap();
    whole::parse_S("a 1 b").unwrap();
    assert_eq!(refusal(whole::parse_S("a 1")), (3, "ID".into()));
}
