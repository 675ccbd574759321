//! Every subcommand on grammars with `#[lookahead(*)]` or `#[ordered]`.

use ll_gen::{ErrorKind, Recovered, Tree, TreeKind, ll_grammar};
use serde_json::{Value, json};

use crate::folder::{Folder, assert_same_error, display, from_json, grammar, list};

const SCANS: &str = "#[lookahead(*)]";
const ORDERED: &str = "#[ordered]";

const TWINS: &str = r#"pub s = a | b;  a = "(" a ")" | "x";  b = "(" b ")" | "y";"#;
const CLOSURES: &str = r#"pub e = "n" | "(" e* % "," ")" | "(" p* % "," ")" "=>" e;
    p = "n" | "(" p* % "," ")";"#;
const DANGLING: &str = r#"pub s = "if" s ["else" s] | "x";"#;
const GENERICS: &str = r#"pub e = "n" | "(" e ")" | e ("<" | ">") e | "n" "<" "n" ">" "(" e ")";
    precedence e { left "<" ">"; }"#;

/// The grammars of the macro calls below are read from this file.
const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/command/scans.rs");

ll_grammar! {
    // The shortest input that fits both has 210 words, which is too long for the generator to find.
    #[tree] #[lookahead(*)] grammar counts;
    pub s = "<" (p | q) ">" ["!"];  p = ("a"{14})+;  q = ("a"{15})+;
}

ll_grammar! {
    #[tree] #[ordered] grammar calls;
    pub e = "n" "<" "n" ">" "(" e ")" | "n" | "(" e ")" | e ("<" | ">") e | "?" e [":" e];
    precedence e { prefix "?"; left "<" ">"; }
}

/// With the grammar in `g.llg`, whose rules start on line 3.
fn folder(attributes: &str, rules: &str) -> Folder {
    let folder = Folder::new();
    folder.write("g.llg", format!("{attributes} {}", grammar(rules)));
    folder
}

/// The lines of `explain` from a heading on, with single blanks.
fn section(folder: &Folder, line: &str, heading: &str) -> Vec<String> {
    let text = folder.run(line).ok();
    let lines = text.lines().skip_while(|line| !line.contains(heading)).skip(1);
    let words = lines.map(|line| Vec::from_iter(line.split_whitespace()).join(" "));
    words.filter(|line| !line.is_empty() && line != "//").collect()
}

/// Returns the kinds of the errors, in the generated parser's terms and in JSON's.
fn agree<K: TreeKind<Text = str>>(
    name: &str,
    input: &str,
    right: Recovered<Tree<'_, K>>,
) -> Vec<(ErrorKind, Value)> {
    let result = &Folder::new().parse_all(&[HERE, "--grammar", name], &[input])[0];
    assert_eq!(display(&result["trees"][0]), right.value.unwrap().to_string());
    let errors = list(&result["errors"]);
    for index in 0..errors.len().max(right.errors.len()) {
        assert_same_error(errors.get(index), right.errors.get(index), name);
    }
    right.errors.iter().zip(errors).map(|(error, it)| (error.kind(), it["kind"].clone())).collect()
}

#[test]
fn parse_agrees_with_generated_code_on_the_first_tree() {
    for input in ["n<n>(n)", "n<n>n", "n<n<n>(n)>(n)", "??n:n<n", "?n<n:?n>n:n"] {
        assert_eq!(agree("calls", input, calls::recover_e(input)), []);
    }
    for input in ["n<n>(n", "n<n>()n", "?n:n:n"] {
        assert_ne!(agree("calls", input, calls::recover_e(input)), []);
    }
}

#[test]
fn parse_agrees_with_generated_code_on_ambiguity() {
    let counted = |count, end| {
        let input = format!("<{}{end}", "a".repeat(count));
        agree("counts", &input, counts::recover_s(&input))
    };
    assert_eq!(counted(195, ">"), []);
    assert_eq!(counted(210, ">"), [(ErrorKind::Ambiguous, json!("ambiguous"))]);
    assert_eq!(counted(210, ">!!"), [(ErrorKind::UnexpectedToken, json!("unexpected_token"))]);
}

#[test]
fn parse_reaches_the_limit_on_work_where_the_parser_with_its_code_does() {
    // Without the arguments, factoring would leave no scan at all.
    let alternative = |number| format!("t({number}) ").repeat(5) + &format!("\"k{number}\"");
    let alternatives = Vec::from_iter((0..1500).map(alternative));
    let rules = format!(r#"pub l = s*;  s = {};  t(n: u32) = "a";"#, alternatives.join(" | "));
    // A state of an automaton has room for 255 productions, so this one is left to the general parser.
    let (folder, item) = (folder(SCANS, &rules), "a a a a a k1400 ");
    let result = &folder.parse_all(&["g.llg"], &[item.repeat(2000)])[0];
    let [error] = list(&result["errors"]) else { panic!("{result}") };
    assert_eq!(error["kind"], "limit");
    assert!(error["message"].as_str().unwrap().starts_with("too many ways"), "{error}");
    let start = error["start"].as_u64().unwrap() as usize;
    assert!(start > 0 && start.is_multiple_of(item.len()), "{error}");
}

#[test]
fn check_counts_each_choice_as_written_once() {
    let summary = |attributes, rules: &str| {
        let line = folder(attributes, rules).run("check g.llg").stdout;
        line.trim_end().splitn(3, ", ").last().unwrap().to_owned()
    };
    assert_eq!(summary(SCANS, TWINS), "1 choice scans");
    assert_eq!(summary(ORDERED, DANGLING), "no choice scans, order alone settles 1 choice");
    assert_eq!(summary(SCANS, r#"pub s = "a"? "a" "b" | "c";"#), "LL(1)");

    // The group stands before the first separator and after each, and is copied for both.
    let rules = r#"pub s = "[" (a | b)+ % "," "]" | "{" (b | a) t "}";
        a = "(" a ")" | "x";  b = "(" b ")" | "y";  #[ordered] t = "if" t ["else" t] | "z";"#;
    assert_eq!(summary(SCANS, rules), "2 choices scan, order alone settles 1 choice");
    let listed = &folder(SCANS, rules).run("check g.llg --format json").json()["grammars"][0];
    assert_eq!([&listed["scanning_choices"], &listed["ordered_choices"]], [2, 1]);

    // Factoring leaves one decision after `"p"` and one after `"q"`.
    let rules = r#"pub s = "p" a | "p" b | "q" a | "q" b;
        a = "(" a ")" | "x";  b = "(" b ")" | "y";"#;
    assert_eq!(summary(SCANS, rules), "1 choice scans");
}

#[test]
fn explain_says_how_each_choice_is_decided() {
    let decisions = |attributes, rules| {
        section(&folder(attributes, rules), "explain g.llg", "DECIDED BY")[..3].to_vec()
    };
    assert_eq!(
        decisions(ORDERED, DANGLING),
        [
            r#"// s 3:5 1 token "if" s s_opt | "x""#,
            r#"// s_opt 3:16 order, 1 token "else" s | ε"#,
            r#"// on "else", order prefers "else" s to ε"#,
        ]
    );
    // `c` starts as the others do, but two tokens rule it out.
    let rules = r#"pub s = a | b | do {} c | "z";
        a = "(" a ")" | "x";  b = "(" b ")" | "y";  c = "(" "c";"#;
    assert_eq!(
        decisions(SCANS, rules)[..2],
        [
            r#"// s 3:5 scan a | b | c | "z""#,
            r#"// on "(" then "(" then "(" then "(", scans a | b"#
        ]
    );
}

#[test]
fn the_final_grammar_keeps_attributes_and_order() {
    // Factored, the first rule would lose the order of its alternatives.
    let ranked = r#"#[ordered] pub s = "k" a | "k" b "!" | "k" b;
        a = "(" a ")" | "x";  b = "(" b ")" | "x" | "y";"#;
    let greedy = r#"#[greedy("else")] pub s = "if" s t | "k" a | "k" b;  t = ["else" s];
        a = "(" a ")" | "x";  b = "(" b ")" | "y";"#;
    for (attributes, rules, inputs) in [
        (SCANS, CLOSURES, &["((n, n), n)", "((n, n), n) => n"][..]),
        (ORDERED, GENERICS, &["n < n > (n)", "n < n > n"]),
        ("", ranked, &["k (((((x)))))", "k (x) !", "k y"]),
        (SCANS, greedy, &["if if k (((((y))))) else k x"]),
    ] {
        let folder = folder(attributes, rules);
        folder.write("final.llg", folder.run("explain g.llg").ok());
        folder.run("check final.llg").ok();
        for input in inputs {
            let tree = |file| folder.pipe(input, &format!("parse {file}")).ok();
            assert_eq!(tree("final.llg"), tree("g.llg"), "{}", folder.read("final.llg"));
        }
    }
    let folder = folder("", r#"#[ordered] pub s = "if" s (ε | "else" s) | "x";"#);
    assert_eq!(
        section(&folder, "explain g.llg --bnf", "skip")[..4],
        [ORDERED, r#"pub s = "if" s s_group | "x";"#, ORDERED, r#"s_group = ε | "else" s;"#]
    );
}

#[test]
fn a_table_marks_a_scan_and_names_its_productions() {
    let folder = folder(SCANS, TWINS);
    let table = folder.run("table g.llg --rewritten --format json").json();
    let cells = list(&table["rules"][0]["cells"]);
    let scans = Vec::from_iter(cells.iter().filter(|cell| cell["scan"] == true));
    assert_eq!(scans.len(), 1);
    assert_eq!((&scans[0]["productions"], &scans[0]["clash"]), (&json!([0, 1]), &json!(false)));
    let text = folder.run("table g.llg --rewritten").ok();
    assert!(text.contains("scan: s → b") && text.contains("0 with a clash, 1 with a scan"));
    assert!(folder.run("table g.llg").ok().contains("clash: s → b"));
    let sets = |flags| folder.run(&format!("sets g.llg{flags}")).ok();
    assert_eq!(sets(" --rewritten"), sets(""));
}

fn deep_tuple() -> String {
    "(n, ".repeat(100) + "n" + &")".repeat(100)
}

#[test]
fn stats_count_only_what_a_few_tokens_leave_to_a_scan() {
    let folder = folder(SCANS, CLOSURES);
    let stats = |input: &str| {
        from_json(&folder.pipe(input, "parse g.llg --stats --format json").stdout)["stats"].clone()
    };
    assert_eq!(stats("(n) => ()"), json!([]));
    // The scan at the first bracket reads up to the end of input, and the inner tuple has its own.
    assert_eq!(
        stats("() =>\n ((n, n), n)"),
        json!([{
            "rule": "e", "line": 3, "column": 5, "scans": 2, "reused": 0, "tokens": 16, "general": 0,
            "longest": {"tokens": 10, "start": 7, "line": 2, "column": 2},
        }])
    );
    assert_eq!(stats("(n, n n")[0]["tokens"], 5);
    // Where automata would read too much, the general parser takes over and settles the inner tuples.
    folder.write("deep", deep_tuple());
    let row = &section(&folder, "parse g.llg deep --stats", "CHOICE")[0];
    let cells = Vec::from_iter(row.split(' '));
    let (reused, general) = (cells[3], cells[5]);
    assert!(reused != "0" && general != "0", "{row}");
    folder.run("parse g.llg --stats --strategy depth-first").fails(2, "--stats");
    folder.run("parse g.llg --stats --format dot").fails(2, "--stats");
}

#[test]
fn stats_add_up_over_inputs_with_the_costliest_choice_first() {
    let folder = folder(SCANS, &format!("{TWINS}\npub t = {{s | \"[\" (b | a)}};"));
    folder.write("one", "((((x)))) [ (((((y)))))");
    folder.write("two", "[ x\n[ ((((((y))))))");
    assert_eq!(
        section(&folder, "parse g.llg one two --rule t --stats", "CHOICE"),
        [
            "g.llg:4:18 t 2 0 13 0 7 two:2:3",
            "g.llg:3:5 s 1 0 5 0 5 one:1:1",
            "3 scans looked at 18 tokens, in 37 tokens of input",
        ]
    );
}

#[test]
fn stats_are_those_of_the_grammar_with_its_code() {
    let stats = |rules| folder(SCANS, rules).pipe("((((a)))) c", "parse g.llg --stats").ok();
    let plain = r#"pub s = t "b" | t "c";  t = "(" t ")" | "a";"#;
    assert_eq!(stats(plain), "no scan in 10 tokens of input\n");
    // Calls with different arguments cannot be shared.
    let coded = r#"pub s = t(1) "b" | t(2) "c";  t(n: u8) = "(" t(n) ")" | "a";"#;
    assert!(stats(coded).contains("1 scan looked at 10 tokens"));
}

#[test]
fn a_trace_shows_scans_and_stops_where_the_parser_does() {
    let folder = folder(SCANS, CLOSURES);
    let trace = folder.pipe("((n, n), n)", "parse g.llg --trace").ok();
    let reasons = Vec::from_iter(trace.lines().filter_map(|line| line.split(", by ").nth(1)));
    assert_eq!(reasons, ["a scan of 10 tokens", "a scan of 6 tokens"]);
    assert!(folder.pipe(deep_tuple(), "parse g.llg --trace").ok().contains(", by an earlier scan"));
    folder.write("scans.rs", include_str!("scans.rs"));
    let input = format!("<{}>", "a".repeat(210));
    let run = folder.pipe(input, "parse scans.rs --grammar counts --trace").fails(1, "ambiguous");
    assert_eq!(run.stdout.matches("match ").count(), 1);
    assert!(run.stdout.ends_with("error: give up\n"), "{}", run.stdout);
}

#[test]
fn backtracking_gives_the_first_tree_or_all_of_them() {
    let folder = folder(ORDERED, GENERICS);
    let first = folder.pipe("n < n > (n)", "parse g.llg").ok();
    assert!(first.starts_with("(e (e (e"), "{first}");
    for strategy in ["depth-first", "breadth-first"] {
        let line = format!("parse g.llg --strategy {strategy}");
        assert_eq!(folder.pipe("n < n > (n)", &line).ok(), first);
        let all = folder.pipe("n < n > (n)", &format!("{line} --all")).ok();
        assert!(all.lines().count() == 2 && all.contains(&first), "{all}");
    }
    folder.write("g.llg", grammar(r#"#[ordered] pub s = t | "b";  t = "a" | "a";"#));
    folder.pipe("a", "parse g.llg --strategy depth-first").fails(0, "needs a grammar that builds");
}

#[test]
fn backtracking_shows_the_trees_of_an_ambiguous_input() {
    let rules = r#"pub s = "<" (p | q) ">" e;  e = "n" | e "+" e;  precedence e { left "+"; }
        p = (f f "a" "a" "a" "a")+;  q = (f f f)+;  f = "a" "a" "a" "a" "a";"#;
    let (folder, input) = (folder(SCANS, rules), format!("<{}> n+n+n", "a".repeat(210)));
    folder.pipe(&input, "parse g.llg").fails(1, "ambiguous");
    let trees = folder.pipe(&input, "parse g.llg --strategy depth-first --all").ok();
    assert_eq!(trees.lines().count(), 2);
}

#[test]
fn sample_names_what_order_never_takes() {
    let run = folder(ORDERED, r#"pub s = "a"* "a"* ("." | "!" | ".");"#).run("sample g.llg");
    run.fails(0, r#"no input uses 2 alternatives: `s_loop2 → "a" s_loop2` and `s_group → "."`"#)
        .fails(0, "an earlier alternative may always win");
    folder(ORDERED, DANGLING).run("sample g.llg").ok();
}

#[test]
fn sample_still_finds_the_one_way_in_which_a_later_alternative_wins() {
    let shared = Vec::from_iter((0..3).map(|number| format!("\"k{number}\""))).join(" | ");
    let rules = format!(r#"pub s = a | b;  a = k;  b = k | k k k k k "!";  k = {shared};"#);
    let run = folder(ORDERED, &rules).run("sample g.llg").fails(0, "1 alternative: `b → k`");
    assert!(run.stdout.contains('!'), "{}", run.stdout);
}

#[test]
fn sample_warns_of_an_ambiguous_input_and_leaves_it_out() {
    let rules = r#"pub s = p | q | "b";  p = t t t t t t t;  q = t t t t t t t;
        t = f f f f f f f;  f = "a" "a" "a" "a" "a";"#;
    let run = folder(SCANS, rules).run("sample g.llg").fails(0, "the grammar is ambiguous");
    assert!(run.stdout.lines().all(|line| line == "b"), "{}", run.stdout);
}
