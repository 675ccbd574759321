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

const INCLUDING: &str = r#"grammar g; skip " "; token A = r"[a-z]+"; soft A "as"; token COLON = ":";
    token OPEN = "<" -> push(field); token RAW_OPEN = "[" -> push(raw_field); token CLOSE = ">" -> pop;
    mode field { include main except ":="; token FORMAT = ":" -> switch(format); }
    mode raw_field { include field; token FORMAT = ":" -> switch(raw); }
    mode format { token TEXT = r"[=0-9]+"; token CLOSE = ">" -> pop; }
    mode raw { token TEXT = r"[^>]+"; token CLOSE = ">" -> pop; }
    pub s = (A | "as" "!" | ":" | ":=" | "+" | ("<" | "[") s [FORMAT TEXT] ">")*;"#;

#[test]
fn a_mode_has_the_tokens_of_those_that_it_includes() {
    let folder = with(INCLUDING);
    assert_eq!(
        folder
            .pipe("a := <as ! + [as: x>:=1> :", "parse g.llg -")
            .ok()
            .split_whitespace()
            .collect::<String>(),
        r#"(s"a"":=""<"(s"as""!""+""["(s"as")":""x"">")":""=1"">"":")"#
    );
    folder.pipe("<a: x>", "parse g.llg -").fails(1, "1:4");
    let text = folder.run("explain g.llg").ok();
    assert!(
        text.contains("mode field {\n    include main except \":=\";\n    token FORMAT"),
        "{text}"
    );
}

#[test]
fn a_mode_includes_only_what_is_declared_above_it() {
    let faulty = |old, new| with(&INCLUDING.replace(old, new)).run("check g.llg");
    faulty("include field", "include raw").fails(1, "`raw` is not declared before this mode");
    faulty("include field", "include raw_field").fails(1, "is not declared before this mode");
    faulty("include field", "include feld").fails(1, "did you mean `field`?");
    faulty("except \":=\"", "except TEXT").fails(1, "no token or skip of the mode `main`");
}
