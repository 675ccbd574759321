//! Modes, with each of the other features. The recipes have interpolation and a template language.

use ll_gen::{ErrorKind, Span};

ll_gen::ll_grammar! {
    #[tree]
    grammar sections;
    skip " ";
    skip "/*" -> push(comment);
    skip "%%" -> switch(numbers);
    token WORD = r"[a-z]+";
    token BACK = "<" -> pop;
    mode comment {
        skip r"[^*/]+|[*/]";
        skip "/*" -> push(comment);
        skip "*/" -> pop;
    }
    mode numbers {
        skip "_";
        token WORD = r"[0-9]+";
        token STOP = ".";
    }
    pub all = (WORD | "<" | "." WORD)*;
}

#[test]
fn skips_change_the_mode_and_a_name_is_one_kind_in_all() {
    let tree = sections::parse_all("a /* b /* c */ d */ e %%1_2").unwrap();
    assert_eq!(tree.to_string(), r#"(all "a" "e" "1" "2")"#);
    assert!(tree.tokens().all(|it| it.is_skip() || it.kind() == sections::Kind::Word));
    assert_eq!(sections::parse_all("a %%1 b").unwrap_err().span(), Span::new(5, 6));
}

#[test]
fn a_pop_with_nothing_to_pop_leaves_the_mode() {
    assert_eq!(sections::parse_all("a < < b").unwrap().to_string(), r#"(all "a" "<" "<" "b")"#);
}

#[test]
fn a_mode_that_is_open_at_the_end_is_an_error_at_its_opener() {
    let recovered = sections::recover_all("a /* /* b */ /* c");
    let [error] = &recovered.errors[..] else { panic!("{:?}", recovered.errors) };
    assert_eq!((error.kind(), error.message()), (ErrorKind::UnclosedToken, "unclosed `/*`"));
    assert_eq!((error.span(), error.opener()), (Span::new(13, 15), Some(Span::new(13, 15))));
    assert_eq!(recovered.value.unwrap().to_string(), r#"(all "a")"#);
}

#[test]
fn the_action_of_a_skip_holds_where_recovery_drops_the_token_after_it() {
    for input in ["a %%?1_2_3_4", "a %%?_?_?_?_?_1_2_3_4"] {
        let recovered = sections::recover_all(input);
        assert_eq!(recovered.errors.len(), 1, "{input}");
        assert!(recovered.value.unwrap().to_string().ends_with(r#""1" "2" "3" "4")"#), "{input}");
    }
}

#[test]
fn the_stack_has_a_limit() {
    let nested = |depth| "/*".repeat(depth) + " " + &"*/".repeat(depth);
    assert!(sections::parse_all(&nested(10_000)).is_ok());
    let error = sections::parse_all(&nested(10_001)).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::TooDeep, Span::new(20_000, 20_002)));
    assert_eq!(sections::recover_all(&nested(10_001)).errors[0].kind(), ErrorKind::TooDeep);
}

ll_gen::ll_grammar! {
    #[bytes]
    #[lookahead(*)]
    grammar scanning;
    skip r"[ \n]+";
    token NAME = r"[a-z]+";
    token QUOTE = "'" -> push(quoted);
    mode quoted {
        token BYTES = r"[^']+";
        token QUOTE = "'" -> pop;
    }
    lines { newline END; }
    pub all -> Vec<u8> = (kind:line END)*;
    line -> u8 = left "=" => { b'=' } | right "!" => { b'!' }
               | &("?" QUOTE BYTES QUOTE END) "?" text => { b'?' };
    left = "(" left ")" | text | NAME;
    right = "(" right ")" | text | NAME;
    text = QUOTE [BYTES] QUOTE;
}

#[test]
fn scans_and_predicates_look_through_modes_and_lines() {
    let (open, close) = ("(".repeat(50), ")".repeat(50));
    let line =
        |end: &str| [open.as_bytes(), b"') =\xff\n'", close.as_bytes(), end.as_bytes()].concat();
    let input = [line("!\n"), line("=\n"), b"? ' '".to_vec()].concat();
    assert_eq!(scanning::parse_all(&input).unwrap(), b"!=?");
    assert_eq!(scanning::parse_all(b"? ''").unwrap_err().span(), Span::new(3, 4));
}

ll_gen::ll_grammar! {
    #[contextual]
    #[tree]
    grammar contextual;
    skip r"[ \n]+";
    #[allow(split_word)]
    token NAME = r"[a-z]+";
    token QUOTE = "'" -> push(quoted);
    mode quoted {
        token TEXT = r"[^']+";
        token QUOTE = "'" -> pop;
    }
    lines { newline END; indent IN OUT; except before "or"; }
    pub all = line*;
    line = "say" (NAME | QUOTE TEXT QUOTE)+ % "or" END [IN line+ OUT] | NAME "!" END;
}

#[test]
fn contextual_lexing_works_in_each_mode() {
    let tree = contextual::parse_all("say say\nor ' or '\n  order !").unwrap();
    let expected =
        r#"(all (line "say" "say" "or" "'" " or " "'" END IN (line "order" "!" END) OUT))"#;
    assert_eq!(tree.to_string(), expected);
    assert!(contextual::parse_all("say a\norder !").is_ok());
    assert_eq!(contextual::parse_all("say ' a").unwrap_err().to_string(), "1:5: unclosed `'`");
}

ll_gen::ll_grammar! {
    grammar typed;
    skip " ";
    token NAME = r"[a-z]+";
    token QUOTE = "'" -> push(quoted);
    mode quoted {
        token TEXT = r"[^'\n]+";
        token QUOTE = "'" -> pop;
    }
    pub all -> Vec<&'input str> = (value:value ";")*;
    value -> &'input str = NAME "=" QUOTE text:TEXT QUOTE | error => { "?" };
}

#[test]
fn an_error_alternative_passes_a_string_whole() {
    let recovered = typed::recover_all("a = 'x'; b b = 'y; z'; c = 'w' c; d = ' ';");
    assert_eq!((recovered.value.unwrap(), recovered.errors.len()), (vec!["x", "?", "?", " "], 2));
}

ll_gen::ll_grammar! {
    grammar expressions;
    fragment TICK = "`";
    skip " ";
    token OPEN = TICK -> push(raw);
    mode raw {
        token TEXT = (~(TICK | "$") | "$" !"{")+;
        token HOLE = "${}";
        token CLOSE = TICK -> pop;
    }
    pub all -> Vec<&'input str> = OPEN pieces:(TEXT | HOLE)* CLOSE;
}

#[test]
fn the_tokens_of_a_mode_may_use_fragments_and_predicates() {
    assert_eq!(expressions::parse_all(" ` $a ${}$` ").unwrap(), [" $a ", "${}", "$"]);
}

ll_gen::ll_grammar! {
    #[tree]
    grammar pieces;
    skip " ";
    skip "<" -> more, push(tag);
    token WORD = r"[a-z]+";
    token COLON = ":" -> enter(value), enter(value);
    mode tag {
        skip r"[^<>]" -> more;
        skip "<" -> more, switch(tag);
        token TAG = ">" -> pop;
    }
    mode value {
        token TEXT = r"[^;,]+";
        token COMMA = "," -> pop;
        token END = ";" -> pop, pop;
    }
    pub tags = (WORD | TAG)*;
    pub all = (WORD | ":" TEXT ("," TEXT)? ";"?)*;
}

#[test]
fn the_text_of_more_starts_the_next_token() {
    let tree = pieces::parse_tags("a <b <c> d<>").unwrap();
    assert_eq!(tree.to_string(), r#"(tags "a" "<b <c>" "d" "<>")"#);
    assert_eq!(String::from_iter(tree.tokens().map(|it| it.text())), "a <b <c> d<>");
    let recovered = pieces::recover_tags("<a b> ? <c d> e");
    assert_eq!(recovered.errors.len(), 1);
    assert_eq!(recovered.value.unwrap().to_string(), r#"(tags "<a b>" (error "?") "<c d>" "e")"#);
    assert_eq!(pieces::parse_tags("a <b").unwrap_err().message(), "unclosed `<`");
}

#[test]
fn actions_run_in_turn_and_the_input_may_end_in_a_mode_that_was_entered() {
    let tree = pieces::parse_all(":a b;c d:e,f g").unwrap();
    assert_eq!(tree.to_string(), r#"(all ":" "a b" ";" "c" "d" ":" "e" "," "f g")"#);
}
