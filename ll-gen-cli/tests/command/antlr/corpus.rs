//! Imports the grammars that the corpus lists, and holds their trees against ANTLR's own.
//!
//! | Variable | Names |
//! | --- | --- |
//! | `LL_GEN_CORPUS` | the folder with `antlr-grammars.tsv` |
//! | `LL_GEN_GRAMMARS` | a copy of the repository antlr/grammars-v4 |
//! | `LL_GEN_ANTLR` | ANTLR's jar |
//! | `LL_GEN_FOLDERS` | optional: the only folders to try, with commas between them |
//! | `LL_GEN_RUSTC` | optional: the folders whose parsers are compiled too |

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::compiled::Compiler;
use super::reference::{Case, trees_of};
use crate::folder::{Folder, Run};

/// Of a hundred grammars, so many have to give the same trees.
const LEAST_SHARE: usize = 95;

#[derive(PartialEq)]
enum Verdict {
    Same,
    /// The grammar or an input is refused, with this message.
    Refused(String),
    /// A parser gives another tree, or does not compile.
    Wrong(String),
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// A relative path starts at the root of the repository.
fn path(name: &str) -> Option<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let found = variable(name).map(|value| root.join(value));
    found.or_else(|| example_corpus::skip("the ANTLR grammars", &format!("{name} is not set")))
}

fn lists(name: &str, folder: &str) -> Option<bool> {
    variable(name).map(|list| list.split(',').any(|it| it == folder))
}

#[test]
fn listed_grammars_give_the_trees_of_antlr() {
    let paths = || Some((path("LL_GEN_GRAMMARS")?, path("LL_GEN_ANTLR")?, path("LL_GEN_CORPUS")?));
    let Some((grammars, jar, corpus)) = paths() else { return };
    let table = fs::read_to_string(corpus.join("antlr-grammars.tsv")).unwrap();
    let mut cases = Vec::from_iter(table.lines().skip(1).map(|row| Case::new(&grammars, row)));
    cases.retain(|case| lists("LL_GEN_FOLDERS", &case.folder).unwrap_or(true));
    assert!(!cases.is_empty(), "LL_GEN_FOLDERS names no folder of the table");
    let (folder, mut compiler) = (Folder::new(), None);
    let (mut same, mut wrong, mut inputs) = (0, Vec::new(), 0);
    for (case, trees) in cases.iter().zip(trees_of(&cases, &jar)) {
        let trees = fs::read_to_string(trees).unwrap();
        let examples = case.inputs.iter().zip(trees.lines());
        let examples =
            Vec::from_iter(examples.filter(|(_, it)| !matches!(*it, "refused" | "slow")));
        let is_compiled = lists("LL_GEN_RUSTC", &case.folder).unwrap_or(false);
        let compiler =
            is_compiled.then(|| &*compiler.get_or_insert_with(|| Compiler::new(&folder)));
        let (verdict, name) = (judge(case, &examples, &folder, compiler), &case.folder);
        inputs += examples.len();
        match verdict {
            Verdict::Same => {
                let also = if is_compiled { ", also when compiled" } else { "" };
                println!("{name}: the same {} trees{also}", examples.len());
                same += 1;
            }
            Verdict::Refused(why) => println!("{name}: REFUSED: {why}"),
            Verdict::Wrong(why) => {
                println!("{name}: WRONG: {why}");
                wrong.push(name);
            }
        }
    }
    println!(
        "{same} of {} grammars give the same trees; ANTLR accepts {inputs} inputs",
        cases.len()
    );
    assert!(wrong.is_empty(), "{wrong:?} are wrong");
    assert!(100 * same >= LEAST_SHARE * cases.len());
}

fn judge(
    case: &Case,
    examples: &[(&PathBuf, &str)],
    folder: &Folder,
    compiler: Option<&Compiler>,
) -> Verdict {
    let grammar = case.folder.replace('/', "-") + ".llg";
    let mut import = folder.command(&["import", "--start", &case.start, "-o", &grammar]);
    let run = Run::of(import.args(&case.grammars));
    if run.code != Some(0) {
        let error = run.stderr.lines().find(|line| line.starts_with("error"));
        return error
            .map_or(Verdict::Wrong(run.stderr.clone()), |it| Verdict::Refused(it.to_owned()));
    }
    if examples.is_empty() {
        return Verdict::Refused("ANTLR accepts none of the examples".to_owned());
    }
    let paths = || examples.iter().map(|(path, _)| path);
    let run = Run::of(folder.command(&["parse", "--format=json", &grammar]).args(paths()));
    let found = Vec::from_iter(run.stdout.lines().map(outline));
    let verdict = compare(examples, &found, &run.stderr);
    let Some(compiler) = compiler.filter(|_| verdict == Verdict::Same) else { return verdict };
    let run = match compiler.compile(folder, &grammar, &case.start) {
        Ok(mut parser) => Run::of(parser.args(paths())),
        Err(messages) => return Verdict::Wrong(messages),
    };
    match compare(
        examples,
        &Vec::from_iter(run.stdout.lines().map(|it| Ok(it.to_owned()))),
        &run.stderr,
    ) {
        Verdict::Same => Verdict::Same,
        Verdict::Refused(why) | Verdict::Wrong(why) => {
            Verdict::Wrong(format!("when compiled, {why}"))
        }
    }
}

fn compare(
    examples: &[(&PathBuf, &str)],
    found: &[Result<String, String>],
    messages: &str,
) -> Verdict {
    if found.len() != examples.len() {
        return Verdict::Wrong(format!("the parser stopped: {messages}"));
    }
    let mut verdict = Verdict::Same;
    for ((path, right), found) in examples.iter().zip(found) {
        let path = path.display();
        match found {
            Ok(tree) if tree == right => {}
            _ if *right == "prefix" => {
                verdict = Verdict::Refused(format!("ANTLR reads only the start of {path}"));
            }
            Ok(tree) => {
                let at = tree.bytes().zip(right.bytes()).take_while(|(a, b)| a == b).count();
                let [tree, right] = [tree, *right]
                    .map(|it| String::from_iter(it.chars().skip(at.saturating_sub(60)).take(120)));
                return Verdict::Wrong(format!("{path} has `{tree}`, not `{right}`"));
            }
            Err(error) => verdict = Verdict::Refused(format!("{path}:{error}")),
        }
    }
    verdict
}

/// A line of `parse --format json` in the form of the reference, or its first error. A tree may be
/// too deep for a JSON library, so only its tokens go through one.
fn outline(line: &str) -> Result<String, String> {
    let (trees, errors) = line.rsplit_once("],\"errors\":").unwrap();
    let errors: Value = serde_json::from_str(errors.strip_suffix('}').unwrap()).unwrap();
    if let Some(error) = errors.get(0) {
        return Err(format!("{}:{}: {}", error["line"], error["column"], error["message"]));
    }
    let (mut rest, mut words) = (trees.split_once("\"trees\":[").unwrap().1, Vec::new());
    while !rest.is_empty() {
        if let Some(after) = rest.strip_prefix("]}") {
            words.push(")".to_owned());
            rest = after;
        } else if let Some(after) = rest.strip_prefix("{\"rule\":\"") {
            words.push(format!("({}", after.split_once('"').unwrap().0));
            rest = after.split_once('[').unwrap().1;
        } else {
            let mut values = serde_json::Deserializer::from_str(rest).into_iter::<Value>();
            let token = values.next().unwrap().unwrap();
            let name = token["token"].as_str().filter(|it| !it.starts_with('"')).unwrap_or("'");
            words.push(format!("{name}:{}", token["text"].as_str().unwrap().len()));
            rest = &rest[values.byte_offset()..];
        }
        rest = rest.trim_start_matches(',');
    }
    Ok(words.join(" "))
}
