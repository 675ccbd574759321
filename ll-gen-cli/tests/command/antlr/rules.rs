//! Parser rules.

use super::import;

const WORDS: &str = "ID: [a-z]+; WS: ' ' -> skip;";

#[test]
fn the_grammar_is_ordered_only_if_no_lookahead_serves() {
    assert!(import("s: 'a' | 'b';").text.contains("#[tree]\ngrammar g;"));
    import("s: list ','?; list: 'x' (',' 'x')*;").has("#[lookahead(2)]");
    let g = import(&format!("s: 'if' s ('else' s)? | ID; {WORDS}"));
    g.has("#[ordered]");
    assert_eq!(g.tree("if if a else b"), "(s if (s if (s a) else (s b)))");
}

#[test]
fn each_alternative_is_a_level_of_precedence() {
    let g = import(&format!(
        "e: e '!' | <assoc=right> e '^' e | '-' e | e ('*' | '/') e | e '-' e | e '?' e ':' e
          | 'not' e | e 'is' 'null' | ID; {WORDS}"
    ));
    let grouped = |input| g.tree(input).replace("(e ", "(");
    assert_eq!(grouped("a - b - c * d"), "(((a) - (b)) - ((c) * (d)))");
    assert_eq!(grouped("- a ^ b ^ c !"), "(- ((a) ^ ((b) ^ ((c) !))))");
    assert_eq!(grouped("a * not b - c"), "((a) * (not ((b) - (c))))");
    assert_eq!(grouped("not a is null * b"), "(((not (a)) is null) * (b))");
    assert_eq!(grouped("a ? b : c ? d : f"), "(((a) ? (b) : (c)) ? (d) : (f))");
    g.has(r#"left "*" "/";"#);
}

#[test]
fn operators_that_start_alike_are_listed_by_name() {
    let g = import(&format!(
        "e: e '>' '>' e # Shift | e '+' e # Sum | e '>' e # Sum | ID # Name; {WORDS}"
    ));
    assert_eq!(g.tree("a > b + c > > d"), "(e (e a) > (e (e b) + (e (e c) > > (e d))))");
}

#[test]
fn a_use_inside_a_group_or_another_rule_takes_all_operators() {
    let g = import(&format!("e: e '.' (ID | '*' e) | e '+' e | f | ID; f: 'fn' e; {WORDS}"));
    assert_eq!(g.tree("a . * b + c"), "(e (e a) . * (e (e b) + (e c)))");
    assert_eq!(g.tree("a + fn b + c"), "(e (e a) + (e (f fn (e (e b) + (e c)))))");
}

#[test]
fn only_direct_operands_keep_a_use_in_a_group_from_being_an_operand() {
    let g = import(&format!("e: e '.' (ID | '*' e) | e '+' e | ID; {WORDS}"));
    assert_eq!(g.tree("a . * b + c"), "(e (e a) . * (e (e b) + (e c)))");
    let plain = g.text.replace("#[direct_operands]", "").replace("postfix", "left");
    g.folder.write("g.llg", plain.replace(r#"(ID | "*" e)"#, r#"("-" e | "*" e)"#));
    assert_eq!(g.tree("a . * b + c"), "(e (e (e a) . * (e b)) + (e c))");
}

#[test]
fn a_binary_operator_is_tried_before_any_suffix() {
    let g = import(&format!("e: e '.' ID | e '.' e | ID; {WORDS}"));
    assert_eq!(g.tree("a . b"), "(e (e a) . (e b))");
}

#[test]
fn a_lazy_loop_ends_as_soon_as_the_rest_can_be_parsed() {
    let g = import(&format!("s: x*? y* ';' x+? y* ';' x?? y* EOF; x: ID; y: ID; {WORDS}"));
    assert_eq!(g.tree("a b ; c d ; e"), "(s (y a) (y b) ; (x c) (y d) ; (y e))");
    let g = import(&format!("s: block* EOF; block: '<' .*? '>'; {WORDS}"));
    assert_eq!(g.tree("< a < > < >"), "(s (block < a < >) (block < >))");
}

#[test]
fn the_end_of_input_may_stand_anywhere() {
    let g = import(&format!("s: line+ EOF; line: ID (';' | EOF); {WORDS}"));
    assert_eq!(g.tree("a ; b"), "(s (line a ;) (line b))");
    assert!(g.refuses("a b"));
}

#[test]
fn a_start_rule_that_may_stop_early_gets_a_warning() {
    let g = import(&format!("s: ID+; {WORDS}"));
    g.warns("the start rule `s` has no `EOF`\n --> G.g4:2:1");
    assert_eq!(import(&format!("s: ID+ end; end: EOF; {WORDS}")).warnings, "");
}

#[test]
fn only_the_turns_of_a_loop_that_take_a_token_count() {
    let g = import("s: ('a'? 'b'?)* 'c' ('d' | EOF)+;");
    assert_eq!(g.tokens("abbac"), "a b b a c");
}

#[test]
fn a_complement_takes_any_other_token() {
    let g = import(&format!("s: ~(';' | NUMBER)* ';' ~EOF; NUMBER: [0-9]+; OTHER: '?'; {WORDS}"));
    assert_eq!(g.tokens("a ? ; 1"), "ID:a OTHER:? ; NUMBER:1");
    assert!(g.refuses("1 ; 1"));
}

#[test]
fn what_can_never_match_stays_and_gets_a_warning() {
    let g = import(&format!(
        "tokens {{ INDENT }} s: ID WS? (INDENT s)? endless? EOF; endless: '(' endless ')'; unused: ID; {WORDS}"
    ));
    assert_eq!(g.tree("a "), "(s a)");
    g.has("unused = ID;");
    for warning in ["never gets a `WS`", "never gets a `INDENT`", "no input matches `endless`"] {
        g.warns(warning);
    }
}

#[test]
fn names_that_are_words_of_the_notation_or_of_rust_are_kept() {
    let g = import(
        "s: type=error self+=token (self+=token self+=token); error: 'a'; token: do; do: use; use: 'b';",
    );
    assert_eq!(g.tree("abbb"), format!("(s (error a){})", " (token (do (use b)))".repeat(3)));
}

#[test]
fn code_becomes_a_comment_and_a_warning_with_its_line() {
    let g = import(
        "@members { int n = \"}\".length(); /* } */ }
s returns [int[] all] @init { n = 0; }
    : {n > 0}? item[n] { n++; } EOF;
item[int depth]: A; catch [Exception e] { }
A: 'a' { setText(\"*/\"); };",
    );
    assert_eq!(g.tree("a"), "(s (item a))");
    for code in
        ["@members", "returns [int[] all]", "{n > 0}?", "[n]", "{ n++; }", "catch", "setText"]
    {
        g.has(code);
    }
    g.warns("a predicate does not carry over\n --> G.g4:4:7");
    assert_eq!(g.warnings.matches("warning: ").count(), 9);
}

#[test]
fn names_order_and_comments_are_kept() {
    let g = import(
        "
/** A sum. */
sum : left=term ('+' rest+=term)* EOF ; // the start

term
    : NUMBER # Number // decimal
    // by name
    | NAME   # Variable
    ;

NUMBER : [0-9]+ ('.' DIGIT+)? ;
NAME : ('a'..'z' | '_') [a-z0-9]* ;
fragment DIGIT : [0-9] ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;",
    );
    insta::assert_snapshot!(g.text);
}
