//! Diagnostics as text with a snippet, and as Rust tokens that make the compiler report them.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote_spanned;

use super::Diagnostic;
use crate::source::Source;
use crate::syntax::{Excerpts, Position};

impl Diagnostic {
    /// The message with path, line, column and snippet.
    pub fn render(&self, source: &Source, color: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let mut snippet = Snippet::source(source.text()).path(source.path());
        if !self.labels.iter().any(|(loc, _)| *loc == self.loc) {
            snippet = snippet.annotation(AnnotationKind::Primary.span(source.range(self.loc)));
        }
        for (loc, text) in &self.labels {
            let primary = *loc == self.loc;
            let kind = if primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            snippet = snippet.annotation(kind.span(source.range(*loc)).label(text));
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(note));
        let helps = self.helps.iter().map(|help| Level::HELP.message(help));
        let title = level.primary_title(&self.message).id(self.code.name());
        let report = [title.element(snippet).elements(notes.chain(helps))];
        if color { Renderer::styled() } else { Renderer::plain() }.render(&report)
    }

    /// For a grammar inside the macro call. The compiler draws the snippet, but only of one
    /// place, so the labels quote theirs, with line and column.
    pub(crate) fn to_tokens(&self, call: &Excerpts) -> TokenStream {
        let labels = self.labels.iter().map(|(loc, text)| {
            let position =
                Position::start(loc.span).map(|at| format!(" at {}:{}", at.line, at.column));
            format!("\n`{}`{}: {text}", call.quote(*loc), position.unwrap_or_default())
        });
        let indented =
            |kind, text: &String| format!("\n{kind}: {}", text.replace('\n', "\n      "));
        let notes = self.notes.iter().map(|note| indented("note", note));
        let helps = self.helps.iter().map(|help| indented("help", help));
        let details: String = labels.chain(notes).chain(helps).collect();
        let text = format!("[{}] {}{details}", self.code.name(), self.message);
        self.through_compiler(&text, self.loc.span, self.loc.last)
    }

    /// For a grammar that the macro read from the file whose path stands at `span`.
    pub(crate) fn to_tokens_in(&self, source: &Source, span: Span) -> TokenStream {
        let rendered = self.render(source, false);
        // The compiler puts its own "error" or "warning" in front.
        let text = rendered.trim_start_matches(char::is_alphabetic).replacen("]:", "]", 1);
        self.through_compiler(&text, span, span)
    }

    fn through_compiler(&self, text: &str, first: Span, last: Span) -> TokenStream {
        let mut text = Literal::string(text);
        text.set_span(last);
        if self.is_error() {
            // The compiler underlines from the first token of this call to its last.
            let mut call = quote_spanned!(first=> ::core::compile_error!);
            call.extend(quote_spanned!(last=> { #text }));
            return call;
        }
        // On stable Rust the only warning that a macro can word is that of a deprecated item.
        let warning = Ident::new("GrammarWarning", first);
        quote::quote! {
            const _: () = {
                #[deprecated(note = #text)]
                struct #warning;
                let _: ::core::option::Option<#warning> = ::core::option::Option::None;
            };
        }
    }
}
