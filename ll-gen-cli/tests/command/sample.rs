//! `sample` on chosen grammars.

use crate::folder::{Folder, Run, example};

#[test]
fn a_seed_fixes_the_samples() {
    let folder = Folder::with_rules(r#"token N = r"[0-9]+";  pub s = "[" s* % "," "]" | N;"#);
    let first = folder.run("sample g.llg -n 7 --seed 1").ok();
    assert_eq!(first.lines().count(), 7);
    assert_eq!(folder.run("sample g.llg -n 7 --seed 1").ok(), first);
    assert_ne!(folder.run("sample g.llg -n 7 --seed 2").ok(), first);
}

#[test]
fn one_sample_can_use_everything() {
    let sample = Run::of(&mut Folder::new().command(&["sample", &example("json"), "-n1"])).ok();
    for piece in ["null", "true", "false", "[ ]", "{ }", " , ", " : "] {
        assert!(sample.contains(piece), "{piece} is not in {sample}");
    }
}

#[test]
fn there_are_as_many_as_it_takes_unless_told() {
    let words: Vec<String> = (0..15).map(|number| format!("\"w{number}\"")).collect();
    let folder = Folder::with_rules(&format!("pub s = {};", words.join(" | ")));
    let samples = folder.run("sample g.llg").ok();
    assert_eq!(samples.lines().collect::<std::collections::BTreeSet<_>>().len(), 15);
    folder.run("sample g.llg -n 13").fails(0, "no input uses 2 alternatives").fails(0, "raise -n");
}

#[test]
fn error_alternatives_are_left_out() {
    let samples = Folder::with_rules(r#"pub s = {"a" ";" | error "!"};"#).run("sample g.llg").ok();
    assert!(samples.contains("a ;") && !samples.contains('!'), "{samples}");
}

#[test]
fn tokens_that_would_run_together_are_kept_apart() {
    let folder = Folder::new();
    folder.write("g.llg", r#"grammar g; skip "/*" until "*/"; token W = r"[a-z]+"; pub s = W W;"#);
    assert!(folder.run("sample g.llg").ok().lines().all(|line| line.contains("/* */")));
    folder.write("g.llg", r#"grammar g; token W = r"[a-z]+"; pub s = W W | "1";"#);
    let run = folder.run("sample g.llg").fails(0, "no input uses 1 alternative: `s → W W`");
    assert_eq!(run.stdout, "1\n".repeat(10));
    folder.write("g.llg", r#"grammar g; token W = r"[a-z]+"; pub s = W W;"#);
    folder.run("sample g.llg").fails(1, "found no valid input for `s`");
}
