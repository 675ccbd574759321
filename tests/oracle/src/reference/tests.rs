//! The reference is itself held against results from the textbooks.

use super::{Node, NodeKind, Reading, Reference};
use crate::grammar::{Count, Fixity, Item, ItemKind, Lexing, Rule, Separator, Token};
use crate::random::{self, Family};
use crate::{Grammar, Rng, seeds};

/// A digit is a rule, `|` parts alternatives, `.` is any token, and any other character is a token.
fn grammar(rules: &[&str]) -> Grammar {
    let item = |byte: u8| match byte {
        b'0'..=b'9' => Item::rule(usize::from(byte - b'0')),
        b'.' => ItemKind::Any(Vec::new()).into(),
        _ => Item::token(byte),
    };
    let alternative = |text: &str| text.bytes().map(item).collect::<Vec<_>>().into();
    let rule = |(index, text): (usize, &&str)| Rule {
        alternatives: text.split('|').map(alternative).collect(),
        public: index == 0,
        ..Rule::default()
    };
    let rules = rules.iter().enumerate().map(rule).collect();
    Grammar {
        rules,
        lookahead: 1,
        scans: false,
        ordered: false,
        tree: true,
        lexing: Lexing::Letters,
    }
}

/// Each tree, as the input with brackets around the nodes.
fn trees(grammar: &Grammar, input: &str) -> Vec<String> {
    let trees = match Reference::new(grammar).read(0, input.as_bytes()) {
        Reading::Trees(trees) => trees,
        Reading::Countless => panic!("countless trees for {input}"),
        Reading::Error { .. } => Vec::new(),
    };
    let brief = |text: String| text.replace(|it| "r0123456789\" ".contains(it), "");
    trees.iter().map(|tree| brief(tree.display(grammar))).collect()
}

fn next(grammar: &Grammar, prefix: &str) -> String {
    Reference::new(grammar).next_tokens(0, prefix.as_bytes()).into_iter().map(char::from).collect()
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
    assert!(matches!(Reference::new(&lists).read(0, b"[x[]y]"), Reading::Error { position: 4 }));
    assert_eq!(next(&lists, "[x[]"), "[]x");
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

#[test]
fn greedy_can_lose_a_sentence() {
    let mut lists = grammar(&["1,y", "x|x,1"]);
    assert_eq!(trees(&lists, "x,y").len(), 1);
    lists.rules[1].greedy.push(b',');
    assert!(trees(&lists, "x,y").is_empty());
    assert_eq!(next(&lists, "x,"), "x");
}

#[test]
fn a_reading_that_greedy_rules_out_rules_out_no_other() {
    let mut nested = grammar(&["1b", "2|3ab", "xa", "x|xac"]);
    nested.rules[1].greedy.push(b'b');
    assert!(trees(&nested, "xab").is_empty());
    nested.rules[3].greedy.push(b'a');
    assert_eq!(trees(&nested, "xab").len(), 1);
}

#[test]
fn greedy_holds_for_each_turn_of_a_loop_too() {
    let mut turns = grammar(&["|0a|0aa"]);
    turns.rules[0].greedy.push(b'a');
    assert_eq!(trees(&turns, "aaa"), ["((()aa)a)"]);

    let mut later = grammar(&["x1", "|1a|1aa"]);
    later.rules[1].greedy.push(b'a');
    assert_eq!(trees(&later, "xaaa"), ["(x((()aa)a))"]);
}

#[test]
fn left_recursion_may_hide_behind_an_empty_rule() {
    assert_eq!(trees(&grammar(&["10y|z", "x|"]), "xzyy").len(), 2);
}

#[test]
fn order_picks_the_first_tree_and_loses_no_sentence() {
    let ordered = |rules| Grammar { ordered: true, ..grammar(rules) };
    assert_eq!(trees(&ordered(&["1c", "a|ab"]), "abc"), ["((ab)c)"]);
    assert_eq!(trees(&ordered(&["i0e0|i0|a"]), "iiaea"), ["(i(i(a))e(a))"]);
    assert_eq!(trees(&ordered(&["0+0|n"]), "n+n+n"), ["((n)+((n)+(n)))"]);
    // The base case is decided before what wraps it.
    assert_eq!(trees(&ordered(&["ab|0b|a"]), "ab"), ["(ab)"]);
    assert_eq!(trees(&ordered(&["a|ab|0b"]), "ab"), ["((a)b)"]);
}

#[test]
fn order_covers_only_its_own_rule() {
    let mut partly = grammar(&["1|a|b", "a|a|b"]);
    partly.rules[0].ordered = true;
    assert_eq!(["a", "b"].map(|input| trees(&partly, input).len()), [2, 1]);
}

#[test]
fn a_predicate_fails_once_the_tokens_tell() {
    let mut guarded = grammar(&["a..|bc"]);
    let body = Item::group([vec![Item::token(b'b'), Item::token(b'c')]]);
    guarded.rules[0].alternatives[0].items.insert(1, body.predicate(true));
    assert_eq!(["a", "ab", "ac"].map(|prefix| next(&guarded, prefix)), ["abc", "ab", "abc"]);
    assert_eq!(["abb", "abc"].map(|input| trees(&guarded, input).len()), [1, 0]);
}

#[test]
fn a_counted_list_may_end_with_its_separator_only_when_it_is_long_enough() {
    let mut list = grammar(&[""]);
    let separator = Some(Separator { token: b',', trailing: true });
    let items = Item::token(b'a').counted(Count { least: 2, most: Some(3) }, separator);
    list.rules[0].alternatives[0].items.push(items);
    let prefixes = ["a", "a,", "a,a", "a,a,", "a,a,a", "a,a,a,"];
    assert_eq!(prefixes.map(|prefix| next(&list, prefix)), [",", "a", "$,", "$a", "$,", "$"]);
}

#[test]
fn above_bars_the_looser_operators() {
    let mut between = grammar(&["0&0|0b0&0|n"]);
    between.rules[0].precedence = vec![(Fixity::Left, vec![b'&']), (Fixity::Left, vec![b'b'])];
    assert_eq!(trees(&between, "nbn&n&n").len(), 2);
    between.rules[0].alternatives[1].items[2].above = Some(0);
    assert_eq!(trees(&between, "nbn&n&n"), ["(((n)b(n)&(n))&(n))"]);
}

/// Bounds on operands are close to what parsers do, so they are held against a condition on trees.
#[test]
fn precedence_keeps_the_trees_in_which_each_operator_wins_rightly() {
    for seed in seeds(100) {
        let grammar = random::grammar(Family::Operators, seed);
        let reference = Reference::new(&grammar);
        for tokens in reference.sentences(0, 12, &mut Rng::new(seed)) {
            let Reading::Trees(mut all) = reference.read_unfiltered(0, &tokens) else { continue };
            all.retain(|tree| {
                let mut nodes = tree.rules().into_iter().filter(|it| it.0 == 0);
                nodes.all(|(_, node)| binds_rightly(&grammar.rules[0], node, &tokens))
            });
            let kept =
                if let Reading::Trees(kept) = reference.read(0, &tokens) { kept } else { vec![] };
            let [mut all, mut kept] = [all, kept]
                .map(|trees| Vec::from_iter(trees.iter().map(|it| it.display(&grammar))));
            all.sort();
            kept.sort();
            assert_eq!(kept, all, "{grammar}");
        }
    }
}

/// Every operator along the inner edge of an operand competes with the node's own for what stands
/// between them, and has won. It must have been entitled to.
fn binds_rightly(rule: &Rule, node: &Node, tokens: &[Token]) -> bool {
    let level = |node: &Node| {
        let left = operand(node, false);
        let operator = tokens.get(left.map_or(node.tokens.start, |left| left.tokens.end))?;
        rule.precedence.iter().position(|(fixity, operators)| {
            (*fixity == Fixity::Prefix) == left.is_none() && operators.contains(operator)
        })
    };
    let Some(own) = level(node) else { return true };
    [(false, Fixity::Left), (true, Fixity::Right)].into_iter().all(|(is_right, wins_ties)| {
        std::iter::successors(operand(node, is_right), |inner| operand(inner, !is_right))
            .filter(|inner| operand(inner, !is_right).is_some())
            .filter_map(level)
            .all(|inner| inner > own || (inner == own && rule.precedence[own].0 == wins_ties))
    })
}

/// The use of rule 0 that a node starts or ends with, also through groups and other rules.
fn operand(node: &Node, is_right: bool) -> Option<&Node> {
    let mut children = node.children.iter().filter(|child| !child.tokens.is_empty());
    let edge = if is_right { children.next_back()? } else { children.next()? };
    if edge.kind == NodeKind::Rule(0) { Some(edge) } else { operand(edge, is_right) }
}
