//! Cargo rebuilds a user's crate when a grammar file changes, and only then.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const BUILD_SCRIPT: &str = r#"
fn main() -> Result<(), ll_gen::build::Error> { ll_gen::build::generate("src/built.llg") }
"#;

const MAIN: &str = r#"
ll_gen::include_grammar!("built");
ll_gen::ll_grammar! { file = "src/expanded.llg" }
ll_gen::ll_grammar! { grammar inline; include "parts/inline.llg"; }

fn main() {
    print!("{} {}", built::parse_start("x").unwrap(), expanded::parse_start("x").unwrap());
    if let Ok(value) = inline::parse_start("y") {
        print!(" {value}");
    }
}
"#;

/// A crate that uses one grammar file through its build script and one through the macro.
struct UserCrate(PathBuf);

impl UserCrate {
    fn new() -> Self {
        let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
        let runtime = workspace.join("ll-gen");
        let user = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("rebuilds"));
        fs::create_dir_all(user.0.join("src/parts")).unwrap();
        // The same versions, so that nothing has to be downloaded.
        fs::copy(workspace.join("Cargo.lock"), user.0.join("Cargo.lock")).unwrap();
        let manifest = format!(
            r#"
            package = {{ name = "user", edition = "2024" }}
            workspace = {{}}
            profile.dev = {{ debug = false, incremental = false }}
            dependencies.ll-gen = {{ path = {runtime:?} }}
            build-dependencies.ll-gen = {{ path = {runtime:?}, features = ["build"] }}
            "#
        );
        user.write("Cargo.toml", &manifest);
        user.write("build.rs", BUILD_SCRIPT);
        user.write("src/main.rs", MAIN);
        user.write_part("inline", r#""x" => { 0 }"#);
        user
    }

    fn write(&self, path: &str, text: &str) {
        fs::write(self.0.join(path), text).unwrap();
    }

    fn write_grammar(&self, name: &str, body: &str) {
        self.write(
            &format!("src/{name}.llg"),
            &format!("grammar {name};\npub start -> u8 = {body};\n"),
        );
    }

    fn write_part(&self, name: &str, body: &str) {
        self.write(&format!("src/parts/{name}.llg"), &format!("pub start -> u8 = {body};\n"));
    }

    fn run(&self) -> Output {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["run", "--offline", "--color=never", "--target-dir=target"]);
        cargo.env_remove("CARGO_TERM_QUIET").current_dir(&self.0).output().unwrap()
    }

    /// Whether the crate was compiled, and what it printed.
    #[track_caller]
    fn outcome(&self) -> (bool, String) {
        let output = self.run();
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{log}");
        (log.contains("Compiling user"), String::from_utf8_lossy(&output.stdout).into_owned())
    }
}

#[test]
fn an_edit_to_a_grammar_file_rebuilds_and_nothing_else_does() {
    let user = UserCrate::new();
    user.write_grammar("built", r#""x" => { 1 }"#);
    user.write_grammar("expanded", r#""x" => { 2 }"#);
    assert_eq!(user.outcome(), (true, "1 2".into()));
    assert_eq!(user.outcome(), (false, "1 2".into()));

    user.write("notes.txt", "not part of the build");
    assert_eq!(user.outcome(), (false, "1 2".into()));

    user.write_grammar("built", r#""x" => { 3 }"#);
    assert_eq!(user.outcome(), (true, "3 2".into()));
    user.write_grammar("expanded", r#""x" => { 4 }"#);
    assert_eq!(user.outcome(), (true, "3 4".into()));

    for (name, mended) in [("built", "5 4"), ("expanded", "5 5")] {
        user.write_grammar(name, "undefined");
        let output = user.run();
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && log.contains(&format!("{name}.llg:2:19")), "{log}");
        user.write_grammar(name, r#""x" => { 5 }"#);
        assert_eq!(user.outcome(), (true, mended.into()));
    }

    for name in ["built", "expanded"] {
        user.write(
            &format!("src/{name}.llg"),
            &format!("grammar {name}; include \"parts/{name}.llg\";"),
        );
        user.write_part(name, r#""x" => { 6 }"#);
    }
    assert_eq!(user.outcome(), (true, "6 6".into()));
    assert_eq!(user.outcome(), (false, "6 6".into()));
    for (name, body, printed) in [
        ("built", r#""x" => { 7 }"#, "7 6"),
        ("expanded", r#""x" => { 8 }"#, "7 8"),
        ("inline", r#""y" => { 9 }"#, "7 8 9"),
    ] {
        user.write_part(name, body);
        assert_eq!(user.outcome(), (true, printed.into()));
    }
    user.write_part("inline", "undefined");
    let log = String::from_utf8_lossy(&user.run().stderr).into_owned();
    assert!(log.contains("src/parts/inline.llg:1:19") && log.contains("= undefined;"), "{log}");
}
