//! Lexer rules.

use super::{import, import_lexer};

#[test]
fn the_longest_match_wins_and_then_the_first_rule() {
    let g = import_lexer("IF: 'if'; ID: [a-z]+; DO: 'do'; A: '+'; B: '+'; C: A; WS: ' ' -> skip;");
    assert_eq!(g.tokens("if iffy do +"), "IF:if ID:iffy ID:do A:+");
}

#[test]
fn a_literal_is_the_rule_that_is_just_it_or_else_comes_first() {
    let g = import(
        "s: ('if' | 'do' | '+' | ID)* EOF; ID: [a-z]+; DO: 'do'; PLUS: '+'; WS: ' ' -> skip;",
    );
    assert_eq!(g.tokens("if do +"), "if ID:do PLUS:+");
}

#[test]
fn a_lazy_loop_stops_at_the_first_way_out() {
    let g = import_lexer(
        r#"C: '<!--' .*? '-->'; S: '"' .*? '"'; L: '#' .*? '\r'? '\n'; P: '%' .+? '%'; T: '@' .+?;
           X: [a-z];"#,
    );
    assert_eq!(g.tokens("<!--a-->b<!---->"), "C:<!--a--> X:b C:<!---->");
    assert_eq!(
        g.tokens("\"a\"b\"\"#a\r\nb%%%@ab"),
        "S:\"a\" X:b S:\"\" L:#a\r\n X:b P:%%% T:@a X:b"
    );
    g.has(r#"token C = "<!--" until "-->";"#);
}

#[test]
fn an_escape_in_a_lazy_loop_is_tried_first_and_given_up_if_need_be() {
    let g = import_lexer(r"S: '<' ('\\>' | .)*? '>'; X: [a-z];");
    assert_eq!(g.tokens(r"<a\>b>c"), r"S:<a\>b> X:c");
    assert_eq!(g.tokens(r"<a\>b"), r"S:<a\> X:b");
    let g = import_lexer(r"S: '<' (. | '\\>')*? '>'; X: [a-z>];");
    assert_eq!(g.tokens(r"<a\>b>"), r"S:<a\> X:b X:>");
}

#[test]
fn the_lazy_loop_of_a_fragment_stops_at_what_its_caller_has() {
    let g = import_lexer("S: '[' BODY ']]'; fragment BODY: .*?; X: ']';");
    assert_eq!(g.tokens("[a]b]]]"), "S:[a]b]] X:]");
}

#[test]
fn a_lazy_loop_with_too_large_an_automaton_gets_a_warning() {
    let g = import_lexer(r"S: '<' ('\\' . . . . . . . . . | .)*? '>'; X: [a-z];");
    g.warns("a lazy loop in `S` does not carry over exactly");
    assert_eq!(g.tokens("<a>b<>"), "S:<a> X:b S:<>");
}

#[test]
fn an_opener_does_not_beat_a_longer_match_or_a_valid_reading() {
    let g = import_lexer("DOC: '/**' .*? '**/'; C: '/*' .*? '*/'; X: [a-z];");
    assert_eq!(g.tokens("/**a*/b**//**a*/b"), "DOC:/**a*/b**/ C:/**a*/ X:b");
    let g = import("s: ID '/' '*' ID EOF; ID: [a-z]+; C: '/*' .*? '*/' -> skip;");
    assert_eq!(g.tokens("/**/a/*p"), "ID:a / * ID:p");
}

#[test]
fn recursive_rules_nest_or_loop() {
    let g = import_lexer("C: '(*' (C | .)*? '*)'; N: [0-9] N?; X: [a-z];");
    let deep = "(*".repeat(30) + &"*)".repeat(30);
    assert_eq!(
        g.tokens(&format!("{deep}a12345678901234")),
        format!("C:{deep} X:a N:12345678901234")
    );
    g.warns("each opener now needs its closer");

    let g = import_lexer("S: '[' L ']'; fragment L: '=' L '=' | '[' .*? ']'; X: [a-z];");
    assert_eq!(g.tokens("[==[a]]b]=]]==]c[[]]"), "S:[==[a]]b]=]]==] X:c S:[[]]");
    g.warns("`L` is recursive");

    let g = import_lexer("C: '/*' (C | .)*? ('*/' | EOF); X: [a-z];");
    assert_eq!(g.tokens("/*a/*b*/c*/d/*e"), "C:/*a/*b*/c*/ X:d C:/*e");
}

#[test]
fn more_starts_the_next_token() {
    let g = import_lexer(
        "OPEN: '<' -> more, pushMode(IN); X: [a-z]; WS: ' ' -> skip;
         mode IN; NEST: '(' -> more, pushMode(DEEP); TAG: '>' -> popMode; TEXT: . -> more;
         mode DEEP; OUT: ')' -> more, popMode; ANY: . -> more;",
    );
    assert_eq!(g.tokens("a <b (>) c> d<>"), "X:a TAG:<b (>) c> X:d TAG:<>");
}

#[test]
fn a_token_that_only_the_end_of_input_closes_gets_a_warning() {
    let rules = "X: 'x'; mode IN; CUT: EOF -> popMode; TAG: '>' -> popMode;";
    let g = import_lexer(&format!("OPEN: '<' -> more, pushMode(IN); {rules}"));
    g.warns("`CUT` cannot end a token with `EOF` alone");
    assert_eq!(import_lexer(&format!("OPEN: '<' -> pushMode(IN); {rules}")).warnings, "");
}

#[test]
fn commands_run_in_turn_and_the_input_may_end_in_any_mode() {
    let g = import_lexer(
        "A: 'a' -> pushMode(ONE), pushMode(TWO); X: 'x';
         mode ONE; Y: 'x'; mode TWO; Z: 'x'; P: 'p' -> popMode; PP: 'q' -> popMode, popMode;",
    );
    assert_eq!(g.tokens("axqxapx"), "A:a Z:x PP:q X:x A:a P:p Y:x");
}

#[test]
fn type_gives_a_rule_the_kind_of_another_and_keeps_its_place() {
    let g = import_lexer(
        "tokens { T } A: 'a' -> type(T); AB: 'ab'; B: [a-z]+ -> type(T); Q: '?' -> type(AB);",
    );
    assert_eq!(g.tokens("a?ab?abc"), "T:a AB:? AB:ab AB:? T:abc");
    let g = import_lexer("N: [0-9]+; O: '(' -> mode(M); mode M; M_N: N '.' -> type(N);");
    assert_eq!(g.tokens("1(2."), "N:1 O:( N:2.");
}

#[test]
fn only_the_default_channel_reaches_the_parser() {
    let g = import_lexer(
        "channels { NOTES } A: 'a' -> channel(HIDDEN); B: 'b' -> channel(NOTES); C: 'c' -> channel(00);
         D: 'd' -> type(C), channel(2);",
    );
    assert_eq!(g.tokens("abcd"), "C:c");
}

#[test]
fn each_alternative_may_have_its_own_commands() {
    let g = import_lexer("A: 'a' -> skip | 'b' | 'c' -> type(D); D: 'd';");
    assert_eq!(g.tokens("abcd"), "A:b D:c D:d");
}

#[test]
fn no_token_is_empty() {
    let g = import_lexer("A: [a]*; B: 'b'? 'c'?; D: 'd' A; E: '\\n' | EOF; N: ;");
    assert_eq!(g.tokens("aacbcd\n"), "A:aa B:c B:bc D:d E:\n");
    g.warns("`A` can match the empty text");
}

#[test]
fn escapes_and_properties_mean_characters() {
    let g = import_lexer(
        r"E: '\u{1F600}' | '\uD83D\uDE01'; G: [\p{Script=Greek}]+; D: '\u0030'..'9'; S: [\]\-^&&\\-];
          H: [\uD800-\uDBFF] [\uDC00-\uDFFF]; O: ~[\p{L}\u0000-\u007F];",
    );
    assert_eq!(g.tokens("😀😁αβ7]-&\\😂"), "E:😀 E:😁 G:αβ D:7 S:] S:- S:& S:\\ O:😂");
}

#[test]
fn the_classes_of_posix_are_properties() {
    let g = import_lexer(
        r"X: [\p{XDigit}]; A: [\p{Alnum}]; G: [\p{Graph}]; P: [\p{Print}]; B: [\p{Blank}];",
    );
    assert_eq!(g.tokens("fé$ \t"), "X:f A:é G:$ P:  B:\t");
    assert!(g.refuses("\n"));
}

#[test]
fn case_is_ignored_in_the_grammar_or_in_one_rule() {
    let g = import_lexer(
        "options { caseInsensitive = true; } K: 'if'; R: 'да';
         U options { caseInsensitive = false; }: 'U'; ID: [a-u]+; O: ~[a-z];",
    );
    assert_eq!(g.tokens("If-ДА-U-u-aB"), "K:If O:- R:ДА O:- U:U O:- ID:u O:- ID:aB");
    assert!(g.refuses("Z"));
    let g = import_lexer("K options { caseInsensitive = true; }: 'ok' [a-c]?; X: [a-z];");
    assert_eq!(g.tokens("OkBd"), "K:OkB X:d");
    assert!(g.refuses("D"));
}

#[test]
fn a_match_that_takes_the_end_of_input_is_the_longer() {
    let g = import_lexer("H: '#'; W: [a-z]+; C: '#' [a-z]* ('.' | EOF); L: 'z' EOF;");
    assert_eq!(g.tokens("##a.z#"), "H:# C:#a. W:z C:#");
    assert_eq!(g.tokens("#.z"), "C:#. L:z");
    import_lexer("A: 'a' | 'b'; B: 'a' | 'b' EOF;").warns("may now win where ANTLR takes `B`");
}

#[test]
fn recursion_that_is_ambiguous_is_written_out_less_deep() {
    let g = import_lexer("C: B | '//' ~[\\n]*; fragment B: '/*' (C | .)*? '*/'; X: [a-z];");
    assert_eq!(g.tokens("/*a/*b*/c*/d"), "C:/*a/*b*/c*/ X:d");
    g.warns("is recursive, and is written out");
}
