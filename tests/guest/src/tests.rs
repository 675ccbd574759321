//! The parsers also work, so no name was captured on the way.

use crate::{Token, built, expanded};

fn spanned<const N: usize>(
    tokens: [Token; N],
) -> impl Iterator<Item = (Result<Token, ()>, core::ops::Range<usize>)> {
    tokens.into_iter().enumerate().map(|(index, token)| (Ok(token), index..index + 1))
}

#[test]
fn typed_parsers_from_the_build_script_work() {
    let mut calls = 0;
    let input = r#"a.b(1, "s") .c = -1 + 2'; { @++; !**!; }; $ é b > 1 =; & f() | g(); # end
    "#;
    assert_eq!(built::typed::parse_program(input, &['n'], &mut calls).unwrap(), 4);
    assert_eq!(calls, 2);
    assert_eq!(built::typed::parse_first("?", &['n'], &mut calls).unwrap(), &'n');
    assert_eq!(built::bytes::parse_last(b"\xff\0,\xffa\0").unwrap(), b"\xffa\0");
    assert_eq!(built::contextual::parse_binding("let let: A<B<C>> = a >> b").unwrap(), 2);
    assert_eq!(built::typed::parse_sized("?+", &['n'], &mut calls).unwrap(), 3);
    assert_eq!(built::templates::parse_start("-1 + (22), 3; ab!").unwrap(), (4, 2));
    assert!(built::is_tiny("x"));
}

#[test]
fn recovering_parsers_from_the_build_script_work() {
    let mut seen = 0;
    let recovered =
        built::lookahead::recover_statements("a b == c; = =; FIRST first First;", &mut seen);
    assert_eq!((recovered.value, recovered.errors.len(), seen), (Some(3), 1, 10));

    let input = "type t = a → b?; (* (* *) *) x [=[ ]] ]=]. + + >";
    assert_eq!(built::tree::parse_File(input).unwrap().text(), input);

    let tokens = [Token::Number(1), Token::Comma, Token::Range { low: 2, high: 7 }, Token::Comma];
    assert_eq!(built::external::parse_sum(spanned(tokens)).unwrap(), 6);
}

#[test]
fn token_expressions_work() {
    assert_eq!(built::expressions::parse_count("1..2. ЕСЛИ @é (<a<b> #x xy x").unwrap(), 8);
}

#[test]
fn predicates_sets_and_counts_work() {
    let input = "a = 1, 2, 3; if b 4; (a = , b); [1 2 3 4 5] <a, b,> x y";
    assert_eq!(built::predicates::parse_lines(input).unwrap(), 334_522);
}

#[test]
fn scans_and_order_work() {
    assert_eq!(built::scans::parse_caller("(((((x)))))", 10).unwrap(), 15);
    assert_eq!(built::scans::parse_caller("(((((y)))))", 10).unwrap(), 70);
    let tree = built::ordered::parse_statement("if a if b (((((c))))) = d else e").unwrap();
    assert_eq!(tree.root().children().filter(|child| !child.is_skip()).count(), 3);
    let tokens = [Token::Comma, Token::Number(1), Token::Comma, Token::Number(2)];
    assert_eq!(expanded::external::parse_after_three(spanned(tokens)).unwrap(), 2);
    assert_eq!(expanded::bare::lists::parse_padded("1,,;;;;;").unwrap(), 5);
}

#[test]
fn modes_and_lines_work() {
    assert_eq!(built::modes::parse_block("a\n  (\n' x ')\n' '").unwrap(), 4);
}

#[test]
fn bindings_may_have_any_name() {
    assert_eq!(built::names::parse_input("xxxxxx,xx-+xxxx*x", 100, 200, 300).unwrap(), 615);
}

#[test]
fn parsers_from_the_macro_work() {
    assert_eq!(expanded::from_macro::parse_sum("1+(1)+[1]", 10).unwrap(), 16);
    assert_eq!(expanded::statements_in("go to to to; go a to and to b;"), 2);
    assert_eq!(expanded::bare::lists::recover_count("1;,?,3").value, Some(3));
    let tokens = [Token::Number(1), Token::Comma, Token::Number(2)];
    assert_eq!(expanded::external::parse_last(spanned(tokens)).unwrap(), 2);
}

#[test]
fn soft_keywords_prefixes_and_trees_of_extern_tokens_work() {
    let tokens = spanned([Token::Number(0), Token::Comma, Token::Comma]);
    let (tree, end) = built::soft::Parser::new("0,,", tokens).prefix_padded().unwrap();
    assert_eq!((tree.tokens().next().unwrap().kind(), end), (built::soft::Kind::Number, 2));
    assert_eq!(built::tree::Parser::new("type type = a; type; ?").prefix_File().unwrap().1, 20);
}
