//! Writes output files.

use std::path::Path;
use std::{fs, io, process};

/// Replaces the file in one step, so that no reader sees half of it. A file that already has
/// this text is left alone, and with it all that was built from it.
pub fn write_atomically(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".{}.tmp", process::id()));
    fs::write(&draft, text).and_then(|()| fs::rename(&draft, path)).inspect_err(|_| {
        let _ = fs::remove_file(&draft);
    })
}
