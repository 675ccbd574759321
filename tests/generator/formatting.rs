//! A parser that is written to a file is Rust, and its code means what the grammar's did.

use ll_gen_codegen::source::Source;

fn generate(grammar: &str) -> Result<String, String> {
    let source = Source::new("g.llg", grammar);
    let mut checked = ll_gen_codegen::check(&source);
    checked.formatted().ok_or_else(|| checked.diagnostics[0].render(&source, false))
}

fn with_action(code: &str) -> Result<String, String> {
    generate(&format!("grammar g;\npub start = \"a\" => {{ {code} }};"))
}

#[test]
fn what_only_the_formatters_parser_takes_for_rust_is_an_error() {
    for code in ["const LIMIT: u8;", "fn f();", "static S: u8;", "type T;", "become f()"] {
        let message = with_action(code).unwrap_err();
        assert!(message.contains("[invalid_rust]") && message.contains("g.llg:2:20"), "{message}");
    }
}

#[test]
fn a_doc_string_that_no_comment_can_hold_stays_an_attribute() {
    for text in [r"a\rb", r"a\n/", r"a\u{202e}b", r"a\0b"] {
        let attribute = format!("#[doc = \"{text}\"]");
        let code = generate(&format!("{attribute} grammar g; {attribute} pub start = \"a\";"));
        assert_eq!(code.unwrap().matches(&attribute).count(), 3, "{text}");
        assert!(with_action(&format!("{attribute} fn f() {{}}")).unwrap().contains(&attribute));
    }
}

#[test]
fn code_that_the_formatter_would_change_keeps_its_tokens() {
    let pieces = [
        "1. .. 2.",
        "match x { _ => #[cfg(y)] { b } }",
        "unsafe extern \"C\" { safe static X: u8; }",
        "m!(1 . 5)",
        "m!(a :: : b)",
        "m!($ a)",
        "#[comment = \"kept\"]",
        "#[check(a - > b)]",
        "macro_rules ! m{ () => [1 . 5] }",
    ];
    for piece in pieces {
        let code = with_action(&format!("{piece} ; ").replace("] ;", "] fn f() {}")).unwrap();
        let tokens = |text: &str| text.parse::<proc_macro2::TokenStream>().unwrap().to_string();
        assert!(code.contains("fn parse_start(&mut self)"), "the rest is formatted: {code}");
        assert!(tokens(&code).contains(&tokens(piece)), "{piece} in {code}");
    }
}

#[test]
fn the_macros_that_name_sets_of_tokens_are_formatted() {
    let words = Vec::from_iter(('a'..='t').map(|letter| format!("'{letter}'"))).join(" | ");
    let code = generate(&format!("#[tree] grammar g; pub s = word*; word = {words};")).unwrap();
    assert!(code.contains("macro_rules! __first_of_"), "{code}");
    assert!(code.lines().all(|line| !line.contains("__token") || line.len() <= 100), "{code}");
}

#[test]
fn an_ordinary_macro_call_is_formatted() {
    assert!(with_action("f( vec! [ A :: new( 1 ) ] )").unwrap().contains("f(vec![A::new(1)])"));
}

#[test]
fn a_chain_that_would_overflow_the_formatter_is_refused() {
    let check = |code: String| {
        let grammar = format!("grammar g; pub start -> u8 = \"x\" => {{ {code} }};");
        let mut checked = ll_gen_codegen::check(&Source::new("g.llg", &grammar));
        checked.formatted().ok_or_else(|| checked.diagnostics[0].code.name()).map(drop)
    };
    assert_eq!(check("&".repeat(20_000) + "1"), Err("limit"));
    assert_eq!(check("|a, b| ".repeat(5_000) + "1"), Err("limit"));
    assert_eq!(check("&".repeat(8_000) + "1"), Ok(()));
    assert_eq!(check("|a, b| ".repeat(400) + "1"), Ok(()));
    assert_eq!(check(format!("[{}][0]", "1, ".repeat(10_000))), Ok(()));
}
