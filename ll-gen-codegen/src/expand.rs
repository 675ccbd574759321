//! What `ll_grammar!` does.

use std::path::PathBuf;

use ll_gen_emit::name_in_errors;
use ll_gen_grammar::map::Map;
use ll_gen_grammar::{Alternative, Grammar, ItemKind, Loc};
use ll_gen_syntax::diagnostic::{Code, Diagnostic};
use ll_gen_syntax::render::Excerpts;
use ll_gen_syntax::source::Source;
use ll_gen_syntax::syntax::file_argument;
use proc_macro2::{Span, TokenStream};
use quote::quote;

use crate::pipeline::{check, check_tokens};

/// The parser's module, and the diagnostics in a form that the compiler reports.
pub fn expand(input: TokenStream) -> TokenStream {
    if let Some((path, span)) = file_argument(&input) {
        return expand_file(&path, span);
    }
    let checked = check_tokens(input.clone());
    let mut output = checked.tokens();
    if !checked.diagnostics.is_empty() {
        let call = Excerpts::new(input);
        output.extend(checked.diagnostics.iter().map(|each| each.to_tokens(&call)));
    }
    output
}

fn expand_file(path: &str, span: Span) -> TokenStream {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let file = manifest.or_else(|| std::env::current_dir().ok()).unwrap_or_default().join(path);
    let source = match Source::read(path, &file) {
        Ok(source) => source,
        Err(cause) => {
            let loc = Loc { span, last: span, start: 0, end: 0 };
            let message = format!("cannot read `{path}`: {cause}");
            return Diagnostic::new(Code::UnreadableFile, loc, message)
                .note("the path is relative to the folder that holds `Cargo.toml`")
                .to_tokens(&Excerpts::default());
        }
    };
    let mut checked = check(&source);
    if let Some(grammar) = &mut checked.grammar {
        name_code(grammar, &source);
    }
    let mut output = checked.tokens();
    output.extend(checked.diagnostics.iter().map(|each| each.to_tokens_in(&source, span)));
    // Including the file is how Cargo learns to rebuild when it changes.
    let file = file.to_string_lossy();
    output.extend(quote!(
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#file);
    ));
    output
}

/// Names each block and argument for rustc's errors, as in `action_of_expr_at_line_12`.
///
/// The names become macros, and those of one call's arguments are in scope together. A later one
/// would shadow an earlier one of the same name, so further code on a line gets a number.
fn name_code(grammar: &mut Grammar, source: &Source) {
    let line_ends: Vec<usize> = source.text().match_indices('\n').map(|(at, _)| at).collect();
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
            // A parameter that is passed on as it is has to be recognised, to make a call a loop.
            let mut parameters = rule.parameters.iter().map(|(it, _)| &grammar.bindings[*it].name);
            if !parameters.any(|name| *name == code.tokens.to_string()) {
                let line = 1 + line_ends.partition_point(|&end| end < code.loc.start as usize);
                let name = format!("{what}_of_{}_at_line_{line}", rule.name);
                let count = counts.get_or_insert(name.clone(), 0);
                *count += 1;
                name_in_errors(code, &if *count == 1 { name } else { format!("{name}_{count}") });
            }
        }
    }
}
