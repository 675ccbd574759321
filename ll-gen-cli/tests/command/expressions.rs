//! Fragments, differences and the predicates of tokens in each subcommand.

use crate::folder::{Folder, is_valid};

const GRAMMAR: &str = r#"
    #[tree] #[ignore_case(unicode)] grammar g;
    skip " "+;
    /// One of ten.
    fragment DIGIT = r"[0-9]";
    token FLOAT = DIGIT+ "." DIGIT* !("." | DIGIT);
    token NUMBER = DIGIT{1,3};
    token CALLEE = "@" (r"\p{L}{1,12}" - "no") &"(";
    token DOC = "/*" &("*" !("*" | "/")) nested "*/";
    token QUOTED = "'" until "'" !~" ";
    pub s = item+;
    item = FLOAT | NUMBER ".." NUMBER | CALLEE "(" "если" NUMBER ")" | DOC | QUOTED;"#;

const VALID: [&str; 4] = ["3. 1..2", "@é(ЕСЛИ 1)", "/** /* */ */", "'a'b' 1."];
const INVALID: [&str; 4] = ["@f (если 1)", "@NO(если 1)", "/**/", "'a'b"];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("g.llg", GRAMMAR);
    folder
}

#[test]
fn the_final_grammar_has_the_same_tokens() {
    let folder = folder();
    folder.write("final.llg", folder.run("explain g.llg").ok());
    for file in ["g.llg", "final.llg"] {
        let results = folder.parse_all(&[file], &[VALID, INVALID].concat());
        let verdicts = Vec::from_iter(results.iter().map(is_valid));
        assert_eq!(verdicts, [[true; 4], [false; 4]].concat(), "{file}");
    }
}

#[test]
fn samples_meet_the_predicates_of_all_tokens() {
    let folder = folder();
    let (samples, run) = folder.samples(&["g.llg", "-n", "40"]);
    assert_eq!((samples.len(), run.code), (40, Some(0)), "{}", run.stderr);
    assert!(folder.parse_all(&["g.llg"], &samples).iter().all(is_valid));
    for sign in ["..", "( если ", "/**", "'"] {
        assert!(samples.iter().any(|sample| sample.contains(sign)), "{sign}");
    }
}

#[test]
fn the_report_lists_fragments() {
    let folder = folder();
    folder.run("report g.llg -o g.html").ok();
    let page = folder.read("g.html");
    for text in ["DIGIT <span class=\"badge\">fragment", "One of ten.", "DIGIT{1,3}"] {
        assert!(page.contains(text), "{text}");
    }
}
