//! Choices that one token cannot make.

use ll_gen::ll_grammar;

use crate::{refusal, shape};

#[test]
fn a_second_token_tells_a_rule_from_what_follows_it() {
    ll_grammar! {
        #[lookahead(2)] #[tree] grammar tree;
        pub S = "a" B "c";
        B = "b" "c" | "b";
    }
    assert_eq!(shape(tree::parse_S("abc")), "(S a (B b) c)");
    assert_eq!(shape(tree::parse_S("abcc")), "(S a (B b c) c)");
    assert_eq!(refusal(tree::parse_S("abccc")), (4, "end of input".into()));
}

#[test]
fn lookahead_sees_through_an_empty_rule() {
    ll_grammar! {
        #[lookahead(2)] #[tree] grammar tree;
        pub G = C "b";
        C = A | B;
        A = "a" | ;
        B = "b";
    }
    assert_eq!(shape(tree::parse_G("ab")), "(G (C (A a)) b)");
    assert_eq!(shape(tree::parse_G("b")), "(G (C (A)) b)");
    assert_eq!(shape(tree::parse_G("bb")), "(G (C (B b)) b)");
    for input in ["", "a", "aa", "ba", "aab", "abb", "bab", "bbb"] {
        assert!(tree::parse_G(input).is_err(), "{input}");
    }
}

#[test]
fn a_choice_may_depend_on_the_caller() {
    ll_grammar! {
        #[lookahead(2)] grammar contexts;
        pub S -> (char, bool) = "a" b:A "a" "a" => { ('a', b) } | "b" b:A "b" "a" => { ('b', b) };
        A -> bool = "b" => { true } | => { false };
    }
    assert_eq!(contexts::parse_S("aaa").unwrap(), ('a', false));
    assert_eq!(contexts::parse_S("abaa").unwrap(), ('a', true));
    assert_eq!(contexts::parse_S("bba").unwrap(), ('b', false));
    assert_eq!(contexts::parse_S("bbba").unwrap(), ('b', true));
    assert_eq!(refusal(contexts::parse_S("aba")), (3, "`a`".into()));
}

#[test]
fn a_loop_may_look_eight_tokens_ahead() {
    ll_grammar! {
        #[allow(unused_lookahead)] #[lookahead(8)] grammar far;
        token N = r"[0-9]";
        pub S -> Vec<&'input str> = all_but_seven:N* N N N N N N N;
    }
    assert_eq!(far::parse_S("123456789").unwrap(), ["1", "2"]);
    assert!(far::parse_S("1234567").unwrap().is_empty());
    assert_eq!(refusal(far::parse_S("123456")), (6, "N".into()));
}
