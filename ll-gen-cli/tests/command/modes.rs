//! The subcommands on grammars with modes and `lines`.

use crate::folder::{Folder, is_valid};

const PYTHON: &str = include_str!("../../../tests/errors/python.llg");

fn with(grammar: &str) -> Folder {
    let folder = Folder::new();
    folder.write("g.llg", grammar);
    folder
}

#[test]
fn every_strategy_parses_with_them() {
    let (folder, input) = (with(PYTHON), "if a:\n  \" {b}\"");
    let tree = folder.pipe(input, "parse g.llg -").ok();
    assert!(tree.contains(r#"":" NEWLINE INDENT"#) && tree.contains(r#""\"" " " "{""#), "{tree}");
    assert_eq!(folder.pipe(input, "parse g.llg - --strategy breadth-first").ok(), tree);
    let trace = folder.pipe(input, "parse g.llg - --trace").ok();
    assert!(trace.contains("match DEDENT") && !trace.contains("missing"), "{trace}");
    folder.pipe("a = \"b\nc\n", "parse g.llg -").fails(1, "unclosed `\"`");
}

#[test]
fn samples_parse_and_use_every_alternative() {
    let by_skips = r#"grammar g; skip " "; token A = "a"; skip "<" -> push(m);
        mode m { token B = r"[ b]+"; skip ">" -> pop; } pub s = A B A | B;"#;
    for grammar in [PYTHON, by_skips] {
        let folder = with(grammar);
        let (samples, run) = folder.samples(&["g.llg"]);
        assert_eq!(run.stderr, "");
        assert!(folder.parse_all(&["g.llg"], &samples).iter().all(is_valid), "{samples:?}");
    }
}

#[test]
fn sample_says_when_a_token_is_in_the_wrong_mode() {
    let grammar =
        r#"grammar g; token A = "a" -> switch(m); mode m { token B = "b"; } pub s = A B "c";"#;
    with(grammar).run("sample g.llg").fails(1, "found no valid input for `s`");
}

#[test]
fn explain_prints_the_declarations() {
    let text = with(PYTHON).run("explain g.llg").ok();
    let mode =
        &PYTHON[PYTHON.find("token QUOTE").unwrap()..PYTHON.find("    except inside").unwrap()];
    assert!(text.contains(mode) && text.contains("except in CONTINUATION;"), "{text}");
}

#[test]
fn a_rule_that_takes_no_line_end_can_be_the_start() {
    let folder = with(
        r#"grammar g; skip r"\s+"; lines { newline N; } pub file = (sum N)*; sum = "a"+ % "+";"#,
    );
    for strategy in ["predictive", "depth-first"] {
        let command = format!("parse g.llg - --rule sum --strategy {strategy}");
        assert_eq!(folder.pipe("a + a\n", &command).ok().trim(), r#"(sum "a" "+" "a")"#);
    }
}
