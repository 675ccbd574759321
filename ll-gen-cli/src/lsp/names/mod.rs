//! Which files make a grammar, and what the names in them mean. All of it works on broken text.

mod index;
mod mending;
pub mod outline;
mod search;
mod walk;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use index::{Index, Member, Target};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::load_includes;
pub use walk::identifier;

use super::documents::{Documents, File};
use crate::grammar_file::crate_folder;

/// What tells one grammar from another: its file, and its place there if that is Rust.
pub type GrammarId = (PathBuf, usize);

#[derive(Default)]
pub struct Workspace {
    pub documents: Documents,
    pub folders: Vec<PathBuf>,
    /// The grammars on disk that include a file, as of the last search.
    includers: Vec<Rc<File>>,
    outlines: RefCell<HashMap<GrammarId, Member>>,
}

pub fn grammar_id(root: &File) -> GrammarId {
    (root.key.clone(), root.source.grammar().start)
}

impl Workspace {
    pub fn member(&self, file: &Rc<File>) -> Member {
        let mut outlines = self.outlines.borrow_mut();
        let known = outlines.get(&grammar_id(file)).filter(|it| Rc::ptr_eq(&it.file, file));
        known.cloned().unwrap_or_else(|| {
            let member = Member::new(file.clone());
            outlines.insert(grammar_id(file), member.clone());
            member
        })
    }

    /// The file that `include "path";` in `file` means.
    pub fn included(&self, file: &File, path: &str) -> Option<Rc<File>> {
        let own = file.source.file();
        let in_crate =
            || file.is_call().then(|| self.documents.at(&crate_folder(own).join(path)).ok());
        self.documents.at(&own.parent()?.join(path)).ok().or_else(|| in_crate()?)
    }

    /// `root`, and then all that it includes.
    pub fn members(&self, root: &Rc<File>) -> Vec<Member> {
        let (mut members, mut next) = (vec![self.member(root)], 0);
        while let Some(Member { file, outline }) = members.get(next).cloned() {
            for included in outline.includes.iter().filter_map(|it| self.included(&file, &it.path))
            {
                if members.iter().all(|member| member.file.key != included.key) {
                    members.push(self.member(&included));
                }
            }
            next += 1;
        }
        members
    }

    /// The members of each grammar that `file` is part of, open ones first. A file that is part of
    /// none stands for itself.
    pub fn grammars_with(&self, file: &Rc<File>) -> Vec<Vec<Member>> {
        if self.member(file).outline.has_header {
            return vec![self.members(file)];
        }
        let current = |root: &Rc<File>| match root.is_call() {
            true => Some(root.clone()),
            false => self.documents.at(root.source.file()).ok().filter(|it| it.buffer.is_none()),
        };
        let roots =
            self.documents.all_open().cloned().chain(self.includers.iter().filter_map(current));
        let roots = roots.filter(|root| self.member(root).outline.has_header);
        let mut grammars = Vec::from_iter(roots.map(|root| self.members(&root)));
        grammars.retain(|members| members.iter().any(|member| member.file.key == file.key));
        if grammars.is_empty() { vec![self.members(file)] } else { grammars }
    }

    /// The names of the first grammar that `file` is part of.
    pub fn index(&self, file: &Rc<File>) -> Index {
        Index::new(self.grammars_with(file).swap_remove(0))
    }

    /// Looks on the disk for grammars that include files, if an open file may be part of one.
    pub fn search(&mut self) {
        let is_linked = |file: &&Rc<File>| {
            let outline = self.member(file).outline;
            !outline.has_header || !outline.includes.is_empty()
        };
        let linked = Vec::from_iter(self.documents.all_open().filter(is_linked).cloned());
        let members = linked.iter().flat_map(|file| self.members(file));
        let files = Vec::from_iter(members.map(|it| it.file.source.file().to_owned()));
        self.includers = search::includers(&self.folders, &files, &self.documents);
    }

    /// `root` as the generator takes it, with the files that it includes.
    pub fn source(&self, root: &File) -> Source {
        let mut source = root.source.clone();
        let folder = root.is_call().then(|| crate_folder(source.file()));
        let mut read = |_: &str, path: &Path| Ok(self.documents.at(path)?.source.clone());
        load_includes(&mut source, folder.as_deref(), &mut read);
        source
    }
}
