//! The files of one import, and the errors and warnings about them.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ll_gen_codegen::Files;
use ll_gen_codegen::diagnostic::{Code, Diagnostic};
use ll_gen_codegen::grammar::Loc;
use ll_gen_codegen::source::{Fault, MAX_SIZE, Source};

#[derive(Debug, Default)]
pub struct Session {
    /// The record of all that was read, so that the output replaces none of it.
    pub files: Files,
    sources: Vec<(PathBuf, Rc<Source>)>,
    messages: Vec<Message>,
}

/// A range of [`Source::text`] in one of the files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

#[derive(Debug)]
pub struct Message {
    place: Place,
    is_error: bool,
    diagnostic: Diagnostic,
}

impl Place {
    pub fn new(file: usize, range: Range<usize>) -> Self {
        Self { file, start: range.start, end: range.end }
    }
}

impl Session {
    /// Reads a file, and gives its number; the first is 0. One that is no text is an error.
    pub fn open(&mut self, path: &Path) -> io::Result<usize> {
        let source = self.files.read(&path.display().to_string(), path)?;
        Ok(self.add(path, source))
    }

    /// Takes `source` as the contents of `path`.
    pub fn add(&mut self, path: &Path, source: Source) -> usize {
        let (file, text) = (self.sources.len(), source.text());
        let last = Place::new(file, text.char_indices().last().map_or(0, |it| it.0)..text.len());
        match source.fault() {
            Some(Fault::TooLarge) => {
                self.error(last, format!("the file is larger than {} MiB", MAX_SIZE >> 20));
            }
            Some(Fault::Encoding(cause)) => _ = self.error(last, cause).help("save it as UTF-8"),
            None => {}
        }
        self.sources.push((path.to_owned(), Rc::new(source)));
        file
    }

    pub fn file_count(&self) -> usize {
        self.sources.len()
    }

    pub fn path(&self, file: usize) -> &Path {
        &self.sources[file].0
    }

    /// Its text has no byte-order mark, and `\n` for every line end.
    pub fn source(&self, file: usize) -> Rc<Source> {
        self.sources[file].1.clone()
    }

    /// Reports what stops the import. The result takes notes and helps.
    pub fn error(&mut self, place: Place, text: impl Into<String>) -> &mut Diagnostic {
        self.report(place, true, text.into())
    }

    /// Reports what does not carry over.
    pub fn warning(&mut self, place: Place, text: impl Into<String>) -> &mut Diagnostic {
        self.report(place, false, text.into())
    }

    /// Warns of the same thing in many places. Past the first few, it only lists their lines.
    pub fn warn_each(&mut self, places: &[Place], text: &str, help: &str) {
        const MOST_SNIPPETS: usize = 5;
        let mut places = places.to_vec();
        places.sort_unstable();
        places.dedup();
        for places in places.chunk_by(|a, b| a.file == b.file) {
            let (shown, others) = places.split_at(places.len().min(MOST_SNIPPETS));
            let (source, mut lines) = (self.source(places[0].file), Vec::new());
            let (mut offset, mut line) = (0, 1);
            for place in others {
                line += source.text()[offset..place.start].matches('\n').count();
                offset = place.start;
                lines.push(line.to_string());
            }
            lines.dedup();
            for (index, &place) in shown.iter().enumerate() {
                let warning = self.warning(place, text);
                if index == 0 {
                    warning.help(help);
                } else if index + 1 == shown.len() && !lines.is_empty() {
                    let rows = Vec::from_iter(lines.chunks(16).map(|row| row.join(", ")));
                    warning.note(format!("the same holds on these lines:\n{}", rows.join(",\n")));
                }
            }
        }
    }

    /// Reports the error of a reader's parser. `notation` completes "this is not …".
    pub fn syntax_error(&mut self, file: usize, error: &ll_gen::Error, notation: &str) {
        self.error(Place::new(file, error.span().range()), error.message())
            .note(format!("the file was read as {notation}; `--from` chooses the notation"));
    }

    pub fn has_errors(&self) -> bool {
        self.messages.iter().any(|message| message.is_error)
    }

    /// In the order of the files: the errors, or if there are none, the warnings.
    pub fn messages(&self) -> Vec<&Message> {
        let failed = self.has_errors();
        let mut shown = Vec::from_iter(self.messages.iter().filter(|it| it.is_error == failed));
        shown.sort_by_key(|it| (it.place, &it.diagnostic.message));
        shown.dedup_by_key(|it| (it.place, &it.diagnostic.message));
        shown
    }

    fn report(&mut self, place: Place, is_error: bool, text: String) -> &mut Diagnostic {
        // The code is never shown: the catalogue is that of ll-gen's own notation.
        let diagnostic = Diagnostic::new(Code::Syntax, Loc::in_file(place.start..place.end), text);
        let index = self.messages.len();
        self.messages.push(Message { place, is_error, diagnostic });
        &mut self.messages[index].diagnostic
    }
}

impl Message {
    /// The message with path, line, column and snippet.
    pub fn render(&self, session: &Session, color: bool) -> String {
        self.diagnostic.render_as(self.is_error, None, &session.source(self.place.file), color)
    }
}
