//! Holds the table lexer, and compiled lexers of each kind, equal to a plain reference.

#![cfg(test)]

mod contexts;
mod expression;
mod in_context;
mod input;
mod reference;
mod vocabulary;

use ll_gen::__private::{INVALID, Lexicon, TableLexer};
use ll_gen::Span;
use ll_gen_oracle::Rng;
use reference::Reference;
use vocabulary::{Mode, Vocabulary, seeds};

type Log = Vec<(usize, Span)>;

struct Compiled {
    seed: u64,
    expressions: bool,
    mode: Mode,
    fused: bool,
    /// Returns whether the input parses.
    run: fn(&[u8], &mut Log) -> bool,
}

include!(concat!(env!("OUT_DIR"), "/compiled.rs"));

/// What a parser in this mode has to log, and whether it has to succeed.
fn expected(reference: &Reference, mode: Mode, input: &[u8]) -> (Log, bool) {
    let vocabulary = reference.vocabulary;
    let count = vocabulary.subjects;
    let first: Vec<_> = if mode == Mode::Tokens { 0..count } else { count..2 * count }.collect();
    let (mut log, mut at, mut allowed) = (Log::new(), 0, first.clone());
    while at < input.len() {
        let competing = (mode == Mode::Contextual).then_some(&allowed[..]);
        let Some((token, end)) = reference.lex(input, at, competing) else { return (log, false) };
        match token {
            _ if vocabulary.is_skip(token) => {}
            _ if !allowed.contains(&token) => return (log, false),
            selector if selector >= count => allowed = vocabulary.choices(selector - count, mode),
            subject => {
                log.push((subject, Span::new(at, end)));
                allowed.clone_from(&first);
            }
        }
        at = end;
    }
    (log, allowed == first)
}

#[test]
fn compiled_lexers_agree_with_the_reference() {
    let (mut inputs, mut tokens) = (0, 0);
    for compiled in COMPILED {
        let vocabulary = Vocabulary::new(compiled.seed, compiled.expressions);
        let (reference, mut rng) = (Reference::new(&vocabulary), Rng::new(compiled.seed));
        for _ in 0..200 {
            let input = input::random(&reference, compiled.mode, &mut rng);
            let mut log = Log::new();
            let parsed = (compiled.run)(&input, &mut log);
            (inputs, tokens) = (inputs + 1, tokens + log.len());
            let grammar = || vocabulary.grammar("failing", compiled.mode);
            let expected = expected(&reference, compiled.mode, &input);
            assert_eq!((log, parsed), expected, "on \"{}\"\n{}", input.escape_ascii(), grammar());
        }
    }
    assert!(tokens > inputs / 2, "most inputs should get past their first token");
}

#[test]
fn many_of_the_parsers_meant_to_be_fused_are() {
    let fused = COMPILED.iter().filter(|compiled| compiled.fused);
    assert!(fused.clone().all(|compiled| compiled.mode == Mode::Fused));
    // A grammar with a token that is wholly shadowed is not.
    assert!(fused.count() >= COMPILED.len() / 6);
}

#[test]
fn the_table_lexer_agrees_with_the_reference() {
    let (mut with_conditions, mut with_stand_ins) = (0, 0);
    for (seed, expressions) in seeds(150, 100) {
        let vocabulary = Vocabulary::new(seed, expressions);
        let mode = if seed % 2 == 0 { Mode::Tokens } else { Mode::Contextual };
        let text = vocabulary.grammar("failing", mode);
        let grammar = ll_gen_codegen::read_grammar(&text).ok().unwrap();
        let built =
            ll_gen_codegen::lexer::build(&grammar).unwrap_or_else(|it| panic!("{it:?}\n{text}"));
        with_conditions += usize::from(!built.conditions.is_empty());
        with_stand_ins += usize::from(built.has_stand_ins());
        let table = built.table();
        let number = |token: usize| {
            let name = Some(format!("T{token}"));
            grammar.tokens.iter().position(|token| token.name == name).unwrap() as u16
        };
        let (reference, mut rng) = (Reference::new(&vocabulary), Rng::new(seed));
        let lexicon = Lexicon::new(&table);
        for _ in 0..8 {
            let input = input::random(&reference, Mode::Tokens, &mut rng);
            let allowed = vocabulary.choices(rng.below(vocabulary.subjects), mode);
            let allowed = (mode == Mode::Contextual).then_some(&allowed[..]);
            let mask = allowed.map(|set| [set.iter().map(|&token| 1 << number(token)).sum()]);
            // One lexer for all positions, so that its memo is put to use.
            let mut lexer = TableLexer::new(&lexicon, &input);
            let starts = (0..input.len()).filter(|&at| vocabulary.bytes || input[at] >> 6 != 2);
            for at in starts {
                let lexeme = lexer.lex(at, mask.as_ref().map(|mask| &mask[..]));
                let found = (lexeme.token != INVALID).then_some((lexeme.token, lexeme.end));
                let expected =
                    reference.lex(&input, at, allowed).map(|(it, end)| (number(it), end));
                assert_eq!(found, expected, "at {at} of \"{}\"\n{text}", input.escape_ascii());
                assert!(lexeme.end > at);
            }
        }
    }
    assert!(with_conditions >= 40 && with_stand_ins >= 20, "{with_conditions}, {with_stand_ins}");
}
