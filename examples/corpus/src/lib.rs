//! Finds the real inputs that tests and benchmarks read. None of them is in this repository.
//! It also runs the example commands, for their tests.
//!
//! Where inputs are absent, each function says on standard error that they are skipped, and returns
//! `None`.

mod command;
mod python;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

pub use command::{Outcome, run, run_into_closed_pipe};
pub use python::{Python, python};

/// The files with this extension below a folder of `LL_GEN_CORPUS`, in order. A relative
/// `LL_GEN_CORPUS` may start from the current folder or from the root of the repository.
///
/// # Panics
///
/// If the variable is set and the folder cannot be read.
pub fn files(folder: &str, extension: &str) -> Option<Vec<PathBuf>> {
    let Some(corpus) = env::var_os("LL_GEN_CORPUS").filter(|corpus| !corpus.is_empty()) else {
        return skip(folder, "LL_GEN_CORPUS is not set");
    };
    let mut root = Path::new(&corpus).join(folder);
    if !root.exists() {
        root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(root);
    }
    Some(files_below(&root, extension))
}

/// The files with this extension below a folder, in order.
///
/// # Panics
///
/// If the folder cannot be read.
pub fn files_below(root: &Path, extension: &str) -> Vec<PathBuf> {
    let mut files = walk(root).unwrap_or_else(|error| panic!("{}: {error}", root.display()));
    files.retain(|path| path.extension() == Some(extension.as_ref()));
    files.sort();
    files
}

/// The Lua files of Debian's packages `lua-penlight`, `luarocks` and `lua-check`, in order.
pub fn lua_files() -> Option<Vec<PathBuf>> {
    let listing =
        Command::new("dpkg").args(["-L", "lua-penlight", "luarocks", "lua-check"]).output();
    let Some(listing) = listing.ok().filter(|listing| listing.status.success()) else {
        return skip("the Lua corpus", "lua-penlight, luarocks and lua-check are not installed");
    };
    // The packages link each file into the folder of every version of Lua.
    let files: BTreeSet<PathBuf> = String::from_utf8_lossy(&listing.stdout)
        .lines()
        .filter(|path| path.ends_with(".lua"))
        .filter_map(|path| fs::canonicalize(path).ok())
        .collect();
    Some(files.into_iter().collect())
}

/// Says that `what` is skipped. The test harness would hide what `eprintln!` writes.
pub fn skip<T>(what: &str, why: &str) -> Option<T> {
    let _ = io::stderr().write_all(format!("skipped {what}: {why}\n").as_bytes());
    None
}

fn walk(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(walk(&path)?);
        } else {
            files.push(path);
        }
    }
    Ok(files)
}
