//! `#[tree]` with `extern tokens`.

use std::ops::Range;

use ll_gen::{ErrorKind, Tree, ll_grammar};
use ll_gen_oracle::Rng;

/// The grammar's module has a `Kind` too, which must not hide this one.
pub enum Kind {
    Sign(char),
    Word,
    Mark,
}

pub struct Token(Kind);

type Item = (Result<Token, &'static str>, Range<usize>);

ll_grammar! {
    #[tree]
    grammar lists;
    extern tokens Token {
        "(" = Token(Kind::Sign('('));
        ")" = Token(Kind::Sign(')'));
        "[" = Token(Kind::Sign('['));
        "]" = Token(Kind::Sign(']'));
        "k" = Token(Kind::Sign('k'));
        WORD = Token(Kind::Word);
        MARK = Token(Kind::Mark);
    }
    soft WORD "k";

    pub list = "(" item* ")";
    item = WORD MARK | "k" WORD MARK | list | "[" (WORD | error) "]";
}

/// A `^` stands for an empty token before it, and `?` makes no token.
fn lex(source: &str) -> impl Iterator<Item = Item> {
    source.char_indices().filter(|it| it.1 != ' ').map(|(at, character)| match character {
        '^' => (Ok(Token(Kind::Mark)), at..at),
        '?' => (Err("no token"), at..at + 1),
        'a' | 'é' => (Ok(Token(Kind::Word)), at..at + character.len_utf8()),
        sign => (Ok(Token(Kind::Sign(sign))), at..at + 1),
    })
}

fn text_of(tree: &Tree<'_, lists::Kind>) -> String {
    tree.tokens().map(|token| token.text()).collect()
}

#[test]
fn gaps_become_skips_and_an_empty_token_is_not_missing() {
    let source = " (é^ k^ k k^) ";
    let tree = lists::parse_list(source, lex(source)).unwrap();
    let items = r#"(item "é" MARK) (item "k" MARK) (item "k" "k" MARK)"#;
    assert_eq!(tree.to_string(), format!(r#"(list "(" {items} ")")"#));
    assert_eq!((text_of(&tree), tree.root().text()), (source.to_owned(), source.trim()));
    assert!(!tree.tokens().any(|token| token.is_missing()));
    let words = tree.tokens().filter(|token| token.text() == "k").map(|token| token.name());
    assert_eq!(Vec::from_iter(words), ["WORD", "\"k\"", "WORD"]);
    let skips = tree.tokens().filter(|token| token.kind() == lists::Kind::Skip);
    assert_eq!(Vec::from_iter(skips.map(|skip| skip.text())), [" ", "^ ", "^ ", " ", "^", " "]);
}

#[test]
fn a_prefix_has_a_tree_of_its_own() {
    let source = "(a^) (a";
    let (tree, end) = lists::Parser::new(source, lex(source)).prefix_list().unwrap();
    assert_eq!((text_of(&tree), tree.text(), end), ("(a^)".to_owned(), "(a^)", 4));
}

#[test]
fn a_bad_span_is_an_error() {
    let source = "(é)";
    for (span, fault) in [
        (Range { start: 3, end: 1 }, "3..1, which ends before it starts"),
        (1..9, "1..9, which lies outside the source"),
        (0..3, "0..3, which starts before the end of the previous token"),
        (1..2, "1..2, which splits a character"),
    ] {
        let tokens = || {
            let word = (Ok(Token(Kind::Word)), span.clone());
            lex(source).take(1).chain([word]).chain(lex(source).last())
        };
        let error = lists::parse_list(source, tokens()).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("1:2: the lexer gave the next token the span {fault}")
        );
        assert_eq!(error.kind(), ErrorKind::Lexer);
        let recovered = lists::recover_list(source, tokens());
        assert_eq!(recovered.errors[0].to_string(), error.to_string());
        assert_eq!(text_of(&recovered.value.unwrap()), source);
    }
}

#[test]
fn recovery_makes_error_nodes_and_missing_tokens() {
    for (source, right) in [
        ("(a^ ? ", r#"(list "(" (item "a" MARK) (error "?") (missing ")"))"#),
        ("(a)", r#"(list "(" (item "a" (missing MARK)) ")")"#),
        ("([a a a a])", r#"(list "(" (item "[" (error "a" "a" "a" "a") "]") ")")"#),
    ] {
        let recovered = lists::recover_list(source, lex(source));
        assert_eq!(recovered.errors.len(), 1, "{source}");
        assert_eq!(recovered.value.unwrap().to_string(), right);
    }
}

#[test]
fn any_tokens_give_a_tree_that_holds_each_of_them() {
    let rng = &mut Rng::new(1);
    let characters = Vec::from_iter("(())[]aék^^?x  ".chars());
    for round in 0..3000 {
        let source = String::from_iter((0..rng.below(14)).map(|_| *rng.pick(&characters)));
        let parser = lists::Parser::new(&source, lex(&source));
        let recovered = parser.max_depth(if round % 4 == 0 { 1 } else { 100 }).recover_list();
        let tree = recovered.value.unwrap();
        assert_eq!(text_of(&tree), source);
        let real = tree.tokens().filter(|token| !token.is_skip() && !token.is_missing());
        assert!(real.map(|it| it.span().range()).eq(lex(&source).map(|it| it.1)), "{source}");
        if round % 4 != 0 {
            let first = lists::parse_list(&source, lex(&source)).err().map(|it| it.to_string());
            assert_eq!(recovered.errors.first().map(ToString::to_string), first, "{source}");
        }
    }
}

ll_grammar! {
    #[tree]
    #[bytes]
    #[lookahead(*)]
    grammar bytes;
    extern tokens u8 { "(" = b'('; ")" = b')'; "=" = b'='; HIGH = 0x80..; }

    pub stmt = place "=" | value;
    place = "(" place ")" | HIGH;
    value = "(" value ")" | HIGH;
}

#[test]
fn under_bytes_a_span_may_start_at_any_byte() {
    let source = b"(((((\xa0)))))=";
    let tokens = source.iter().zip(0..).map(|(&byte, at)| (Ok::<_, ()>(byte), at..at + 1));
    let tree = bytes::parse_stmt(source, tokens).unwrap();
    assert_eq!(tree.root().children().next().unwrap().kind(), bytes::Kind::Place);
}
