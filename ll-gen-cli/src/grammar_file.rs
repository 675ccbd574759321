//! Finds the grammars in a file, and takes one through the generator's stages.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use ll_gen_codegen::diagnostic::{Diagnostic, Diagnostics, listed, nearest};
use ll_gen_codegen::grammar::{Grammar, RuleId};
use ll_gen_codegen::source::Source;
use ll_gen_codegen::syntax::{self, Call};
use ll_gen_codegen::{Checked, FileId, Files, Parser};

use crate::arguments::Location;
use crate::console::{Console, Failure, Outcome};

pub struct GrammarFile {
    pub source: Source,
    /// All that was read to find it, the other grammars of a Rust file included.
    pub files: Rc<Files>,
    /// Why a Rust file could not be searched for grammars.
    faults: Vec<Diagnostic>,
}

impl GrammarFile {
    /// Every grammar in the file, or the one that `--grammar` names.
    pub fn all(location: &Location) -> Outcome<Vec<Self>> {
        let (mut files, mut faults) = (Files::default(), Vec::new());
        let source = read(&location.file, &mut files)?;
        let is_rust = location.file.extension().is_some_and(|it| it.eq_ignore_ascii_case("rs"));
        let sources = if is_rust {
            in_rust(&location.file, source, &mut files, &mut faults)?
        } else {
            vec![with_includes(source, None, &mut files)]
        };
        if let Some(stdout) = FileId::of_stdout() {
            files.check_unread(&stdout).map_err(Failure::Output)?;
        }
        let files = Rc::new(files);
        let with_source = |source| Self { source, files: files.clone(), faults: faults.clone() };
        let mut found: Vec<Self> = sources.into_iter().map(with_source).collect();
        if let Some(wanted) = &location.grammar {
            let names = names(&found);
            // A grammar whose name cannot be read stays, so that its errors are shown.
            found.retain(|file| file.name().is_none_or(|name| name == *wanted));
            if found.is_empty() {
                return Err(Failure::Usage(format!(
                    "there is no grammar `{wanted}`, only {names}"
                )));
            }
        }
        Ok(found)
    }

    pub fn open(location: &Location) -> Outcome<Self> {
        let mut found = Self::all(location)?;
        if let Some(broken) = found.iter().position(|file| file.name().is_none()) {
            return Ok(found.swap_remove(broken));
        }
        if found.len() > 1 {
            let (path, names) = (location.file.display(), names(&found));
            let message = format!("`{path}` has the grammars {names}; choose one with --grammar");
            return Err(Failure::Usage(message));
        }
        Ok(found.swap_remove(0))
    }

    pub fn check(&self) -> Checked {
        if self.faults.is_empty() {
            return ll_gen_codegen::check(&self.source);
        }
        Checked {
            grammar: None,
            parser: None,
            diagnostics: self.faults.clone(),
            conflicts: Vec::new(),
        }
    }

    /// The grammar as written, which may have conflicts.
    pub fn read(&self, console: &mut Console) -> Outcome<Grammar> {
        let grammar = self.faults.is_empty().then(|| ll_gen_codegen::read_source(&self.source));
        grammar.and_then(Result::ok).ok_or_else(|| self.refuse(console))
    }

    /// The grammar and its analysis, if a build would accept it.
    pub fn build(&self, console: &mut Console) -> Outcome<(Grammar, Parser)> {
        let Checked { grammar, parser, diagnostics, .. } = self.check();
        grammar.zip(parser).ok_or_else(|| {
            console.diagnostics(&self.source, &diagnostics);
            Failure::Faulty
        })
    }

    /// Reports the errors of a grammar that is known to have some.
    pub fn refuse(&self, console: &mut Console) -> Failure {
        console.diagnostics(&self.source, &self.check().diagnostics);
        Failure::Faulty
    }

    fn name(&self) -> Option<String> {
        let file = syntax::parse_source(&self.source, &mut Diagnostics::default())?;
        Some(file.header.name.to_string())
    }
}

/// The rule that `--rule` names, or else the first entry point.
pub fn start_rule(grammar: &Grammar, name: Option<&str>) -> Outcome<RuleId> {
    let name = name.map(|name| name.trim_start_matches("r#"));
    let bare = |text: &str| text.replace(' ', "");
    let is_named = |id: RuleId, name| bare(&grammar.rule_name(id)) == bare(name);
    let mut rules = grammar.rules.entries();
    let found = rules.find(|&(id, rule)| name.map_or(rule.public, |name| is_named(id, name)));
    found.map(|(id, _)| id).ok_or_else(|| {
        let name = name.unwrap_or_default();
        let declared = name.split('<').next().unwrap_or_default();
        let instances = grammar.rules.entries().filter(|(_, rule)| rule.name == declared);
        let instances =
            Vec::from_iter(instances.map(|(id, _)| format!("`{}`", grammar.rule_name(id))));
        let hint = match nearest(name, grammar.rules.iter().map(|rule| rule.name.as_str())) {
            _ if !instances.is_empty() => format!(", only {}", listed(instances, "and")),
            Some(near) => format!("; did you mean `{near}`?"),
            None => String::new(),
        };
        Failure::Usage(format!("there is no rule `{name}`{hint}"))
    })
}

fn read(path: &Path, files: &mut Files) -> Outcome<Source> {
    files
        .read(&path.display().to_string(), path)
        .map_err(|cause| Failure::file("read", path, &cause))
}

fn with_includes(mut source: Source, crate_folder: Option<&Path>, files: &mut Files) -> Source {
    syntax::load_includes(&mut source, crate_folder, &mut |name, file| files.read(name, file));
    source
}

/// The grammars of a Rust file, which are at least one. If the file cannot be searched, the
/// result is the file itself, and `faults` says why.
fn in_rust(
    path: &Path,
    source: Source,
    files: &mut Files,
    faults: &mut Vec<Diagnostic>,
) -> Outcome<Vec<Source>> {
    let mut diagnostics = Diagnostics::default();
    let calls = syntax::find_calls(&source, &mut diagnostics);
    if diagnostics.has_errors() {
        *faults = diagnostics.finish();
        return Ok(vec![source]);
    }
    if calls.is_empty() {
        return Err(Failure::Usage(format!("`{}` does not call `ll_grammar!`", path.display())));
    }
    let folder = crate_folder(path);
    let grammar = |call| match call {
        Call::Inline(range) => Ok(with_includes(source.narrowed(range), Some(&folder), files)),
        Call::File(name) => Ok(with_includes(read(&folder.join(name), files)?, None, files)),
    };
    calls.into_iter().map(grammar).collect()
}

/// The folder of the manifest that `file` belongs to, or else the file's own.
pub fn crate_folder(file: &Path) -> PathBuf {
    let absolute = file.canonicalize().unwrap_or_default();
    // The path as it was given comes first, since messages show it.
    let mut folders = file.ancestors().skip(1).take_while(|folder| !folder.ends_with(".."));
    let is_crate = |folder: &&Path| folder.join("Cargo.toml").is_file();
    let found = folders.find(is_crate).or_else(|| absolute.ancestors().find(is_crate));
    found.or(file.parent()).map(Path::to_owned).unwrap_or_default()
}

fn names(files: &[GrammarFile]) -> String {
    listed(files.iter().filter_map(|file| Some(format!("`{}`", file.name()?))), "and")
}
