//! The files that grammars are read from, and `generate`.

use ll_gen_codegen::source::Source;

use crate::folder::{Folder, grammar};

const RULES: &str = "/// Größe.\npub s = s \"é\" | \"x\";";

#[test]
fn marks_and_line_ends_change_nothing() {
    let (folder, text) = (Folder::with_rules(RULES), grammar(RULES));
    let results = || {
        let commands = ["check", "generate", "explain", "sets", "table", "sample", "report"];
        commands.map(|command| folder.run(&format!("{command} g.llg")).ok())
    };
    let plain = results();
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    for bytes in [marked.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        folder.write("g.llg", bytes);
        assert_eq!(results(), plain);
    }
}

#[test]
fn another_encoding_and_curly_quotes_are_named() {
    let folder = Folder::with_rules("pub s = “a”;");
    folder.run("sets g.llg").fails(1, "curly").fails(1, "g.llg:3:9");
    for name in ["g.llg", "g.rs"] {
        folder.write(name, b"grammar g;\npub s = \"\xE9\";");
        let run = folder.run(&format!("sets {name}"));
        run.fails(1, "0xE9 is not UTF-8").fails(1, &format!("{name}:2:10"));
    }
}

#[test]
fn a_rust_file_may_have_several_grammars() {
    let folder = Folder::new();
    folder.write("app/Cargo.toml", "");
    folder.write("app/grammars/second.llg", r#"grammar second; pub b = "b";"#);
    let rust = r#"// ll_grammar! { not this }
        ll_gen::ll_grammar! { grammar first; pub a = "a"; }
        fn main() { ll_grammar! { file = "grammars/second.llg" } }"#;
    folder.write("app/src/main.rs", rust);
    let checked = folder.run("check app/src/main.rs").ok();
    assert_eq!(checked, "first: ok, 1 rule, LL(1)\nsecond: ok, 1 rule, LL(1)\n");
    folder.run("sets app/src/main.rs").fails(2, "`first` and `second`; choose one with --grammar");
    folder.run("sets app/src/main.rs --grammar third").fails(2, "no grammar `third`");
    assert_eq!(folder.pipe("b", "parse app/src/main.rs --grammar second").ok(), "(b \"b\")\n");

    folder.write("app/src/main.rs", rust.replace("\"a\"", "c"));
    folder.run("check app/src/main.rs").fails(1, "main.rs:2:54");
    folder.write("app/src/main.rs", "fn main() {}");
    folder.run("check app/src/main.rs").fails(2, "does not call `ll_grammar!`");
}

#[test]
fn generate_writes_what_a_build_script_does() {
    let folder = Folder::with_rules(RULES);
    let parser = ll_gen_codegen::check(&Source::new("g.llg", &grammar(RULES))).formatted().unwrap();
    assert_eq!(folder.run("generate g.llg").ok(), parser);
    folder.run("generate g.llg -o g.rs --check").fails(1, "`g.rs` does not exist");
    folder.run("generate g.llg -o g.rs").ok();
    assert_eq!(folder.read("g.rs"), parser);
    folder.run("generate g.llg -o g.rs --check").ok();

    let checked_out = parser.replace('\n', "\r\n");
    folder.write("g.rs", &checked_out);
    folder.run("generate g.llg -o g.rs --check").ok();
    folder.write("g.llg", grammar(&RULES.replace('x', "y")));
    folder.run("generate g.llg -o g.rs --check").fails(1, "`g.rs` is stale");
    folder.write("g.llg", grammar("pub s = nothing;"));
    folder.run("generate g.llg -o g.rs").fails(1, "unknown_name");
    assert_eq!(folder.read("g.rs"), checked_out);
}
