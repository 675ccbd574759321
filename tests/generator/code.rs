//! Generated code is read and stepped through, so its shape is tested too.

use ll_gen_codegen::source::Source;

const CALCULATOR: &str = r#"
pub grammar calc;

skip r"\s+";
token NUMBER = r"[0-9]+(\.[0-9]+)?";

/// A sum. Left recursion makes it left-associative.
pub expr -> f64 = a:expr "+" b:term => { a + b }
                | a:expr "-" b:term => { a - b }
                | term;
term -> f64     = a:term "*" b:factor => { a * b }
                | factor;
factor -> f64   = n:NUMBER =>? { n.parse() }
                | "(" expr ")";
"#;

const CALCULATOR_TREE: &str = r#"
#[tree]
pub grammar calc;

skip " ";
token NUMBER = r"[0-9]+";

pub expr = expr ("+" | "-") expr | expr "^" expr | "-" expr | "(" expr ")" | NUMBER;
precedence expr { left "+" "-"; prefix "-"; right "^"; }
"#;

fn generate(grammar: &str) -> String {
    ll_gen_codegen::check(&Source::new("calc.llg", grammar)).formatted().expect("it builds")
}

/// The body of the function that parses a rule.
fn function<'a>(code: &'a str, rule: &str) -> &'a str {
    let (_, rest) = code.split_once(&format!("fn parse_{rule}(&mut self")).expect("it has one");
    rest.split_once("\n        }\n").expect("it ends").0
}

/// The keywords that branch or loop, outermost first, each with its depth of indentation.
fn control_flow(function: &str) -> Vec<(usize, &str)> {
    let is_control = |word: &&str| ["if", "match", "while", "loop", "for"].contains(word);
    let lines = function.lines().filter_map(|line| {
        let keyword = line.split(' ').find(is_control)?;
        Some(((line.len() - line.trim_start().len()) / 4 - 2, keyword))
    });
    lines.collect()
}

#[test]
fn calculator() {
    insta::assert_snapshot!(generate(CALCULATOR));
}

#[test]
fn calculator_with_precedence_and_a_tree() {
    insta::assert_snapshot!(generate(CALCULATOR_TREE));
}

#[test]
fn left_recursion_is_a_loop() {
    let code = generate(CALCULATOR);
    assert_eq!(control_flow(function(&code, "term")), [(1, "while")]);
    assert!(!function(&code, "expr").contains("parse_expr"));
}

#[test]
fn an_optional_list_is_one_if_around_one_while() {
    let code =
        generate(r#"grammar g; token ID = r"[a-z]+"; pub F = ID "(" [ ID { "," ID } ] ")";"#);
    assert_eq!(control_flow(function(&code, "F")), [(1, "if"), (2, "while")]);
}

#[test]
fn a_list_whose_value_is_unused_is_not_built() {
    let code =
        generate(r#"grammar g; pub used -> usize = a:"a"* => { a.len() }; pub unused = "a"*;"#);
    assert!(function(&code, "used").contains("push"));
    assert!(!function(&code, "unused").contains("push"));
}

#[test]
fn alternatives_that_do_the_same_share_an_arm() {
    let code = generate(r#"#[tree] grammar g; pub sign = "+" | "-" | "(" ")";"#);
    let sign = function(&code, "sign");
    assert!(sign.contains("__token::Plus | __token::Minus => self.input.bump(),"), "{sign}");
    assert_eq!((sign.matches("checkpoint").count(), sign.matches(".node(").count()), (1, 1));
}

/// Two actions that read the same can differ, as these do in which `static` they count in.
#[test]
fn actions_are_never_merged() {
    let code = generate(r#"grammar g; pub r -> u32 = "a" => { count!() } | "b" => { count!() };"#);
    assert_eq!(function(&code, "r").matches("count!").count(), 2);
}

#[test]
fn a_shared_end_is_written_once_unless_a_local_must_outlive_it() {
    let calls = |first: &str| {
        let code =
            generate(&format!(r#"grammar g; pub r = "a" {first} end | "b" end; end = "c";"#));
        function(&code, "r").matches("parse_end").count()
    };
    assert_eq!(calls(""), 1);
    assert_eq!(calls("guard:do { lock() } do { guard.check(); }"), 2);
}

#[test]
fn operators_that_differ_only_in_binding_power_share_their_code() {
    let code = generate(
        r#"#[tree] grammar g; pub e = e ("+" | "*" | "^") e | "x";
           precedence e { left "+"; left "*"; right "^"; }"#,
    );
    let e = function(&code, "e");
    assert_eq!(e.matches("self.parse_e(").count(), 1, "{e}");
    for power in ["Self::E_PLUS + 1", "Self::E_STAR + 1", "Self::E_CARET - 1"] {
        assert!(e.contains(power), "{e}");
    }
}

#[test]
fn large_sets_of_tokens_are_named_after_their_rules() {
    let code = generate(
        r#"#[tree] grammar g; pub r = list digit; list = letter*;
           letter = "a" | "b" | "c"; digit = "1" | "2" | "3";"#,
    );
    let list = function(&code, "list");
    assert!(list.contains("while let __first_of_letter!() ="), "{list}");
    assert!(list.contains("let __follow_of_list!() ="), "{list}");
}

#[test]
fn a_loop_that_only_closes_nodes_between_its_turns_has_no_state() {
    let code = generate(
        r#"#[tree] grammar g; pub r = e+; #[greedy("(")] e = place | call | "(" e ")";
           place = "x" | e "." "x"; call = e "(" ")" | e "?";"#,
    );
    assert!(!function(&code, "e").contains("State"), "{}", function(&code, "e"));
}

#[test]
fn a_chain_of_rules_calls_its_operand_directly_and_makes_one_branch() {
    let code = generate(
        r#"#[tree] grammar g; token ID = r"[a-z]+"; pub or = and ("|" and)*; and = not ("&" not)+ | not;
           not = "!" not | sum; sum = sum "+" call | call; call = call "(" or ")" | ID;"#,
    );
    let (_, or) = code.rsplit_once("fn parse_or(").expect("it has one");
    let (shortcut, _) = or.split_once("return").expect("it returns early");
    assert_eq!(shortcut.matches("self.parse_").count(), 1, "{shortcut}");
    assert!(
        shortcut.contains("self.parse_call()") && shortcut.contains("link(Kind::Or)"),
        "{shortcut}"
    );
}

/// Every hash map has its own order, even within one process.
#[test]
fn the_output_is_the_same_on_every_run() {
    let grammars = [
        CALCULATOR,
        include_str!("../guest/grammars/typed.llg"),
        include_str!("../guest/grammars/lookahead.llg"),
        include_str!("../parsers/grammars/protobuf.llg"),
    ];
    for grammar in grammars {
        let first = generate(grammar);
        assert!((0..3).all(|_| generate(grammar) == first), "{grammar}");
    }
}
