//! No folder of the generator is part of a cycle of imports. Cargo holds the crates to that, and
//! this test the modules inside each. A module may use what the modules around it declare.

use std::fs;
use std::path::{Path, PathBuf};

use ll_gen_codegen::grammar::graph;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A module is named by its folder, or by its file without the extension. Each import is from one
/// module to a sibling, on behalf of all the modules inside the two.
type Imports = Vec<(PathBuf, PathBuf)>;

/// Each path in `tokens`, as its segments. Those in the braces of a `use` start with `prefix`.
fn paths(tokens: TokenStream, prefix: &[String], found: &mut Vec<Vec<String>>) {
    let (mut path, mut colons) = (Vec::new(), 0);
    for token in tokens {
        match token {
            TokenTree::Punct(punct) if punct.as_char() == ':' => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(name) => {
                if colons != 2 {
                    path = prefix.to_vec();
                }
                path.push(name.to_string());
                found.push(path.clone());
            }
            TokenTree::Group(group) => {
                let goes_on = colons == 2 && group.delimiter() == Delimiter::Brace;
                paths(group.stream(), if goes_on { &path } else { &[] }, found);
            }
            _ => path.clear(),
        }
        colons = 0;
    }
}

fn add_imports(root: &Path, module: &Path, text: &str, imports: &mut Imports) {
    let mut found = Vec::new();
    paths(text.parse().unwrap(), &[], &mut found);
    for path in found.iter().filter(|path| matches!(path[0].as_str(), "crate" | "super")) {
        let mut target = module.to_owned();
        for segment in path {
            match segment.as_str() {
                "crate" => target = root.to_owned(),
                "super" => _ = target.pop(),
                name => target.push(name),
            }
        }
        let common = module.ancestors().find(|outer| target.starts_with(outer)).unwrap();
        let child = |inner: &Path| {
            inner.ancestors().find(|it| it.parent() == Some(common)).map(Path::to_owned)
        };
        imports.extend(child(module).zip(child(&target)));
    }
}

fn add_folder(root: &Path, folder: &Path, imports: &mut Imports) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            add_folder(root, &path, imports);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let is_root = path.ends_with("mod.rs") || path.ends_with("lib.rs");
            let module = if is_root { folder.to_owned() } else { path.with_extension("") };
            let text = fs::read_to_string(&path).unwrap();
            let before_tests = text.split("\nmod tests {").next().unwrap();
            add_imports(root, &module, before_tests, imports);
        }
    }
}

fn cycles(imports: &Imports) -> Vec<Vec<&Path>> {
    let mut modules = Vec::from_iter(imports.iter().map(|(from, _)| from.as_path()));
    modules.sort();
    modules.dedup();
    let imported = |index: usize| {
        let own = imports.iter().filter(|(from, _)| from == modules[index]);
        Vec::from_iter(own.filter_map(|(_, to)| modules.binary_search(&to.as_path()).ok()))
    };
    let cycles = graph::cycles(0..modules.len(), imported);
    cycles.iter().map(|cycle| cycle.iter().map(|&index| modules[index]).collect()).collect()
}

#[test]
fn no_folder_of_the_generator_imports_what_imports_it() {
    let generator = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("ll-gen-codegen");
    let stages = fs::read_dir(&generator).unwrap().map(|entry| entry.unwrap().path());
    let mut imports = Imports::new();
    for root in stages.chain([generator]).map(|stage| stage.join("src")).filter(|it| it.is_dir()) {
        add_folder(&root, &root, &mut imports);
    }
    assert!(imports.iter().any(|(from, to)| from.is_dir() && to.is_dir()));
    for cycle in cycles(&imports) {
        assert!(!cycle.iter().any(|module| module.is_dir()), "these import one another: {cycle:?}");
    }
}

#[test]
fn a_cycle_is_found_however_its_imports_are_spelled() {
    let (root, mut imports) = (Path::new("src"), Imports::new());
    add_imports(root, &root.join("a/inner"), "use crate::{Root, b::{self, B}};", &mut imports);
    add_imports(root, &root.join("b"), "fn f(x: super::c::C) {} // crate::a", &mut imports);
    assert!(cycles(&imports).is_empty());
    add_imports(root, &root.join("c/inner"), "use super::super::a::inner;", &mut imports);
    assert_eq!(cycles(&imports), [["src/a", "src/b", "src/c"].map(Path::new)]);
}
