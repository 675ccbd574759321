//! The folders that the corpus lists, and ANTLR's trees for their examples.

use std::fmt::Write;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

const PROGRAM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/command/antlr/Reference.java");

pub struct Case {
    pub folder: String,
    pub start: String,
    pub grammars: Vec<PathBuf>,
    pub inputs: Vec<PathBuf>,
    /// The grammar files of the folder, with those that are only imported.
    sources: Vec<PathBuf>,
}

impl Case {
    /// A row of the table.
    pub fn new(repository: &Path, row: &str) -> Self {
        let [folder, start, grammars, patterns] = Vec::from_iter(row.split('\t'))[..] else {
            panic!("this row does not have four fields: {row}");
        };
        let root = repository.join(folder);
        let mut files = Vec::new();
        walk(&root, "", &mut files);
        files.sort();
        let is_input = |name: &&String| {
            let is_listed = |it: &str| fits(it, name) || fits(&format!("{it}/**/*"), name);
            patterns.split(';').any(is_listed)
                && !name.ends_with(".tree")
                && !name.ends_with(".errors")
                && !files.contains(&format!("{name}.errors"))
        };
        Self {
            folder: folder.to_owned(),
            start: start.to_owned(),
            grammars: grammars.split(';').map(|name| root.join(name)).collect(),
            inputs: files.iter().filter(is_input).map(|name| root.join(name)).collect(),
            sources: files
                .iter()
                .filter(|it| it.ends_with(".g4"))
                .map(|it| root.join(it))
                .collect(),
        }
    }

    /// Where its trees are kept between runs. The name changes with all that they depend on.
    fn cache(&self, jar: &Path) -> PathBuf {
        let mut hasher = DefaultHasher::new();
        (&self.start, jar.file_name(), fs::read(PROGRAM).unwrap()).hash(&mut hasher);
        self.sources
            .iter()
            .chain(&self.inputs)
            .for_each(|it| fs::read(it).unwrap().hash(&mut hasher));
        let name = format!("{}-{:016x}", self.folder.replace('/', "-"), hasher.finish());
        std::env::temp_dir().join("ll-gen-antlr-trees").join(name)
    }
}

/// For each case, the file with its trees. One run of ANTLR makes all those that are not yet there.
pub fn trees_of(cases: &[Case], jar: &Path) -> Vec<PathBuf> {
    let caches = Vec::from_iter(cases.iter().map(|case| case.cache(jar)));
    let shown = |paths: &[PathBuf], gap| {
        Vec::from_iter(paths.iter().map(|it| it.display().to_string())).join(gap)
    };
    let mut jobs = String::new();
    for (case, cache) in cases.iter().zip(&caches).filter(|(_, cache)| !cache.exists()) {
        let (grammars, inputs) = (shown(&case.grammars, ";"), shown(&case.inputs, "\t"));
        writeln!(jobs, "{}\t{}\t{grammars}\t{inputs}", cache.display(), case.start).unwrap();
    }
    if !jobs.is_empty() {
        let list = caches[0].with_file_name(format!("jobs-{}", std::process::id()));
        fs::create_dir_all(list.parent().unwrap()).unwrap();
        fs::write(&list, jobs).unwrap();
        let mut java = Command::new("java");
        java.arg("-cp").arg(jar).arg(PROGRAM).env("LC_ALL", "C.UTF-8");
        let run =
            java.stdin(File::open(&list).unwrap()).output().expect("java has to be installed");
        fs::remove_file(list).unwrap();
        assert!(caches.iter().all(|it| it.exists()), "{}", String::from_utf8_lossy(&run.stderr));
    }
    caches
}

fn walk(root: &Path, prefix: &str, files: &mut Vec<String>) {
    let folder = root.join(prefix);
    for entry in
        fs::read_dir(&folder).unwrap_or_else(|cause| panic!("{}: {cause}", folder.display()))
    {
        let name = format!("{prefix}{}", entry.unwrap().file_name().to_string_lossy());
        if root.join(&name).is_dir() { walk(root, &(name + "/"), files) } else { files.push(name) }
    }
}

/// Whether a path fits a pattern, in which `*` is part of a name and `**/` any folders.
fn fits(pattern: &str, path: &str) -> bool {
    let Some((fixed, wild)) = pattern.split_once('*') else { return pattern == path };
    let Some(path) = path.strip_prefix(fixed) else { return false };
    let mut splits = (0..=path.len()).filter_map(|at| path.split_at_checked(at));
    match wild.strip_prefix("*/") {
        Some(rest) => {
            splits.any(|(it, after)| (it.is_empty() || it.ends_with('/')) && fits(rest, after))
        }
        None => splits.any(|(it, after)| !it.contains('/') && fits(wild, after)),
    }
}
