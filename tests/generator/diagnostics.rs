//! Every message, as a snapshot beside the grammar in `faulty/` that causes it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use ll_gen_codegen::analyze::Sets;
use ll_gen_codegen::conflict::general::Parser;
use ll_gen_codegen::diagnostic::{Code, Diagnostic};
use ll_gen_codegen::grammar::{Loc, RuleId};
use ll_gen_codegen::program::lower;
use ll_gen_codegen::read_grammar;
use ll_gen_codegen::render::Excerpts;
use ll_gen_codegen::source::{MAX_SIZE, Source};
use ll_gen_codegen::syntax::load_includes;

const MANUAL: &str = include_str!("../../docs/diagnostics.md");

/// What a build script would report.
fn diagnose(source: &Source) -> Vec<Diagnostic> {
    let mut checked = ll_gen_codegen::check(source);
    checked.formatted();
    checked.diagnostics
}

fn messages(source: &Source) -> String {
    let rendered: Vec<String> =
        diagnose(source).iter().map(|each| each.render(source, false)).collect();
    rendered.join("\n\n")
}

fn codes(text: &str) -> Vec<Code> {
    diagnose(&Source::new("g.llg", text)).iter().map(|diagnostic| diagnostic.code).collect()
}

pub fn faulty_grammars() -> Vec<Source> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("generator/faulty");
    let files: BTreeSet<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    let grammars = files.iter().filter(|file| file.extension().is_some_and(|end| end == "llg"));
    let read = |file: &PathBuf| {
        let mut source = Source::read(file.file_name().unwrap().to_string_lossy(), file).unwrap();
        load_includes(&mut source, None, &mut |name, file| Source::read(name, file));
        source
    };
    grammars.map(read).collect()
}

#[test]
fn messages_match_their_snapshots() {
    insta::with_settings!({ snapshot_path => "faulty", prepend_module_to_snapshot => false, omit_expression => true }, {
        for source in faulty_grammars() {
            let text = messages(&source);
            assert!(!text.is_empty(), "{} has no fault", source.path());
            insta::assert_snapshot!(source.path().trim_end_matches(".llg"), text);
        }
    });
}

#[test]
fn every_code_has_a_snapshot_and_a_row_in_the_manual() {
    let mut shown: BTreeSet<Code> =
        faulty_grammars().iter().flat_map(diagnose).map(|each| each.code).collect();
    // Only the macro and the build script open files, so this one is among the UI tests.
    assert!(include_str!("../ui/missing_file.stderr").contains("[unreadable_file]"));
    shown.insert(Code::UnreadableFile);
    for code in Code::ALL {
        assert!(shown.contains(code), "no grammar in faulty/ causes `{}`", code.name());
        assert!(
            MANUAL.contains(&format!("\n| `{}` |", code.name())),
            "`{}` has no row",
            code.name()
        );
    }
}

#[test]
fn allow_silences_a_warning_only_where_it_stands() {
    let grammar = |header: &str, first: &str| {
        format!("{header} grammar g; pub s = 'a'; {first} one = 'b'; two = 'c';")
    };
    assert_eq!(codes(&grammar("", "")), [Code::UnreachableRule; 2]);
    assert_eq!(codes(&grammar("", "#[allow(unreachable_rule)]")), [Code::UnreachableRule]);
    assert_eq!(codes(&grammar("", "#[allow(unused_token)]")), [Code::UnreachableRule; 2]);
    assert_eq!(codes(&grammar("#[allow(unreachable_rule)]", "")), []);
    assert_eq!(codes(&grammar("#[allow(unused)]", "")), []);
}

#[test]
fn an_unreachable_rule_brings_no_other_warning() {
    assert_eq!(
        codes("grammar g; pub s = 'a'; #[greedy('e')] t = 'i' t ['e' t] | 'x';"),
        [Code::UnreachableRule]
    );
}

#[test]
fn a_left_corner_that_could_have_taken_the_token_itself_has_no_tree() {
    let trees = |rule: &str| {
        let grammar =
            read_grammar(&format!("grammar g; #[greedy('a')] pub r = {rule} | r 'a' 'e';"))
                .unwrap();
        let token = |text| {
            grammar.tokens.ids().find(|&id| grammar.tokens[id].kind.quoted_text() == Some(text))
        };
        let written = lower(&grammar);
        let input = ["a", "e"].map(|text| token(text).unwrap());
        let sets = Sets::new(&written);
        Parser::new(&grammar, &written, &sets).derivations(RuleId(0), &input, &mut 100_000).len()
    };
    assert_eq!(trees("('c' 'b')*"), 1);
    assert_eq!(trees("('a' 'b')*"), 0);
}

#[test]
fn nesting_is_refused_just_past_its_limit() {
    for (open, close) in [("('a' ", ")"), ("['a' ", "]"), ("{'a' ", "'b'}")] {
        let nested =
            |depth| format!("grammar g; pub s = {}{};", open.repeat(depth), close.repeat(depth));
        assert_eq!(codes(&nested(128)), [], "{open}");
        assert_eq!(codes(&nested(129)), [Code::Limit], "{open}");
        assert_eq!(codes(&nested(100_000)), [Code::Limit], "{open}");
    }
    assert_eq!(codes(&format!("grammar g; pub s = 'a'{};", "?".repeat(100_000))), [Code::Limit]);
}

#[test]
fn templates_stop_at_their_limits() {
    let with = |rules: &str| codes(&format!("grammar g; {rules}"));
    let nested =
        |depth| with(&format!("pub s = {}'a'{}; t<T> = T;", "t<".repeat(depth), ">".repeat(depth)));
    assert_eq!(nested(32), []);
    assert_eq!(nested(33), [Code::Limit]);
    assert_eq!(nested(100_000), [Code::Limit]);
    for growth in ["(T T)", "T?", "p<T, T>", "t<T>", "(T 'a')> | 'c' t<(T 'b')"] {
        let rules =
            format!("pub s = t<'a'>; t<T> -> T = 'b' t<{growth}> | T; p<A, B> -> (A, B) = A B;");
        assert_eq!(with(&rules), [Code::EndlessTemplate], "{growth}");
    }
    // A flag can end the growth.
    assert_eq!(with("pub s = t<'a', true>; t<T, const F> = T | #[if(F)] 'b' t<(T T), false>;"), []);
    let flags = String::from_iter((1..20).map(|flag| format!("F{flag}, ")));
    let (head, start) = (flags.replace('F', "const F"), "true, ".repeat(20));
    let rules = format!(
        "pub s = t<{start}>; t<const F0, {head}> = 'a' t<{flags}F0> | 'b' t<{flags}!F0> | 'c';"
    );
    assert_eq!(with(&rules), [Code::Limit]);
}

#[test]
fn a_grammar_is_refused_just_past_four_mebibytes() {
    let grammar = "grammar g; pub s = 'a'; //";
    let padded = |size: usize| format!("{grammar}{}", "x".repeat(size - grammar.len()));
    assert_eq!(codes(&padded(MAX_SIZE)), []);
    assert_eq!(codes(&padded(MAX_SIZE + 1)), [Code::Limit]);
}

#[test]
fn every_marked_encoding_and_line_end_gives_the_same_messages() {
    let text = "/// Größe\ngrammar g;\ntoken T = r\"a\nb\";\npub s = \"é\" ε T missing;\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let expected = messages(&Source::new("g.llg", text));
    assert!(expected.contains("g.llg:5:17"), "{expected}");
    for text in [text.to_owned(), text.replace('\n', "\r\n"), text.replace('\n', "\r")] {
        let marked = format!("\u{FEFF}{text}").into_bytes();
        for bytes in [
            marked,
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            text.into_bytes(),
        ] {
            assert_eq!(messages(&Source::decode("g.llg", &bytes)), expected);
        }
    }
}

#[test]
fn other_encodings_are_named() {
    let cases: [(&[u8], &str); 4] = [
        (b"g\0r\0a\0", "UTF-16 without a byte-order mark"),
        (b"\xFF\xFE\0\0g\0\0\0", "UTF-32"),
        (b"\xFF\xFEg\0\0\xD8g\0", "this is not UTF-16"),
        (b"\xFE\xFF\0g\0", "this is not UTF-16"),
    ];
    for (bytes, cause) in cases {
        let text = messages(&Source::decode("g.llg", bytes));
        assert!(text.starts_with("error[encoding]") && text.contains(cause), "{text}");
    }
}

/// ESC, a C1 control, DEL, a right-to-left override and isolate, and a line separator.
const CONTROLS: [char; 6] = ['\x1B', '\u{9B}', '\x7F', '\u{202E}', '\u{2067}', '\u{2028}'];

#[test]
fn a_help_escapes_the_control_characters_of_a_literal() {
    let text = messages(&Source::new("g.llg", "grammar g; pub s = r\"\x1B[2J\";"));
    assert!(text.contains(r#"declare `token NAME = r"\u{1b}[2J";`"#), "{text}");
    assert!(text.contains("pub s = r\"␛[2J\";\n  |                    ^^^^^^^\n"), "{text}");
}

#[test]
fn no_part_of_a_diagnostic_shows_a_control_character() {
    for c in CONTROLS {
        let source = Source::new(format!("{c}\n.llg"), &format!("/*{c}*/ here"));
        let end = source.text().len();
        let loc = Loc::in_file(end - 4..end);
        let mut diagnostic = Diagnostic::new(Code::Syntax, loc, c);
        diagnostic.label(loc, c).note(c).help(c);
        let escaped = c.escape_default().to_string();
        let text = diagnostic.render(&source, false);
        assert!(!text.contains(c) && text.matches(&escaped).count() == 5, "{text:?}");
        assert!(text.contains("\\n.llg:1:7") && text.contains("  |       ^^^^ "), "{text}");
        // The tokens hold a string literal, in which the backslash of an escape is doubled.
        let tokens = diagnostic.to_tokens(&Excerpts::default()).to_string();
        assert_eq!(tokens.matches(&format!("\\{escaped}")).count(), 4, "{tokens}");
    }
}
