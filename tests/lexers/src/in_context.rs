//! Holds the cursor and the recognizer equal to the reference for modes and line rules.

use ll_gen::__private::{Input, Lexicon, Syntax};
use ll_gen::{Error, Tree, TreeKind};
use ll_gen_codegen::grammar::TokenId;
use ll_gen_codegen::source::Source;
use ll_gen_codegen::{emit, recognizer};
use ll_gen_oracle::{Rng, seeds};

use crate::contexts::{Language, Lexed};

type Parse = fn(&str) -> Result<Vec<Lexed>, usize>;

include!(concat!(env!("OUT_DIR"), "/in_context.rs"));

fn listed<K: TreeKind>(parsed: Result<Tree<'_, K>, Error>) -> Result<Vec<Lexed>, usize> {
    let tree = parsed.map_err(|error| error.span().start)?;
    Ok(tree.tokens().map(|it| (it.name().to_owned(), it.span().start, it.span().end)).collect())
}

#[test]
fn compiled_parsers_agree_with_the_reference() {
    let mut valid = 0;
    for &(seed, parse) in PARSERS {
        let (language, mut rng) = (Language::new(seed), Rng::new(seed));
        for _ in 0..100 {
            let input = language.input(&mut rng);
            let expected = language.tokens(&input);
            valid += usize::from(expected.is_ok());
            assert_eq!(parse(&input), expected, "{input:?} in\n{}", language.grammar("g"));
        }
    }
    assert!(valid >= 10 * PARSERS.len(), "only {valid} inputs are valid");
}

#[test]
fn the_recognizer_agrees_with_the_reference() {
    let mut names = Vec::new();
    for seed in seeds(100) {
        let (language, mut rng) = (Language::new(seed), Rng::new(seed));
        let text = language.grammar("g");
        let checked = ll_gen_codegen::check(&Source::new("g.llg", &text));
        let (Some(grammar), Some(parser)) = (checked.grammar, checked.parser) else {
            panic!("{text}\n{:?}", checked.diagnostics)
        };
        let tables = Vec::from_iter(parser.lexers.iter().map(|lexer| lexer.table()));
        let modes = Vec::from_iter(tables.iter().map(|table| Lexicon::new(table)));
        let (context, rules) =
            (emit::context::table(&grammar), recognizer::table(&grammar, &parser.analysis));
        let (lexicon, syntax) = (modes[0].with_context(&modes[1..], &context), Syntax::new(&rules));
        for _ in 0..20 {
            let input = language.input(&mut rng);
            let read = || Input::text(&lexicon, input.as_bytes());
            let found = match syntax.first_error(0, read()) {
                Some(error) => Err(error.span().start),
                None => {
                    let stream = syntax.lex_in_context(0, read(), usize::MAX);
                    let name = |token: u16| grammar.tokens[TokenId(token.into())].name.clone();
                    let tokens = stream.tokens().iter();
                    Ok(Vec::from_iter(
                        tokens.filter_map(|it| Some((name(it.token)?, it.span.start, it.span.end))),
                    ))
                }
            };
            let mut expected = language.tokens(&input);
            if let Ok(tokens) = &mut expected {
                tokens.retain(|token| !token.0.starts_with('S'));
                names.extend(tokens.iter().map(|token| token.0.clone()));
            }
            assert_eq!(found, expected, "{input:?} in\n{text}");
        }
    }
    assert!(
        ["NEWLINE", "INDENT", "DEDENT", "POP"].iter().all(|it| names.contains(&it.to_string()))
    );
}
