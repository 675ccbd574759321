//! Literals under `#[ignore_case]`.

use ll_gen_grammar::expression::{Operator, definitions};
use ll_gen_grammar::{Grammar, Header, Loc, Pattern, TokenKind};

use crate::diagnostic::{Code, Diagnostics};

/// A text that is the same for all literals that match alike.
pub fn folded(text: &str, header: &Header) -> String {
    match (header.ignore_case, header.unicode_case) {
        (false, _) => text.to_owned(),
        (true, false) => text.to_ascii_lowercase(),
        (true, true) => text.chars().map(fold).collect(),
    }
}

/// Unicode's simple case folding, which keeps the dotless `ı` apart from `I`.
fn fold(letter: char) -> char {
    let mut upper = letter.to_uppercase();
    let upper = upper.next().filter(|_| upper.len() == 0 && letter != 'ı').unwrap_or(letter);
    let mut lower = upper.to_lowercase();
    lower.next().filter(|_| lower.len() == 0).unwrap_or(upper)
}

/// Warns of each literal with a letter whose case plain `#[ignore_case]` does not ignore.
pub fn lint(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    if !grammar.header.ignore_case || grammar.header.unicode_case {
        return;
    }
    let mut expressions = Vec::new();
    for (kind, loc) in grammar.declarations() {
        if let TokenKind::Plain(Pattern::Literal(text))
        | TokenKind::Delimited { open: Pattern::Literal(text), .. } = kind
        {
            check(text, loc, diagnostics);
        }
        // A closer that repeats a group ignores no case under either attribute.
        if let TokenKind::Delimited { close, .. } = kind
            && !close.as_bytes().windows(2).any(|pair| matches!(pair, [b'$', b'1'..=b'9']))
        {
            check(close, loc, diagnostics);
        }
        expressions.extend(kind.expressions());
    }
    for definition in definitions(expressions.clone()) {
        if definition.is_fragment {
            expressions.push(&definition.expression);
        }
    }
    for expression in expressions {
        expression.visit(&mut |inner| {
            if let Operator::Literal(text) = &inner.operator {
                check(text, inner.loc, diagnostics);
            }
        });
    }
}

fn check(text: &str, loc: Loc, diagnostics: &mut Diagnostics) {
    let is_cased = |c: char| !c.to_lowercase().eq(c.to_uppercase());
    if let Some(letter) = text.chars().find(|&c| !c.is_ascii() && is_cased(c)) {
        diagnostics
            .report(
                Code::AsciiCase,
                loc,
                format!("the case of `{letter}` in `{text:?}` still counts"),
            )
            .note("`#[ignore_case]` covers only the letters of ASCII")
            .help("write `#[ignore_case(unicode)]`, or put `#[allow(ascii_case)]` on the grammar");
    }
}
