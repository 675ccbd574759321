//! What the parsers read: real files where they are at hand, and made-up ones otherwise.

mod made_up;
mod random;

use std::fs;
use std::path::{Path, PathBuf};

pub use random::Random;

/// One column of a table: a file, or many small ones.
pub struct Input {
    pub name: String,
    pub texts: Vec<String>,
}

impl Input {
    pub fn bytes(&self) -> usize {
        self.texts.iter().map(String::len).sum()
    }

    fn read(name: &str, paths: &[PathBuf]) -> Self {
        let read = |path: &PathBuf| {
            fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
        };
        Self { name: name.to_owned(), texts: paths.iter().map(read).collect() }
    }

    fn made_up(name: &str, make: fn(&mut Random) -> String) -> Self {
        Self { name: format!("made-up {name}"), texts: vec![make(&mut Random::new())] }
    }
}

pub fn json() -> Vec<Input> {
    let Some(paths) = example_corpus::files("json-large", "json") else {
        return vec![
            Input::made_up("numbers", made_up::json_numbers),
            Input::made_up("records", made_up::json_records),
            Input::made_up("strings", made_up::json_strings),
        ];
    };
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    paths.into_iter().map(|path| Input::read(&stem(&path), &[path])).collect()
}

/// Short texts, valid and not. The suite's long ones nest deeply enough to crash most peers.
pub fn json_edge_cases() -> Vec<String> {
    let own =
        r#"|[1,]|[01]|[1.]|[-]|[1e]|{"a" 1}|{"a":1,}|[] []|"\x"|"\u12"|"a|tru|[ ]|{ }| -0.1E+2 "#;
    let own = own.split('|').chain(["\"\t\"", "[\u{C}]"]).map(str::to_owned);
    let suite = example_corpus::files("json-suite", "json").unwrap_or_default();
    let suite = suite.into_iter().filter_map(|path| fs::read_to_string(path).ok());
    own.chain(suite.filter(|text| text.len() < 1000)).collect()
}

pub fn lua() -> Input {
    match example_corpus::lua_files() {
        Some(paths) => Input::read("Debian packages", &paths),
        None => Input::made_up("module", made_up::lua_module),
    }
}

/// The standard library of Python 3.13, without its tests.
pub fn python() -> Option<Input> {
    let python = example_corpus::python()?;
    let mut paths = python.files();
    paths.retain(|path| !path.starts_with(python.library.join("test")));
    Some(Input::read("standard library", &paths))
}

pub fn toml() -> Vec<Input> {
    let suite = example_corpus::files("toml-suite/valid", "toml");
    let suite = suite.map(|paths| Input::read("toml-test", &paths));
    let large = [
        Input::made_up("lock file", made_up::toml_lock_file),
        Input::made_up("settings", made_up::toml_settings),
    ];
    suite.into_iter().chain(large).collect()
}
