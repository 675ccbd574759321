//! The two ways to settle an ambiguity: `precedence` and `greedy`.

use ll_gen::ll_grammar;

use crate::{refusal, shape};

ll_grammar! {
    grammar brackets;
    skip " ";
    token NAME = r"[a-z]";

    pub exp -> String = name:NAME => { name.to_owned() }
        | a:exp op:binop b:exp => { format!("({a} {op} {b})") }
        | op:("-" | "not") a:exp => { format!("({op} {a})") }
        | a:exp "?" b:exp ":" c:exp => { format!("({a} ? {b} : {c})") }
        | f:exp "(" args:exp* % "," ")" => { format!("{f}<{}>", args.join(", ")) };
    binop -> &'input str = "=" | "+=" | "<" | ">" | "+" | "-" | "^";

    precedence exp {
        right "=" "+=";
        right "?";
        prefix "not";
        nonassoc "<" ">";
        left "+" "-";
        prefix "-";
        right "^";
        postfix "(";
    }
}

#[track_caller]
fn bracketed(input: &str) -> String {
    brackets::parse_exp(input).unwrap()
}

#[test]
fn right_associative_operators_share_a_level() {
    assert_eq!(bracketed("a = b += c = d"), "(a = (b += (c = d)))");
    assert_eq!(bracketed("a += b = c"), "(a += (b = c))");
}

#[test]
fn a_token_may_be_both_prefix_and_infix() {
    assert_eq!(bracketed("- a - - b - c"), "(((- a) - (- b)) - c)");
    assert_eq!(bracketed("- a ^ - b ^ c"), "(- (a ^ (- (b ^ c))))");
}

#[test]
fn a_loose_prefix_operator_takes_all_that_binds_tighter() {
    assert_eq!(bracketed("a ^ not b + c = d"), "((a ^ (not (b + c))) = d)");
}

#[test]
fn an_operand_between_two_tokens_may_hold_any_operator() {
    assert_eq!(bracketed("a ? b = c : d ? e : f"), "(a ? (b = c) : (d ? e : f))");
    assert_eq!(bracketed("- f(a = b, c)()"), "(- f<(a = b), c><>)");
}

#[test]
fn nonassoc_operators_do_not_chain() {
    assert_eq!(bracketed("a < b = c > d"), "((a < b) = (c > d))");
    let expected = "`(` `+=` `+` `-` `=` `?` `^` end of input";
    assert_eq!(refusal(brackets::parse_exp("a < b > c")), (6, expected.into()));
    assert_eq!(refusal(brackets::parse_exp("a < - b + c < d")), (12, expected.into()));
}

#[test]
fn operators_may_stand_in_a_helper_rule() {
    ll_grammar! {
        #[tree] grammar tree;
        token NUM = r"[0-9]";
        pub E = E O E | "(" E ")" | NUM;
        O = "+" | "*";
        precedence E { left "+"; left "*"; }
    }
    ll_grammar! {
        grammar typed;
        token NUM = r"[0-9]";
        pub E -> u32 = a:E op:O b:E => { op(a, b) } | "(" E ")" | n:NUM =>? { n.parse() };
        O -> fn(u32, u32) -> u32 = "+" => { u32::wrapping_add } | "*" => { u32::wrapping_mul };
        precedence E { left "+"; left "*"; }
    }
    assert_eq!(shape(tree::parse_E("1+2*3")), "(E (E 1) (O +) (E (E 2) (O *) (E 3)))");
    assert_eq!(typed::parse_E("1+2*3").unwrap(), 7);
    assert_eq!(typed::parse_E("(1+2)*3").unwrap(), 9);
}

#[test]
fn a_whole_operation_may_stand_in_a_helper_rule() {
    ll_grammar! {
        #[tree] grammar tree;
        token NUM = r"[0-9]";
        pub E = N | E "+" E | NUM;
        N = "-" E;
        precedence E { left "+"; prefix "-"; }
    }
    ll_grammar! {
        grammar typed;
        token NUM = r"[0-9]";
        pub E -> i32 = N | a:E "+" b:E => { a + b } | n:NUM =>? { n.parse() };
        N -> i32 = "-" a:E => { -a };
        precedence E { left "+"; prefix "-"; }
    }
    assert_eq!(shape(tree::parse_E("-1+2")), "(E (E (N - (E 1))) + (E 2))");
    assert_eq!(typed::parse_E("-1+2").unwrap(), 1);
}

#[test]
fn greedy_gives_else_to_the_nearest_if() {
    ll_grammar! {
        #[tree] grammar tree;
        pub S = "i" C "t" S E | "a";
        #[greedy("e")]
        E = "e" S | ;
        C = "b";
    }
    assert_eq!(
        shape(tree::parse_S("ibtibtaea")),
        "(S i (C b) t (S i (C b) t (S a) (E e (S a))) (E))"
    );
}

#[test]
fn greedy_does_not_depend_on_the_order_of_alternatives() {
    ll_grammar! {
        grammar orders;
        #[greedy("e")]
        pub short_first -> String = "i" a:short_first => { format!("if({a})") }
            | "i" a:short_first "e" b:short_first => { format!("if({a}, {b})") }
            | "a" => { "a".to_owned() };
        #[greedy("e")]
        pub long_first -> String = "i" a:long_first "e" b:long_first => { format!("if({a}, {b})") }
            | "i" a:long_first => { format!("if({a})") }
            | "a" => { "a".to_owned() };
    }
    for parse in [orders::parse_short_first, orders::parse_long_first] {
        assert_eq!(parse("iiaea").unwrap(), "if(if(a, a))");
        assert_eq!(parse("iiaeaea").unwrap(), "if(if(a, a), a)");
    }
}

#[test]
fn an_operand_under_above_ends_before_a_token_that_several_operators_start_with() {
    ll_grammar! {
        #[tree] #[lookahead(2)] grammar angles;
        pub e = "x" | "<" #[above(shift)] e ">" | e at_least e | e shift e;
        at_least = ">" "=";
        shift = ">" ">";
        precedence e { left at_least; left shift; }
    }
    assert_eq!(shape(angles::parse_e("<x>")), "(e < (e x) >)");
    assert_eq!(shape(angles::parse_e("<x>>=x")), "(e (e < (e x) >) (at_least > =) (e x))");
    assert_eq!(refusal(angles::parse_e("x>x")), (2, "`=` `>`".into()));
}
