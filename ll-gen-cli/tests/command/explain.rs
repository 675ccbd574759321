//! `explain` on chosen grammars. `random` holds its final grammar to the same language.

use crate::folder::{Folder, example, is_valid};

const CALLS: &str = r#"
    pub s = a ";" | c ";";  a = "id" "=" e;  c = "id" "(" ")";  e = e "+" "n" | "n";"#;

/// The lines that are neither comments nor blank.
fn final_grammar(explanation: &str) -> Vec<&str> {
    explanation.lines().filter(|line| !line.starts_with("//") && !line.is_empty()).collect()
}

#[test]
fn each_rewrite_has_a_reason_a_before_and_an_after() {
    assert_eq!(
        Folder::with_rules(CALLS).run("explain g.llg").ok(),
        r#"// REWRITES
//
// 1. Left recursion in `e`
//    The rule starts with itself, so a top-down parser would call it for ever. It now parses a
//    base case, and a loop adds to what it has.
//    before:
//      e = e "+" "n" | "n";
//    after:
//      e = "n" {"+" "n"};
//
// 2. Left factoring in `s`
//    Several choices can start alike, as with `"id"`. What they share is now parsed once, and
//    the choice is made after it. That meant inlining `a` and `c`.
//    before:
//      s = a ";" | c ";";
//      a = "id" "=" e;
//      c = "id" "(" ")";
//    after:
//      s = "id" ("=" e ";" | "(" ")" ";");

// FINAL GRAMMAR, without types and actions

grammar g;

skip r"\s+";

pub s = "id" ("=" e ";" | "(" ")" ";");
e = "n" {"+" "n"};

// DECISIONS
//
// AT      LINE  DECIDED BY          BETWEEN
// s_rest  4:9   factoring, 1 token  "=" e ";" | "(" ")" ";"
// e_tail  4:65  1 token             "+" "n" e_tail | ε
"#
    );
}

#[test]
fn bnf_has_only_plain_productions() {
    let folder =
        Folder::with_rules(r#"pub s = s "+" s_tail | s_tail;  s_tail = ("a" | "b")? "c"+;"#);
    assert_eq!(
        final_grammar(&folder.run("explain g.llg --bnf").ok())[2..],
        [
            r#"pub s = s_tail s_tail2;"#,
            r#"s_tail2 = "+" s_tail s_tail2 | ε;"#,
            r#"s_tail = s_tail_opt "c" s_tail_loop;"#,
            r#"s_tail_opt = s_tail_group | ε;"#,
            r#"s_tail_loop = "c" s_tail_loop | ε;"#,
            r#"s_tail_group = "a" | "b";"#,
        ]
    );
}

#[test]
fn a_keyword_of_a_dropped_rule_stays_one() {
    let folder = Folder::with_rules(r#"token ID = r"[a-z]+";  pub s = ID;  later = "goto";"#);
    folder.write("final.llg", folder.run("explain g.llg").ok());
    folder.run("check final.llg").ok();
    folder.pipe("goto", "parse final.llg").fails(1, "found `goto`");
}

#[test]
fn a_rule_opened_for_only_some_tokens_stays_as_written() {
    let cast = r#"cast = "(" e ")" u | "(" "id" "[" "]" ")" u;"#;
    let folder =
        Folder::with_rules(&format!(r#"pub e = u | e "+" u;  u = "id" | "-" cast;  {cast}"#));
    folder.write("final.llg", folder.run("explain g.llg").ok());
    folder.run("check final.llg").ok();
    let inputs = ["- ( id [ ] ) id", "- ( id + - ( id ) id ) id", "- ( id [ ) id"];
    let verdicts = Vec::from_iter(folder.parse_all(&["final.llg"], &inputs).iter().map(is_valid));
    assert_eq!(verdicts, [true, true, false]);
}

#[test]
fn the_examples_keep_their_language() {
    let folder = Folder::new();
    for name in ["calc", "json", "lua", "toml"] {
        let (samples, _) = folder.samples(&[&example(name)]);
        for flags in [&[][..], &["--bnf"]] {
            let mut command = folder.command(&["explain", &example(name)]);
            let explanation = crate::folder::Run::of(command.args(flags)).ok();
            assert_eq!(explanation.contains("// As written"), name == "lua", "{explanation}");
            let needs_two = |line: &str| line.starts_with("// field ") && line.contains("2 tokens");
            assert_eq!(explanation.lines().any(needs_two), name == "lua", "{explanation}");
            folder.write("final.llg", explanation);
            folder.run("check final.llg").ok();
            assert!(folder.parse_all(&["final.llg"], &samples).iter().all(is_valid), "{name}");
        }
    }
}
