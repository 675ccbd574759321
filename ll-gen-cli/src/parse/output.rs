//! Prints trees and errors. Walks keep their own stack, since a tree can be of any depth.

use std::fmt::{self, Display, Formatter};

use ll_gen::{Error, ErrorKind, Span};
use ll_gen_codegen::grammar::{Grammar, TokenId};
use serde_json::{Value, json};

use super::input::Input;
use super::{Findings, has_views};
use crate::arguments::{Parse, TreeFormat};
use crate::columns::Columns;
use crate::console::{Console, Outcome};
use crate::interpreter::{Lexed, Node, Tree};

pub fn show(
    arguments: &Parse,
    input: &Input,
    findings: &Findings<'_>,
    console: &mut Console,
) -> Outcome {
    if arguments.format == TreeFormat::Json {
        return json(input, findings, console);
    }
    let name = if arguments.inputs.len() > 1 { format!("{}:", input.name) } else { String::new() };
    if has_views(arguments) {
        let heading = if name.is_empty() { "" } else { "\n" };
        write!(console, "{name}{heading}{}", findings.views.join("\n"))?;
    } else if !arguments.stats && (findings.errors.is_empty() || arguments.all) {
        for tree in &findings.trees {
            match arguments.format {
                TreeFormat::Dot => dot(tree, console)?,
                _ if name.is_empty() => writeln!(console, "{tree}")?,
                _ => writeln!(console, "{name} {tree}")?,
            }
        }
    }
    for error in &findings.errors {
        let rendered = error.render(&input.name, &input.text);
        console.error(format_args!("{}\n", rendered.trim_start_matches("error: ")));
        if input.is_wide() {
            console.help("this looks like UTF-16 or UTF-32; save the input as UTF-8");
            break;
        }
    }
    Ok(())
}

pub fn tokens(grammar: &Grammar, tokens: &[Lexed], text: &[u8]) -> String {
    let mut columns = Columns::with_heading(&["BYTES", "TOKEN", "TEXT"]);
    for &Lexed { token, span } in tokens.iter().filter(|lexed| lexed.token != TokenId::END) {
        let text = String::from_utf8_lossy(&text[span.range()]);
        columns.push([format!("{span:?}"), token_name(grammar, token), format!("{text:?}")]);
    }
    columns.to_string()
}

pub fn token_name(grammar: &Grammar, token: TokenId) -> String {
    if token == TokenId::INVALID { "invalid".to_owned() } else { grammar.spell_token(token) }
}

pub fn children(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.children().filter(|child| !child.is_skip())
}

fn json(input: &Input, findings: &Findings<'_>, console: &mut Console) -> Outcome {
    write!(console, "{{\"file\":{},\"trees\":[", Value::from(input.name.as_str()))?;
    for (index, tree) in findings.trees.iter().enumerate() {
        write!(console, "{}", if index == 0 { "" } else { "," })?;
        json_tree(tree, console)?;
    }
    let errors = findings.errors.iter().map(|error| json_error(input, error));
    let stats = findings.stats.as_ref().map_or_else(String::new, |it| format!(",\"stats\":{it}"));
    writeln!(console, "],\"errors\":{}{stats}}}", Value::from_iter(errors))
}

/// serde_json recurses to write and to drop a nested value, so nodes are written one at a time.
fn json_tree(tree: &Tree<'_>, console: &mut Console) -> Outcome {
    let (mut open, mut next, mut comma) = (Vec::new(), Some(tree.root()), "");
    loop {
        match next {
            Some(node) if node.is_token() && !node.is_error() => {
                console.write_bytes(comma.as_bytes())?;
                json_token(node, console)?;
                comma = ",";
            }
            Some(node) => {
                let (name, span) = (Quoted(node.name()), node.span());
                match node.is_error() {
                    true => write!(console, "{comma}{{\"error\":true")?,
                    false => write!(console, "{comma}{{\"rule\":{name}")?,
                }
                write!(console, ",\"start\":{},\"end\":{},\"children\":[", span.start, span.end)?;
                open.push(children(node));
                comma = "";
            }
            None => {
                write!(console, "]}}")?;
                open.pop();
                comma = ",";
            }
        }
        let Some(siblings) = open.last_mut() else { return Ok(()) };
        next = siblings.next();
    }
}

fn json_token(node: Node<'_>, console: &mut Console) -> Outcome {
    let (name, Span { start, end, .. }, text) =
        (Quoted(node.name()), node.span(), String::from_utf8_lossy(node.text()));
    let (text, missing) = (Quoted(&text), if node.is_missing() { ",\"missing\":true" } else { "" });
    write!(console, "{{\"token\":{name},\"start\":{start},\"end\":{end},\"text\":{text}{missing}}}")
}

/// A JSON string. Most need no escapes, and so no copy.
struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
            return Value::from(self.0).fmt(f);
        }
        ["\"", self.0, "\""].into_iter().try_for_each(|piece| f.write_str(piece))
    }
}

fn json_error(input: &Input, error: &Error) -> Value {
    // The runtime leaves these out for `extern tokens`, whose text it never sees.
    let (line, column) =
        error.line_column().unwrap_or_else(|| input.line_and_column(error.span().start));
    let kind = match error.kind() {
        ErrorKind::UnexpectedToken => "unexpected_token",
        ErrorKind::UnexpectedEnd => "unexpected_end",
        ErrorKind::InvalidToken | ErrorKind::Lexer => "invalid_token",
        ErrorKind::UnclosedToken => "unclosed_token",
        ErrorKind::Ambiguous => "ambiguous",
        _ => "limit",
    };
    json!({
        "kind": kind,
        "message": error.message(),
        "start": error.span().start,
        "end": error.span().end,
        "line": line,
        "column": column,
        "expected": Value::from_iter(error.expected()),
    })
}

fn dot(tree: &Tree<'_>, console: &mut Console) -> Outcome {
    writeln!(console, "digraph tree {{\n  ordering=out;\n  node [fontname=monospace];")?;
    let mut ancestors: Vec<(Node<'_>, usize)> = Vec::new();
    for (number, node) in tree.walk().filter(|node| !node.is_skip()).enumerate() {
        let (label, shape) = match node.is_token() {
            true => (node.to_string(), "box"),
            false => (node.name().to_owned(), "ellipse"),
        };
        // Graphviz reads both backslash escapes and HTML entities in a label.
        let label = label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        writeln!(console, "  n{number} [label=\"{label}\", shape={shape}];")?;
        while ancestors.pop_if(|(ancestor, _)| Some(*ancestor) != node.parent()).is_some() {}
        if let Some((_, parent)) = ancestors.last() {
            writeln!(console, "  n{parent} -> n{number};")?;
        }
        ancestors.push((node, number));
    }
    writeln!(console, "}}")
}
