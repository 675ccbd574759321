//! Alternatives that start alike are factored, and nothing shows it.

use ll_gen::ll_grammar;

use crate::{refusal, shape};

#[test]
fn right_recursion_nests_to_the_right() {
    ll_grammar! {
        grammar right;
        token NUM = r"[0-9]";
        pub S -> String = E | a:E "+" b:S => { format!("({a}+{b})") };
        E -> String = n:NUM => { n.to_owned() };
    }
    assert_eq!(right::parse_S("1").unwrap(), "1");
    assert_eq!(right::parse_S("1+2+3").unwrap(), "(1+(2+3))");
}

#[test]
fn rules_that_were_opened_up_keep_their_nodes_and_actions() {
    ll_grammar! {
        #[tree] grammar tree;
        token ID = r"[a-z]";
        token NUM = r"[0-9]";
        pub S = A ";" | C ";";
        A = ID "=" NUM;
        C = ID "[" "]";
    }
    ll_grammar! {
        grammar typed;
        token ID = r"[a-z]";
        token NUM = r"[0-9]";
        pub S -> String = a:A ";" => { format!("set {} to {}", a.0, a.1) }
                        | c:C ";" => { format!("call {c}") };
        A -> (&'input str, &'input str) = ID "=" NUM;
        C -> String = name:ID "(" ")" => { name.to_uppercase() };
    }
    assert_eq!(shape(tree::parse_S("x=1;")), "(S (A x = 1) ;)");
    assert_eq!(shape(tree::parse_S("f[];")), "(S (C f [ ]) ;)");
    assert_eq!(typed::parse_S("x=1;").unwrap(), "set x to 1");
    assert_eq!(typed::parse_S("f();").unwrap(), "call F");
}

#[test]
fn a_shared_prefix_may_be_of_any_length() {
    ll_grammar! {
        #[tree] grammar tree;
        token ID = r"[a-z]";
        token NUM = r"[0-9]";
        pub S = A | E ";";
        A = E "=" E ";";
        E = ID | NUM | ID "[" E "]";
    }
    assert_eq!(shape(tree::parse_S("a[b[1]];")), "(S (E a [ (E b [ (E 1) ]) ]) ;)");
    assert_eq!(shape(tree::parse_S("a[b]=2;")), "(S (A (E a [ (E b) ]) = (E 2) ;))");
}

#[test]
fn an_alternative_may_be_a_prefix_of_a_recursive_one() {
    ll_grammar! {
        #[tree] grammar tree;
        pub S = A B;
        A = "a" A B | "a";
        B = "b";
    }
    assert_eq!(shape(tree::parse_S("ab")), "(S (A a) (B b))");
    assert_eq!(shape(tree::parse_S("aabb")), "(S (A a (A a) (B b)) (B b))");
    assert_eq!(refusal(tree::parse_S("aab")), (3, "`b`".into()));
}

#[test]
fn a_shared_repetition_is_a_shared_prefix() {
    ll_grammar! {
        grammar runs;
        pub S -> (char, usize) = run:{ "a" } "x" => { ('x', run.len()) }
                               | run:{ "a" } "y" => { ('y', run.len()) };
    }
    assert_eq!(runs::parse_S("x").unwrap(), ('x', 0));
    assert_eq!(runs::parse_S("aaay").unwrap(), ('y', 3));
    assert_eq!(refusal(runs::parse_S("aa")), (2, "`a` `x` `y`".into()));
}

#[test]
fn shared_repetitions_may_differ_in_their_actions() {
    ll_grammar! {
        grammar runs;
        token WORD = r"[a-z]+";
        pub S -> String = words:{ w:WORD "," => { w.to_uppercase() } } "!" => { words.concat() }
                        | sizes:{ w:WORD "," => { w.len() } } "#" => { format!("{sizes:?}") };
    }
    assert_eq!(runs::parse_S("ab,c,!").unwrap(), "ABC");
    assert_eq!(runs::parse_S("ab,c,#").unwrap(), "[2, 1]");
}

#[test]
fn a_trailing_separator_needs_no_lookahead() {
    ll_grammar! {
        grammar list;
        token NUM = r"[0-9]";
        pub L -> (&'input str, Vec<&'input str>, Option<&'input str>) = NUM { "," NUM } [ "," ];
    }
    assert_eq!(list::parse_L("1").unwrap(), ("1", vec![], None));
    assert_eq!(list::parse_L("1,2,3").unwrap(), ("1", vec!["2", "3"], None));
    assert_eq!(list::parse_L("1,2,").unwrap(), ("1", vec!["2"], Some(",")));
    assert_eq!(refusal(list::parse_L("1,,")), (2, "NUM end of input".into()));
}

#[test]
fn a_prefix_is_shared_past_an_absent_option() {
    ll_grammar! {
        grammar option;
        pub S -> (u8, bool) = a:[ "a" ] "b" "c" => { (1, a.is_some()) }
                            | "b" "b" => { (2, false) };
    }
    assert_eq!(option::parse_S("bc").unwrap(), (1, false));
    assert_eq!(option::parse_S("abc").unwrap(), (1, true));
    assert_eq!(option::parse_S("bb").unwrap(), (2, false));
    assert_eq!(refusal(option::parse_S("abb")), (2, "`c`".into()));
}

#[test]
fn a_cast_starts_like_an_expression_in_brackets() {
    ll_grammar! {
        #[lookahead(2)] grammar casts;
        token ID = r"[a-z]";
        pub e -> String = u | a:e "+" b:u => { format!("add({a}, {b})") };
        u -> String = name:ID => { name.to_owned() } | "(" e ")" | cast;
        cast -> String = "(" ty:e ")" value:u => { format!("as({ty}, {value})") }
                       | "(" ty:ID "[" "]" ")" value:u => { format!("as_array({ty}, {value})") };
    }
    assert_eq!(casts::parse_e("(a)+((b)c+d)").unwrap(), "add(a, add(as(b, c), d))");
    assert_eq!(casts::parse_e("(a[])(b)((c))").unwrap(), "as_array(a, as(b, c))");
    assert_eq!(casts::parse_e("((a[])b)c").unwrap(), "as(as_array(a, b), c)");
    assert_eq!(refusal(casts::parse_e("(a+b[])c")), (4, "`)` `+`".into()));
}
