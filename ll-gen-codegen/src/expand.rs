//! What `ll_grammar!` does.

extern crate proc_macro;

use std::path::PathBuf;

use ll_gen_emit::name_in_errors;
use ll_gen_grammar::map::Map;
use ll_gen_grammar::{Alternative, Grammar, ItemKind, Loc};
use ll_gen_syntax::diagnostic::{Code, Diagnostic};
use ll_gen_syntax::render::Excerpts;
use ll_gen_syntax::source::Source;
use ll_gen_syntax::syntax::{file_argument, load_includes, load_includes_of_call};
use proc_macro2::{Span, TokenStream};
use quote::quote;

use crate::pipeline::{check, check_call};

/// The parser's module, and the diagnostics in a form that the compiler reports.
pub fn expand(input: TokenStream) -> TokenStream {
    if let Some((path, span)) = file_argument(&input) {
        return expand_file(&path, span);
    }
    let mut source = calling_file();
    load_includes_of_call(input.clone(), &mut source, &crate_folder());
    let mut checked = check_call(input.clone(), &source);
    if let Some(grammar) = checked.grammar.as_mut().filter(|_| !source.included().is_empty()) {
        name_code(grammar, &source);
    }
    let mut output = checked.tokens();
    output.extend(tracked(source.included()));
    if !checked.diagnostics.is_empty() {
        let call = Excerpts::new(input, source);
        output.extend(checked.diagnostics.iter().map(|each| each.to_tokens(&call)));
    }
    output
}

fn crate_folder() -> PathBuf {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    manifest.or_else(|| std::env::current_dir().ok()).unwrap_or_default()
}

/// The Rust file, without its text. rust-analyzer may not tell which it is, and then one in `src`
/// is the best guess.
fn calling_file() -> Source {
    let told = proc_macro::is_available().then(|| proc_macro::Span::call_site().local_file());
    let path = told.flatten().unwrap_or_else(|| crate_folder().join("src/lib.rs"));
    let file = std::env::current_dir().unwrap_or_default().join(&path);
    Source::new(path.display().to_string(), "").located(&file)
}

/// Including a file is how Cargo learns to rebuild when it changes.
fn tracked(sources: &[Source]) -> TokenStream {
    let mut items = TokenStream::new();
    for source in sources {
        let file = source.file().to_string_lossy();
        items.extend(quote!(
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#file);
        ));
    }
    items
}

fn expand_file(path: &str, span: Span) -> TokenStream {
    let mut source = match Source::read(path, &crate_folder().join(path)) {
        Ok(source) => source,
        Err(cause) => {
            let loc = Loc { span, last: span, start: 0, end: 0 };
            let message = format!("cannot read `{path}`: {cause}");
            return Diagnostic::new(Code::UnreadableFile, loc, message)
                .note("the path is relative to the folder that holds `Cargo.toml`")
                .to_tokens(&Excerpts::default());
        }
    };
    load_includes(&mut source, None, &mut |name, file| Source::read(name, file));
    let mut checked = check(&source);
    if let Some(grammar) = &mut checked.grammar {
        name_code(grammar, &source);
    }
    let mut output = checked.tokens();
    output.extend(checked.diagnostics.iter().map(|each| each.to_tokens_in(&source, span)));
    output.extend(tracked(std::slice::from_ref(&source)));
    output.extend(tracked(source.included()));
    output
}

/// Names each block and argument for rustc's errors, as in `action_of_expr_at_line_12`.
///
/// The names become macros, and those of one call's arguments are in scope together. A later one
/// would shadow an earlier one of the same name, so further code on a line gets a number.
fn name_code(grammar: &mut Grammar, source: &Source) {
    let mut line_ends = Vec::new();
    for file in std::iter::once(source).chain(source.included()) {
        line_ends.push(Vec::from_iter(file.text().match_indices('\n').map(|(at, _)| at)));
    }
    let mut counts = Map::default();
    for rule in grammar.rules.iter() {
        let action = |it: &Alternative| Some(("action", it.action.as_ref()?.code));
        let mut codes: Vec<_> = rule.alternatives.iter().filter_map(action).collect();
        for item in rule.all_items() {
            match &item.kind {
                ItemKind::Group(inner) => codes.extend(inner.iter().filter_map(action)),
                ItemKind::Do(code) => codes.push(("action", *code)),
                ItemKind::Rule { arguments, .. } => {
                    codes.extend(arguments.iter().map(|&code| ("argument", code)));
                }
                _ => {}
            }
        }
        for (what, id) in codes {
            let code = &mut grammar.codes[id];
            let file = source.included_at(code.loc).map_or(0, |index| index + 1);
            // Code in the macro call itself has spans of its own.
            if file == 0 && source.text().is_empty() {
                continue;
            }
            // A parameter that is passed on as it is has to be recognised, to make a call a loop.
            let mut parameters = rule.parameters.iter().map(|(it, _)| &grammar.bindings[*it].name);
            if !parameters.any(|name| *name == code.tokens.to_string()) {
                let start = source.range(code.loc).start;
                let line = 1 + line_ends[file].partition_point(|&end| end < start);
                let name = format!("{what}_of_{}_at_line_{line}", rule.name);
                let count = counts.get_or_insert(name.clone(), 0);
                *count += 1;
                name_in_errors(code, &if *count == 1 { name } else { format!("{name}_{count}") });
            }
        }
    }
}
