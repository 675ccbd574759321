//! Recovery keeps the good input between two mistakes, and reports both.

use ll_gen::{Recovered, Tree, TreeKind};

use crate::repair::outline;

ll_gen::ll_grammar! {
    grammar typed;
    skip " ";
    token DIGIT = r"[0-9]";
    token ID = r"[b-z]+";
    token NEWLINE = r"\r?\n";
    pub digits -> String = digits:digit* => { digits.concat() };
    digit -> &'input str = DIGIT | error => { "?" };
    pub file -> Vec<&'input str> = line* %% NEWLINE;
    line -> &'input str = name:ID "=" ID => { name } | error => { "?" };
    pub ended -> Vec<&'input str> = ended_line*;
    ended_line -> &'input str = name:ID "=" ID NEWLINE => { name } | error NEWLINE => { "?" };
}

fn counted<T>(recovered: Recovered<T>) -> (T, usize) {
    (recovered.value.unwrap(), recovered.errors.len())
}

#[test]
fn a_whole_item_between_two_stretches_is_kept() {
    assert_eq!(counted(typed::recover_digits("012a4a67")), ("012?4?67".into(), 2));
    assert_eq!(counted(typed::recover_digits("x1x23==4")), ("?1?23?4".into(), 3));
}

#[test]
fn each_bad_line_has_its_own_error_alternative() {
    for input in ["b = c\nd e\n= =\nf = g\n", "b = c\r\n1\r\n2\r\nf = g\r\n"] {
        assert_eq!(counted(typed::recover_file(input)), (vec!["b", "?", "?", "f"], 2));
        assert_eq!(counted(typed::recover_ended(input)), (vec!["b", "?", "?", "f"], 2));
    }
}

ll_gen::ll_grammar! {
    #[tree]
    grammar trees;
    skip " ";
    token DIGIT = r"[0-9]";
    token ID = r"[a-z]+";
    token NEWLINE = r"\n";
    pub digits = DIGIT*;
    pub file = line* %% NEWLINE;
    pub strict = line+ % NEWLINE;
    pub ended = (line NEWLINE)*;
    pub statements = (line ";" | "break" ";")*;
    pub commands = ("go" ID ";")*;
    pub clauses = (line ".")*;
    line = ID "=" value;
    value = ID | "[" value* % "," "]" | value "+" value;
    precedence value { left "+"; }
}

#[track_caller]
fn assert_outline<K: TreeKind<Text = str>>(
    recovered: Recovered<Tree<'_, K>>,
    text: &str,
    errors: usize,
) {
    let (tree, count) = counted(recovered);
    assert_eq!((&*outline(&tree), count), (text, errors));
}

#[test]
fn a_tree_keeps_a_whole_item_between_two_mistakes() {
    assert_outline(trees::recover_digits("012a4a67"), "012<a>4<a>67", 2);
    assert_outline(trees::recover_digits("012@4@67"), "012<@>4<@>67", 2);
}

#[test]
fn bad_lines_in_a_row_stay_lines_with_an_error_each() {
    let bad = ["x", "x y z", "= =", "1", "1 2 3", "x =", "+ + +", "x = y z z", "x = [y", "] ]"];
    for first in bad {
        for second in bad {
            let input = format!("a = b\n{first}\n{second}\nc = d");
            let ended = format!("{input}\n");
            for recovered in [
                trees::recover_file(&input),
                trees::recover_strict(&input),
                trees::recover_ended(&ended),
            ] {
                let lines =
                    Vec::from_iter(recovered.errors.iter().map(|it| it.line_column().unwrap().0));
                let tree = recovered.value.unwrap();
                let kept = tree.walk().filter(|node| node.kind() == trees::Kind::Line);
                let shown = outline(&tree);
                assert_eq!(lines, [2, 3], "{shown}");
                assert_eq!(kept.filter(|line| !line.text().contains('\n')).count(), 4, "{shown}");
            }
        }
    }
}

#[test]
fn a_line_end_that_ends_no_line_is_removed() {
    assert_outline(trees::recover_strict("a = b\n\nc = d"), "a = b\n<\n>c = d", 1);
    assert_outline(trees::recover_file("\n\na = b\n\n\nc = d"), "<\n\n>a = b\n<\n\n>c = d", 2);
    assert_outline(trees::recover_file("a = [b,\nc]"), "a = [b,<\n>c]", 1);
}

#[test]
fn commas_and_terminators_are_kept_too() {
    assert_outline(trees::recover_file("a = [b 1 1, 2 2, c]"), "a = [b <1 1>, <2 2>{ID}, c]", 2);
    assert_outline(trees::recover_file("a = [1 1, 2 2]"), "a = [<1 1>{ID}, <2 2>{ID}]", 2);
    assert_outline(
        trees::recover_statements("a 1 1; b 2 2;"),
        "a <1 1>{=}{ID}; b <2 2>{=}{ID};",
        2,
    );
    assert_outline(trees::recover_clauses("a 1 1. b 2 2."), "a <1 1>{=}{ID}. b <2 2>{=}{ID}.", 2);
}

#[test]
fn no_keyword_is_invented_to_keep_a_semicolon() {
    assert_outline(trees::recover_statements("1 1; a = b;"), "<1 1>{ID}{=}{ID}; a = b;", 1);
    assert_outline(trees::recover_commands("1 1 1; go a;"), "<1 1 1;> go a;", 1);
}

#[test]
fn a_separator_of_an_outer_list_is_skipped_inside_a_bracket() {
    assert_outline(
        trees::recover_statements("a = [b 1 ; 1]; c = d;"),
        "a = [b <1 ; 1>]; c = d;",
        1,
    );
}
