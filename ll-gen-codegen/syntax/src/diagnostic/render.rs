//! Diagnostics as text with a snippet, and as Rust tokens that make the compiler report them.

use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use ll_gen_grammar::Loc;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote_spanned;

use super::Diagnostic;
use crate::source::Source;
use crate::syntax::{Excerpts, Position};

impl Diagnostic {
    /// The message with path, line, column and snippet.
    pub fn render(&self, source: &Source, color: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let notes = self.notes.iter().map(|note| Level::NOTE.message(note));
        let helps = self.helps.iter().map(|help| Level::HELP.message(help));
        let title = level.primary_title(&self.message).id(self.code.name());
        let report = [title.element(self.excerpt(source)).elements(notes.chain(helps))];
        if color { Renderer::styled() } else { Renderer::plain() }.render(&report)
    }

    /// Only the lines that are needed go to the renderer, whose time grows with all it is given.
    fn excerpt<'a>(&'a self, source: &'a Source) -> Element<'a> {
        const LONGEST_LINE: usize = 10_000;
        let text = source.text();
        let places =
            self.labels.iter().map(|(loc, _)| *loc).chain([self.loc]).map(|loc| source.range(loc));
        let (start, end) =
            places.fold((text.len(), 0), |(start, end), at| (start.min(at.start), end.max(at.end)));
        let start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[end..].find('\n').map_or(text.len(), |length| end + length + 1);
        if text[start..end].lines().any(|line| line.len() > LONGEST_LINE) {
            let (line, column) = source.line_and_column(source.range(self.loc).start);
            return Origin::path(source.path()).line(line).char_column(column).into();
        }
        let annotation = |loc: Loc| {
            let kind =
                if loc == self.loc { AnnotationKind::Primary } else { AnnotationKind::Context };
            let range = source.range(loc);
            kind.span(range.start - start..range.end - start)
        };
        let is_labelled = self.labels.iter().any(|(loc, _)| *loc == self.loc);
        Snippet::source(&text[start..end])
            .path(source.path())
            .line_start(source.line_and_column(start).0)
            .annotations((!is_labelled).then(|| annotation(self.loc)))
            .annotations(self.labels.iter().map(|(loc, text)| annotation(*loc).label(text)))
            .into()
    }

    /// For a grammar inside the macro call. The compiler draws the snippet, but only of one
    /// place, so the labels quote theirs, with line and column.
    pub fn to_tokens(&self, call: &Excerpts) -> TokenStream {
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
    pub fn to_tokens_in(&self, source: &Source, span: Span) -> TokenStream {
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
