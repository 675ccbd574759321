//! The reference is itself held against results from the textbooks.

use super::{Reading, Reference};
use crate::Grammar;
use crate::grammar::{Fixity, Item, Lexing, Rule};

/// A digit is a rule, `|` parts alternatives, and any other character is a token.
fn grammar(rules: &[&str]) -> Grammar {
    let item = |byte: u8| match byte {
        b'0'..=b'9' => Item::rule(usize::from(byte - b'0')),
        _ => Item::token(byte),
    };
    let alternative = |text: &str| text.bytes().map(item).collect::<Vec<_>>().into();
    let rule = |(index, text): (usize, &&str)| Rule {
        alternatives: text.split('|').map(alternative).collect(),
        public: index == 0,
        ..Rule::default()
    };
    let rules = rules.iter().enumerate().map(rule).collect();
    Grammar { rules, lookahead: 1, tree: true, lexing: Lexing::Letters }
}

/// Each tree, as the input with brackets around the nodes.
fn trees(grammar: &Grammar, input: &str) -> Vec<String> {
    let Reading::Trees(trees) = Reference::new(grammar).read(0, input.as_bytes()) else {
        panic!("no trees for {input}");
    };
    let brief = |text: String| text.replace(|it| "r0123456789\" ".contains(it), "");
    trees.iter().map(|tree| brief(tree.display(grammar))).collect()
}

#[test]
fn a_sum_has_a_catalan_number_of_trees() {
    let sums = grammar(&["0+0|n"]);
    let counts = ["n", "n+n+n", "n+n+n+n", "n+n+n+n+n"].map(|input| trees(&sums, input).len());
    assert_eq!(counts, [1, 2, 5, 14]);
}

#[test]
fn a_rule_that_derives_itself_has_countless_trees() {
    let cyclic = grammar(&["01|a", ""]);
    assert!(matches!(Reference::new(&cyclic).read(0, b"a"), Reading::Countless));
}

#[test]
fn an_error_stands_after_the_longest_viable_prefix() {
    let lists = grammar(&["x|[1]", "|01"]);
    let Reading::Error { position, expected } = Reference::new(&lists).read(0, b"[x[]y]") else {
        panic!("accepted");
    };
    assert_eq!((position, expected), (4, b"[]x".iter().copied().collect()));
}

#[test]
fn a_grammar_can_be_ll_2_without_being_strong_ll_2() {
    let contexts = grammar(&["a1aa|b1ba", "b|"]);
    assert_eq!([1, 2].map(|k| Reference::new(&contexts).is_ll(k)), [false, true]);
    assert!(!Reference::new(&grammar(&["0a|b"])).is_ll(3));
}

#[test]
fn precedence_leaves_at_most_one_tree() {
    let mut operators = grammar(&["0<0|0+0|0^0|~0|n"]);
    operators.rules[0].precedence = vec![
        (Fixity::Nonassoc, vec![b'<']),
        (Fixity::Prefix, vec![b'~']),
        (Fixity::Left, vec![b'+']),
        (Fixity::Right, vec![b'^']),
    ];
    assert_eq!(trees(&operators, "n+n+n^n^n"), ["(((n)+(n))+((n)^((n)^(n))))"]);
    assert_eq!(trees(&operators, "n^~n+n"), ["((n)^(~((n)+(n))))"]);
    assert!(trees(&operators, "n<~n<n").is_empty());
}

#[test]
fn greedy_gives_else_to_the_nearest_if() {
    let mut statements = grammar(&["i01|a", "e0|"]);
    assert_eq!(trees(&statements, "iiaea").len(), 2);
    statements.rules[1].greedy.push(b'e');
    assert_eq!(trees(&statements, "iiaea"), ["(i(i(a)(e(a)))())"]);
}
