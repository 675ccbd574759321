//! Left recursion is rewritten, and nothing shows it.

use ll_gen::ll_grammar;

use crate::{refusal, shape};

#[test]
fn it_associates_to_the_left() {
    ll_grammar! {
        grammar sums;
        skip " ";
        token NUM = r"[0-9]+";
        pub E -> i32 = a:E "+" b:T => { a + b } | a:E "-" b:T => { a - b } | T;
        T -> i32 = n:NUM =>? { n.parse() };
    }
    assert_eq!(sums::parse_E("9 - 5 + 2").unwrap(), 6);
    assert_eq!(sums::parse_E("9 - 5 - 2").unwrap(), 2);
}

#[test]
fn its_base_may_be_empty() {
    ll_grammar! {
        #[tree] grammar tree;
        pub S = S "[" S "]" | ;
    }
    ll_grammar! {
        grammar depth;
        pub S -> u32 = before:S "[" inside:S "]" => { before.max(inside + 1) } | => { 0 };
    }
    assert_eq!(shape(tree::parse_S("")), "(S)");
    assert_eq!(shape(tree::parse_S("[][[]]")), "(S (S (S) [ (S) ]) [ (S (S) [ (S) ]) ])");
    assert_eq!(depth::parse_S("[][[[]][]][]").unwrap(), 3);
}

#[test]
fn it_may_stand_in_a_group_or_an_option() {
    ll_grammar! {
        #[tree] grammar tree;
        pub R = (R | ) "!";
    }
    ll_grammar! {
        grammar count;
        pub R -> u32 = inner:R? "!" => { inner.map_or(1, |depth| depth + 1) };
    }
    assert_eq!(shape(tree::parse_R("!!!")), "(R (R (R !) !) !)");
    assert_eq!(count::parse_R("!!!").unwrap(), 3);
    assert_eq!(refusal(count::parse_R("")), (0, "`!`".into()));
}

#[test]
fn any_member_of_a_cycle_is_an_entry_point() {
    ll_grammar! {
        #[tree] grammar tree;
        pub E = C | "f";
        pub C = E "[" "]";
    }
    ll_grammar! {
        grammar typed;
        pub E -> String = C | name:"f" => { name.to_owned() };
        pub C -> String = callee:E "(" ")" => { format!("call({callee})") };
    }
    assert_eq!(shape(tree::parse_E("f[][]")), "(E (C (E (C (E f) [ ])) [ ]))");
    assert_eq!(shape(tree::parse_C("f[][]")), "(C (E (C (E f) [ ])) [ ])");
    assert_eq!(typed::parse_E("f()()").unwrap(), "call(call(f))");
    assert_eq!(typed::parse_C("f()()").unwrap(), "call(call(f))");
    assert_eq!(typed::parse_E("f").unwrap(), "f");
    assert_eq!(refusal(typed::parse_C("f")), (1, "`(`".into()));
}

#[test]
fn a_caller_chooses_between_members_of_a_cycle() {
    ll_grammar! {
        #[tree] grammar tree;
        token ID = r"[a-z]";
        pub S = V "=" ID | C;
        P = V | C;
        V = ID | P "." ID;
        C = P "[" "]";
    }
    ll_grammar! {
        grammar typed;
        token ID = r"[a-z]";
        pub S -> String = place:V "=" value:ID => { format!("set({place}, {value})") } | C;
        P -> String = V | C;
        V -> String = name:ID => { name.to_owned() }
                    | owner:P "." name:ID => { format!("field({owner}, {name})") };
        C -> String = callee:P "(" ")" => { format!("call({callee})") };
    }
    assert_eq!(shape(tree::parse_S("a[].b=c")), "(S (V (P (C (P (V a)) [ ])) . b) = c)");
    assert_eq!(shape(tree::parse_S("a.b[]")), "(S (C (P (V (P (V a)) . b)) [ ]))");
    assert_eq!(typed::parse_S("a().b=c").unwrap(), "set(field(call(a), b), c)");
    assert_eq!(typed::parse_S("a.b()").unwrap(), "call(field(a, b))");
    assert_eq!(refusal(typed::parse_S("a()=c")), (3, "`(` `.` end of input".into()));
    assert_eq!(refusal(typed::parse_S("a.b")), (3, "`(` `.` `=`".into()));
}

#[test]
fn members_of_a_cycle_may_differ_in_type() {
    ll_grammar! {
        grammar types;
        token ID = r"[a-z]+";
        pub list -> Vec<usize> = mut rest:total "," word:ID => { rest.0.push(word.len()); rest.0 }
                               | word:ID => { vec![word.len()] };
        pub total -> (Vec<usize>, usize) = items:list "!" => {
            let sum = items.iter().sum();
            (items, sum)
        };
    }
    assert_eq!(types::parse_list("ab!,c").unwrap(), [2, 1]);
    assert_eq!(types::parse_total("ab!,c!").unwrap(), (vec![2, 1], 3));
}
