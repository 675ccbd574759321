//! The generator neither panics nor hangs on grammars that are almost right.

use std::panic::catch_unwind;

use ll_gen_codegen::source::Source;
use ll_gen_oracle::{Rng, seeds};

use crate::diagnostics::faulty_grammars;
use crate::syntax_tree::assert_covered;

pub const EXAMPLES: [&str; 3] = [
    include_str!("../../examples/json/src/json.llg"),
    include_str!("../../examples/lua/src/lua.llg"),
    include_str!("../../examples/toml/src/toml.llg"),
];

const INSERTS: &str = r##"| ; ( ) [ ] { } ? * + % %% = => =>? -> : @ # ' " r" r#" /* // \ < > , ε é “
    pub token skip error do mut use until nested precedence left prefix extern self _ "" "(" r"a*"
    #[tree] #[contextual] #[bytes] #[ignore_case] #[lookahead(3)] #[greedy("(")] do{} x:"##;

/// Runs of letters, of blanks, and each other character. Comments are dropped, and a short string
/// is one piece, so that most edits get past the syntax.
fn pieces(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    for mut rest in text.split_inclusive('\n').filter(|line| !line.starts_with("//")) {
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '"' => rest[1..].find('"').filter(|&end| end < 12).map(|end| end + 2),
                _ if first.is_alphanumeric() => {
                    rest.find(|c: char| !c.is_alphanumeric() && c != '_')
                }
                _ if first.is_whitespace() => rest.find(|c: char| !c.is_whitespace()),
                _ => None,
            };
            let (piece, after) = rest.split_at(length.unwrap_or(first.len_utf8()));
            pieces.push(piece);
            rest = after;
        }
    }
    pieces
}

fn mutate(text: &str, rng: &mut Rng) -> String {
    let inserts: Vec<&str> = INSERTS.split_whitespace().collect();
    let mut pieces = pieces(text);
    for _ in 0..=rng.below(3) {
        let (at, other) = (rng.below(pieces.len()), rng.below(pieces.len()));
        match rng.below(5) {
            0 => pieces[at] = "",
            1 => pieces.swap(at, other),
            2 => pieces[at] = pieces[other],
            3 => drop(pieces.splice(at..at, [" ", pieces[other], " "])),
            _ => drop(pieces.splice(at..at, [" ", inserts[rng.below(inserts.len())], " "])),
        }
    }
    pieces.concat()
}

/// Takes `text` through both front ends, and returns whether it built.
fn generate(text: &str) -> bool {
    let source = Source::new("mutant.llg", text);
    assert_covered(&source);
    let mut checked = ll_gen_codegen::check(&source);
    let built = checked.formatted().is_some();
    assert_eq!(built, !checked.diagnostics.iter().any(|diagnostic| diagnostic.is_error()));
    for diagnostic in &checked.diagnostics {
        assert!(diagnostic.render(&source, false).contains("mutant.llg:"));
    }
    if let Ok(tokens) = text.parse() {
        assert!(!ll_gen_codegen::expand(tokens).is_empty());
    }
    built
}

fn survive(grammars: &[&str], mutants: u32) {
    let mut built = 0;
    for seed in seeds(mutants) {
        let mutant = mutate(grammars[seed as usize % grammars.len()], &mut Rng::new(seed));
        let outcome = catch_unwind(|| generate(&mutant));
        built += usize::from(outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{mutant}")));
    }
    assert!(0 < built && built < seeds(mutants).count(), "{built} mutants built");
}

#[test]
fn mutants_of_the_examples() {
    survive(&EXAMPLES, 60);
}

#[test]
fn mutants_of_faulty_grammars() {
    let sources = faulty_grammars();
    let quick = sources.iter().filter(|source| !source.path().starts_with("limit"));
    survive(&quick.map(Source::text).collect::<Vec<_>>(), 400);
}

#[test]
fn a_grammar_without_rules_expands_to_its_error() {
    for attribute in ["", "#[tree]", "#[tree(typed)]"] {
        let tokens = format!("{attribute} grammar g; token A = \"a\";").parse().unwrap();
        assert!(ll_gen_codegen::expand(tokens).to_string().contains("compile_error"));
    }
}
