//! Gives each name of the source an identifier.
//!
//! A name means what its own file defines, and otherwise what the first other file does. So two
//! specifications can be imported together although each has a `comment`.

use std::collections::HashMap;

use crate::Place;
use crate::names::Names;

#[derive(Debug, Default)]
pub struct Scope {
    pub ignores_case: bool,
    pub names: Names,
    /// For each name, the files that define it, and its identifier in each.
    defined: HashMap<String, Vec<(usize, String)>>,
    /// For each identifier that nothing defines, its name and its first use.
    undefined: HashMap<String, (String, Place)>,
}

impl Scope {
    /// The identifier of a name that `file` defines.
    pub fn declare(&mut self, written: &str, file: usize) -> String {
        let files = self.defined.entry(self.key(written)).or_default();
        if let Some(known) = files.iter().find(|it| it.0 == file) {
            return known.1.clone();
        }
        let identifier = self.names.fresh(written);
        files.push((file, identifier.clone()));
        identifier
    }

    pub fn find(&self, written: &str, file: usize) -> Option<&str> {
        let files = self.defined.get(&self.key(written))?;
        files.iter().find(|it| it.0 == file).or(files.first()).map(|it| &*it.1)
    }

    /// What the first file other than `file` means by a name.
    pub fn find_elsewhere(&self, written: &str, file: usize) -> Option<&str> {
        self.defined.get(&self.key(written))?.iter().find(|it| it.0 != file).map(|it| &*it.1)
    }

    /// The identifier for a use of a name, once all definitions are declared.
    pub fn resolve(&mut self, written: &str, place: Place) -> String {
        if let Some(identifier) = self.find(written, place.file) {
            return identifier.to_owned();
        }
        let identifier = self.declare(written, place.file);
        self.undefined.insert(identifier.clone(), (written.to_owned(), place));
        identifier
    }

    /// Of an identifier that nothing defines.
    pub fn first_use(&self, identifier: &str) -> (String, Place) {
        let known = self.undefined.get(identifier).cloned();
        known.unwrap_or_else(|| (identifier.to_owned(), Place::default()))
    }

    fn key(&self, written: &str) -> String {
        if self.ignores_case { written.to_ascii_lowercase() } else { written.to_owned() }
    }
}
