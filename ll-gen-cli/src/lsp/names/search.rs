//! Finds the grammars on disk that include files. Nothing in an included file says who uses it.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ll_gen_codegen::source::MAX_SIZE;
use ll_gen_codegen::syntax::{Call, find_calls};

use crate::grammar_file::crate_folder;
use crate::lsp::documents::{Documents, File, uri};

/// An editor may be started in a home folder, which is too large to search.
const MOST_ENTRIES: usize = 50_000;

/// Searches the folder and the crate of each of `files`, and all of `folders`.
/// The folders above each file are read too, but not searched.
pub fn includers(folders: &[PathBuf], files: &[PathBuf], documents: &Documents) -> Vec<Rc<File>> {
    let (mut found, mut seen, mut left) = (Vec::new(), HashSet::new(), MOST_ENTRIES);
    let files = Vec::from_iter(files.iter().filter(|file| file.is_absolute()));
    if files.is_empty() {
        return found;
    }
    let above = files.iter().flat_map(|file| file.ancestors().skip(1));
    let mut waiting = VecDeque::from_iter(above.map(|folder| (folder.to_owned(), false)));
    let own = files.iter().filter_map(|file| Some([file.parent()?.to_owned(), crate_folder(file)]));
    let tops = own.flatten().chain(folders.iter().cloned());
    waiting.extend(tops.map(|folder| (folder, true)));
    let mut read = HashSet::new();
    while let Some((folder, is_deep)) = waiting.pop_front() {
        if !seen.insert((folder.clone(), is_deep)) {
            continue;
        }
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten().take(left) {
            let path = entry.path();
            left -= 1;
            if entry.file_type().is_ok_and(|it| it.is_dir()) {
                waiting.extend((is_deep && !is_generated(&path)).then_some((path, true)));
            } else if path.extension().is_some_and(|it| it == "llg" || it == "rs")
                && read.insert(uri::key(&path))
            {
                found.extend(grammars_in(&path, documents));
            }
        }
    }
    found.sort_by(|a, b| a.key.cmp(&b.key));
    found
}

fn is_generated(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || name == "node_modules" || folder.join("CACHEDIR.TAG").exists()
}

fn grammars_in(path: &Path, documents: &Documents) -> Vec<Rc<File>> {
    let includes = |text: &str| text.contains("include");
    if path.extension().is_some_and(|it| it == "llg") {
        return Vec::from_iter(
            documents.at(path).ok().filter(|it| it.buffer.is_some() || includes(it.text())),
        );
    }
    // Few Rust files have a grammar, and only those are worth keeping in memory.
    let is_small = fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() <= MAX_SIZE as u64);
    let has_call = is_small && fs::read_to_string(path).is_ok_and(|it| it.contains("ll_grammar"));
    let Some(Ok(file)) = has_call.then(|| documents.at(path)) else { return Vec::new() };
    let inline = |call| match call {
        Call::Inline(range) if includes(&file.text()[range.clone()]) => {
            Some(Rc::new(file.narrowed(range)))
        }
        _ => None,
    };
    find_calls(&file.source, &mut Default::default()).into_iter().filter_map(inline).collect()
}
