//! `#[ordered]`: of an input's trees, the first.

use ll_gen::ll_grammar;
use ll_gen_codegen::source::Source;

use crate::{refusal, shape};

/// How many choices of the grammar scan.
fn scans(rules: &str) -> usize {
    let source = Source::new("g.llg", &format!("#[ordered] grammar g; token ID = \"id\"; {rules}"));
    let analysis = ll_gen_codegen::check(&source).parser.expect("it builds").analysis;
    analysis.decisions.iter().filter(|decision| decision.scans()).count()
}

#[test]
fn an_option_takes_its_body_so_else_goes_to_the_nearest_if() {
    ll_grammar! {
        #[tree] #[ordered] grammar branches;
        skip " ";
        token ID = r"[a-z]+";
        pub s = "if" ID s ["else" s] | ID;
    }
    assert_eq!(
        shape(branches::parse_s("if a if b x else y")),
        "(s if a (s if b (s x) else (s y)))"
    );
    assert_eq!(scans(r#"pub s = "if" ID s ["else" s] | ID;"#), 0);
    assert_eq!(scans(r#"pub s = "if" ID s else? | "do" s | ID; else = "else" s;"#), 0);
}

#[test]
fn order_alone_does_not_decide_where_the_first_way_would_lose_an_input() {
    ll_grammar! {
        #[tree] #[ordered] grammar tries;
        pub s = "i" s ["e" s] | "t" s "e" s | "x";
    }
    assert_eq!(shape(tries::parse_s("tixex")), "(s t (s i (s x)) e (s x))");
    assert_eq!(shape(tries::parse_s("tixexex")), "(s t (s i (s x) e (s x)) e (s x))");
    assert_eq!(scans(r#"pub s = "i" s ["e" s] | "t" s "e" s | "x";"#), 1);
}

#[test]
fn an_earlier_alternative_wins_over_all_that_is_chosen_inside_it() {
    ll_grammar! {
        #[tree] #[ordered] grammar outermost;
        pub s = "i" s "e" s | "i" s | "x";
    }
    assert_eq!(shape(outermost::parse_s("iixex")), "(s i (s i (s x)) e (s x))");
}

#[test]
fn order_never_loses_an_input() {
    ll_grammar! {
        #[tree] #[ordered] grammar words;
        skip " ";
        token ID = r"[a-z]+";
        pub s = ID* ID "." | ID+ "!";
        pub t = ("1" | "1" "2") "3";
    }
    assert_eq!(shape(words::parse_s("a b .")), "(s a b .)");
    assert_eq!(shape(words::parse_s("a b !")), "(s a b !)");
    assert_eq!(shape(words::parse_t("1 2 3")), "(t 1 2 3)");
    assert_eq!(refusal(words::parse_s("a b")), (3, "ID `!` `.`".into()));
}

#[test]
fn a_generic_call_comes_before_two_comparisons() {
    ll_grammar! {
        #[tree] #[ordered] grammar generics;
        skip " ";
        token ID = r"[a-z]+";
        pub e = ID "<" ID ">" "(" e ")" | ID | "(" e ")" | e ("<" | ">") e;
        precedence e { left "<" ">"; }
    }
    assert_eq!(shape(generics::parse_e("a < b > (c)")), "(e a < b > ( (e c) ))");
    assert_eq!(shape(generics::parse_e("a < b > c")), "(e (e (e a) < (e b)) > (e c))");
    assert_eq!(shape(generics::parse_e("x > a < b > (c)")), "(e (e x) > (e a < b > ( (e c) )))");
}

#[test]
fn the_middle_alternative_keeps_its_place_between_two_that_start_alike() {
    ll_grammar! {
        #[ordered] #[allow(dead_alternative)] grammar middle;
        pub s -> u8 = "a" "b" => { 1 } | any => { 2 } | "a" ("c" | "d") => { 3 };
        any = "a" "b" | "a" "c";
    }
    assert_eq!(["ab", "ac", "ad"].map(|input| middle::parse_s(input).unwrap()), [1, 2, 3]);
}

#[test]
fn a_left_recursive_rule_is_a_base_case_and_a_repetition() {
    ll_grammar! {
        #[tree] #[ordered] grammar chains;
        pub sum = sum "+" sum | "x";
        pub e = index | slice | "x";
        slice = e "[" "1" [":"] "]";
        index = e "[" ("1" | "2") "]";
    }
    assert_eq!(shape(chains::parse_sum("x+x+x")), "(sum (sum x) + (sum (sum x) + (sum x)))");
    assert_eq!(shape(chains::parse_e("x[1][1:]")), "(e (slice (e (index (e x) [ 1 ])) [ 1 : ]))");
}

#[test]
fn an_operand_may_end_before_an_operator_that_belongs_to_its_caller() {
    ll_grammar! {
        #[tree] #[ordered] grammar tags;
        pub s = "[" e ">" | e;
        e = e ">" e | e "+" e | "x";
        precedence e { nonassoc ">"; left "+"; }
    }
    assert_eq!(shape(tags::parse_s("[x>x+x>")), "(s [ (e (e x) > (e (e x) + (e x))) >)");
    assert_eq!(refusal(tags::parse_s("x>x>x")).0, 3);
    assert_eq!(refusal(tags::parse_s("[x>x>x>")), (5, "end of input".into()));
}

#[test]
fn order_on_one_rule_settles_only_that_rule() {
    ll_grammar! {
        #[tree] grammar statements;
        pub block = {statement ";"};
        #[ordered]
        statement = declaration | product;
        declaration = "a" "*"+ "a";
        product = "a" {"*" "a"};
    }
    assert_eq!(
        shape(statements::parse_block("a*a;a*a*a;")),
        "(block (statement (declaration a * a)) ; (statement (product a * a * a)) ;)"
    );
    let unsettled = r#"grammar g; pub s = x "a" | x; #[ordered] x = "a"+;"#;
    assert!(ll_gen_codegen::check(&Source::new("g.llg", unsettled)).parser.is_none());
}

#[test]
fn order_covers_the_helpers_that_hide_an_operand() {
    ll_grammar! {
        #[tree] grammar signs;
        #[ordered]
        pub e = "x" | negation;
        negation = "-" "-"? e;
        precedence e { prefix "-"; }
    }
    assert_eq!(shape(signs::parse_e("--x")), "(e (negation - - (e x)))");
}

#[test]
fn ways_that_began_at_different_tokens_merge() {
    ll_grammar! {
        #[ordered] grammar runs;
        pub s -> (usize, usize) = a:first b:second "y" => { (a, b) };
        first -> usize = all:"x"* => { all.len() };
        second -> usize = all:("x" | "z")+ => { all.len() };
    }
    // Kept apart, they would use up the limit on work.
    assert_eq!(runs::parse_s(&("x".repeat(50_000) + "y")).unwrap(), (49_999, 1));
}

#[test]
fn a_shared_rule_is_factored_out_where_it_can_end_in_only_one_place() {
    let rules = r#"pub or = and "or" or | and; and = atom+ ; atom = "(" or ")" | call | ID;
                   call = ID "(" or ")";"#;
    assert_eq!(scans(rules), 1, "only `atom` scans");
}

#[test]
fn order_inside_brackets_leaves_the_rules_around_them_to_factoring() {
    ll_grammar! {
        #[tree] grammar casts;
        pub s = operand "!" | operand ";" | "[" operand "]" "!";
        operand = "(" words ")" operand | "x" | "!" "x" "!" "x";
        #[ordered]
        words = "w"+ ["w" "."] "."?;
    }
    assert_eq!(shape(casts::parse_s("(ww.)x;")), "(s (operand ( (words w w .) ) (operand x)) ;)");
}

#[test]
fn alternatives_that_differ_only_in_a_long_predicate_are_both_tried() {
    ll_grammar! {
        #[tree] #[ordered] grammar guarded;
        pub bare = run !("a" "b") end | run !("a" "c") end;
        pub bracketed = first | second;
        first = "(" run !("a" "b") end ")" run;
        second = "(" run !("a" "c") end ")" run;
        run = "d" | "d" run "e" | "d" run | "d" "b";
        end = "(" end ")" | "a" end | "b" | "c";
    }
    assert!(guarded::parse_bare("dddddab").is_ok() && guarded::parse_bare("dddddac").is_ok());
    assert!(shape(guarded::parse_bracketed("(dddddab)d")).starts_with("(bracketed (second "));
    assert!(shape(guarded::parse_bracketed("(dddddaab)d")).starts_with("(bracketed (first "));
}
