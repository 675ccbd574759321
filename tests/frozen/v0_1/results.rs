// What the grammars beside this file give. Only what is stable is asserted: no wording.

use ll_gen::ErrorKind::{self, *};

/// The kind, the start, and the expected tokens.
fn fault<T>(result: Result<T, ll_gen::Error>) -> (ErrorKind, usize, String) {
    let error = result.err().expect("an error");
    (error.kind(), error.span().start, Vec::from_iter(error.expected()).join(" "))
}

#[test]
fn fused_values() {
    let input = "log \"é\\n\"; log `=`a``b`=`; # c\n{- {- -} -} when 1 sum 1.5 2e1 else to $a -> $é !!;";
    let mut log = Vec::new();
    let values = fused::parse_program(&format!("\u{feff}{input}"), &mut log).unwrap();
    assert_eq!(values, ["3..13", "15..29", "(when 1 21.5 Some(\"$é$a2\"))"]);
    assert_eq!(log, ["\"é\\n\" at 7..13", "`=`a``b`=` at 19..29"]);
    let value = fused::parse_expr("~1 ^ 2 ^ 3? + [4, (5)] < 6", &mut log).unwrap();
    assert_eq!(value, "(((~(1 ^ (2 ^ (3?)))) + 4|5) < 6)");
    assert_eq!(fused::parse_chain("'a' . 'é' / '€'", &mut log).unwrap(), 3);
    assert_eq!(["!!.", ".", ".."].map(|input| fused::parse_marks(input, &mut log).unwrap()), [2, 0, 9]);
}

#[test]
fn fused_errors() {
    let log = &mut Vec::new();
    assert_eq!(fault(fused::parse_expr("(1 < 2 < 3)", log)), (UnexpectedToken, 7, "`)` `+` `?` `^`".into()));
    assert_eq!(fault(fused::parse_program("to", log)), (UnexpectedEnd, 2, "VARIABLE".into()));
    assert_eq!(fault(fused::parse_program("to @@", log)).0, UnexpectedToken);
    assert_eq!(fault(fused::parse_program("log `=` a", log)).0, UnclosedToken);
    assert_eq!(fault(fused::parse_expr("1 + 1234567890", log)), (Action, 4, String::new()));
    assert_eq!(fault(fused::Parser::new(&"(".repeat(99)).max_depth(9).parse_expr(log)).0, TooDeep);
    assert!(fused::parse_expr("(1", log).unwrap_err().opener().is_some_and(|at| at.start == 0));
}

#[test]
fn tokens_values_and_recovery() {
    let input = format!("LET letter = 7; /* c */ (list a, été,;) draw {} -->;", "-".repeat(5000));
    assert_eq!(tokens::parse_lines(&input).unwrap(), ["letter=7", "a+été", "5001"]);
    assert_eq!(fault(tokens::parse_lines("list a, 1")), (UnexpectedToken, 8, "`;` NAME".into()));
    assert_eq!(fault(tokens::parse_lines("let a = 256;")).0, Action);
    let recovered = tokens::recover_lines("let a 1; let b = 2;");
    assert_eq!(recovered.value.unwrap(), ["error at 0..7", "b=2"]);
    assert_eq!(recovered.errors.len(), 1);
}

#[test]
fn tree_nodes_and_recovery() {
    let input = b"a.b('\xff'); --[=[ ]] ]=] % #(#d) 2";
    let tree = tree::parse_block(input).unwrap();
    let rules = Vec::from_iter(tree.walk().filter(|node| !node.is_token()).map(|node| node.name()));
    assert_eq!(rules.join(" "), "block stat call prefix var prefix var exp stat second tag marked marked");
    assert_eq!(Vec::from_iter(tree.tokens().map(|token| token.text())).concat(), input);
    assert!(tree.walk().any(|node| node.kind() == tree::Kind::Comment && node.is_skip()));
    let sum = tree::parse_exp(b"'' + '' + ''").unwrap().to_string();
    assert_eq!(sum, r#"(exp (exp (exp "''") "+" (exp "''")) "+" (exp "''"))"#);

    let input = b"do f(a; g() @; end";
    let recovered = tree::recover_block(input);
    let tree = recovered.value.unwrap();
    assert_eq!(recovered.errors[0].span().start, 6);
    assert!(tree.walk().any(|node| node.is_missing()) && tree.walk().any(|node| node.is_error()));
    assert_eq!(Vec::from_iter(tree.tokens().map(|token| token.text())).concat(), input);
}

#[test]
fn contextual_tokens() {
    assert_eq!(contextual::parse_bindings("let let: a<b<c>> = d >> e;").unwrap(), [r#"let a[b[c[]]] ["d", "e"]"#]);
    assert_eq!(fault(contextual::parse_bindings("let a: b = c > d;")), (UnexpectedToken, 13, "`;` `>>`".into()));
    assert_eq!(contextual::recover_bindings("let :; let a: b = c;").value.unwrap(), ["", r#"a b[] ["c"]"#]);
}

#[test]
fn contextual_tokens_with_lookahead() {
    let tree = scripted::parse_query("select from, select, * from t").unwrap();
    assert_eq!(tree.to_string(), r#"(query "select" (names "from" "," "select") "," "*" "from" "t")"#);
    assert_eq!(fault(scripted::parse_query("select a,")), (UnexpectedEnd, 9, "`*` NAME".into()));
    assert_eq!(scripted::recover_query("select a, * t").errors.len(), 1);
}

#[test]
fn external_tokens() {
    let lex = |text: &'static str| {
        text.split(' ').zip(0..).map(|(word, at)| {
            let token = match *word.as_bytes() {
                [b'!'] => Err("bang"),
                [low, b'-', high] => Ok(Token::Pair(low, high)),
                [sign] => Ok(Token::Sign(sign.into())),
                _ => Ok(Token::Word(word)),
            };
            (token, at..at + 1)
        })
    };
    assert_eq!(external::parse_lines(lex("( ab , cd , ; ) 1-4 ;")).unwrap(), ["abcd at 1..6", "3"]);
    assert_eq!(fault(external::parse_lines(lex("ab , ,"))), (UnexpectedToken, 2, "`;` WORD".into()));
    assert_eq!(fault(external::parse_lines(lex("4-1 ;"))).0, Action);
    assert_eq!(external::parse_lines(lex("ab !")).unwrap_err().lexer_error(), Some(&"bang"));
    assert_eq!(external::recover_lines(lex("ab cd ; 1-2 ;")).value.unwrap(), ["error", "1"]);
}

#[test]
fn fused_recovery() {
    let long = "1234567890".repeat(5);
    let input = format!("[{long},{}[null, []]]", " ".repeat(40));
    assert_eq!(recovering::parse_value(&input).unwrap(), format!("<{long}|<|<>>>"));
    assert_eq!(fault(recovering::parse_value("[1, nul]")).1, 4);
    assert_eq!(recovering::recover_value("[1, @, [2]]").value.unwrap(), "<1|?|<2>>");
}
