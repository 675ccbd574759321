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

/// A crate whose lib.rs names two grammar files.
fn crate_with_two_grammars() -> Folder {
    let folder = Folder::with_rules(RULES);
    folder.write("Cargo.toml", "");
    folder.write("out/sample-0002.txt", r#"grammar other; pub b = "b";"#);
    let calls = r#"ll_grammar! { file = "g.llg" } ll_grammar! { file = "out/sample-0002.txt" }"#;
    folder.write("src/lib.rs", calls);
    folder
}

#[test]
fn no_output_overwrites_a_file_that_was_read() {
    let folder = crate_with_two_grammars();
    let inputs = ["g.llg", "src/../g.llg", "src/lib.rs", "out/sample-0002.txt"];
    let before = inputs.map(|name| folder.read(name));
    for command in ["generate", "report"] {
        for output in inputs {
            let run = folder.run(&format!("{command} src/lib.rs --grammar g -o {output}"));
            run.fails(2, "is the grammar itself");
        }
    }
    folder.run("sample src/lib.rs --grammar g -o out").fails(2, "read from `out/sample-0002.txt`");
    assert_eq!(inputs.map(|name| folder.read(name)), before);
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, File, Permissions};
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::process::Command;
    use std::thread;

    use super::{Folder, RULES, crate_with_two_grammars, grammar};
    use crate::folder::Run;

    fn appending(folder: &Folder, name: &str) -> File {
        File::options().append(true).open(folder.path(name)).unwrap()
    }

    #[test]
    fn no_link_or_redirection_leads_an_output_into_the_grammar() {
        let folder = crate_with_two_grammars();
        symlink("g.llg", folder.path("soft")).unwrap();
        symlink(".", folder.path("here")).unwrap();
        fs::hard_link(folder.path("g.llg"), folder.path("hard")).unwrap();
        for output in ["soft", "hard", "here/g.llg"] {
            let run = folder.run(&format!("generate src/lib.rs --grammar g -o {output}"));
            run.fails(2, "read from `g.llg`");
        }
        folder.run("report soft -o g.llg").fails(2, "read from `soft`");
        Run::of(folder.command(&["sets", "g.llg"]).stdout(appending(&folder, "hard")))
            .fails(2, "read from `g.llg`");
        assert_eq!(folder.read("g.llg"), grammar(RULES));
    }

    #[test]
    fn replacing_a_file_keeps_its_mode_and_its_links() {
        let folder = Folder::with_rules(RULES);
        let parser = folder.run("generate g.llg").ok();
        folder.write("sub/private.rs", "old");
        fs::set_permissions(folder.path("sub/private.rs"), Permissions::from_mode(0o640)).unwrap();
        symlink("private.rs", folder.path("sub/soft")).unwrap();
        symlink("new.rs", folder.path("sub/dangling")).unwrap();
        folder.write("shared.rs", "old");
        fs::hard_link(folder.path("shared.rs"), folder.path("hard")).unwrap();
        for (link, file) in
            [("sub/soft", "sub/private.rs"), ("sub/dangling", "sub/new.rs"), ("hard", "shared.rs")]
        {
            folder.run(&format!("generate g.llg -o {link}")).ok();
            assert_eq!(folder.read(file), parser, "{link}");
        }
        let mode = fs::metadata(folder.path("sub/private.rs")).unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o640);
        assert_eq!(fs::read_dir(folder.path("sub")).unwrap().count(), 4);
    }

    #[test]
    fn a_pipe_and_standard_output_are_written_to() {
        let folder = Folder::with_rules(RULES);
        let (parser, pipe) = (folder.run("generate g.llg").ok(), folder.path("pipe"));
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let reader = thread::spawn(move || fs::read_to_string(pipe).unwrap());
        folder.run("generate g.llg -o pipe").ok();
        assert!(fs::metadata(folder.path("pipe")).unwrap().file_type().is_fifo());
        assert_eq!(reader.join().unwrap(), parser);

        folder.write("log", "earlier\n");
        let mut command = folder.command(&["generate", "g.llg", "-o", "/dev/stdout"]);
        Run::of(command.stdout(appending(&folder, "log"))).ok();
        assert_eq!(folder.read("log"), format!("earlier\n{parser}"));
    }
}
