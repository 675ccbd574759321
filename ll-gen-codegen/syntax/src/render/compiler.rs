//! A diagnostic as Rust tokens that make the compiler report it.

use ll_gen_grammar::Loc;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote_spanned;

use super::printable;
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::tokens::Token;
use crate::tokens::flatten::{Position, flatten, is_gap};

/// The text of a macro call, for messages that quote it.
#[derive(Default)]
pub struct Excerpts(Vec<Token>);

impl Excerpts {
    pub fn new(call: TokenStream) -> Self {
        Self(flatten(call).unwrap_or_default())
    }

    pub fn quote(&self, loc: Loc) -> String {
        const LONGEST: usize = 40;
        let tokens = self.0.get(loc.start as usize..loc.end as usize).unwrap_or_default();
        let mut text = String::new();
        for (index, token) in tokens.iter().enumerate() {
            if text.len() > LONGEST {
                return text + " …";
            }
            if index > 0 && is_gap(tokens[index - 1].loc.span, token.loc.span) {
                text.push(' ');
            }
            text += token.text.lines().next().unwrap_or_default();
        }
        text
    }
}

impl Diagnostic {
    /// For a grammar inside the macro call. The compiler draws the snippet, but only of one
    /// place, so the labels quote theirs, with line and column.
    pub fn to_tokens(&self, call: &Excerpts) -> TokenStream {
        let mut text = format!("[{}] {}", self.code.name(), self.message);
        for (loc, label) in &self.labels {
            text += &format!("\n`{}`", call.quote(*loc));
            if let Some(at) = Position::start(loc.span) {
                text += &format!(" at {}:{}", at.line, at.column);
            }
            text += &format!(": {label}");
        }
        for (kind, paragraphs) in [("note", &self.notes), ("help", &self.helps)] {
            for paragraph in paragraphs {
                text += &format!("\n{kind}: {}", paragraph.replace('\n', "\n      "));
            }
        }
        self.through_compiler(&text, self.loc.span, self.loc.last)
    }

    /// For a grammar that the macro read from the file whose path stands at `span`.
    pub fn to_tokens_in(&self, source: &Source, span: Span) -> TokenStream {
        let rendered = self.render(source, false);
        // The compiler puts its own "error" or "warning" in front.
        let text = rendered.trim_start_matches(char::is_alphabetic).replacen("]:", "]", 1);
        self.through_compiler(&text, span, span)
    }

    fn through_compiler(&self, text: &str, first: Span, last: Span) -> TokenStream {
        let mut text = Literal::string(&printable(text));
        text.set_span(last);
        if self.is_error() {
            // The compiler underlines from the first token of this call to its last.
            let mut call = quote_spanned!(first=> ::core::compile_error!);
            call.extend(quote_spanned!(last=> { #text }));
            return call;
        }
        // On stable Rust the only warning that a macro can word is that of a deprecated item.
        let warning = Ident::new("GrammarWarning", first);
        // A warning that is newer than a crate must not stop it, even if it denies all warnings.
        let level = (!self.code.is_from_first_release()).then(|| quote::quote!(#[warn(warnings)]));
        quote::quote! {
            #level
            const _: () = {
                #[deprecated(note = #text)]
                struct #warning;
                let _: ::core::option::Option<#warning> = ::core::option::Option::None;
            };
        }
    }
}
