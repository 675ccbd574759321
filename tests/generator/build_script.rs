//! `ll_gen::build::generate`, run in a child process with the environment that Cargo gives it.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

const GRAMMAR: &str =
    "pub grammar list;\npub list = \"[\" item* % \",\" \"]\";\nitem = list | \"x\";\n";

#[test]
#[ignore = "the other tests run this as their build script"]
fn script() {
    for path in env::var("GRAMMARS").unwrap_or_default().split_whitespace() {
        if let Err(error) = ll_gen::build::generate(path) {
            println!("{error}");
        }
    }
}

struct Package(PathBuf);

impl Package {
    fn new(name: &str, files: &[(&str, &str)]) -> Self {
        let root = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = fs::remove_dir_all(&root);
        for folder in ["src", "out"] {
            fs::create_dir_all(root.join(folder)).unwrap();
        }
        for (path, text) in files {
            fs::write(root.join(path), text).unwrap();
        }
        Self(root)
    }

    /// Returns what the script printed.
    fn build(&self, grammars: &str) -> String {
        let output = Command::new(env::current_exe().unwrap())
            .args(["--exact", "build_script::script", "--ignored", "--nocapture"])
            .env("GRAMMARS", grammars)
            .env("CARGO_MANIFEST_DIR", &self.0)
            .env("OUT_DIR", self.0.join("out"))
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn outputs(&self) -> Vec<PathBuf> {
        fs::read_dir(self.0.join("out")).unwrap().map(|entry| entry.unwrap().path()).collect()
    }
}

#[test]
fn writes_the_same_bytes_on_every_run_and_only_when_they_change() {
    let lua = include_str!("../../examples/lua/src/lua.llg");
    let [first, second] =
        ["same-1", "same-2"].map(|name| Package::new(name, &[("src/lua.llg", lua)]));
    for package in [&first, &second] {
        assert!(package.build("src/lua.llg").contains("cargo:rerun-if-changed=src/lua.llg\n"));
        assert_eq!(package.outputs(), [package.0.join("out/lua.rs")]);
    }
    let output = &first.outputs()[0];
    assert!(fs::read(output).unwrap() == fs::read(&second.outputs()[0]).unwrap());

    let written = fs::metadata(output).unwrap().modified().unwrap();
    first.build("src/lua.llg");
    assert_eq!(fs::metadata(output).unwrap().modified().unwrap(), written);

    fs::write(first.0.join("src/lua.llg"), GRAMMAR).unwrap();
    first.build("src/lua.llg");
    assert!(fs::read_to_string(output).unwrap().contains("\npub mod list {\n"));
}

#[test]
fn warnings_go_through_cargo() {
    let package = Package::new("warning", &[("g.llg", &format!("{GRAMMAR}lost = item;\n"))]);
    let printed = package.build("g.llg");
    assert!(printed.contains("cargo:warning=warning[unreachable_rule]"), "{printed}");
    assert!(printed.contains("cargo:warning= --> g.llg:4:1"), "{printed}");
    assert_eq!(package.outputs().len(), 1);
}

#[test]
fn an_error_names_its_place_and_writes_nothing() {
    let package = Package::new("error", &[("g.llg", &GRAMMAR.replace("item*", "itme*"))]);
    let printed = package.build("g.llg missing.llg");
    assert!(printed.contains("error[unknown_name]") && printed.contains("g.llg:2:16"), "{printed}");
    assert!(printed.contains("cannot read `missing.llg`"), "{printed}");
    assert!(package.outputs().is_empty());
}

#[test]
fn two_grammars_do_not_share_an_output() {
    let package = Package::new("clash", &[("g.llg", GRAMMAR), ("src/g.llg", GRAMMAR)]);
    assert!(!package.build("g.llg g.llg").contains("one name"));
    assert!(package.build("g.llg src/g.llg").contains("one name"));
}
