//! Reads the files that a grammar includes, and joins their tokens to its own.
//!
//! All files are read before any is parsed, since the parser has to know every rule's head.

use std::io;
use std::path::{Path, PathBuf};

use ll_gen_grammar::Loc;
use proc_macro2::{Delimiter, TokenStream};

use super::extent::Rust;
use super::parser::{Parse, Parser};
use crate::diagnostic::{Code, Diagnostics};
use crate::parts::{Link, MOST_FILES, Part, Refusal, placed};
use crate::source::{MAX_SIZE, Source};
use crate::tokens::flatten::flatten;
use crate::tokens::literal::unquote;
use crate::tokens::tokenizer::tokenize;
use crate::tokens::{Kind, Token};

/// Gives a file, as [`Source::read`] does. An editor can give text that is not saved.
pub type Reader<'a> = &'a mut dyn FnMut(&str, &Path) -> io::Result<Source>;

/// Adds to `source` the files that it includes. What goes wrong is reported when it is parsed.
///
/// `crate_folder` is for a grammar inside a Rust file, whose paths may start there too.
pub fn load_includes(source: &mut Source, crate_folder: Option<&Path>, read: Reader<'_>) {
    load(source, includes_of(source), crate_folder, read);
}

/// The same for the body of a macro call. `source` stands for the Rust file, and has no text.
pub fn load_includes_of_call(call: TokenStream, source: &mut Source, crate_folder: &Path) {
    let Ok(tokens) = flatten(call) else { return };
    let includes = Parser::new(&tokens, source, &mut Diagnostics::default()).find_includes();
    load(source, includes, Some(crate_folder), &mut |name, file| Source::read(name, file));
}

pub struct Include {
    path: String,
    /// Where the path starts, and where the `;` ends.
    at: u32,
    end: u32,
}

fn includes_of(source: &Source) -> Vec<Include> {
    if !source.text().contains("include") {
        return Vec::new();
    }
    let faults = &mut Diagnostics::default();
    Parser::new(&tokenize(source, faults).tokens, source, faults).find_includes()
}

fn load(
    source: &mut Source,
    includes: Vec<Include>,
    crate_folder: Option<&Path>,
    read: Reader<'_>,
) {
    if includes.is_empty() {
        return;
    }
    let own = Name { shown: source.path().into(), file: source.file().to_owned() };
    let (files, parts, links, open) = Default::default();
    let (identities, size) = (vec![identity(&own.file)], source.text().len());
    let mut loader = Loader { read, files, parts, links, identities, open, size };
    loader.file(0, &own, includes, crate_folder);
    (source.included, source.parts, source.links) = (loader.files, loader.parts, loader.links);
}

/// A file as messages call it, and as it is opened.
struct Name {
    shown: PathBuf,
    file: PathBuf,
}

struct Loader<'a> {
    read: Reader<'a>,
    files: Vec<Source>,
    parts: Vec<Part>,
    links: Vec<Link>,
    /// By the number of the file.
    identities: Vec<PathBuf>,
    /// The files whose includes are being read, with their names.
    open: Vec<(usize, String)>,
    size: usize,
}

impl Loader<'_> {
    /// The limit on the number of files bounds the recursion.
    fn file(&mut self, file: usize, name: &Name, includes: Vec<Include>, fallback: Option<&Path>) {
        self.open.push((file, name.shown.display().to_string()));
        let mut part = self.parts.len();
        self.parts.push(Part { file, range: 0..u32::MAX });
        for Include { path, at, end } in includes {
            let (at, first) = (placed(part, at), self.parts.len());
            let outcome = locate(name, &path, fallback).and_then(|name| self.include(&name));
            let outcome = outcome.map(|()| placed(first, 0)..placed(self.parts.len(), 0));
            self.links.push(Link { at, outcome });
            if first < self.parts.len() {
                self.parts[part].range.end = end;
                part = self.parts.len();
                self.parts.push(Part { file, range: end..u32::MAX });
            }
        }
        self.open.pop();
    }

    fn include(&mut self, name: &Name) -> Result<(), Refusal> {
        let (shown, identity) = (name.shown.display().to_string(), identity(&name.file));
        if let Some(known) = self.identities.iter().position(|other| *other == identity) {
            let mut circle = Vec::new();
            for (file, name) in &self.open {
                if *file == known || !circle.is_empty() {
                    circle.push(name.clone());
                }
            }
            let Some(first) = circle.first() else { return Ok(()) };
            circle.push(first.clone());
            return Err(Refusal::Circle(circle));
        }
        if self.files.len() == MOST_FILES || self.size > MAX_SIZE {
            return Err(Refusal::TooMuch);
        }
        let source = (self.read)(&shown, &name.file)
            .map_err(|cause| Refusal::Unreadable(shown, cause.to_string()))?;
        self.size += source.text().len();
        if self.size > MAX_SIZE {
            return Err(Refusal::TooMuch);
        }
        let includes = includes_of(&source);
        self.files.push(source);
        self.identities.push(identity);
        self.file(self.files.len(), name, includes, None);
        Ok(())
    }
}

fn locate(including: &Name, path: &str, crate_folder: Option<&Path>) -> Result<Name, Refusal> {
    // Going through the components drops each `.` but a first.
    let joined = |folder: &Path| folder.join(path).components().collect::<PathBuf>();
    let beside = |file: &Path| joined(file.parent().unwrap_or(file));
    let name = Name { shown: beside(&including.shown), file: beside(&including.file) };
    let Some(other) = crate_folder.map(joined).filter(|other| other.is_file()) else {
        return Ok(name);
    };
    if !name.file.is_file() {
        return Ok(Name { shown: other.clone(), file: other });
    }
    if identity(&name.file) == identity(&other) {
        return Ok(name);
    }
    Err(Refusal::Ambiguous(name.shown.display().to_string(), other.display().to_string()))
}

/// What all routes to a file have in common.
fn identity(file: &Path) -> PathBuf {
    file.canonicalize().unwrap_or_else(|_| file.to_owned())
}

/// `own` with the tokens of the included files among them, and whether those are complete. Each
/// file keeps its `End`, so that no declaration runs on into the next. The diagnostics from number
/// `first` on are about `own`.
pub fn join(
    own: Vec<Token>,
    source: &Source,
    diagnostics: &mut Diagnostics,
    mut first: usize,
) -> (Vec<Token>, bool) {
    if source.included.is_empty() {
        return (own, true);
    }
    let (mut files, mut complete) = (vec![(own.into_iter(), 0)], true);
    for file in 0..=source.included.len() {
        if file > 0 {
            let tokenized = tokenize(&source.included[file - 1], diagnostics);
            complete &= tokenized.complete;
            files.push((tokenized.tokens.into_iter(), 0));
        }
        for diagnostic in diagnostics.since(first) {
            relocate(&mut diagnostic.loc, file, &source.parts);
            for (loc, _) in &mut diagnostic.labels {
                relocate(loc, file, &source.parts);
            }
        }
        first = diagnostics.count();
    }
    let mut joined = Vec::new();
    for (number, part) in source.parts.iter().enumerate() {
        let (tokens, taken) = &mut files[part.file];
        let shift = joined.len() - *taken;
        while tokens.as_slice().first().is_some_and(|next| next.loc.start < part.range.end)
            && let Some(mut token) = tokens.next()
        {
            *taken += 1;
            move_to(&mut token.loc, number);
            token.close += shift;
            if let Some((_, end)) = &mut token.fragment {
                *end += shift;
            }
            joined.push(token);
        }
    }
    (joined, complete)
}

fn relocate(loc: &mut Loc, file: usize, parts: &[Part]) {
    let holds = |part: &Part| part.file == file && part.range.contains(&loc.start);
    move_to(loc, parts.iter().position(holds).unwrap_or(0));
}

fn move_to(loc: &mut Loc, part: usize) {
    (loc.start, loc.end) = (placed(part, loc.start), placed(part, loc.end));
}

impl Parser<'_> {
    /// Steps from declaration to declaration, since inside a rule `include "x";` is two items.
    pub fn find_includes(&self) -> Vec<Include> {
        let (mut includes, mut index) = (Vec::new(), 0);
        while self.token(index).kind != Kind::End {
            let (token, path) = (self.token(index), self.token(index + 1));
            if matches!(token.kind, Kind::Doc | Kind::Punct('#' | '!') | Kind::Open(_)) {
                index = self.after(index);
                continue;
            }
            if token.is_word("include")
                && path.kind == Kind::Literal
                && self.punct_at(index + 2, ";")
                && let Some(Ok(text)) = unquote(&path.text)
            {
                let (at, end) = (path.loc.start, self.token(index + 2).loc.end);
                includes.push(Include { path: text.value, at, end });
            }
            let is_block = matches!(&*token.text, "precedence" | "mode" | "lines" | "extern")
                && !self.is_rule_head(index);
            if is_block && token.is_word("extern") {
                index = self.end_of(Rust::TokenType, index + 2);
            }
            while self.token(index).kind != Kind::End {
                let last = self.token(index).kind;
                index = self.after(index);
                if last == Kind::Punct(';') || is_block && last == Kind::Open(Delimiter::Brace) {
                    break;
                }
            }
        }
        includes
    }

    /// The tokens of the file come next. `allowed` are the warnings that are silenced in it.
    pub fn include(&mut self, allowed: &[Code]) -> Parse<()> {
        self.bump();
        let loc = self.peek().loc;
        let path = self.text("a path in quotes")?.value;
        self.semicolon()?;
        match self.source.links.iter().find(|link| link.at == loc.start).map(|it| &it.outcome) {
            Some(Ok(places)) => {
                for &code in allowed {
                    self.diagnostics.allow(code, places.clone());
                }
                return Ok(());
            }
            Some(Err(refusal)) => self.refuse(refusal, loc),
            // A syntax error may have hidden it from `find_includes`.
            None if self.is_partial || self.diagnostics.has_errors() => {}
            None => _ = self.report(Code::UnreadableFile, loc, format!("`{path}` was not read")),
        }
        self.damage.lose_the_rest();
        Ok(())
    }

    fn refuse(&mut self, refusal: &Refusal, loc: Loc) {
        match refusal {
            Refusal::Unreadable(name, cause) => self
                .report(Code::UnreadableFile, loc, format!("cannot read `{name}`: {cause}"))
                .note("the path is relative to the file that has the `include`"),
            Refusal::Ambiguous(one, other) => self
                .report(Code::BadInclude, loc, format!("this could mean `{one}` or `{other}`"))
                .note("in a macro call, a path starts beside the Rust file or beside `Cargo.toml`")
                .help("rename one of the two files"),
            Refusal::Circle(files) => self
                .report(Code::BadInclude, loc, format!("`{}` includes itself", files[0]))
                .note(format!("the circle is {}", files.join(" → ")))
                .help("remove this line: each file of a grammar sees the names of all the others"),
            Refusal::TooMuch => {
                let limit = format!("{MOST_FILES} included files, or 4 MiB in all");
                self.report(Code::Limit, loc, format!("the grammar is past the limit of {limit}"))
            }
        };
    }
}
