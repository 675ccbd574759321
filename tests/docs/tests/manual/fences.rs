//! Grammars give the messages shown, and no block escapes the tests.

use ll_gen_codegen::source::Source;
use ll_gen_docs::page::{Block, Page, pages};
use ll_gen_docs::transcript::{is_shown, steps};

fn wrong_messages(page: &Page) -> Vec<String> {
    let mut faults = Vec::new();
    for (grammar, message) in page.grammars() {
        let shown = message.map_or("", |message| &message.text);
        let path = shown.split_once("--> ").and_then(|(_, place)| place.split(':').next());
        let source = Source::new(path.unwrap_or("grammar.llg"), &grammar.text);
        let diagnostics = ll_gen_codegen::check(&source).diagnostics;
        let rendered = Vec::from_iter(diagnostics.iter().map(|it| it.render(&source, false)));
        let rendered = rendered.join("\n\n");
        if !is_shown(&Vec::from_iter(shown.lines()), &Vec::from_iter(rendered.lines())) {
            faults.push(format!("{}: this grammar gives\n{rendered}", grammar.place));
        }
    }
    faults
}

fn untested(page: &Page) -> Vec<&str> {
    let messages = Vec::from_iter(page.grammars().filter_map(|(_, message)| Some(&message?.place)));
    let escapes = |block: &&Block| match block.language.as_str() {
        "rust" | "llg" => false,
        // The test of the language server runs this file in Neovim.
        "lua" => block.file.as_deref() != Some("init.lua"),
        "console" => steps(block).is_none(),
        _ if block.is_message() => !messages.contains(&&block.place),
        "sh" | "toml" | "json" | "text" => block.file.is_none() && block.text.lines().any(is_code),
        _ => true,
    };
    page.blocks.iter().filter(escapes).map(|block| block.place.as_str()).collect()
}

fn is_code(line: &str) -> bool {
    let line = line.split("//").next().unwrap_or_default().trim();
    let starts = ["fn ", "pub ", "grammar ", "precedence ", "#[", "ll_gen::", "error["];
    line.ends_with(';') || starts.iter().any(|start| line.starts_with(start))
}

#[test]
fn each_grammar_gives_the_message_shown_or_none() {
    let faults = Vec::from_iter(pages().iter().flat_map(wrong_messages));
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn every_block_is_tested() {
    let pages = pages();
    assert_eq!(Vec::from_iter(pages.iter().flat_map(untested)), [""; 0]);
}

#[test]
fn a_block_that_would_escape_is_noticed() {
    for block in [
        "```\nx\n```",
        "    indented",
        "```rust,ignore\nx\n```",
        "- in a list\n  ```text\n  a = b | c;\n  ```",
        "```text\nerror[conflict]: of no grammar\n```",
        "```console\n$ make\n```",
    ] {
        assert_eq!(untested(&Page::new("page.md", block)).len(), 1, "{block}");
    }
}

#[test]
fn a_wrong_message_is_noticed() {
    let faulty = "```llg\ngrammar g; pub a = b;\n```\n";
    let faults =
        |text: &str| wrong_messages(&Page::new("page.md", &format!("{faulty}{text}"))).len();
    assert_eq!(faults(""), 1);
    assert_eq!(faults("```text\nerror[conflict]: no\n…\n```"), 1);
    assert_eq!(
        faults("```text\nerror[unknown_name]: there is no rule or token named `b`\n…\n```"),
        0
    );
}
