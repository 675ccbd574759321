//! Where an error stands, and what it says.

use std::error::Error as _;

use ll_gen::{Error, ErrorKind, Span};

fn expected(error: &Error) -> Vec<&str> {
    error.expected().collect()
}

ll_gen::ll_grammar! {
    grammar statements;
    skip r"\s+";
    skip "/*" until "*/";
    token NAME = r"[a-z]+";
    #[display("a number")] token NUMBER = r"[0-9]+";
    #[display("a string")] token STRING = r#""[^"\n]*""#;

    pub block = statement*;
    statement = "let" NAME [":" kind] "=" expression ";"
              | "if" expression "then" block ["else" block] "end"
              | "def" NAME body
              | call ";"
              | place "=" expression ";";
    body = "(" NAME* % "," ")" block "end";
    #[display("a type")] kind = word;
    word = NAME;
    #[display("a call")] call = word "(" expression* % "," ")";
    place = word ["." word];
    #[display("an expression")]
    expression = NUMBER | STRING | NAME | "(" expression ")" | "[" expression* % "," "]"
               | expression "<" expression | expression "+" expression | "-" expression;
    precedence expression { nonassoc "<"; left "+"; prefix "-"; }

    pub byte -> u8 = "=" digits:NUMBER =>? { digits.parse() };
}

fn error(input: &str) -> Error {
    statements::parse_block(input).unwrap_err()
}

#[test]
fn an_error_has_its_parts() {
    let error = error("let a = [1,\n 2, 3 );");
    assert_eq!(error.to_string(), "2:7: expected `+`, `,`, `<` or `]`, found `)`");
    assert_eq!(error.message(), "expected `+`, `,`, `<` or `]`, found `)`");
    assert_eq!(expected(&error), ["`+`", "`,`", "`<`", "`]`"]);
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, Span::new(18, 19)));
    assert_eq!((error.found(), error.line_column()), (Some("`)`"), Some((2, 7))));
    assert_eq!(error.opener(), Some(Span::new(8, 9)));
    assert!(error.source().is_none());
}

#[test]
fn an_error_can_be_sent_and_is_one_pointer() {
    let boxed: Box<dyn std::error::Error + Send + Sync + 'static> = error("let").into();
    assert_eq!(boxed.to_string(), "1:4: expected NAME, found end of input");
    assert_eq!(size_of::<Result<(), Error>>(), size_of::<usize>());
}

ll_gen::ll_grammar! {
    grammar handlers;
    skip " ";
    pub list = (command ";")*;
    command = "id" | "on" "id" "do";
}

#[test]
fn what_follows_a_rule_elsewhere_is_not_expected() {
    assert_eq!(expected(&handlers::parse_list("id").unwrap_err()), ["`;`"]);
    assert_eq!(expected(&handlers::parse_list("on id").unwrap_err()), ["`do`"]);
    assert_eq!(expected(&error("let a = (1;")), ["`)`", "`+`", "`<`"]);
}

#[test]
fn options_and_loops_just_passed_are_expected() {
    assert_eq!(expected(&error("let a ;")), ["`:`", "`=`"]);
    assert_eq!(expected(&error("f(); )")), ["`def`", "`if`", "`let`", "NAME", "end of input"]);
    assert_eq!(
        expected(&error("if a then )")),
        ["`def`", "`else`", "`end`", "`if`", "`let`", "NAME"]
    );
}

#[test]
fn an_operator_that_does_not_associate_is_not_expected_twice() {
    let error = error("let a = 1 < 2 + -3 < 4;");
    assert_eq!((error.span().start, expected(&error)), (19, vec!["`+`", "`;`"]));
}

ll_gen::ll_grammar! {
    #[lookahead(3)]
    grammar deep;
    skip " ";
    pub start = "a" middle "b" "c" | "d" middle "b" "b" "d";
    middle = "b" | ;
}

#[test]
fn lookahead_moves_no_error() {
    for (input, at, tokens) in [
        ("a b d", 4, &["`b`", "`c`"][..]),
        ("a b b d", 6, &["`c`"]),
        ("d b c", 4, &["`b`"]),
        ("d b b c", 6, &["`b`", "`d`"]),
        ("d b b", 5, &["`b`", "`d`"]),
    ] {
        let error = deep::parse_start(input).unwrap_err();
        assert_eq!((error.span().start, &expected(&error)[..]), (at, tokens), "{input}");
    }
}

#[test]
fn a_rule_s_display_name_shortens_only_the_message() {
    let error = error("f(;");
    assert_eq!(error.message(), "expected `)` or an expression, found `;`");
    assert_eq!(expected(&error), ["`(`", "`)`", "`-`", "`[`", "NAME", "a number", "a string"]);
}

#[test]
fn a_display_name_stands_only_where_its_rule_can_start() {
    assert_eq!(error("let a: 1").message(), "expected a type, found a number `1`");
    assert_eq!(error("a.;").message(), "expected NAME, found `;`");
    // Factoring has opened `call` up in `statement`.
    assert_eq!(
        error(";").message(),
        "expected `def`, `if`, `let`, a call or end of input, found `;`"
    );
}

#[test]
fn a_missing_closer_points_at_its_opener() {
    let opener = |input: &'static str| error(input).opener().map(|span| &input[span.start..]);
    assert_eq!(opener("f((1), [2] 3"), Some("((1), [2] 3"));
    assert_eq!(opener("f([(1) < 2"), Some("[(1) < 2"));
    assert_eq!(opener("if a then if b then f(); end"), Some("if a then if b then f(); end"));
    assert_eq!(opener("def f() g();"), Some("def f() g();"));
    assert_eq!(opener("f(1 +"), None);
    assert_eq!(opener("f(1) 2"), None);
}

#[test]
fn an_unclosed_token_points_at_its_start() {
    for (input, message) in [
        ("f(\"ab);\nf();", "1:3: unclosed string"),
        ("f(\"ab", "1:3: unclosed string"),
        ("f();\n /* a\n b", "2:2: unclosed comment"),
    ] {
        let error = error(input);
        assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::UnclosedToken, message));
    }
}

#[test]
fn text_that_makes_no_token_is_quoted() {
    let error = error("let é");
    assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, Span::new(4, 6)));
    assert_eq!(error.message(), "expected NAME, found `é`");
}

#[test]
fn a_found_token_is_escaped_and_clipped() {
    assert_eq!(error("let \"\u{1b}[2J\"").found(), Some("a string `\"\\u{1b}[2J\"`"));
    let long = error(&format!("let a {}", "b".repeat(10_000)));
    assert_eq!(long.found(), Some(&*format!("NAME `{}...`", "b".repeat(32))));
}

#[test]
fn the_end_of_input_is_an_empty_span() {
    let error = error("let a = 1 \n");
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, Span::new(11, 11)));
    assert_eq!(error.line_column(), Some((2, 1)));
}

#[test]
fn a_failed_action_is_the_source() {
    let error = statements::parse_byte("\n = 300 ").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Action, Span::new(2, 7)));
    assert_eq!(error.to_string(), "2:2: number too large to fit in target type");
    assert!(error.source().unwrap().is::<std::num::ParseIntError>());
    assert_eq!((error.expected().count(), error.found()), (0, None));
}

ll_gen::ll_grammar! {
    #[contextual]
    grammar settings;
    skip " ";
    token KEY = r"[a-z0-9]+";
    token FLOAT = r"[0-9]+\.[0-9]+";
    pub setting = KEY+ % "." "=" (FLOAT | "on") ";";
}

#[test]
fn in_context_an_error_still_names_the_token_found() {
    let message = |input| settings::parse_setting(input).unwrap_err().to_string();
    assert_eq!(message("1.5.on = off;"), "1:10: expected `on` or FLOAT, found KEY `off`");
    assert_eq!(message("on = on 1.5"), "1:9: expected `;`, found FLOAT `1.5`");
    assert_eq!(message("on ?"), "1:4: expected `.` or `=`, found `?`");
}
