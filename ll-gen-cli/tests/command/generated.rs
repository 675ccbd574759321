//! `parse` agrees with the parsers that are generated from random grammars.

use ll_gen_oracle::actions::record;
use ll_gen_oracle::grammar::Token;
use ll_gen_random::{CASES, Parser};
use serde_json::Value;

use crate::folder::{Folder, assert_same_error, display, list};
use crate::random::Trial;

#[test]
fn verdict_tree_and_errors_are_the_same() {
    let folder = &Folder::new();
    assert!(!CASES.is_empty());
    for case in CASES {
        let grammar = &case.grammar();
        folder.write("g.llg", grammar.to_string());
        for (entry, &parser) in grammar.entries().into_iter().zip(case.parsers) {
            let trial = Trial { folder, grammar, entry };
            let inputs = trial.inputs(10);
            let results = trial.parse(&["g.llg"], &inputs);
            inputs
                .iter()
                .zip(&results)
                .for_each(|(it, result)| compare(&trial, parser, it, result));
            // A typed parser has no tree, so the general parser stands in for it.
            if !grammar.tree {
                trial.check_valid_trees(&inputs, &results);
            }
        }
    }
}

fn compare(trial: &Trial<'_>, parser: Parser, tokens: &[Token], result: &Value) {
    let (text, context) = (trial.text(tokens), trial.context(tokens));
    let errors = list(&result["errors"]);
    let first = match parser {
        Parser::Typed(parse) => record(None, || parse(&text, &mut 0)).0.err(),
        Parser::Tree { parse, recover } => {
            let (tree, right) = recover(&text);
            assert_eq!(display(&result["trees"][0]), tree.unwrap().display, "{context}");
            for index in 0..errors.len().max(right.len()) {
                assert_same_error(errors.get(index), right.get(index), &context);
            }
            parse(&text).err()
        }
    };
    assert_same_error(errors.first(), first.as_ref(), &context);
}
