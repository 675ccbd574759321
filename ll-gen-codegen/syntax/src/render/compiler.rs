//! A diagnostic as Rust tokens that make the compiler report it.

use ll_gen_grammar::Loc;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote_spanned;

use super::printable;
use crate::diagnostic::Diagnostic;
use crate::parts;
use crate::source::Source;
use crate::tokens::Token;
use crate::tokens::flatten::{Position, flatten, is_gap};

/// The text of a macro call and of the files that it includes, for messages that quote it.
#[derive(Default)]
pub struct Excerpts(Vec<Token>, Option<Source>);

impl Excerpts {
    pub fn new(call: TokenStream, source: Source) -> Self {
        Self(flatten(call).unwrap_or_default(), Some(source))
    }

    /// If `loc` is in an included file: all files, and the path in the call that led there.
    fn included(&self, loc: Loc) -> Option<(&Source, Span)> {
        let source = self.1.as_ref()?;
        source.included_at(loc)?;
        let before = source.parts[..parts::part_of(loc)].iter().rfind(|part| part.file == 0)?;
        Some((source, self.0.get(before.range.end as usize - 2)?.loc.span))
    }

    /// A label that no snippet can show.
    fn label(&self, loc: Loc, label: &str) -> String {
        if let Some((source, _)) = self.included(loc) {
            let (path, line, column) = source.place(loc);
            return format!("{path}:{line}:{column}: {label}");
        }
        let at = Position::start(loc.span).map(|at| format!(" at {}:{}", at.line, at.column));
        format!("`{}`{}: {label}", self.quote(loc), at.unwrap_or_default())
    }

    pub fn quote(&self, loc: Loc) -> String {
        const LONGEST: usize = 40;
        let tokens = self.0.get(parts::offsets(loc)).unwrap_or_default();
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
        if let Some((source, span)) = call.included(self.loc) {
            let mut shown = Self { labels: Vec::new(), notes: Vec::new(), ..self.clone() };
            for (loc, label) in &self.labels {
                match call.included(*loc) {
                    Some(_) => shown.label(*loc, label),
                    None => shown.note(call.label(*loc, label)),
                };
            }
            shown.notes.extend_from_slice(&self.notes);
            return shown.to_tokens_in(source, span);
        }
        let mut text = format!("[{}] {}", self.code.name(), self.message);
        for (loc, label) in &self.labels {
            text += &format!("\n{}", call.label(*loc, label));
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
