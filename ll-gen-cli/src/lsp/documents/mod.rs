//! The files that the server sees: the editor's buffers, and behind them the disk.

mod file;
pub mod uri;

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;
use std::{fs, io};

pub use file::{Edit, File, workspace_edit};
use ll_gen_codegen::source::Source;
use lsp_types::Uri;

/// When a file was changed, and its size.
type Stamp = (Option<SystemTime>, u64);

/// A file that has not changed stays the same `Rc`, which is how a check is known to be fresh.
#[derive(Default)]
pub struct Documents {
    open: BTreeMap<PathBuf, Rc<File>>,
    saved: RefCell<HashMap<PathBuf, (Stamp, Rc<File>)>>,
}

impl Documents {
    pub fn open(&mut self, file: File) {
        self.close(&file.uri);
        self.open.insert(file.key.clone(), Rc::new(file));
    }

    pub fn close(&mut self, uri: &Uri) {
        self.open.retain(|_, file| file.uri != *uri);
    }

    pub fn all_open(&self) -> impl Iterator<Item = &Rc<File>> {
        self.open.values()
    }

    pub fn at_uri(&self, uri: &Uri) -> io::Result<Rc<File>> {
        match self.all_open().find(|file| file.uri == *uri) {
            Some(file) => Ok(file.clone()),
            None => self.at(&uri::to_path(uri)),
        }
    }

    pub fn at(&self, path: &Path) -> io::Result<Rc<File>> {
        let key = uri::key(path);
        if let Some(file) = self.open.get(&key) {
            return Ok(file.clone());
        }
        let metadata = fs::metadata(path)?;
        // To read a pipe or a device may never end.
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let (stamp, mut saved) =
            ((metadata.modified().ok(), metadata.len()), self.saved.borrow_mut());
        if let Some((_, file)) = saved.get(&key).filter(|(known, _)| *known == stamp) {
            return Ok(file.clone());
        }
        let path = uri::simplified(path);
        let file = Rc::new(File::saved(Source::read(path.display().to_string(), &path)?));
        saved.insert(key, (stamp, file.clone()));
        Ok(file)
    }
}
