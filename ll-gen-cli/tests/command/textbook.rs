//! Grammars from textbooks, with the results that they print.

use serde_json::{Value, json};

use crate::folder::{Folder, display, list};

const EXPRESSIONS: &str = r#"
    token id = "id";
    pub E = T E2;  E2 = "+" T E2 | ε;  T = F T2;  T2 = "*" F T2 | ε;  F = "(" E ")" | id;"#;
const RECOVERY: &str = r#"pub S = A "b" S | "e" | ε;  A = "a" | "c" A "d";"#;
const AMBIGUOUS: &str = r#"pub S = A S B | A A S B | "c";  A = "a";  B = "b";"#;

/// The last column of each line of a trace or a derivation.
fn actions(text: &str) -> Vec<&str> {
    text.lines().skip(1).filter_map(|line| line.rsplit("  ").next()).collect()
}

/// `token: production` for each cell of a rule's row.
fn cells(table: &Value, rule: &str) -> Vec<String> {
    let row = list(&table["rules"]).iter().find(|row| row["name"] == rule).unwrap();
    let cell =
        |cell: &Value| format!("{}: {}", cell["token"].as_str().unwrap(), cell["productions"]);
    list(&row["cells"]).iter().map(cell).collect()
}

#[test]
fn expression_sets() {
    assert_eq!(
        Folder::with_rules(EXPRESSIONS).run("sets g.llg").ok(),
        r#"RULE  NULLABLE  FIRST   FOLLOW
E     no        "(" id  ")" $
E2    yes       "+" ε   ")" $
T     no        "(" id  "+" ")" $
T2    yes       "*" ε   "+" ")" $
F     no        "(" id  "+" "*" ")" $
"#
    );
}

#[test]
fn expression_table() {
    assert_eq!(
        Folder::with_rules(EXPRESSIONS).run("table g.llg").ok(),
        r#"    "+"            "*"            "("            ")"     id        $
E                                 E → T E2       sync    E → T E2  sync
E2  E2 → "+" T E2                                E2 → ε            E2 → ε
T   sync                          T → F T2       sync    T → F T2  sync
T2  T2 → ε         T2 → "*" F T2                 T2 → ε            T2 → ε
F   sync           sync           F → "(" E ")"  sync    F → id    sync

13 entries, 0 with a clash
"#
    );
}

#[test]
fn expression_trace_and_derivation() {
    let folder = Folder::with_rules(EXPRESSIONS);
    assert_eq!(
        folder.pipe("id + id", "parse g.llg --trace").ok(),
        r#"STACK       INPUT        ACTION
E $         id "+" id $  E → T E2
T E2 $      id "+" id $  T → F T2
F T2 E2 $   id "+" id $  F → id
id T2 E2 $  id "+" id $  match id
T2 E2 $     "+" id $     T2 → ε
E2 $        "+" id $     E2 → "+" T E2
"+" T E2 $  "+" id $     match "+"
T E2 $      id $         T → F T2
F T2 E2 $   id $         F → id
id T2 E2 $  id $         match id
T2 E2 $     $            T2 → ε
E2 $        $            E2 → ε
$           $            accept
"#
    );
    assert_eq!(
        actions(&folder.pipe("id + id", "parse g.llg --derivation").ok()).join("; "),
        "E → T E2; T → F T2; F → id; T2 → ε; E2 → \"+\" T E2; T → F T2; F → id; T2 → ε; E2 → ε"
    );
}

#[test]
fn nested_lists() {
    let folder = Folder::with_rules(r#"pub S = "x" | "(" L ")";  L = ε | S L;"#);
    let [x, open, close] = ["\"x\"", "\"(\"", "\")\""];
    assert_eq!(
        folder.run("sets g.llg --format json").json(),
        json!({"rules": [
            {"name": "S", "nullable": false, "first": [x, open], "follow": [x, open, close, "$"]},
            {"name": "L", "nullable": true, "first": [x, open], "follow": [close]},
        ]})
    );
    let table = folder.run("table g.llg --format json").json();
    assert_eq!(cells(&table, "L"), [r#"")": [0]"#, r#""x": [1]"#, r#""(": [1]"#]);
}

#[test]
fn an_empty_alternative_is_taken_on_follow() {
    let rules = r#"pub A = "a" B "e" | "c" B "d" | C;  B = "b" B | ε;  C = "f";"#;
    let folder = Folder::with_rules(rules);
    let table = folder.run("table g.llg --format json").json();
    assert_eq!(cells(&table, "B"), [r#""b": [0]"#, r#""e": [1]"#, r#""d": [1]"#]);
    folder.pipe("a b f", "parse g.llg").fails(1, "expected `b` or `e`, found `f`");
}

#[test]
fn leftmost_derivation() {
    let folder = Folder::with_rules(r#"pub S = "a" B "a";  B = "b" B | ε;"#);
    assert_eq!(
        folder.pipe("a b b a", "parse g.llg --derivation").ok(),
        r#"  S
⇒ "a" B "a"          S → "a" B "a"
⇒ "a" "b" B "a"      B → "b" B
⇒ "a" "b" "b" B "a"  B → "b" B
⇒ "a" "b" "b" "a"    B → ε
"#
    );
}

#[test]
fn prefix_expressions() {
    let folder = Folder::with_rules(r#"pub S = "+" S S | "*" S S | "a";"#);
    let sets = folder.run("sets g.llg --format json").json();
    assert_eq!(sets["rules"][0]["follow"], json!(["\"+\"", "\"*\"", "\"a\"", "$"]));
}

#[test]
fn one_mistake_gives_one_error() {
    let folder = Folder::with_rules(RECOVERY);
    let cases = [
        (
            "a a b",
            r#"error: insert the missing "b""#,
            r#"(S (A "a") (missing "b") (S (A "a") "b" (S)))"#,
        ),
        (
            "c e a d b",
            r#"error: skip the unexpected "e""#,
            r#"(S (A "c" (error "e") (A "a") "d") "b" (S))"#,
        ),
    ];
    for (input, repair, tree) in cases {
        let run = folder.pipe(input, "parse g.llg --trace").fails(1, "<stdin>:1:3");
        assert_eq!(run.stderr.matches("error:").count(), 1);
        let repairs = actions(&run.stdout).into_iter().filter(|it| it.starts_with("error"));
        assert_eq!(Vec::from_iter(repairs), [repair]);
        assert_eq!(display(&folder.parse_all(&["g.llg"], &[input])[0]["trees"][0]), tree);
    }
}

#[test]
fn an_ambiguous_grammar_needs_backtracking() {
    let folder = Folder::with_rules(AMBIGUOUS);
    folder.run("check g.llg").fails(1, "error[conflict]");
    folder.pipe("c", "parse g.llg").fails(1, "--strategy depth-first");
    let table = folder.run("table g.llg").ok();
    assert!(table.contains("clash: S → A S B") && table.contains("clash: S → A A S B"), "{table}");
    for strategy in ["depth-first", "breadth-first"] {
        let line = format!("parse g.llg --strategy {strategy} --all");
        let derivations = folder.pipe("a a c b", &format!("{line} --derivation")).ok();
        assert_eq!(derivations.matches("  S\n").count(), 1);
        assert!(derivations.ends_with("\nS2 A1 A1 S3 B1\n"), "{derivations}");
        assert_eq!(
            folder.pipe("a a a c b b", &line).ok(),
            r#"(S (A "a") (S (A "a") (A "a") (S "c") (B "b")) (B "b"))
(S (A "a") (A "a") (S (A "a") (S "c") (B "b")) (B "b"))
"#
        );
    }
}

#[test]
fn a_backtracking_trace_shows_the_analysis_stack() {
    let folder = Folder::with_rules(r#"pub S = "a" "b" | "a" S "c" | "a" "c";"#);
    assert_eq!(
        folder.pipe("a c", "parse g.llg --strategy depth-first --trace").ok(),
        r#"ANALYSIS    PREDICTION   INPUT      ACTION
            S $          "a" "c" $  predict S1: S → "a" "b"
S1          "a" "b" $    "a" "c" $  scan "a"
S1 "a"      "b" $        "c" $      backtrack: "b" does not match
            S $          "a" "c" $  predict S2: S → "a" S "c"
S2          "a" S "c" $  "a" "c" $  backtrack: too long, needs 4 with 2 left
            S $          "a" "c" $  predict S3: S → "a" "c"
S3          "a" "c" $    "a" "c" $  scan "a"
S3 "a"      "c" $        "c" $      scan "c"
S3 "a" "c"  $            $          accept
"#
    );
}

#[test]
fn a_table_looks_as_far_as_it_may() {
    let folder = Folder::new();
    let rules = r#"pub S = "a" "b" | E;  E = E "+" | "a";"#;
    folder.write("g.llg", format!("#[lookahead(2)] grammar g; {rules}"));
    assert_eq!(
        folder.run("table g.llg").ok().lines().take(7).collect::<Vec<_>>(),
        [
            r#"RULE  LOOKAHEAD       PRODUCTION"#,
            r#"S     "a" then "b"    S → "a" "b""#,
            r#"      "a" then "+" $  S → E"#,
            r#"      $               sync"#,
            r#"E     "a" then "+"    clash: E → E "+""#,
            r#"                      clash: E → "a""#,
            r#"      "a" then $      E → "a""#,
        ]
    );
    let table = folder.run("table g.llg --rewritten --format json").json();
    assert_eq!(
        table["rules"][0]["cells"][1],
        json!({
            "token": "\"a\"", "then": [["\"+\"", "$"]], "productions": [1],
            "clash": false, "scan": false,
        })
    );
    assert_eq!(cells(&table, "E_tail"), [r#""+": [0]"#, "$: [1]"]);
    assert_eq!(
        folder.run("sets g.llg --rewritten --format json").json()["rules"][2]["name"],
        "E_tail"
    );
}
