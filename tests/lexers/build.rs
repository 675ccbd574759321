//! Generates a parser for each set of tokens in each mode, and a list of them all.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use ll_gen_codegen::source::Source;

#[allow(dead_code)]
#[path = "src/contexts.rs"]
mod contexts;
#[path = "src/expression.rs"]
mod expression;
#[path = "src/vocabulary.rs"]
mod vocabulary;

use vocabulary::{Mode, Vocabulary};

fn main() {
    println!("cargo::rerun-if-changed=src/vocabulary.rs");
    println!("cargo::rerun-if-changed=src/expression.rs");
    println!("cargo::rerun-if-env-changed=LL_GEN_SEED");
    println!("cargo::rerun-if-env-changed=LL_GEN_SCALE");
    parsers_in_context();
    let (mut modules, mut list) = (String::new(), String::new());
    for (seed, expressions) in vocabulary::seeds(24, 16) {
        let vocabulary = Vocabulary::new(seed, expressions);
        for mode in [Mode::Fused, Mode::Tokens, Mode::Contextual] {
            let name = format!("{mode:?}_{seed}_{expressions}").to_lowercase();
            let text = vocabulary.grammar(&name, mode);
            let mut checked = ll_gen_codegen::check(&Source::new(&name, &text));
            let code = checked.formatted().unwrap_or_else(|| panic!("refused:\n{text}"));
            let fused = code.contains("Fused");
            let input = if vocabulary.bytes { "input" } else { "str::from_utf8(input).unwrap()" };
            let run = format!("|input, log| {name}::parse_all({input}, log).is_ok()");
            modules.push_str(&code);
            let fields = format!(
                "seed: {seed}, expressions: {expressions}, mode: Mode::{mode:?}, fused: {fused}, run: {run}"
            );
            writeln!(list, "Compiled {{ {fields} }},").unwrap();
        }
    }
    let path = PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("compiled.rs");
    fs::write(path, format!("{modules}\nconst COMPILED: &[Compiled] = &[\n{list}];\n")).unwrap();
}

/// The same for random modes and line rules.
fn parsers_in_context() {
    println!("cargo::rerun-if-changed=src/contexts.rs");
    let (mut modules, mut list) = (String::new(), String::new());
    for seed in ll_gen_oracle::seeds(10) {
        let name = format!("context_{seed}");
        let text = contexts::Language::new(seed).grammar(&name);
        let code = ll_gen_codegen::check(&Source::new(&name, &text)).formatted();
        modules.push_str(&code.unwrap_or_else(|| panic!("refused:\n{text}")));
        writeln!(list, "({seed}, |input| listed({name}::parse_all(input))),").unwrap();
    }
    let path = PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("in_context.rs");
    fs::write(path, format!("{modules}\nconst PARSERS: &[(u64, Parse)] = &[\n{list}];\n")).unwrap();
}
