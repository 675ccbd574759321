//! Levels that go by a named alternative or a helper rule, and `#[above]`.

use ll_gen::ll_grammar;

use crate::{refusal, shape};

ll_grammar! {
    grammar between;
    skip " ";
    token ID = r"[a-z]";

    pub e -> String = id:ID => { id.to_owned() }
        | a:e op:("or" | "and" | "+") b:e => { format!("({a} {op} {b})") }
        | a:e "between" low:#[above("and")] e "and" high:e => { format!("({a} in {low}..{high})") };
    pub terms -> Vec<String> = #[above("and")] e+ % "and";

    precedence e { left "or"; left "and"; left "between"; left "+"; }
}

#[test]
fn an_operand_in_the_middle_leaves_a_looser_operator_to_its_alternative() {
    let parse = |input| between::parse_e(input).unwrap();
    assert_eq!(parse("a between b and c and d"), "((a in b..c) and d)");
    assert_eq!(parse("a and b between c + d and e + f"), "(a and (b in (c + d)..(e + f)))");
    assert_eq!(parse("a between b between c and d and e"), "(a in (b in c..d)..e)");
    let expected = "`+` `and` `between`".to_owned();
    assert_eq!(refusal(between::parse_e("a between b or c and d")), (12, expected.clone()));
    assert_eq!(refusal(between::parse_e("a between b")), (11, expected));
}

#[test]
fn another_rule_may_ask_for_tight_operands() {
    let terms = between::parse_terms("a + b and c between d and e and f").unwrap();
    assert_eq!(terms, ["(a + b)", "(c in d..e)", "f"]);
    let expected = "`+` `and` `between` end of input";
    assert_eq!(refusal(between::parse_terms("a or b")), (2, expected.into()));
}

#[test]
fn above_replaces_the_minimum_of_a_right_operand() {
    ll_grammar! {
        grammar replaced;
        skip " ";
        token ID = r"[a-z]";

        pub e -> String = id:ID => { id.to_owned() }
            | a:e op:("," | "+" | "*") b:e => { format!("({a}{op}{b})") }
            | a:e "=" #[above(",")] b:e => { format!("({a}={b})") }
            | a:e "@" #[above(Call)] b:e => { format!("({a}@{b})") }
            | "fn" #[above("+")] body:e => { format!("(fn {body})") }
            | #[name(Call)] f:e "(" ")" => { format!("{f}()") };

        precedence e { left ","; left "+" "@"; left "*"; right "="; postfix Call; }
    }
    let parse = |input| replaced::parse_e(input).unwrap();
    assert_eq!(parse("a * b = c + d = e , f"), "((a*(b=(c+(d=e)))),f)");
    assert_eq!(parse("a + b @ c () * d"), "(((a+b)@c)()*d)");
    assert_eq!(parse("fn a * b + c"), "((fn (a*b))+c)");
}

#[test]
fn above_counts_in_the_levels_of_the_rule_that_it_calls() {
    ll_grammar! {
        #[tree] grammar two;
        skip " ";
        pub e = "x" | "-" e | "~" e | e "is" #[above("|")] t | e "|" e;
        t = "t" | t "|" t | t "&" t;
        precedence e { prefix "-"; prefix "~"; left "|"; postfix "is"; }
        precedence t { left "|"; left "&"; }
    }
    let tree = "(e (e (e x) is (t (t t) & (t t))) | (e x))";
    assert_eq!(shape(two::parse_e("x is t & t | x")), tree);
}

ll_grammar! {
    #[lookahead(2)]
    grammar alike(log: &mut Vec<&'static str>);
    skip " ";
    token ID = r"[a-z]";

    pub e -> String = id:ID => { id.to_owned() }
        | a:e op:binop b:e => { log.push("binary"); format!("({a} {op} {b})") }
        | #[name(NotIn)] a:e "not" "in" b:e => { format!("({a} !in {b})") }
        | a:e "not" "like" b:e => { format!("({a} !like {b})") }
        | negation;
    binop -> &'static str = ">" => { ">" }
        | #[name(Shift)] ">" ">" => { log.push("shift"); ">>" }
        | "+" => { "+" }
        | assign;
    assign -> &'static str = "+" "=" => { "+=" } | #[name(Same)] "=" "=" => { "==" };
    negation -> String = "not" a:e => { format!("(not {a})") };

    precedence e {
        right assign;
        prefix negation;
        left NotIn;
        nonassoc ">" Same;
        left Shift;
        left "+";
        left "not";
    }
}

#[test]
fn operators_that_start_alike_have_their_own_levels() {
    let parse = |input| alike::parse_e(input, &mut Vec::new()).unwrap();
    assert_eq!(parse("a > b >> c >> d + e"), "(a > ((b >> c) >> (d + e)))");
    assert_eq!(parse("a >> b > c"), "((a >> b) > c)");
    assert_eq!(parse("a + b += c += d + e"), "((a + b) += (c += (d + e)))");
    assert_eq!(parse("not a + b not in c + d not like e"), "(not ((a + b) !in (c + (d !like e))))");
}

#[test]
fn the_innermost_listed_name_wins() {
    assert_eq!(alike::parse_e("a == b += c", &mut Vec::new()).unwrap(), "((a == b) += c)");
}

#[test]
fn an_inlined_operator_runs_its_action_once_and_in_place() {
    let mut log = Vec::new();
    alike::parse_e("a > b >> c >> d", &mut log).unwrap();
    assert_eq!(log, ["shift", "binary", "shift", "binary", "binary"]);
}

#[test]
fn nonassoc_bars_only_the_operators_of_its_level() {
    let refused = |input| refusal(alike::parse_e(input, &mut Vec::new()));
    assert_eq!(refused("a > b > c"), (8, "`>`".into()));
    assert_eq!(refused("a > b == c"), (6, "`+` `>` `not` end of input".into()));
}

#[test]
fn a_scan_tells_operators_of_different_levels_apart() {
    ll_grammar! {
        #[tree] #[lookahead(*)] grammar scanned;
        skip " ";
        token ID = r"[a-z]";
        pub e = ID | "(" e ")" | e ("<" | ">" | "+") e | e [types] "[" e "]" | e types "!";
        types = "<" (ID types?)+ % "," ">";
        precedence e { left "<" ">"; left "+"; postfix "[" types; }
    }
    let parse = |input| shape(scanned::parse_e(input));
    let call = "(e (e a) + (e (e f) (types < t (types < u >) , v >) [ (e x) ]))";
    assert_eq!(parse("a + f<t<u>, v>[x]"), call);
    assert_eq!(parse("a + f<t>!"), "(e (e a) + (e (e f) (types < t >) !))");
    assert_eq!(parse("a + f < t > x"), "(e (e (e (e a) + (e f)) < (e t)) > (e x))");
    assert_eq!(refusal(scanned::parse_e("a + f<t, u>(x)")), (11, "`!` `[`".into()));
}

#[test]
fn order_chooses_between_operators_of_different_levels() {
    ll_grammar! {
        #[ordered] grammar ordered;
        skip " ";
        token ID = r"[a-z]";
        pub e -> String = id:ID => { id.to_owned() }
            | "(" a:e ")" => { a }
            | #[name(Call)] f:e "<" t:ID ">" "(" a:e ")" => { format!("{f}[{t}]({a})") }
            | a:e op:("<" | ">" | "*" | "and") b:e => { format!("({a} {op} {b})") }
            | a:e "between" #[above("and")] b:e "and" c:e => { format!("({a} in {b}..{c})") };
        precedence e { left "and"; left "between"; left "<" ">"; left "*"; postfix Call; }
    }
    let parse = |input| ordered::parse_e(input).unwrap();
    assert_eq!(parse("a * f < t > (x < y) * b"), "((a * f[t]((x < y))) * b)");
    assert_eq!(parse("a * f < t > x"), "(((a * f) < t) > x)");
    assert_eq!(parse("a between f < t > (b) and c < d and e"), "((a in f[t](b)..(c < d)) and e)");
}

#[test]
fn a_name_may_stand_in_an_option_or_a_repetition() {
    ll_grammar! {
        #[tree] grammar optional;
        skip " ";
        pub e = "x" | e [#[name(Loose)] "~"] "*" e | e "+" e | e (#[name(Tight)] "!" | "?")* ";";
        precedence e { postfix "?" ";"; left Loose; left "+"; left "*"; postfix Tight; }
    }
    let parse = |input| shape(optional::parse_e(input));
    assert_eq!(parse("x + x * x"), "(e (e x) + (e (e x) * (e x)))");
    assert_eq!(parse("x + x ~ * x"), "(e (e (e x) + (e x)) ~ * (e x))");
    assert_eq!(parse("x + x ! ? ;"), "(e (e x) + (e (e x) ! ? ;))");
    assert_eq!(parse("x + x ? ! ;"), "(e (e (e x) + (e x)) ? ! ;)");
}
