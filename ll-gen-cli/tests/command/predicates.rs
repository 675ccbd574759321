//! Predicates, sets of tokens and counts in each subcommand.

use crate::folder::{Folder, is_valid};

const RULES: &str = r#"
    pub s = s ";" line | line;
    line = !twice letter{2,3} | "(" ~bracket* ")" | "(" "(" &"a" . | "<" (&"b" letter | !.);
    letter = "a" | "b";
    twice = "a" "a";
    bracket = "(" | ")";"#;

const VALID: [&str; 6] = ["a b", "b a a", "( ; a ) ; b b", "( ( a", "<", "< b ; a b"];
const INVALID: [&str; 6] = ["a a", "b", "b b b b", "( ( b", "< ; a b", "< a"];

#[track_caller]
fn assert_language(folder: &Folder, arguments: &[&str]) {
    let results = folder.parse_all(arguments, &[VALID, INVALID].concat());
    let verdicts = Vec::from_iter(results.iter().map(is_valid));
    assert_eq!(verdicts, [[true; 6], [false; 6]].concat(), "{arguments:?}");
}

#[test]
fn every_strategy_heeds_them() {
    let folder = Folder::with_rules(RULES);
    assert_language(&folder, &["g.llg"]);
    assert_language(&folder, &["g.llg", "--strategy=depth-first"]);
    assert_language(&folder, &["g.llg", "--strategy=breadth-first"]);
    assert!(folder.pipe("a b", "parse g.llg --trace").ok().contains("!twice"));
}

#[test]
fn the_final_grammar_keeps_them() {
    let folder = Folder::with_rules(RULES);
    for line in ["explain g.llg", "explain g.llg --bnf"] {
        let explained = folder.run(line).ok();
        assert!(explained.contains("!twice") && !explained.contains("As written"), "{explained}");
        folder.write("final.llg", explained);
        assert_language(&folder, &["final.llg"]);
    }
}

#[test]
fn samples_parse() {
    let folder = Folder::with_rules(RULES);
    let (samples, run) = folder.samples(&["g.llg", "-n", "40"]);
    assert_eq!((samples.len(), run.code), (40, Some(0)), "{}", run.stderr);
    assert!(folder.parse_all(&["g.llg"], &samples).iter().all(is_valid));
}

#[test]
fn the_table_and_the_report_show_them() {
    let folder = Folder::with_rules(RULES);
    assert!(folder.run("table g.llg").ok().contains("!twice"));
    folder.run("report g.llg -o g.html").ok();
    let page = folder.read("g.html");
    for label in ["unless next is", "if next is", "any token but", "2 to 3 in all", "letter{2,3}"] {
        assert!(page.contains(label), "{label}");
    }
}

#[test]
fn samples_meet_a_predicate_that_chance_would_not() {
    let folder =
        Folder::with_rules(r#"pub s = &("a" "b" "c" ("d" | "e") "f" "g") .{3} !"d" .{3};"#);
    let run = folder.run("sample g.llg -n 3");
    assert_eq!((run.code, run.stdout), (Some(0), "a b c e f g\n".repeat(3)));
}
