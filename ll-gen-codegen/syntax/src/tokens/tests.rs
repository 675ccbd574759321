//! Holds the tokenizer against proc-macro2, and the values of literals against syn.

use proc_macro2::{Literal, TokenStream};

use super::flatten::flatten;
use super::literal::unquote;
use super::tokenizer::tokenize;
use super::{Kind, Token};
use crate::diagnostic::Diagnostics;
use crate::source::Source;

/// Up to `most` of the `pieces`, in an order that only `seed` decides.
fn random_text(seed: u64, pieces: &[&str], most: usize) -> String {
    let mut state = seed;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((state ^ state >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 33) as usize % bound
    };
    (0..=below(most)).map(|_| pieces[below(pieces.len())]).collect()
}

/// The text of each token, with `~` between signs that touch, and a doc comment as its attribute.
fn spell(tokens: &[Token]) -> Vec<String> {
    let mut spelled = Vec::new();
    for pair in tokens.windows(2) {
        let [token, next] = pair else { unreachable!() };
        if token.kind == Kind::Doc {
            spelled.extend(["#", "[", "doc", "="].map(String::from));
            spelled.extend([Literal::string(&token.text).to_string(), "]".to_owned()]);
        } else if token.text != "!" || next.text != "[" || spelled.last().is_none_or(|it| it != "#")
        {
            // The `!` that is left out is that of an inner doc comment.
            spelled.push(token.text.clone());
            if token.joint && matches!(next.kind, Kind::Punct(_)) && next.text != "#" {
                spelled.push("~".to_owned());
            }
        }
    }
    spelled
}

#[test]
fn a_file_is_cut_into_the_tokens_that_rust_has() {
    const PIECES: &[&str] = &[
        " ",
        " ",
        "\n",
        "\u{200E}",
        "\u{2028}",
        "a",
        "b",
        "c",
        "r",
        "e",
        "é",
        "_",
        "r#",
        "br",
        "cr",
        "0",
        "1",
        "0x",
        "1e",
        "1.",
        "f32",
        ".",
        "..",
        "+",
        "-",
        "<",
        "=",
        ",",
        "*",
        "/",
        "&",
        "#",
        "\"",
        "\"x\"",
        "\"\\\"\"",
        "\\",
        "\"#",
        "'",
        "'a",
        "'a'",
        "'\\''",
        "'\"'",
        "'\\u{1_0}'",
        "//",
        "///",
        "//!",
        "/*",
        "/**",
        "/*!",
        "*/",
        "(",
        ")",
        "()",
        "[]",
        "{}",
    ];
    let mut compared = 0;
    for seed in 0..60_000 {
        let text = random_text(seed, PIECES, 8);
        let Ok(stream) = text.parse::<TokenStream>() else { continue };
        let expected = flatten(stream).unwrap();
        // A file has no suffixes on quoted literals.
        let has_suffix = |token: &Token| {
            token.text.contains(['"', '\'']) && token.text.ends_with(unicode_ident::is_xid_continue)
        };
        // proc-macro2 takes `1e_-0` for one number, which the compiler does not.
        if expected.iter().any(has_suffix) || text.contains("e_") {
            continue;
        }
        let mut diagnostics = Diagnostics::default();
        let tokenized = tokenize(&Source::new("g.llg", &text), &mut diagnostics);
        // Lifetimes with no space between them, as in `'a-'b`, are taken for a quoted word.
        if tokenized.tokens.iter().any(|token| token.kind == Kind::Misquoted) {
            assert!(diagnostics.has_errors(), "{text:?}");
            continue;
        }
        assert!(!diagnostics.has_errors(), "{text:?}");
        assert_eq!(spell(&tokenized.tokens), spell(&expected), "{text:?}");
        compared += 1;
    }
    assert!(compared > 20_000, "{compared}");
}

#[test]
fn a_literal_has_the_value_that_rust_gives_it_or_none() {
    const PIECES: &[&str] = &[
        "a", "é", " ", "\n", "\\", "\\\\", "\\n", "\\0", "\\'", "\\x", "\\u", "\\u{", "\\u{4", "}",
        "1}", "4", "41", "00", "F", "D800", "_", "+", "-",
    ];
    let mut valid = 0;
    for seed in 0..20_000 {
        let body = random_text(seed, PIECES, 4);
        let (open, close) =
            [("\"", "\""), ("'", "'"), ("b\"", "\""), ("br#\"", "\"#")][seed as usize % 4];
        let literal = format!("{open}{body}{close}");
        let expected = match syn::parse_str(&literal) {
            Ok(syn::Lit::Str(text)) => Some(text.value()),
            Ok(syn::Lit::Char(c)) if body != "\n" => Some(c.value().to_string()),
            Ok(syn::Lit::ByteStr(bytes)) => String::from_utf8(bytes.value()).ok(),
            _ => None,
        };
        valid += usize::from(expected.is_some());
        let value = unquote(&literal).unwrap().ok().map(|text| text.value);
        // A file is more lenient than Rust only in these.
        let is_lenient = open == "'"
            || (open.starts_with('b') && (body.contains("\\u") || !body.is_ascii()))
            || ["\\u{+", "\\u{_"].iter().any(|padding| body.contains(padding));
        if expected.is_some() || !is_lenient {
            assert_eq!(value, expected, "{literal}");
        }
    }
    assert!((2_000..18_000).contains(&valid), "{valid}");
}
