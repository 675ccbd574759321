//! Where pieces of Rust end. Built alone, this crate has syn without its `full` feature, as the
//! macro has; built with the workspace, it has `full`. These tests have to pass both ways.

use super::cst::{NodeKind, SyntaxNode};
use super::{parse_lossless, parse_tokens};
use crate::diagnostic::{Code, Diagnostics};
use crate::source::Source;

/// The pieces of Rust in a grammar, and its errors. A macro call must have the same errors.
fn read(text: &str) -> (Vec<String>, Vec<Code>) {
    fn collect(node: &SyntaxNode, text: &str, pieces: &mut Vec<String>) {
        if node.kind == NodeKind::Rust {
            pieces.push(text[node.range.clone()].to_owned());
        }
        node.children.iter().for_each(|child| collect(child, text, pieces));
    }
    let codes = |all: Diagnostics| all.finish().iter().map(|each| each.code).collect::<Vec<_>>();
    let [mut in_file, mut in_macro] = <[Diagnostics; 2]>::default();
    let mut pieces = Vec::new();
    collect(&parse_lossless(&Source::new("g.llg", text), &mut in_file).1, text, &mut pieces);
    parse_tokens(text.parse().unwrap(), &Source::new("", ""), &mut in_macro);
    let errors = codes(in_file);
    assert_eq!(errors, codes(in_macro), "{text}");
    (pieces, errors)
}

#[track_caller]
fn assert_pieces(text: &str, pieces: &[&str]) {
    let (found, errors) = read(text);
    assert_eq!(errors, [], "{text}");
    assert_eq!(found, pieces);
}

#[track_caller]
fn assert_argument(it: &str) {
    assert_pieces(&format!("grammar g; f(n: u8) = ; s = f({it}, {it}, z);"), &["u8", it, it, "z"]);
}

#[track_caller]
fn assert_type(it: &str) {
    assert_pieces(&format!("grammar g; s(a: {it}, b: {it}) -> {it} = 'x';"), &[it, it, it]);
}

#[test]
fn an_argument_may_hold_commas() {
    for argument in [
        "|a| |b, c| a",
        "p as *const Result<u8, ()>",
        "1 + <T as U<V, W>>::X",
        "x.into::<A, B, C, D, E, F>().0.1 < y",
        "a..f::<A, { N + 1 }>()",
        "&mut move |a, (b, c): (u8, u8), d| -> Map<A, B> { a }",
        "async move |a, b| a.await?",
        "for<'a, 'b> |a: &'a u8, b: &'b u8| a",
        "if a < b { f } else { g }.map::<A, B>(1.5)",
        "match x { _ => 1 } + S::<A, B> { a }.a",
        "'outer: loop {} as Pair<A, B>",
        "&raw const X::<A, B>",
        "m![,] | f::<-1, \"\">()",
        "a < b",
        "a > b",
        "a | b",
        "a || b",
        "..",
    ] {
        assert_argument(argument);
    }
}

#[test]
fn a_type_may_hold_commas_and_equals_signs() {
    for ty in [
        "Map<A, Map<B, C>>",
        "Box<dyn for<'a, 'b> Fn(&'a A) -> Map<A, B> + Iterator<Item = u8> + 'static>",
        "<A as Add<B, Output = C>>::Output",
        "unsafe extern \"C\" fn(u8, ...) -> Result<!, _>",
        "Array<{ N > 1 }, 2, true>",
        "Offset<-1, 2>",
        "Pair<m![a, b], &'a mut [u8; 2]>",
        "impl Iterator<Item: Into<u8>, Other = r#type>",
    ] {
        assert_type(ty);
        assert_pieces(&format!("grammar g; extern tokens {ty} {{ A = a; }}"), &[ty, "a"]);
    }
}

#[test]
fn a_pattern_may_hold_commas_and_equals_signs() {
    for pattern in [
        "'0'..='9'",
        "..=-1 | 5..",
        "| ref digit @ b'0'..=b'9'",
        "Token::<A, B>::Word { text, .. }",
        "Token::Number(n) if n == 0 || n >= f::<A, B>() && n != 2",
        "Token::Number(n) if let Some(_) = n",
        "n if n < 5",
    ] {
        let text = format!("grammar g; extern tokens T {{ A = {pattern}; B = b; }}");
        assert_pieces(&text, &["T", pattern, "b"]);
    }
}

#[test]
fn bounds_end_at_their_own_comma_or_bracket() {
    let generics = "'a: 'b + 'c, F: Fn(u8) -> Map<A, B> + ?Sized, E:, P: Copy +, const N: usize, \
                    I: Iterator<Item = Vec<u8>>";
    let source = Source::new("g.llg", &format!("grammar g<{generics}>; Item(n: u8) = Item(1);"));
    let mut diagnostics = Diagnostics::default();
    let file = parse_lossless(&source, &mut diagnostics).0.unwrap();
    assert_eq!(diagnostics.count(), 0);
    let found: Vec<_> = file.header.generics.iter().map(|it| it.declaration.to_string()).collect();
    assert_eq!(found.join(",").replace(' ', ""), generics.replace(' ', ""));
}

#[test]
fn half_typed_rust_is_passed_on() {
    for argument in ["x.", "a +", "f::<A, B>().", "Type::", "g(let, .)", "|a, b| a.", "a b"] {
        assert_argument(argument);
    }
    for ty in ["dyn", "&", "Map<A, B::>", "(A, ::)"] {
        assert_type(ty);
    }
    assert_pieces("grammar g; s = do { let = } => { x. };", &["{ let = }", "{ x. }"]);
}

#[test]
fn a_missing_semicolon_after_rust_is_reported() {
    assert_eq!(read("grammar g; use a::b pub s = 'x';").1, [Code::MissingSemicolon]);
    assert_eq!(read("grammar g; extern tokens T { A = T::A B = T::B; }").1, [Code::Syntax]);
    assert_pieces("grammar g; use precedence::left;", &["use precedence::left;"]);
}

#[test]
fn long_chains_fit_the_stack_of_a_build_script() {
    let chains = || {
        for times in [4, 127, 128, 5_000] {
            for link in
                ["&", "-", "a+", "a.b().", "a=", "|a|", "return ", "if ", "..", "a|b^c&d+e*|x|"]
            {
                assert_argument(&format!("{}a", link.repeat(times)));
            }
        }
        for times in [4, 127, 128, 160] {
            for (open, close) in
                [("&", ""), ("fn()->", ""), ("A<", ">"), ("<", ">::B"), ("impl A<B:", ">")]
            {
                assert_type(&format!("{}T{}", open.repeat(times), close.repeat(times)));
            }
        }
        assert_type(&format!("{}T{}", "A<B, ".repeat(128), ">".repeat(128)));
        assert_argument(&format!("{}f::<A, B>()", "a + ".repeat(2_000)));
        for (open, close) in [("(", ")"), ("['a' ", "]"), ("{'a' ", "}")] {
            let text = format!("grammar g; pub s = {}{};", open.repeat(128), close.repeat(128));
            assert_pieces(&text, &[]);
        }
        let groups = format!("{}f(&&&&a, z){}", "(".repeat(127), ")".repeat(127));
        assert_pieces(&format!("grammar g; f(n: u8) = {groups};"), &["u8", "&&&&a", "z"]);
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(chains).unwrap().join().unwrap();
}

#[test]
fn templates_and_flags_end_where_rust_begins() {
    assert_pieces(
        "grammar g; list<T, const F>(n: u8)-> Vec<T>= #[if(!F)] #[name(A)] T | list<list<'a', F>, !F>(n > 1);",
        &["u8", "Vec<T>", "n > 1"],
    );
    assert_pieces(
        "grammar g; one<T>=T; s = one<(k:'a' | 'b')>=> { 1 } | one<'a'* % ','>('b');",
        &["{ 1 }"],
    );
}
