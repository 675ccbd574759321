//! `parse` agrees with the parsers that the examples generate.

use std::fs;

use ll_gen::{Error, ErrorKind};
use ll_gen_oracle::Rng;

use crate::folder::{Folder, Run, assert_same_error, example, is_valid, list};

/// Each sample, and each with a word left out, doubled or replaced.
fn samples_and_slips(folder: &Folder, name: &str) -> (Vec<String>, usize) {
    let (mut inputs, run) = folder.samples(&[&example(name), "-n", "40"]);
    assert_eq!((run.ok(), inputs.len()), (String::new(), 40));
    let (samples, rng) = (inputs.clone(), &mut Rng::new(1));
    for sample in samples.iter().cycle().take(120) {
        let mut words: Vec<&str> = sample.split(' ').collect();
        let (at, other) = (rng.below(words.len()), *rng.pick(&words));
        words.splice(at..=at, [other, words[at]].into_iter().take(rng.below(3)));
        inputs.push(words.join(" "));
    }
    (inputs, samples.len())
}

fn check_first_errors(name: &str, parse: impl Fn(&str) -> Option<Error>) {
    let folder = Folder::new();
    let (inputs, valid) = samples_and_slips(&folder, name);
    let results = folder.parse_all(&[&example(name)], &inputs);
    assert!(results[..valid].iter().all(is_valid));
    let mut refused = 0;
    for (input, result) in inputs.iter().zip(&results) {
        let error = parse(input);
        // The command runs no actions, and a failed one hides any later error.
        if error.as_ref().is_none_or(|error| error.kind() != ErrorKind::Action) {
            assert_same_error(list(&result["errors"]).first(), error.as_ref(), input);
            refused += usize::from(error.is_some());
        }
    }
    assert!(refused > 20, "only {refused} inputs have a syntax error");
}

#[test]
fn calc() {
    check_first_errors("calc", |input| example_calc::calc::parse_expr(input).err());
}

#[test]
fn json() {
    check_first_errors("json", |input| example_json::json::parse_value(input).err());
}

#[test]
fn toml() {
    check_first_errors("toml", |input| example_toml::parse(input).err());
}

/// The command prints each file's tree or its errors, just as the generated parser has them.
fn check_lua(folder: &Folder, inputs: &[Vec<u8>]) {
    let mut command = folder.command(&["parse", &example("lua")]);
    let (mut trees, mut errors) = (Vec::new(), Vec::new());
    for (number, input) in inputs.iter().enumerate() {
        let name = format!("{number}.lua");
        folder.write(&name, input);
        match example_lua::lua::parse_chunk(input) {
            Ok(tree) => trees.push(format!("{name}: {tree}")),
            Err(first) => {
                let later = example_lua::lua::recover_chunk(input).errors.into_iter().skip(1);
                errors.extend([first].into_iter().chain(later).map(|it| it.render(&name, input)));
            }
        }
        command.arg(name);
    }
    let run = Run::of(&mut command);
    assert!(trees.len() > 20 && errors.len() > 20);
    assert_eq!(run.stdout.lines().count(), trees.len());
    run.stdout.lines().zip(&trees).for_each(|(found, right)| assert_eq!(found, right));
    assert_eq!(Vec::from_iter(run.stderr.split_terminator("\n\n")), errors);
}

#[test]
fn lua() {
    let folder = Folder::new();
    let (inputs, _) = samples_and_slips(&folder, "lua");
    check_lua(&folder, &Vec::from_iter(inputs.into_iter().map(String::into_bytes)));
}

#[test]
fn lua_corpus() {
    let Some(files) = example_corpus::lua_files() else { return };
    let read = |path| example_lua::without_shebang(&fs::read(path).unwrap()).to_vec();
    let mut inputs: Vec<Vec<u8>> = files.iter().map(read).collect();
    let rng = &mut Rng::new(1);
    for mut input in inputs.clone().into_iter().filter(|input| (1..6000).contains(&input.len())) {
        let at = rng.below(input.len());
        input.drain(at..input.len().min(at + 8));
        inputs.push(input);
    }
    check_lua(&Folder::new(), &inputs);
}
