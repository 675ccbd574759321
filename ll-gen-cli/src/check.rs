//! `ll-gen check`.

use ll_gen_codegen::Checked;
use ll_gen_codegen::diagnostic::{Diagnostic, counted};
use ll_gen_codegen::grammar::{Grammar, Loc};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::is_keyword;
use serde_json::{Value, json};

use crate::arguments::{Check, Format};
use crate::choices::Summary;
use crate::console::{Console, Failure, Outcome};
use crate::grammar_file::GrammarFile;

pub fn run(arguments: &Check, console: &mut Console) -> Outcome {
    let (mut listed, mut built, mut faulty) = (Vec::new(), Vec::new(), false);
    for file in GrammarFile::all(&arguments.location)? {
        let mut checked = file.check();
        // Only formatting finds Rust in the grammar that does not parse. On a large grammar it is a
        // third of the work.
        faulty |= match &checked.grammar {
            Some(grammar) if !has_rust(grammar) => checked.parser.is_none(),
            _ => checked.formatted().is_none(),
        };
        let Checked { grammar, parser, diagnostics, .. } = checked;
        match arguments.format {
            Format::Json => listed.extend(diagnostics.iter().map(|it| json(&file.source, it))),
            Format::Text => console.diagnostics(&file.source, &diagnostics),
        }
        let has_errors = diagnostics.iter().any(Diagnostic::is_error);
        let Some((grammar, parser)) = grammar.zip(parser).filter(|_| !has_errors) else { continue };
        let (name, rules) = (grammar.header.name.to_string(), grammar.rules.len());
        let summary = Summary::new(&grammar, &parser.analysis);
        match arguments.format {
            Format::Json => built.push(json!({
                "name": name,
                "rules": rules,
                "lookahead": summary.lookahead,
                "scanning_choices": summary.scanning,
                "ordered_choices": summary.ordered,
            })),
            Format::Text => writeln!(console, "{name}: ok, {}, {summary}", counted(rules, "rule"))?,
        }
    }
    if arguments.format == Format::Json {
        writeln!(console, "{}", json!({ "diagnostics": listed, "grammars": built }))?;
    }
    if faulty { Err(Failure::Faulty) } else { Ok(()) }
}

/// Whether any of the user's Rust may go into the parser. The rules of a tree grammar have none.
fn has_rust(grammar: &Grammar) -> bool {
    let header = &grammar.header;
    let name = header.name.to_string();
    !header.tree
        || header.extern_tokens.is_some()
        || !(header.uses.is_empty() && header.generics.is_empty() && header.parameters.is_empty())
        || !(header.visibility.is_empty() && header.attributes.is_empty())
        || header.runtime.to_string() != ":: ll_gen"
        || is_keyword(&name)
        || matches!(name.as_str(), "self" | "Self" | "super" | "crate" | "_")
}

fn json(source: &Source, diagnostic: &Diagnostic) -> Value {
    let file = |loc| source.file_of(loc).path();
    let label = |(loc, text): &(Loc, String)| {
        let is_elsewhere = file(*loc) != file(diagnostic.loc);
        let named = if is_elsewhere { json!({ "file": file(*loc) }) } else { Value::Null };
        joined([json!({ "message": text }), named, place(source, *loc)])
    };
    let heading = json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "code": diagnostic.code.name(),
        "message": diagnostic.message,
        "file": file(diagnostic.loc),
    });
    let details = json!({
        "labels": Value::from_iter(diagnostic.labels.iter().map(label)),
        "notes": diagnostic.notes,
        "helps": diagnostic.helps,
        "rendered": diagnostic.render(source, false),
    });
    joined([heading, place(source, diagnostic.loc), details])
}

/// One object with the members of all these objects.
fn joined<const N: usize>(objects: [Value; N]) -> Value {
    Value::Object(objects.iter().filter_map(Value::as_object).flat_map(Clone::clone).collect())
}

/// It has no byte offsets, since they would be those of the decoded text, not of the file.
fn place(source: &Source, loc: Loc) -> Value {
    let range = source.range(loc);
    let [(line, column), (end_line, end_column)] =
        [range.start, range.end].map(|offset| source.file_of(loc).line_and_column(offset));
    json!({ "line": line, "column": column, "end_line": end_line, "end_column": end_column })
}
