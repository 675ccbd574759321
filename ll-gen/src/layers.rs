//! Holds the modules to the one-way flow in which lib.rs lists them.

extern crate std;

use std::path::{Path, PathBuf};
use std::vec::Vec;
use std::{format, fs, vec};

fn files_of(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_of(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn each_layer_imports_only_from_those_before_it() {
    let declared = include_str!("lib.rs").lines().filter_map(|line| line.strip_prefix("mod "));
    let layers: Vec<&str> =
        declared.map(|name| name.trim_end_matches(';')).filter(|&name| name != "layers").collect();
    assert!(layers.contains(&"cursor"));
    for (index, layer) in layers.iter().enumerate() {
        for file in files_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer)) {
            let text = fs::read_to_string(&file).unwrap();
            for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
                for path in line.split("crate::").skip(1) {
                    let names = |lower: &&str| path.starts_with(&format!("{lower}::"));
                    assert!(layers[..=index].iter().any(names), "{}: {line}", file.display());
                }
            }
        }
    }
}
