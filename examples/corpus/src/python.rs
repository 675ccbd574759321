//! CPython 3.13 and its standard library.

use std::env;
use std::path::PathBuf;
use std::process::Command;

const PROBE: &str = "\
import sys, sysconfig
assert sys.version_info[:2] == (3, 13)
print(sys.executable, sysconfig.get_path('stdlib'), sep='\\n')";

pub struct Python {
    pub program: PathBuf,
    pub library: PathBuf,
}

/// The program that `LL_GEN_PYTHON` names, or else a Python 3.13 on the `PATH` or under pyenv.
///
/// # Panics
///
/// If the variable is set and names no Python 3.13.
pub fn python() -> Option<Python> {
    if let Some(program) = env::var_os("LL_GEN_PYTHON").filter(|program| !program.is_empty()) {
        return Some(probe(&mut Command::new(program)).expect("LL_GEN_PYTHON is Python 3.13"));
    }
    let programs: [&[&str]; 4] =
        [&["python3.13"], &["python3"], &["py", "-3.13"], &["pyenv", "exec", "python3"]];
    let found = programs.iter().find_map(|words| {
        probe(Command::new(words[0]).args(&words[1..]).env("PYENV_VERSION", "3.13"))
    });
    found.or_else(|| crate::skip("the Python corpus", "Python 3.13 is not installed"))
}

fn probe(command: &mut Command) -> Option<Python> {
    let output = String::from_utf8(command.args(["-c", PROBE]).output().ok()?.stdout).ok()?;
    let mut lines = output.lines().map(PathBuf::from);
    Some(Python { program: lines.next()?, library: lines.next()? })
}

impl Python {
    /// The files of the standard library with its tests, in order. A few are invalid on purpose.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = crate::files_below(&self.library, "py");
        files.retain(|path| !path.starts_with(self.library.join("site-packages")));
        files
    }
}
