//! One version of one file. Offsets are those of its `Source`, which has the same lines.

use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use ll_gen_codegen::source::Source;
use lsp_types::{
    DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, Position,
    TextDocumentContentChangeEvent, TextDocumentEdit, TextEdit, Uri, WorkspaceEdit,
};

use super::uri;
use crate::format::line_end;

#[derive(Clone)]
pub struct File {
    pub uri: Uri,
    pub key: PathBuf,
    pub source: Source,
    /// Only an open file has one.
    pub buffer: Option<Buffer>,
    /// Where each line starts.
    lines: Vec<usize>,
    /// How many byte-order marks the editor counts in the first line.
    marks: u32,
    line_end: &'static str,
}

#[derive(Clone)]
pub struct Buffer {
    pub version: i32,
    /// As the editor has it, with its own line ends.
    pub text: String,
}

impl File {
    pub fn open(uri: Uri, version: i32, text: String) -> Self {
        let path = uri::to_path(&uri);
        let source = Source::new(path.display().to_string(), &text);
        let marks = text.chars().take_while(|&c| c == '\u{FEFF}').count() as u32;
        let (line_end, buffer) = (line_end(&text), Some(Buffer { version, text }));
        Self { uri, buffer, marks, line_end, ..Self::saved(source) }
    }

    pub fn saved(source: Source) -> Self {
        let text = source.text();
        let saved_width = |at| source.saved_offset(at + 1) - source.saved_offset(at);
        // A space is as wide as an LF in every encoding.
        let is_crlf = text
            .find('\n')
            .zip(text.find(' '))
            .is_some_and(|(end, space)| saved_width(end) > saved_width(space));
        Self {
            uri: uri::from_path(source.file()),
            key: uri::key(source.file()),
            buffer: None,
            lines: line_starts(text),
            marks: 0,
            line_end: if is_crlf { "\r\n" } else { "\n" },
            source,
        }
    }

    /// The next version of an open file.
    pub fn changed(
        &self,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> Option<Self> {
        let mut text = self.buffer.as_ref()?.text.clone();
        for change in changes {
            let range = change.range.map_or(0..text.len(), |range| {
                let lines = line_starts(&text);
                let [start, end] = [range.start, range.end].map(|it| offset(&text, &lines, it));
                start.min(end)..end.max(start)
            });
            text.replace_range(range, &change.text);
        }
        Some(Self::open(self.uri.clone(), version, text))
    }

    /// The grammar of one macro call in a Rust file.
    pub fn narrowed(&self, call: Range<usize>) -> Self {
        Self { source: self.source.narrowed(call), ..self.clone() }
    }

    pub fn is_call(&self) -> bool {
        self.source.grammar().start > 0
    }

    pub fn text(&self) -> &str {
        self.source.text()
    }

    pub fn version(&self) -> Option<i32> {
        self.buffer.as_ref().map(|buffer| buffer.version)
    }

    /// The last part of its path, for messages.
    pub fn name(&self) -> String {
        self.source.file().file_name().unwrap_or_default().display().to_string()
    }

    /// A position past the end of its line, or of the file, means that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let character = character.saturating_sub(if line == 0 { self.marks } else { 0 });
        offset(self.text(), &self.lines, Position { line, character })
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.lines.partition_point(|&start| start <= offset) - 1;
        let units = self.text()[self.lines[line]..offset].encode_utf16().count() as u32;
        Position::new(line as u32, units + if line == 0 { self.marks } else { 0 })
    }

    pub fn range(&self, range: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(range.start), self.position(range.end))
    }

    pub fn location(&self, range: &Range<usize>) -> Location {
        Location::new(self.uri.clone(), self.range(range))
    }

    /// The text of the line that `offset` is in, up to there.
    pub fn line_before(&self, offset: usize) -> &str {
        self.text()[..offset].rsplit('\n').next().unwrap_or_default()
    }

    pub fn text_edit(&self, range: &Range<usize>, text: &str) -> TextEdit {
        TextEdit::new(self.range(range), text.replace('\n', self.line_end))
    }
}

fn line_starts(text: &str) -> Vec<usize> {
    let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect()
}

/// Characters are counted in UTF-16. The middle of a surrogate pair means its start.
fn offset(text: &str, lines: &[usize], position: Position) -> usize {
    let Some(&start) = lines.get(position.line as usize) else { return text.len() };
    let mut units = 0;
    let end = text[start..].find(|c: char| {
        units += c.len_utf16();
        units > position.character as usize || c == '\n' || c == '\r'
    });
    end.map_or(text.len(), |end| start + end)
}

pub struct Edit {
    pub file: Rc<File>,
    pub range: Range<usize>,
    pub text: String,
}

/// An editor that takes `versioned` edits refuses them once the text has changed.
pub fn workspace_edit(edits: &[Edit], versioned: bool) -> WorkspaceEdit {
    let mut edits = Vec::from_iter(edits);
    edits.sort_by_key(|edit| (&edit.file.key, edit.range.start));
    let by_file = edits.chunk_by(|a, b| a.file.key == b.file.key).map(|edits| {
        let file = &edits[0].file;
        (file, edits.iter().map(|edit| file.text_edit(&edit.range, &edit.text)))
    });
    if !versioned {
        return WorkspaceEdit::new(
            by_file.map(|(file, it)| (file.uri.clone(), it.collect())).collect(),
        );
    }
    let changes = by_file.map(|(file, edits)| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier {
            uri: file.uri.clone(),
            version: file.version(),
        },
        edits: edits.map(OneOf::Left).collect(),
    });
    WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(changes.collect())),
        ..Default::default()
    }
}
