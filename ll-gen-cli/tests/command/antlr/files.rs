//! Grammars of several files, and files that cannot be imported.

use super::Imported;
use crate::folder::Folder;

fn split() -> Folder {
    let folder = Folder::new();
    folder.write(
        "P.g4",
        "parser grammar P; options { tokenVocab = L; } import Items; s: item* EOF; name: ID;",
    );
    folder.write("Items.g4", "parser grammar Items; item: 'let' name; name: NUMBER;");
    folder.write("L.g4", "lexer grammar L; import Basics; LET: 'let';");
    folder.write("Basics.g4", "lexer grammar Basics; ID: [a-z]+; NUMBER: [0-9]+; WS: ' ' -> skip;");
    folder
}

#[test]
fn imports_and_the_lexer_are_found_beside_the_grammar_or_given_in_any_order() {
    for files in ["P.g4", "L.g4 P.g4", "Items.g4 P.g4 Basics.g4 L.g4"] {
        let g = Imported::of(split(), &format!("import {files} -o g.llg"));
        assert_eq!(
            (g.tree("let a").as_str(), g.warnings.as_str()),
            ("(s (item let (name a)))", "")
        );
        assert!(g.refuses("let 1"));
    }
}

#[test]
fn the_start_rule_can_be_chosen() {
    let g = Imported::of(split(), "import P.g4 --start item -o g.llg");
    assert_eq!(g.tree("let a"), "(item let (name a))");
    g.folder.run("import P.g4 --start iten").fails(1, "did you mean `--start item`?");
}

#[test]
fn a_file_reads_alike_however_it_was_saved() {
    let (folder, text) = (Folder::new(), "grammar G; // é\n\ns: 'é' /* a\nb */ EOF;\n");
    folder.write("G.g4", text);
    let plain = folder.run("import G.g4").ok();
    let wide = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(), wide] {
        folder.write("G.txt", saved);
        assert_eq!(folder.run("import G.txt --from antlr").ok(), plain);
    }
}

#[test]
fn a_failure_says_why_and_leaves_the_output_as_it_was() {
    let folder = Folder::new();
    folder.write("g.llg", "kept");
    let deep = format!("grammar G; s: {}'a'{};", "(".repeat(100), ")".repeat(100));
    for (text, message) in [
        ("s ::= 'a'", "1 | s ::= 'a'"),
        ("grammar G;\ns: 'a' | ;;", "--> G.g4:2:11"),
        ("grammar G; s: t;", "there is no rule `t`"),
        ("grammar G; s: A; A: B;", "there is no lexer rule `B`"),
        ("grammar G; s: A; A: [z-a];", "ends before it starts"),
        ("grammar G; s: A; A: '\\u12';", "four hexadecimal digits"),
        ("grammar G; s: A; A: [\\p{Nope}];", "property `Nope` is not known"),
        ("grammar G; s: A; A: ~'ab';", "can follow `~`"),
        ("grammar G; s: A; A: 'a' -> mode(M);", "there is no mode `M`"),
        ("grammar G; s: A; A: 'a' -> drop;", "command is not known"),
        ("grammar G; s: A; A: 'a' -> type(2);", "only the name of a token"),
        ("grammar G; s: 'a'; s: 'b';", "`s` is defined twice"),
        ("grammar G; import Absent; s: 'a';", "cannot read `Absent.g4`"),
        ("parser grammar G; s: A;", "has no lexer"),
        ("grammar G; s: t* 'a'; t: 'b'?;", "the result does not build"),
        (&deep, "groups nest"),
    ] {
        folder.write("G.g4", text);
        folder.run("import G.g4 -o g.llg").fails(1, message);
        assert_eq!(folder.read("g.llg"), "kept");
    }
    folder.run("import g.llg").fails(2, "--from");
    folder.run("import Absent.g4").fails(2, "cannot read");
}

#[test]
fn no_file_of_the_grammar_is_overwritten() {
    let folder = split();
    folder.run("import P.g4 -o Basics.g4").fails(2, "it is the grammar itself");
    assert!(folder.read("Basics.g4").starts_with("lexer grammar"));
}
