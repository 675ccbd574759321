//! Generates parsers from random grammars, and a list of them for `src/lib.rs`.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

use ll_gen_codegen::analyze::analyze;
use ll_gen_codegen::read_grammar;
use ll_gen_codegen::rewrite::rewrite;
use ll_gen_codegen::source::Source;
use ll_gen_oracle::grammar::Lexing;
use ll_gen_oracle::random::{self, Family};
use ll_gen_oracle::{Grammar, seeds, views};

/// How many seeds to try. Each gives a tree grammar and a typed one, and not all of them build.
const TRIES: [(Family, u32); 9] = [
    (Family::Plain, 150),
    (Family::Operators, 35),
    (Family::Greedy, 50),
    (Family::Predicates, 14),
    (Family::Levels, 6),
    (Family::Scanned, 12),
    (Family::Ordered, 12),
    (Family::PartlyOrdered, 8),
    (Family::Cascades, 20),
];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed=LL_GEN_SEED");
    println!("cargo::rerun-if-env-changed=LL_GEN_SCALE");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    let mut list = String::from("cases! {\n");
    for (family, tries) in TRIES {
        for seed in seeds(tries) {
            for grammar in
                [random::viewed_grammar(family, seed), random::typed_grammar(family, seed)]
            {
                // Only a tree has chains.
                if family == Family::Cascades && !grammar.tree {
                    continue;
                }
                let flavor = if grammar.tree { "tree" } else { "typed" };
                let name = format!("{family:?}_{seed}_{flavor}").to_lowercase();
                let source = grammar.to_string();
                if !builds(&source, grammar.lookahead) {
                    let plain = grammar.has_views().then(|| random::grammar(family, seed));
                    let plain_builds =
                        plain.is_some_and(|it| builds(&it.to_string(), it.lookahead));
                    assert!(!plain_builds, "only its views keep this from building:\n{source}");
                    continue;
                }
                let mut checked = ll_gen_codegen::check(&Source::new(&name, &source));
                // The search for ambiguities comes after the analysis.
                if grammar.scans && !checked.conflicts.is_empty() {
                    continue;
                }
                let mut code =
                    checked.formatted().unwrap_or_else(|| panic!("no code for {source}"));
                if grammar.has_views() {
                    code += &views::caller(&grammar);
                }
                // The grammar stands beside its parser for whoever has to read a compile error.
                fs::write(out.join(format!("{name}.llg")), source)?;
                fs::write(out.join(format!("{name}.rs")), code)?;
                writeln!(list, "{name}: {family:?} {seed} {};", calls(&grammar)).expect("a string");
            }
        }
    }
    fs::write(out.join("cases.rs"), list + "}\n")
}

/// Asks without having conflicts explained, which would take most of the time.
fn builds(source: &str, lookahead: usize) -> bool {
    let rewritten = read_grammar(source).ok().and_then(|grammar| rewrite(&grammar).ok());
    rewritten.is_some_and(|it| analyze(it.program, lookahead).conflicts.is_empty())
}

/// How to call each entry point, in the words of `cases!`.
fn calls(grammar: &Grammar) -> String {
    let call = |rule: usize| match (grammar.tree, grammar.rules[rule].parameter) {
        (true, _) => format!("(parse_r{rule} recover_r{rule})"),
        (false, true) => format!("(parse_r{rule} 0)"),
        (false, false) => format!("(parse_r{rule})"),
    };
    let adapter = match (grammar.tree, grammar.lexing) {
        (true, _) if grammar.has_views() => "views",
        (true, _) => "tree",
        (false, Lexing::Extern) => "letters",
        (false, _) => "text",
    };
    format!("{adapter} [{}]", grammar.entries().into_iter().map(call).collect::<String>())
}
