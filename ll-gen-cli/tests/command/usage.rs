//! Exit statuses, colour, pipes, and `check`.

use serde_json::json;

use crate::folder::{COMMAND, Folder, Run, example, from_json};

const COMMANDS: [&str; 8] =
    ["check", "generate", "explain", "sets", "table", "parse", "sample", "report"];

#[test]
fn a_faulty_grammar_exits_with_1_and_an_unreadable_one_with_2() {
    let folder = Folder::with_rules("pub s = nothing;");
    for command in COMMANDS {
        let run = folder.run(&format!("{command} g.llg")).fails(1, "error[unknown_name]");
        assert_eq!(run.stdout, "");
        folder.run(&format!("{command} absent.llg")).fails(2, "cannot read `absent.llg`");
        folder.run(&format!("{command} .")).fails(2, "cannot read `.`");
        folder.run(command).fails(2, "Usage");
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::with_rules(r#"pub start = "a";"#);
    folder.run("parse g.llg absent").fails(2, "cannot read `absent`");
    folder.run("parse g.llg --all").fails(2, "--strategy");
    folder.run("parse g.llg --trace --format json").fails(2, "--format");
    folder.run("parse g.llg --rule strat").fails(2, "did you mean `start`?");
    folder.run("generate g.llg --check").fails(2, "--output");
    folder.run("generate g.llg -o g.llg").fails(2, "is the grammar itself");
    folder.run("report g.llg -o absent/g.html").fails(2, "cannot write `absent/g.html`");
}

#[test]
fn warnings_do_not_fail_a_check() {
    let folder = Folder::with_rules("pub s = \"a\";\nspare = \"a\";");
    let run = folder.run("check g.llg").fails(0, "warning[unreachable_rule]");
    assert_eq!(run.stdout, "g: ok, 2 rules, LL(1)\n");
}

#[test]
fn check_finds_rust_that_does_not_parse() {
    Folder::with_rules(r#"pub s -> u8 = "a" => { 1 + };"#)
        .run("check g.llg")
        .fails(1, "invalid_rust");
}

#[test]
fn diagnostics_as_json() {
    let folder = Folder::with_rules("pub s = \"é\" tow;\ntwo = \"b\";");
    let run = folder.run("check g.llg --format json");
    assert_eq!((run.code, &*run.stderr), (Some(1), ""));
    let diagnostic = &from_json(&run.stdout)["diagnostics"][0];
    let keys = ["severity", "code", "file", "line", "column", "end_line", "end_column"];
    assert_eq!(
        json!(keys.map(|key| &diagnostic[key])),
        json!(["error", "unknown_name", "g.llg", 3, 13, 3, 16])
    );
    assert_eq!(diagnostic["rendered"], folder.run("check g.llg").stderr.trim_end());
    folder.write("g.llg", r#"grammar g; pub s = "a";"#);
    let built = json!({"name": "g", "rules": 1, "lookahead": 1, "scanning_choices": 0, "ordered_choices": 0});
    assert_eq!(
        folder.run("check g.llg --format json").json(),
        json!({"diagnostics": [], "grammars": [built]})
    );
}

#[test]
fn colour_is_for_terminals_and_gives_way_to_no_color() {
    let folder = Folder::with_rules("pub s = nothing;");
    let has_colour = |flags: &[&str], variables: &[&str]| {
        let mut command = folder.command(&["check", "g.llg"]);
        command.args(flags).envs(variables.iter().map(|name| (name, "1")));
        Run::of(&mut command).stderr.contains('\x1b')
    };
    assert!(!has_colour(&[], &[]));
    assert!(has_colour(&[], &["CLICOLOR_FORCE"]));
    assert!(!has_colour(&[], &["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(has_colour(&["--color=always"], &["NO_COLOR"]));
    assert!(!has_colour(&["--color=never"], &["CLICOLOR_FORCE"]));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let json = example("json");
    for command in COMMANDS {
        let run = example_corpus::run_into_closed_pipe(COMMAND, &[command, &json], "[1]");
        assert_eq!((run.code, &*run.stderr), (Some(0), ""), "{command}");
    }
    let invalid = format!("[{}", "1,".repeat(5000));
    let run = example_corpus::run_into_closed_pipe(COMMAND, &["parse", &json, "--trace"], invalid);
    assert_eq!(run.code, Some(1));
}
