//! Makes one grammar of the files, by following `import` and `tokenVocab`.

use std::collections::HashSet;

use super::ast::{DEFAULT_MODE, File, GrammarKind, Item, Name, Rule, RuleKind};
use super::read::read;
use crate::Session;

pub struct Whole {
    pub name: Name,
    /// Whether a literal of a parser rule can make a token.
    pub is_combined: bool,
    pub ignores_case: bool,
    pub preamble: Vec<Item>,
    /// Lexer rules are in the order in which they win.
    pub items: Vec<Item>,
}

struct Loader<'a> {
    session: &'a mut Session,
    files: Vec<File>,
    is_used: Vec<bool>,
    defined: HashSet<String>,
    items: Vec<Item>,
}

impl Whole {
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.items
            .iter()
            .filter_map(|item| if let Item::Rule(rule) = item { Some(rule) } else { None })
    }

    pub fn parser_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules().filter(|rule| rule.kind == RuleKind::Parser)
    }

    pub fn lexer_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules().filter(|rule| rule.kind != RuleKind::Parser)
    }
}

pub fn load(session: &mut Session) -> Option<Whole> {
    let files: Vec<Option<File>> = (0..session.file_count()).map(|it| read(session, it)).collect();
    let files: Vec<File> = files.into_iter().collect::<Option<_>>()?;
    let is_imported =
        |file: &File| files.iter().flat_map(|it| &it.imports).any(|it| it.text == file.name.text);
    let top = |is_lexer: bool| {
        files.iter().position(|it| (it.kind == GrammarKind::Lexer) == is_lexer && !is_imported(it))
    };
    let (root, given_lexer) = (top(false).or(top(true)).unwrap_or(0), top(true));
    let File { kind, name, preamble, vocabulary, mut ignores_case, .. } = files[root].clone();
    let is_used = vec![false; files.len()];
    let mut loader = Loader { session, files, is_used, defined: HashSet::new(), items: Vec::new() };
    loader.add(root)?;
    let has_tokens =
        loader.items.iter().any(|it| matches!(it, Item::Rule(it) if it.kind == RuleKind::Token));
    let mut is_combined = kind == GrammarKind::Combined;
    if kind != GrammarKind::Lexer && !has_tokens {
        let lexer = match (given_lexer, vocabulary) {
            (Some(given), _) => Some(given),
            (None, Some(name)) => Some(loader.find(&name)?),
            (None, None) => None,
        };
        if let Some(lexer) = lexer {
            (ignores_case, is_combined) = (loader.files[lexer].ignores_case, false);
            loader.add(lexer)?;
        } else if !is_combined {
            loader
                .session
                .error(name.place, "this parser grammar has no lexer")
                .help("give its lexer grammar too, or name that with `tokenVocab`");
        }
    }
    for (file, _) in loader.files.iter().zip(&loader.is_used).filter(|(_, is_used)| !**is_used) {
        let message = format!("`{}` is no part of the grammar `{}`", file.name.text, name.text);
        loader.session.error(file.name.place, message).help("import one grammar at a time");
    }
    Some(Whole { name, is_combined, ignores_case, preamble, items: loader.items })
}

impl Loader<'_> {
    /// Adds a file, and then those that it imports. The first definition of a rule holds.
    fn add(&mut self, index: usize) -> Option<()> {
        if std::mem::replace(&mut self.is_used[index], true) {
            return Some(());
        }
        let File { preamble, imports, items, .. } = self.files[index].clone();
        if !self.items.is_empty() {
            self.items.extend([Item::Mode(DEFAULT_MODE.to_owned()), Item::Blank]);
            self.items.extend(preamble);
        }
        let mut own = HashSet::new();
        for item in items {
            if let Item::Rule(Rule { name, .. }) = &item {
                if !own.insert(name.text.clone()) {
                    self.session.error(name.place, format!("`{}` is defined twice", name.text));
                }
                if !self.defined.insert(name.text.clone()) {
                    continue;
                }
            }
            self.items.push(item);
        }
        for name in &imports {
            let imported = self.find(name)?;
            self.add(imported)?;
        }
        Some(())
    }

    /// The grammar of this name: one that was given, or the file beside the one that names it.
    fn find(&mut self, name: &Name) -> Option<usize> {
        let path = self.session.path(name.place.file).with_file_name(format!("{}.g4", name.text));
        let is_it = |file: &File| {
            file.name.text == name.text || self.session.path(file.name.place.file) == path
        };
        if let Some(index) = self.files.iter().position(is_it) {
            return Some(index);
        }
        let opened = self.session.open(&path).map_err(|cause| {
            self.session
                .error(name.place, format!("cannot read `{}`: {cause}", path.display()))
                .help("if that grammar is elsewhere, give its file to the command too");
        });
        self.files.push(read(self.session, opened.ok()?)?);
        self.is_used.push(false);
        Some(self.files.len() - 1)
    }
}
