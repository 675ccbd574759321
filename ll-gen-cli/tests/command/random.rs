//! Random grammars, held against the general parser of the tests.

use std::collections::BTreeSet;

use ll_gen_codegen::analyze::analyze;
use ll_gen_codegen::read_grammar;
use ll_gen_codegen::rewrite::{Fault, before_factoring, rewrite};
use ll_gen_oracle::grammar::Token;
use ll_gen_oracle::random::{self, Family};
use ll_gen_oracle::{Grammar, Reading, Reference, Rng, seeds};
use serde_json::Value;

use crate::folder::{Folder, display, is_valid, list};

/// `generated` has the grammars of the first seeds.
const FIRST_SEED: u64 = 200;

/// A grammar in `g.llg`, and one of its entry points.
pub struct Trial<'a> {
    pub folder: &'a Folder,
    pub grammar: &'a Grammar,
    pub entry: usize,
}

impl Trial<'_> {
    pub fn inputs(&self, count: usize) -> Vec<Vec<Token>> {
        Reference::new(self.grammar).inputs(self.entry, count, &mut Rng::new(1))
    }

    pub fn text(&self, tokens: &[Token]) -> String {
        tokens.iter().map(|&token| self.grammar.spelling(token) + " ").collect()
    }

    pub fn parse(&self, arguments: &[&str], inputs: &[Vec<Token>]) -> Vec<Value> {
        let texts: Vec<String> = inputs.iter().map(|tokens| self.text(tokens)).collect();
        self.folder.parse_all(&[arguments, &[&self.rule()]].concat(), &texts)
    }

    /// `None` if there are too many to list.
    pub fn trees(&self, tokens: &[Token]) -> Option<Vec<String>> {
        match Reference::new(self.grammar).read(self.entry, tokens) {
            Reading::Trees(trees) => Some(sorted(trees.iter().map(|it| it.display(self.grammar)))),
            Reading::Error { .. } => Some(Vec::new()),
            Reading::Countless => None,
        }
    }

    /// Checks that each valid input has just the right trees.
    pub fn check_valid_trees(&self, inputs: &[Vec<Token>], results: &[Value]) {
        for (tokens, result) in inputs.iter().zip(results).filter(|(_, it)| is_valid(it)) {
            let Some(right) = self.trees(tokens) else { continue };
            let found = sorted(list(&result["trees"]).iter().map(display));
            assert_eq!(found, right, "{}", self.context(tokens));
        }
    }

    pub fn context(&self, tokens: &[Token]) -> String {
        format!("\n{}r{} on {:?}", self.grammar, self.entry, self.text(tokens))
    }

    fn rule(&self) -> String {
        format!("--rule=r{}", self.entry)
    }
}

fn sorted(trees: impl Iterator<Item = String>) -> Vec<String> {
    let mut trees = Vec::from_iter(trees);
    trees.sort();
    trees
}

/// Quicker than `check`, which goes on to explain the conflicts.
fn builds(grammar: &Grammar) -> bool {
    let rewritten = rewrite(&read_grammar(&grammar.to_string()).unwrap());
    rewritten.is_ok_and(|it| analyze(it.program, grammar.lookahead).conflicts.is_empty())
}

fn has_endless_trees(grammar: &Grammar) -> bool {
    let faults = before_factoring(&read_grammar(&grammar.to_string()).unwrap()).err();
    faults.iter().flatten().any(|fault| matches!(fault, Fault::DerivesItself { .. }))
}

/// Calls `check` for `count` grammars of each family, with whether each builds.
fn for_grammars(count: u32, mut check: impl FnMut(&Trial<'_>, bool)) {
    let folder = &Folder::new();
    for family in Family::BASIC {
        for seed in seeds(count).map(|seed| seed + FIRST_SEED) {
            let make = if seed % 2 == 0 { random::grammar } else { random::typed_grammar };
            let grammar = &make(family, seed);
            folder.write("g.llg", grammar.to_string());
            let builds = builds(grammar);
            check(
                &Trial { folder, grammar, entry: *Rng::new(seed).pick(&grammar.entries()) },
                builds,
            );
        }
    }
}

#[test]
fn the_final_grammar_builds_and_has_the_same_language() {
    let (mut explained, mut kept_as_written) = (0, 0);
    for_grammars(24, |trial, builds| {
        if !builds {
            return;
        }
        let inputs = trial.inputs(20);
        let verdicts = |file| Vec::from_iter(trial.parse(&[file], &inputs).iter().map(is_valid));
        let right = verdicts("g.llg");
        for line in ["explain g.llg", "explain g.llg --bnf"] {
            let text = trial.folder.run(line).ok();
            trial.folder.write("final.llg", &text);
            let run = trial.folder.run("check final.llg");
            assert_eq!((run.code, &*run.stderr), (Some(0), ""), "{}{text}", trial.grammar);
            assert_eq!(verdicts("final.llg"), right, "{}{text}", trial.grammar);
            if trial.grammar.rules.iter().all(|rule| rule.precedence.is_empty()) {
                explained += 1;
                kept_as_written += usize::from(text.contains("// As written"));
            }
        }
    });
    println!("{kept_as_written} of {explained} without `precedence` keep a rule as written");
    assert!(kept_as_written * 4 < explained);
}

#[test]
fn under_order_a_grammar_and_its_final_form_take_the_same_sentences() {
    let mut settled = 0;
    for_grammars(8, |trial, builds| {
        let Trial { folder, grammar, .. } = trial;
        let text = grammar.to_string();
        if builds || text.contains("#[ordered]") {
            return;
        }
        folder.write("g.llg", format!("#[ordered] {text}"));
        let explained = folder.run("explain g.llg");
        if explained.code != Some(0) {
            return;
        }
        settled += 1;
        folder.write("final.llg", &explained.stdout);
        let inputs = trial.inputs(12);
        let (results, finals) =
            (trial.parse(&["g.llg"], &inputs), trial.parse(&["final.llg"], &inputs));
        for ((tokens, result), last) in inputs.iter().zip(&results).zip(&finals) {
            let context = trial.context(tokens);
            assert_eq!(is_valid(last), is_valid(result), "{context}{}", explained.stdout);
            let Some(trees) = trial.trees(tokens) else { continue };
            assert_eq!(is_valid(result), !trees.is_empty(), "{context}");
            let is_right = !is_valid(result) || trees.contains(&display(&result["trees"][0]));
            assert!(is_right, "{context}");
        }
    });
    assert!(settled > 0);
}

#[test]
fn backtracking_finds_every_tree() {
    let (mut ambiguous, mut strategies) = (0, ["depth-first", "breadth-first"].iter().cycle());
    for_grammars(20, |trial, _| {
        if has_endless_trees(trial.grammar) {
            return;
        }
        let mut inputs = trial.inputs(12);
        inputs.retain(|tokens| tokens.len() < 9);
        let strategy = strategies.next().unwrap();
        let results =
            trial.parse(&["g.llg", "--all", "--max-steps=5000", "--strategy", strategy], &inputs);
        trial.check_valid_trees(&inputs, &results);
        for (tokens, result) in inputs.iter().zip(&results) {
            let is_refused = !is_valid(result) && result["errors"][0]["kind"] != "limit";
            let has_tree = || trial.trees(tokens).is_some_and(|trees| !trees.is_empty());
            assert!(!(is_refused && has_tree()), "{}", trial.context(tokens));
        }
        ambiguous +=
            results.iter().filter(|it| is_valid(it) && list(&it["trees"]).len() > 1).count();
    });
    assert!(ambiguous > 0);
}

#[test]
fn samples_are_valid_and_use_every_token() {
    for_grammars(20, |trial, builds| {
        if !builds {
            return;
        }
        let (samples, run) = trial.folder.samples(&["g.llg", &trial.rule()]);
        let is_whole = !trial.grammar.rules_out_sentences();
        assert!(!is_whole || run.stderr.is_empty(), "{}{}", trial.grammar, run.stderr);
        let mut seen = BTreeSet::new();
        for sample in samples {
            let tokens: Vec<Token> = sample.bytes().filter(u8::is_ascii_lowercase).collect();
            let is_refused =
                tokens.len() < 40 && trial.trees(&tokens).is_some_and(|it| it.is_empty());
            assert!(!is_refused, "{}", trial.context(&tokens));
            seen.extend(tokens);
        }
        if is_whole && trial.grammar.entries().len() == 1 {
            assert_eq!(Vec::from_iter(seen), trial.grammar.tokens(), "{}", trial.grammar);
        }
    });
}

#[test]
fn a_table_has_clashes_just_where_it_should() {
    for_grammars(25, |Trial { folder, grammar, .. }, builds| {
        let has_clash = |line| folder.run(line).ok().contains("\"clash\":true");
        assert!(!(builds && has_clash("table g.llg --format json --rewritten")), "{grammar}");
        // From two tokens on the table is that of strong LL(k), which is the stricter.
        let is_ll = Reference::new(grammar).is_ll(grammar.lookahead);
        let clashes = has_clash("table g.llg --format json");
        assert!(clashes != is_ll || clashes && grammar.lookahead > 1, "{grammar}");
    });
}
