//! Generates a parser from a build script.
//!
//! The result is formatted source, so a debugger can step through it and the compiler's errors
//! point into it.
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), ll_gen::build::Error> {
//!     ll_gen::build::generate("src/lua.llg")
//! }
//! ```
//!
//! The crate then takes it in with [`include_grammar!("lua")`](crate::include_grammar).

extern crate std;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::sync::{Mutex, PoisonError};
use std::vec::Vec;
use std::{env, fmt, format, println};

use ll_gen_codegen::Files;
use ll_gen_codegen::syntax::load_includes;

/// Writes the parser for the grammar file `path` to `OUT_DIR`, as `lua.rs` for `src/lua.llg`.
///
/// A relative path starts at the crate's manifest. Cargo is told to run the build script again
/// when the file changes or one that it includes, and shows the grammar's warnings.
///
/// # Errors
///
/// If the grammar has errors, a file cannot be read or written, or this is not a build script.
pub fn generate(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    let name = path.display().to_string();
    let file = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(path);
    println!("cargo:rerun-if-changed={name}");

    let mut files = Files::default();
    let mut source = files
        .read(&name, &file)
        .map_err(|cause| Error(format!("error[unreadable_file]: cannot read `{name}`: {cause}")))?;
    load_includes(&mut source, None, &mut |name, file| {
        println!("cargo:rerun-if-changed={name}");
        files.read(name, file)
    });
    let mut checked = ll_gen_codegen::check(&source);
    let parser = checked.formatted();
    let messages: Vec<String> =
        checked.diagnostics.iter().map(|diagnostic| diagnostic.render(&source, false)).collect();
    let parser = parser.ok_or_else(|| Error(messages.join("\n\n")))?;
    for line in messages.iter().flat_map(|warning| warning.lines()) {
        println!("cargo:warning={line}");
    }

    let output = claim_output(&file)?;
    files
        .write(&output, parser.as_bytes())
        .map_err(|cause| Error(format!("error: cannot write `{}`: {cause}", output.display())))
}

/// Two grammar files of one name, in different folders, must not overwrite each other's parser.
fn claim_output(file: &Path) -> Result<PathBuf, Error> {
    static CLAIMED: Mutex<BTreeMap<PathBuf, PathBuf>> = Mutex::new(BTreeMap::new());
    let Some(folder) = env::var_os("OUT_DIR") else {
        return Err(Error("error: OUT_DIR is not set; call `generate` from build.rs".into()));
    };
    let mut name = file.file_stem().unwrap_or_default().to_os_string();
    name.push(".rs");
    let output = Path::new(&folder).join(name);
    let mut claimed = CLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
    let owner = claimed.entry(output.clone()).or_insert_with(|| file.to_path_buf());
    if owner != file {
        let (owner, file) = (owner.display(), file.display());
        return Err(Error(format!(
            "error: `{owner}` and `{file}` have one name; rename one of them"
        )));
    }
    Ok(output)
}

/// Why no parser was written. It displays as the full messages, with their snippets.
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// The same text, since this is what `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "ll-gen could not generate the parser\n\n{}", self.0)
    }
}

impl core::error::Error for Error {}
