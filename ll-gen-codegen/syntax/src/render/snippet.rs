//! A diagnostic as text, with the lines of the grammar that it is about.

use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use ll_gen_grammar::Loc;

use super::escape::{printable, with_symbols};
use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// A place on a longer line is given by line and column alone.
const LONGEST_LINE: usize = 10_000;

impl Diagnostic {
    /// The message with path, line, column and snippet.
    pub fn render(&self, source: &Source, color: bool) -> String {
        self.render_as(self.is_error(), Some(self.code.name()), source, color)
    }

    /// The same with another severity and code, for files in other notations.
    pub fn render_as(
        &self,
        is_error: bool,
        code: Option<&str>,
        source: &Source,
        color: bool,
    ) -> String {
        let level = if is_error { Level::ERROR } else { Level::WARNING };
        let mut title = level.primary_title(printable(&self.message));
        if let Some(code) = code {
            title = title.id(code);
        }
        let mut group = title.element(self.snippet(source, self.loc));
        let mut shown = vec![source.included_at(self.loc)];
        for (loc, _) in &self.labels {
            if !shown.contains(&source.included_at(*loc)) {
                shown.push(source.included_at(*loc));
                group = group.element(self.snippet(source, *loc));
            }
        }
        for (level, paragraphs) in [(Level::NOTE, &self.notes), (Level::HELP, &self.helps)] {
            for paragraph in paragraphs {
                group = group.element(level.clone().message(printable(paragraph)));
            }
        }
        if color { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }

    /// The places that are in the same file as `first`.
    ///
    /// Only the lines that are needed go to the renderer, whose time grows with all it is given.
    fn snippet(&self, grammar: &Source, first: Loc) -> Element<'static> {
        let (source, mut labels) = (grammar.file_of(first), self.labels.clone());
        labels.retain(|(loc, _)| grammar.included_at(*loc) == grammar.included_at(first));
        let text = source.text();
        let path = printable(source.path()).replace('\n', "\\n");
        let mut lines = source.range(first);
        for (loc, _) in &labels {
            let label = source.range(*loc);
            lines = lines.start.min(label.start)..lines.end.max(label.end);
        }
        let start = text[..lines.start].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[lines.end..].find('\n').map_or(text.len(), |length| lines.end + length + 1);
        if text[start..end].lines().any(|line| line.len() > LONGEST_LINE) {
            let (line, column) = source.line_and_column(source.range(first).start);
            return Origin::path(path).line(line).char_column(column).into();
        }
        let shown = with_symbols(&text[start..end]);
        let is_changed = shown != text[start..end];
        let shown_offset = |offset: usize| {
            if is_changed { with_symbols(&text[start..offset]).len() } else { offset - start }
        };
        let annotation = |loc: Loc| {
            let kind =
                if loc == self.loc { AnnotationKind::Primary } else { AnnotationKind::Context };
            let range = source.range(loc);
            kind.span(shown_offset(range.start)..shown_offset(range.end))
        };
        let mut snippet =
            Snippet::source(shown).path(path).line_start(source.line_and_column(start).0);
        if !labels.iter().any(|(loc, _)| *loc == first) {
            snippet = snippet.annotation(annotation(first));
        }
        for (loc, label) in &labels {
            snippet = snippet.annotation(annotation(*loc).label(printable(label)));
        }
        snippet.into()
    }
}
