//! A page's blocks, links and headings.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

#[derive(Default)]
pub struct Page {
    /// From the root of the repository.
    pub path: String,
    pub blocks: Vec<Block>,
    /// The targets of links and pictures.
    pub links: Vec<String>,
    pub headings: Vec<String>,
}

pub struct Block {
    /// The page and the line, as `docs/grammar.md:12`.
    pub place: String,
    pub language: String,
    pub file: Option<String>,
    /// For a block that appends, the whole file.
    pub text: String,
    /// What the blocks before it have written, by path.
    pub files: BTreeMap<String, String>,
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The README and every page under docs/.
pub fn pages() -> Vec<Page> {
    let mut paths = files_under("docs", "md");
    paths.insert(0, "README.md".to_owned());
    let read = |path: &String| Page::new(path, &read(path));
    paths.iter().map(read).collect()
}

/// Reads a file of the repository.
pub fn read(path: &str) -> String {
    fs::read_to_string(repository().join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// The files with this extension in a folder of the repository, at any depth, in order.
pub fn files_under(folder: &str, extension: &str) -> Vec<String> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(repository().join(folder)).unwrap().map(Result::unwrap) {
        let path = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            paths.extend(files_under(&path, extension));
        } else if entry.path().extension().is_some_and(|own| own == extension) {
            paths.push(path);
        }
    }
    paths.sort();
    paths
}

impl Page {
    pub fn new(path: &str, markdown: &str) -> Self {
        let mut page = Self { path: path.to_owned(), ..Self::default() };
        let (mut fence, mut text) = (String::new(), String::new());
        for (event, range) in Parser::new_ext(markdown, Options::ENABLE_TABLES).into_offset_iter() {
            match event {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(words))) => {
                    (fence, text) = (words.to_string(), String::new());
                }
                Event::Start(Tag::CodeBlock(_) | Tag::Heading { .. }) => {
                    (fence, text) = Default::default();
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.to_string());
                }
                Event::Text(piece) | Event::Code(piece) => text += &piece,
                Event::End(TagEnd::Heading(_)) => page.headings.push(text.clone()),
                Event::End(TagEnd::CodeBlock) => {
                    let line = 1 + markdown[..range.start].matches('\n').count();
                    page.push_block(line, &fence, &text);
                }
                _ => {}
            }
        }
        page
    }

    fn push_block(&mut self, line: usize, fence: &str, text: &str) {
        let place = format!("{}:{line}", self.path);
        let mut files = self.blocks.last().map(|last| last.files.clone()).unwrap_or_default();
        files.extend(self.blocks.last().and_then(|it| Some((it.file.clone()?, it.text.clone()))));
        let (language, file, before) = match Vec::from_iter(fence.split([' ', '=']))[..] {
            [language, "file", file] => (language, Some(file), ""),
            [language, "file", file, "append"] => (language, Some(file), &*files[file]),
            _ => (fence, None, ""),
        };
        let (language, text) = (language.to_owned(), format!("{before}{text}"));
        self.blocks.push(Block { place, language, file: file.map(str::to_owned), text, files });
    }

    /// Each grammar, with the message that the page shows for it.
    pub fn grammars(&self) -> impl Iterator<Item = (&Block, Option<&Block>)> {
        let grammars = self.blocks.iter().enumerate().filter(|(_, it)| it.language == "llg");
        grammars.map(|(at, it)| (it, self.blocks.get(at + 1).filter(|next| next.is_message())))
    }
}

impl Block {
    pub fn is_message(&self) -> bool {
        self.language == "text" && ["error[", "warning["].iter().any(|it| self.text.starts_with(it))
    }

    /// Its place as an identifier: `docs_grammar_md_12`.
    pub fn name(&self) -> String {
        self.place.to_lowercase().replace(|it: char| !it.is_ascii_alphanumeric(), "_")
    }

    /// Makes a folder of its own in `parent`, with only the files that it can see.
    pub fn lay_out(&self, parent: &Path) -> PathBuf {
        let folder = parent.join(self.name());
        _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        for (path, text) in &self.files {
            fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
            fs::write(folder.join(path), text).unwrap();
        }
        folder
    }
}
