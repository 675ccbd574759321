//! What `ll_grammar!` does.

use std::path::PathBuf;

use ll_gen_grammar::Loc;
use ll_gen_syntax::diagnostic::{Code, Diagnostic};
use ll_gen_syntax::source::Source;
use ll_gen_syntax::syntax::{Excerpts, file_argument};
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
    let checked = check(&source);
    let mut output = checked.tokens();
    output.extend(checked.diagnostics.iter().map(|each| each.to_tokens_in(&source, span)));
    // Including the file is how Cargo learns to rebuild when it changes.
    let file = file.to_string_lossy();
    output.extend(quote!(
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#file);
    ));
    output
}
