//! Moving about in a tree.

use ll_gen::{Span, Tree, WalkEvent};

use crate::invariants;
use sums::Kind;

ll_gen::ll_grammar! {
    #[tree]
    grammar sums;
    skip r"\s+";
    skip COMMENT = r"#[^\n]*";
    token NUMBER = r#"[0-9]+|'[^']*'"#;
    pub expr = expr "+" term | term;
    term = sign NUMBER unit | "(" expr ")";
    sign = ["-"];
    unit = ["m"];
    pub nothing = sign unit;
}

fn parse(input: &str) -> Tree<'_, Kind> {
    let tree = sums::parse_expr(input).unwrap();
    invariants::check(&tree);
    tree
}

fn spans(tree: &Tree<'_, Kind>, kind: Kind) -> Vec<std::ops::Range<usize>> {
    tree.walk().filter(|node| node.kind() == kind).map(|node| node.span().range()).collect()
}

#[test]
fn a_tree_displays_without_skips() {
    let shown =
        r#"(expr (expr (term (sign) "1" (unit))) "+" (term (sign "-") "'\"\n'" (unit "m")))"#;
    assert_eq!(parse(" 1 + # one\n -'\"\n' m ").to_string(), shown);
}

#[test]
fn spans_leave_out_the_skips_at_both_ends() {
    let tree = parse(" ( 1 ) + 2 m # end");
    assert_eq!(spans(&tree, Kind::Expr), [1..12, 1..6, 3..4]);
    assert_eq!(spans(&tree, Kind::Term), [1..6, 3..4, 9..12]);
    assert_eq!(tree.root().text(), "( 1 ) + 2 m");
    assert_eq!(tree.text(), " ( 1 ) + 2 m # end");
}

#[test]
fn an_empty_node_stays_inside_its_parent() {
    let tree = parse(" 1 + 2 ");
    assert_eq!(spans(&tree, Kind::Sign), [1..1, 5..5]);
    assert_eq!(spans(&tree, Kind::Unit), [2..2, 6..6]);
}

#[test]
fn a_skip_belongs_to_the_innermost_node_around_it() {
    let tree = parse("\u{feff}# a\n1 + - 2 ");
    let children: Vec<_> = tree.root().children().map(|node| node.name()).collect();
    assert_eq!(
        children,
        ["skip", "COMMENT", "skip", "expr", "skip", "\"+\"", "skip", "term", "skip"]
    );
    let blank = tree.tokens().find(|token| token.span() == Span::new(12, 13)).unwrap();
    assert!(blank.is_skip() && blank.is_token() && !blank.is_missing());
    assert_eq!(blank.parent().unwrap().text(), "- 2");
    assert_eq!(tree.root().parent(), None);
}

#[test]
fn ancestors_lead_from_a_node_to_the_root() {
    let tree = parse("1 + (-2)");
    let names: Vec<_> = tree.token_at(5).unwrap().ancestors().map(|node| node.name()).collect();
    assert_eq!(names, ["\"-\"", "sign", "term", "expr", "term", "expr"]);
    assert_eq!((tree.root().prev_sibling(), tree.root().next_sibling()), (None, None));
}

#[test]
fn a_span_is_covered_by_the_innermost_node_that_holds_it() {
    for input in [" (1 + -2 m) + 3 # end", "1", "(1 + + 2 ) ) 'é'", "(", ""] {
        let tree = sums::recover_expr(input).value.unwrap();
        for start in 0..=input.len() {
            for end in start..=input.len() {
                let holds = |it: Span| it.start <= start && end.max(start + 1) <= it.end;
                let innermost = tree.walk().filter(|node| holds(node.span())).last();
                let expected = innermost.unwrap_or(tree.root());
                assert_eq!(tree.covering(start..end), Some(expected), "{start}..{end} of {tree}");
            }
            assert_eq!(tree.covering(start..input.len() + 1), None);
        }
    }
}

#[test]
fn the_events_of_a_node_stay_inside_it() {
    let tree = parse("1 + -2");
    let token = tree.token_at(4).unwrap();
    let sign = token.parent().unwrap();
    let of_token = [WalkEvent::Enter(token), WalkEvent::Leave(token)];
    assert!(token.events().eq(of_token));
    let of_sign = [WalkEvent::Enter(sign), of_token[0], of_token[1], WalkEvent::Leave(sign)];
    assert!(sign.events().eq(of_sign));
}

#[test]
fn a_node_counts_lines_and_columns_as_an_error_does() {
    let input = "\u{feff}1 +\r\n'é' + 2 3";
    let recovered = sums::recover_expr(input);
    let tree = recovered.value.unwrap();
    let terms = tree.walk().filter(|node| node.kind() == Kind::Term).take(3);
    assert!(terms.map(|node| node.line_column()).eq([(1, 1), (2, 1), (2, 7)]));
    let stray = tree.token_at(input.len() - 1).unwrap();
    assert_eq!(Some(stray.line_column()), recovered.errors[0].line_column());
}

#[test]
fn a_tree_may_have_no_token() {
    for input in ["", " # a"] {
        let tree = sums::parse_nothing(input).unwrap();
        invariants::check(&tree);
        assert_eq!(tree.to_string(), "(nothing (sign) (unit))");
        assert!(tree.root().span().is_empty());
    }
}

#[test]
fn a_walk_from_a_node_stays_inside_it() {
    let tree = parse("(1) + 2");
    let term = tree.walk().find(|node| node.kind() == Kind::Term).unwrap();
    assert_eq!(term.tokens().map(|token| token.text()).collect::<String>(), "(1)");
    assert_eq!(format!("{:?}", term.walk().last().unwrap()), "RightParen@2..3");
}

#[test]
fn a_tree_can_be_shared_between_threads() {
    let tree = parse("1 + 2");
    let count = std::thread::scope(|scope| scope.spawn(|| tree.walk().count()).join().unwrap());
    assert_eq!(count, 13);
}

ll_gen::ll_grammar! {
    #[tree]
    #[bytes]
    grammar binary;
    token BLOB = r"(?-u:[^;]+)";
    pub blob = BLOB ";";
}

#[test]
fn the_text_of_a_tree_of_bytes_is_bytes() {
    let tree: Tree<'_, binary::Kind> = binary::parse_blob(b"\xc3\xa9\xff;").unwrap();
    assert_eq!(tree.root().text(), b"\xc3\xa9\xff;");
    assert_eq!(tree.to_string(), r#"(blob "é\xff" ";")"#);
}
