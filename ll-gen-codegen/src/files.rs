//! The record of the files that a run has read, and the writing of outputs, which spares them.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process;

use ll_gen_syntax::source::Source;

/// As many symbolic links in a row as Linux follows.
const MAX_LINKS: usize = 40;
/// How many names are tried for a temporary file.
const MAX_DRAFTS: usize = 100;

/// A run reads every grammar through one of these, and writes every output through the same one.
#[derive(Clone, Debug, Default)]
pub struct Files {
    /// The regular files that were read, each with the name that messages give it.
    read: Vec<(FileId, String)>,
}

impl Files {
    /// Reads `file`, which messages will call `name`.
    pub fn read(&mut self, name: &str, file: &Path) -> io::Result<Source> {
        let source = Source::read(name, file)?;
        if let Some(id) = FileId::of(file) {
            self.read.push((id, name.to_owned()));
        }
        Ok(source)
    }

    /// Fails if `file` is one that was read, under whatever name.
    pub fn check_unread(&self, file: &FileId) -> io::Result<()> {
        match self.read.iter().find(|(id, _)| id == file) {
            Some((_, name)) => {
                Err(io::Error::other(format!("it is the grammar itself, read from `{name}`")))
            }
            None => Ok(()),
        }
    }

    /// Gives `path` these contents, unless it is a file that was read.
    ///
    /// A regular file is replaced in one step, so that no reader sees half of it. One that
    /// already has the contents is left alone, so that nothing is built again because of it.
    pub fn write(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        if let Some(id) = FileId::of(path) {
            self.check_unread(&id)?;
        }
        let old = match fs::metadata(path) {
            Ok(old) => old,
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                return replace(path, contents, None);
            }
            Err(cause) => return Err(cause),
        };
        let may_be_equal = old.is_file() && old.len() == contents.len() as u64;
        if may_be_equal && fs::read(path).is_ok_and(|text| text == contents) {
            Ok(())
        } else if old.is_file() && !has_other_names(&old) {
            replace(path, contents, Some(&old))
        } else {
            // A new file would take the place of a device or a pipe, or part it from a hard link.
            fs::write(path, contents)
        }
    }
}

/// What all names of one regular file have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileId(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

#[cfg(unix)]
impl FileId {
    /// `None` unless `path` leads to a regular file.
    pub fn of(path: &Path) -> Option<Self> {
        Self::from_metadata(&fs::metadata(path).ok()?)
    }

    /// `None` unless standard output goes to a regular file.
    pub fn of_stdout() -> Option<Self> {
        use std::os::fd::AsFd;
        let stdout = File::from(io::stdout().as_fd().try_clone_to_owned().ok()?);
        Self::from_metadata(&stdout.metadata().ok()?)
    }

    fn from_metadata(metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        metadata.is_file().then(|| Self((metadata.dev(), metadata.ino())))
    }
}

/// Here the standard library cannot see hard links. An output is then always replaced, which
/// leaves the old contents under their other names.
#[cfg(not(unix))]
impl FileId {
    pub fn of(path: &Path) -> Option<Self> {
        path.canonicalize().ok().filter(|path| path.is_file()).map(Self)
    }

    pub fn of_stdout() -> Option<Self> {
        None
    }
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

/// Writes a temporary file with the mode of the `old` one, and renames it.
fn replace(path: &Path, contents: &[u8], old: Option<&Metadata>) -> io::Result<()> {
    let target = past_links(path);
    let (draft, mut file) = match create_draft(&target) {
        // A file may be writable in a folder that is not.
        Err(cause) if cause.kind() == ErrorKind::PermissionDenied => {
            return fs::write(path, contents);
        }
        created => created?,
    };
    let written = old
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(contents));
    drop(file);
    written.and_then(|()| fs::rename(&draft, &target)).inspect_err(|_| {
        _ = fs::remove_file(&draft);
    })
}

/// Where symbolic links lead. Unlike `canonicalize`, this works if no file is there yet.
fn past_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    path
}

/// A new file beside `target`. It never takes the name of one that exists.
fn create_draft(target: &Path) -> io::Result<(PathBuf, File)> {
    let mut number = 0;
    loop {
        let draft = target.with_file_name(format!(".ll-gen-{}-{number}.tmp", process::id()));
        match File::create_new(&draft) {
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists && number < MAX_DRAFTS => {
                number += 1;
            }
            created => return Ok((draft, created?)),
        }
    }
}
