//! Recovery in `#[tree]` grammars.

use ll_gen::{ErrorKind, Recovered, Tree, TreeKind};

use crate::invariants;

/// The tree, and where each error starts.
fn outcome<K: TreeKind>(recovered: Recovered<Tree<'_, K>>) -> (String, Vec<usize>) {
    let tree = recovered.value.unwrap();
    invariants::check(&tree);
    (tree.to_string(), recovered.errors.iter().map(|error| error.span().start).collect())
}

ll_gen::ll_grammar! {
    #[tree]
    grammar textbook;
    skip " ";
    pub S = A "b" S | "e" | ;
    A = "a" | "c" A "d";
}

#[test]
fn a_missing_token_is_marked() {
    let tree = r#"(S (A "a") (missing "b") (S (A "a") "b" (S)))"#;
    assert_eq!(outcome(textbook::recover_S("a a b")), (tree.into(), vec![2]));
}

#[test]
fn an_unexpected_token_becomes_an_error_node() {
    let tree = r#"(S (A "c" (error "e") (A "a") "d") "b" (S))"#;
    assert_eq!(outcome(textbook::recover_S("c e a d b")), (tree.into(), vec![2]));
}

ll_gen::ll_grammar! {
    #[tree]
    grammar script;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token VALUE = r#"[0-9]+|"[^"\n]*""#;
    pub block = statement*;
    statement = NAME "=" value ";" | call ";" | "if" value "then" block "end";
    call = NAME "(" value* % "," ")";
    value = VALUE | NAME | call;
}

/// The outline of the tree, and the number of errors.
fn mended(input: &str) -> (String, usize) {
    let Recovered { value, errors } = script::recover_block(input);
    let first = script::parse_block(input).err().map(|error| error.render("", input));
    assert_eq!(errors.first().map(|error| error.render("", input)), first);
    (outline(&value.unwrap()), errors.len())
}

/// The input with error nodes in `<>` and missing tokens in `{}`.
pub fn outline<K: TreeKind<Text = str>>(tree: &Tree<'_, K>) -> String {
    invariants::check(tree);
    let outside = tree.walk().filter(|node| node.parent().is_none_or(|parent| !parent.is_error()));
    let pieces = outside.filter_map(|node| match node {
        _ if node.is_error() => Some(format!("<{}>", node.text())),
        _ if node.is_missing() => Some(format!("{{{}}}", node.name().trim_matches('"'))),
        _ => node.is_token().then(|| node.text().to_owned()),
    });
    pieces.collect()
}

#[track_caller]
fn assert_mended(input: &str, output: &str, errors: usize) {
    assert_eq!(mended(input), (output.to_owned(), errors));
}

#[test]
fn valid_input_has_no_errors() {
    assert_mended(" a = f(1); ", " a = f(1); ", 0);
}

#[test]
fn one_token_is_inserted_deleted_or_replaced() {
    assert_mended("a = 1 b = 2;", "a = 1{;} b = 2;", 1);
    assert_mended("f(1, 2); ) b = 2;", "f(1, 2); <)> b = 2;", 1);
    assert_mended("if a , b = 2; end", "if a <,>{then} b = 2; end", 1);
}

#[test]
fn a_repair_may_lie_before_the_error() {
    assert_mended("a = 1; f(a, b) then g(); end", "a = 1; {if}f(a, b) then g(); end", 1);
}

#[test]
fn the_repair_that_goes_furthest_wins() {
    let body = "a = 1; ".repeat(200);
    assert_mended(&format!("x then {body}end"), &format!("{{if}}x then {body}end"), 1);
    assert_mended(&format!("f() then {body}"), &format!("f() <then>{{;}} {body}"), 1);
}

#[test]
fn other_input_is_skipped_to_where_an_open_rule_can_go_on() {
    assert_mended("f(1 = = =, 2); a = 1;", "f(1 <= = =>, 2); a = 1;", 1);
    assert_mended("if a then f(g(1 2 3 end b = 2;", "if a then f(g(1 <2 3>{)}{)}{;} end b = 2;", 1);
    assert_mended("if a then f(", "if a then f({)}{;}{end}", 1);
    assert_mended(") ) ) )", "<) ) ) )>", 1);
}

#[test]
fn text_that_makes_no_token_is_recovered_from_too() {
    assert_mended("a = 1; @#é b = 2;", "a = 1; <@#é> b = 2;", 1);
    assert_mended("a = @; b $ = 2;", "a = <@>{NAME}; b <$> = 2;", 2);
    assert_mended("f(\"one);\ng(1); h(2);", "f(<\"one);>{)}{;}\ng(1); h(2);", 1);
}

#[test]
fn each_mistake_gives_one_error() {
    let input = "a = ; f(1 2); if a b = 1; end c = 1;; d = 2";
    assert_mended(input, "a ={NAME} ; f(1 {,}2); if a{then} b = 1; end c = 1;<;> d = 2{;}", 5);
}

#[test]
fn past_a_hundred_errors_the_rest_is_one_error_node() {
    let (output, errors) = mended(&"f(1);; ".repeat(150));
    let rest = format!("f(1);<;{}> ", " f(1);;".repeat(49));
    assert_eq!((output, errors), ("f(1);<;> ".repeat(100) + &rest, 100));
}

#[test]
fn every_short_input_gets_a_tree() {
    let words = ["a", "=", ";", "(", ")", "if", "then", "end", "@"];
    for number in 0..words.len().pow(3) {
        let word = |place: u32| words[number / words.len().pow(place) % words.len()];
        let input = (0..3).map(word).collect::<Vec<_>>().join(" ");
        assert_eq!(mended(&input).1 == 0, script::parse_block(&input).is_ok(), "{input}");
    }
}

ll_gen::ll_grammar! {
    #[tree]
    grammar holes;
    skip " ";
    pub binding = "let" ID "=" value ";";
    value = "return" | "*" | "super" ["." ID] | "(" value ")" | ID ["." ID];
    pub field = "self" ["." ID] | ID "." ID;
    token ID = r"[a-z]+";
}

#[test]
fn a_hole_is_left_rather_than_a_keyword_invented() {
    let mended = |input| outline(&holes::recover_binding(input).value.unwrap());
    assert_eq!(mended("let x = ;"), "let x ={ID} ;");
    assert_eq!(mended("let x = = ;"), "let x = <=>{ID} ;");
    assert_eq!(mended("let x = (("), "let x = (({ID}{)}{)}{;}");
    assert_eq!(mended("let x = = = ;"), "let x = <= =>{ID} ;");
    // The keyword would be the shorter way to the end here.
    assert_eq!(outline(&holes::recover_field(". y").value.unwrap()), "{ID}. y");
}

ll_gen::ll_grammar! {
    #[tree]
    grammar greedy;
    skip " ";
    pub detour = inner "e";
    #[greedy("e")] inner = "x" {"e"} ["f" "g"];
    #[allow(dead_alternative)]
pub impossible = endless "e";
    #[greedy("e")] endless = "x" {"e"};
}

#[test]
fn a_completion_goes_around_what_greedy_rules_out() {
    let tree = r#"(detour (inner "x" (missing "f") (missing "g")) (missing "e"))"#;
    assert_eq!(outcome(greedy::recover_detour("x")), (tree.into(), vec![1]));
    let tree = r#"(impossible (error "x" "e"))"#;
    assert_eq!(outcome(greedy::recover_impossible(" x e ")), (tree.into(), vec![5]));
}

ll_gen::ll_grammar! {
    #[tree]
    grammar annotated;
    skip " ";
    pub list = item*;
    item = "a" "b" "c" ";" | error ";";
}

#[test]
fn an_error_alternative_serves_where_no_repair_does() {
    let tree = r#"(list (item (error "a" "a" "a" "a") ";") (item "a" (missing "b") "c" ";"))"#;
    assert_eq!(outcome(annotated::recover_list("a a a a ; a c ;")), (tree.into(), vec![2, 12]));
}

ll_gen::ll_grammar! {
    #[tree]
    #[contextual]
    #[lookahead(2)]
    grammar generics;
    skip " ";
    #[allow(split_word)]
    token NAME = r"[a-z]+";
    pub block = ("let" NAME ":" kind "=" NAME [">>" NAME] ";")*;
    kind = NAME ["<" kind ">"];
    pub two_ahead = tail "c";
    tail = "b" "c" | "b";
}

#[test]
fn recovery_lexes_in_context() {
    let Recovered { value, errors } =
        generics::recover_block("let let a<b<c>> = x >> y; let b: c = = d;");
    let tree = value.unwrap();
    invariants::check(&tree);
    let kinds = tree.walk().filter(|node| node.kind() == generics::Kind::Kind);
    assert_eq!(kinds.map(|node| node.text()).collect::<Vec<_>>(), ["a<b<c>>", "b<c>", "c", "c"]);
    let errors: Vec<_> = errors.iter().map(|error| (error.kind(), error.span().start)).collect();
    assert_eq!(errors, [(ErrorKind::UnexpectedToken, 8), (ErrorKind::UnexpectedToken, 37)]);
}

ll_gen::ll_grammar! {
    #[tree]
    grammar unreserved;
    skip " ";
    token WORD = r"[a-z]+";
    pub query = "select" item "from" name;
    item = name | "all" "*";
    name = WORD | "first" | "last" | "all";
}

#[test]
fn a_keyword_that_is_also_a_name_is_inserted_only_where_a_name_would_not_do() {
    let (tree, errors) = outcome(unreserved::recover_query("select a from"));
    assert!(tree.ends_with("(name (missing WORD)))") && errors == [13], "{tree}");
    let (tree, errors) = outcome(unreserved::recover_query("select * from t"));
    assert!(tree.contains(r#"(item (missing "all") "*")"#) && errors == [7], "{tree}");
}
