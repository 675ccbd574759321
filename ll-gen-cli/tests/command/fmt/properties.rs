//! What holds for the layout of any text.

use std::fs;

use ll_gen_codegen::diagnostic::Diagnostics;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::cst::{NodeKind, SyntaxNode};
use ll_gen_codegen::syntax::{has_header, parse_lossless, parse_lossless_included};
use ll_gen_docs::page::{files_under, read};
use ll_gen_oracle::seeds;

use super::drafts::draft;
use crate::folder::{Folder, Run};

#[derive(Debug, Default, PartialEq)]
struct Reading {
    /// The tree, with Rust as it is written.
    tree: String,
    /// Each with the number of names, literals and pieces of Rust before it.
    comments: Vec<(usize, String)>,
    words: usize,
}

/// `None` for a text with a syntax error.
fn reading(text: &str) -> Option<Reading> {
    fn add(text: &str, node: &SyntaxNode, reading: &mut Reading) {
        let written = &text[node.range.clone()];
        match node.kind {
            NodeKind::Space => {}
            NodeKind::Comment | NodeKind::DocComment => {
                reading.comments.push((reading.words, written.to_owned()));
            }
            NodeKind::Punctuation => reading.tree += written,
            NodeKind::Rust | NodeKind::Identifier | NodeKind::Literal => {
                reading.words += 1;
                reading.tree += &format!(" {written} ");
            }
            kind => {
                reading.tree += &format!("«{kind:?}");
                node.children.iter().for_each(|child| add(text, child, reading));
                reading.tree += "»";
            }
        }
    }
    let (source, mut diagnostics) = (Source::new("", text), Diagnostics::default());
    let tree = match has_header(&source) {
        true => parse_lossless(&source, &mut diagnostics).1,
        false => parse_lossless_included(&source, &mut diagnostics),
    };
    let mut reading = Reading::default();
    add(source.text(), &tree, &mut reading);
    (!diagnostics.has_errors()).then_some(reading)
}

fn format_all(folder: &Folder, texts: &[String]) -> Vec<String> {
    let names = Vec::from_iter((0..texts.len()).map(|number| format!("{number}.llg")));
    names.iter().zip(texts).for_each(|(name, text)| folder.write(name, text));
    let run = Run::of(folder.command(&["fmt"]).args(&names));
    assert!(matches!(run.code, Some(0 | 1)), "{}", run.stderr);
    if let Some(refusal) = run.stderr.find("cannot be laid out") {
        panic!("{}", &run.stderr[refusal..]);
    }
    names.iter().map(|name| fs::read_to_string(folder.path(name)).unwrap()).collect()
}

/// Returns how many of the texts have no syntax error.
fn assert_sound(texts: &[String]) -> usize {
    let folder = Folder::new();
    let once = format_all(&folder, texts);
    let twice = format_all(&folder, &once);
    let mut sound = 0;
    for ((text, once), twice) in texts.iter().zip(&once).zip(&twice) {
        let Some(before) = reading(text) else {
            assert_eq!(text, once);
            continue;
        };
        assert_eq!(Some(before), reading(once), "\n{text}\n=====\n{once}");
        assert!(once == twice, "\n{text}\n=====\n{once}\n=====\n{twice}");
        let is_bare = |line: &&str| line.ends_with([' ', '\t']) && !line.contains("//");
        assert!(once.lines().find(is_bare).is_none_or(|line| text.contains(line)), "{once}");
        sound += 1;
    }
    sound
}

#[test]
fn layout_keeps_the_tree_the_rust_and_the_comments_and_is_stable() {
    for batch in Vec::from_iter(seeds(400)).chunks(400) {
        let texts = Vec::from_iter(batch.iter().map(|&seed| draft(seed)));
        let sound = assert_sound(&texts);
        assert!(2 * sound >= texts.len(), "{sound} drafts have no syntax error");
    }
}

#[test]
fn real_grammars_on_one_line_are_wrapped_to_the_width() {
    let folder = Folder::new();
    let joined = |path: &String| {
        let text = read(path);
        Vec::from_iter(text.lines().filter(|line| !line.starts_with("//"))).join(" ")
    };
    let paths = ["c", "go", "java", "pascal"].map(|it| format!("tests/parsers/grammars/{it}.llg"));
    for text in format_all(&folder, &paths.each_ref().map(joined)) {
        assert!(text.lines().count() > 80, "{text}");
        assert!(text.lines().all(|line| line.len() <= 100 || line.contains("= r")), "{text}");
    }
}

#[test]
fn a_formatted_grammar_generates_the_same_parser() {
    let folder = Folder::new();
    let texts =
        Vec::from_iter(files_under("tests/guest/grammars", "llg").iter().map(|it| read(it)));
    let generated = |text: &str| {
        folder.write("g.llg", text);
        let run = folder.run("generate g.llg");
        // Comments name the lines of the grammar.
        let code = run.stdout.lines().filter(|line| !line.trim_start().starts_with("// "));
        (run.code, String::from_iter(code))
    };
    for (text, formatted) in texts.iter().zip(format_all(&folder, &texts)) {
        assert!(generated(text) == generated(&formatted), "{formatted}");
    }
}
