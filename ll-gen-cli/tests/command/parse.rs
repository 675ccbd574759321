//! The formats, strategies and special inputs of `parse`.

use serde_json::json;

use crate::folder::{Folder, example, from_json};

const SUMS: &str =
    r#"token N = r"[0-9]+";  pub sum = sum "+" term | term;  term = N | "(" sum ")";"#;

#[test]
fn the_tree_is_that_of_the_grammar_as_written() {
    let folder = Folder::with_rules(SUMS);
    let tree = "(sum (sum (term \"1\")) \"+\" (term \"2\"))\n";
    for strategy in ["predictive", "depth-first", "breadth-first"] {
        assert_eq!(folder.pipe(" 1+2\n", &format!("parse g.llg --strategy {strategy}")).ok(), tree);
    }
    assert_eq!(folder.pipe("7", "parse g.llg --rule term").ok(), "(term \"7\")\n");
    let tokens = folder.pipe("1 + 23", "parse g.llg --tokens").ok();
    assert_eq!(
        tokens,
        "BYTES  TOKEN  TEXT\n0..1   N      \"1\"\n2..3   \"+\"    \"+\"\n4..6   N      \"23\"\n"
    );
}

#[test]
fn all_errors_of_all_inputs_are_reported() {
    let folder = Folder::with_rules(SUMS);
    folder.write("bad", "1 + + 2 + 3 + 4\n+ (5 + 6 + 7 + 8");
    folder.write("good", "1");
    let run = folder.run("parse g.llg bad good").fails(1, "bad:1:5").fails(1, "bad:2:17");
    assert_eq!(run.stderr.matches("error:").count(), 2);
    assert_eq!(run.stdout, "good: (sum (term \"1\"))\n");
}

#[test]
fn json_has_the_recovered_tree_beside_the_errors() {
    let folder = Folder::with_rules(r#"pub s = "(" "a" ")";"#);
    assert_eq!(
        from_json(&folder.pipe("(a", "parse g.llg --format json").stdout),
        json!({
            "file": "<stdin>",
            "trees": [{"rule": "s", "start": 0, "end": 2, "children": [
                {"token": "\"(\"", "start": 0, "end": 1, "text": "("},
                {"token": "\"a\"", "start": 1, "end": 2, "text": "a"},
                {"token": "\")\"", "start": 2, "end": 2, "text": "", "missing": true},
            ]}],
            "errors": [{
                "kind": "unexpected_end", "message": "expected `)`, found end of input",
                "start": 2, "end": 2, "line": 1, "column": 3, "expected": ["`)`"],
            }],
        })
    );
}

#[test]
fn text_stays_text_in_dot_and_json() {
    let folder = Folder::with_rules(r#"token T = r"[^\s]+";  pub s = T;"#);
    let input = "\"];\\N&lt;\u{1b}";
    assert_eq!(
        folder.pipe(input, "parse g.llg --format dot").ok(),
        r#"digraph tree {
  ordering=out;
  node [fontname=monospace];
  n0 [label="s", shape=ellipse];
  n1 [label="\"\\\"];\\\\N&amp;lt;\\u{1b}\"", shape=box];
  n0 -> n1;
}
"#
    );
    let result = folder.pipe(input, "parse g.llg --format json").json();
    assert_eq!(result["trees"][0]["children"][0]["text"], input);
}

#[test]
fn extern_tokens_are_given_by_name() {
    let folder = Folder::new();
    let grammar = r#"grammar g;
        extern tokens Token { "+" = Token::Plus; "\n" = Token::Line; N(n: i64) = Token::N(n); }
        pub sum -> i64 = a:sum "+" b:N => { a + b } | n:N "\n"? => { n };"#;
    folder.write("g.llg", grammar);
    assert_eq!(
        folder.pipe("N \"\\n\" + N \"+\" N\n", "parse g.llg").ok(),
        r#"(sum (sum (sum "N" "\"\\n\"") "+" "N") "\"+\"" "N")"#.to_owned() + "\n"
    );
    folder
        .pipe("N + NUM", "parse g.llg")
        .fails(1, "`NUM` is not the name of a token")
        .fails(1, ":1:5");
    assert_eq!(folder.parse_all(&["g.llg"], &["N\nN"])[0]["errors"][0]["line"], 2);
    let (samples, _) = folder.samples(&["g.llg"]);
    assert!(folder.parse_all(&["g.llg"], &samples).iter().all(crate::folder::is_valid));
}

#[test]
fn input_that_is_not_utf8_is_named_so() {
    let folder = Folder::with_rules(SUMS);
    folder.pipe(b"1 +\n2\xE9", "parse g.llg").fails(1, "byte 0xE9 is not UTF-8").fails(1, ":2:2");
    folder.pipe(b"\xFF\xFE1\0", "parse g.llg").fails(1, "UTF-16");
    folder.pipe(b"1\0+\0", "parse g.llg").fails(1, "UTF-16");
    folder.pipe("\u{FEFF}1 +\r\n2", "parse g.llg").ok();
}

#[test]
fn no_input_is_too_deep() {
    let folder = Folder::new();
    folder.write("g.llg", std::fs::read(example("json")).unwrap());
    let deep = "[".repeat(30_000) + &"]".repeat(30_000);
    for flags in ["--format text", "--format json", "--format dot", "--strategy depth-first"] {
        let tree = folder.pipe(&deep, &format!("parse g.llg {flags}")).ok();
        assert_eq!(tree.matches("value").count(), 30_000, "{flags}");
    }
}

#[test]
fn backtracking_heeds_precedence_and_greedy() {
    let folder = Folder::with_rules(
        r#"#[greedy("else")] pub s = "if" s ["else" s] | e;
           e = e "+" e | e "<" e | "n";  precedence e { nonassoc "<"; left "+"; }"#,
    );
    let all = "parse g.llg --strategy depth-first --all";
    let input = "if if n + n + n < n else n";
    assert_eq!(folder.pipe(input, all).ok(), folder.pipe(input, "parse g.llg").ok());
    folder.pipe("n < n < n", all).fails(1, "rules out every tree");

    // The same, where another rule keeps the grammar from building.
    let tree = folder.pipe(input, "parse g.llg").ok();
    folder.write("g.llg", folder.read("g.llg") + r#"pub twice = "n" | "n";"#);
    assert_eq!(folder.pipe(input, all).ok(), tree);
    folder.pipe("n < n < n", all).fails(1, "rules out every tree");
}

#[test]
fn greedy_lets_another_rule_of_its_cycle_take_the_token() {
    let rules = r#"pub s = "d" a "f";  a = b "k";  #[greedy("k")] b = a? "k" "p"*;"#;
    let tree = Folder::with_rules(rules).pipe("d k p k f", "parse g.llg").ok();
    let folder = Folder::with_rules(&format!(r#"{rules} pub twice = "n" | "n";"#));
    assert_eq!(folder.pipe("d k p k f", "parse g.llg --strategy depth-first").ok(), tree);
}

#[test]
fn backtracking_says_why_it_found_nothing() {
    let folder = Folder::with_rules(r#"pub s = s | "a" "b" | "a" "c";"#);
    let run = folder.pipe("a c", "parse g.llg --strategy depth-first --max-steps 500");
    run.fails(1, "gave up after 500 steps, with no verdict").fails(1, "breadth-first");
    assert_eq!(
        folder.pipe("a c", "parse g.llg --strategy breadth-first").ok(),
        "(s \"a\" \"c\")\n"
    );

    let folder = Folder::with_rules(r#"pub s = "a" "b" | "a" "c";"#);
    let line = "parse g.llg --strategy depth-first";
    folder.pipe("a a", line).fails(1, "`s` does not derive this input").fails(1, ":1:3");
    folder.pipe("a ?", line).fails(1, "no token").fails(1, ":1:3");
}
