//! The command does what the docs show, and keeps the surface that tests/surface lists.

use std::collections::BTreeSet;

use ll_gen_docs::transcript;
use serde_json::Value;

use crate::folder::{COMMAND, Folder, from_json, grammar};

#[test]
fn it_prints_what_the_docs_show() {
    transcript::replay(transcript::COMMAND, COMMAND, env!("CARGO_TARGET_TMPDIR"));
}

#[test]
fn its_surface_is_as_listed() {
    let folder = Folder::new();
    let lines = [usage(&folder), json(&folder)].concat();
    insta::with_settings!(
        { snapshot_path => "../../../tests/surface", prepend_module_to_snapshot => false, omit_expression => true },
        { insta::assert_snapshot!("command", lines.join("\n")) }
    );
}

/// Each subcommand's arguments and flags, with their values, as its help gives them.
fn usage(folder: &Folder) -> Vec<String> {
    let help = folder.run("-h").ok();
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands.map_while(|line| line.split_whitespace().next());
    let mut lines =
        Vec::from_iter(help.lines().filter_map(option).map(|it| format!("ll-gen {it}")));
    for command in commands.filter(|command| *command != "help") {
        let help = folder.run(&format!("{command} -h")).ok();
        lines.extend(help.lines().filter_map(option).map(|it| format!("ll-gen {command} {it}")));
    }
    lines
}

/// A line of help, without its prose.
fn option(line: &str) -> Option<String> {
    let (spelling, prose) = line.trim_start().split_once("  ")?;
    let facts =
        prose.match_indices('[').filter_map(|(at, _)| prose[at..].split_inclusive(']').next());
    let facts = String::from_iter(facts.map(|fact| format!(" {fact}")));
    spelling.starts_with(['-', '<', '[']).then(|| format!("{spelling}{facts}"))
}

/// The keys of real output, from runs that between them have every sort of object.
fn json(folder: &Folder) -> Vec<String> {
    let rules = r#"skip "/*" until "*/"; pub s = "(" t* ")"; t = "a" | s;"#;
    folder.write("good.llg", grammar(rules));
    folder.write("warned.llg", grammar(r#"pub s = "a"; t = "b";"#));
    folder.write("ambiguous.llg", grammar(r#"pub s = "a" | t; t = "a";"#));
    folder
        .write("deep.llg", format!("#[lookahead(2)] {}", grammar(r#"pub s = t "a"; t = ["a"];"#)));
    let rules = r#"pub s = p | q;  p = (f f "a" "a" "a" "a")+;  q = (f f f)+;  f = "a"{5};"#;
    folder.write("scans.llg", format!("#[lookahead(*)] {}", grammar(rules)));
    let (mut lines, two_ways) = (BTreeSet::new(), "a".repeat(210));
    for (command, arguments, input) in [
        ("check", "warned.llg", ""),
        ("check", "ambiguous.llg", ""),
        ("sets", "good.llg", ""),
        ("table", "good.llg", ""),
        ("table", "deep.llg", ""),
        ("parse", "good.llg", "( a"),
        ("parse", "good.llg", "( a ) )"),
        ("parse", "good.llg", "( a @ a )"),
        ("parse", "good.llg", "( ) /*"),
        ("parse", "scans.llg --stats", &two_ways),
        ("parse", "--strategy depth-first --max-steps 1 good.llg", "( a )"),
    ] {
        let output = folder.pipe(input, &format!("{command} --format json {arguments}")).stdout;
        shape(&format!("json of {command}: "), &from_json(&output), &mut lines);
    }
    Vec::from_iter(lines)
}

/// Adds the path and the type of each scalar. All nodes of a tree count as being at one depth.
fn shape(path: &str, value: &Value, lines: &mut BTreeSet<String>) {
    let ty = match value {
        Value::Array(items) => {
            let path = path.strip_suffix(".children").map_or(format!("{path}[]"), |node| {
                lines.insert(format!("{path}: array of such nodes"));
                node.to_owned()
            });
            return items.iter().for_each(|item| shape(&path, item, lines));
        }
        Value::Object(members) => {
            return members.iter().for_each(|(key, it)| shape(&format!("{path}.{key}"), it, lines));
        }
        Value::String(_) if path.ends_with(".kind") || path.ends_with(".severity") => {
            &value.to_string()
        }
        Value::String(_) => "string",
        Value::Number(_) => "number",
        Value::Bool(_) => "boolean",
        Value::Null => "null",
    };
    lines.insert(format!("{path}: {ty}"));
}
