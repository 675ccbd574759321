//! Inputs made of tokens, and of near misses.

use ll_gen_oracle::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::expression::Expression;
use crate::reference::Reference;
use crate::vocabulary::Mode;

const NOISE: &[&str] =
    &["a", "b", "c", "B", "-", ".", "1", " ", "é", "€", "ω", "😀", "\u{85}", "\u{2028}"];

pub fn random(reference: &Reference, mode: Mode, rng: &mut Rng) -> Vec<u8> {
    let vocabulary = reference.vocabulary;
    let mut input = Vec::new();
    for _ in 0..rng.within(1..=4) {
        let subject = rng.below(vocabulary.subjects);
        if mode != Mode::Tokens {
            input.extend(
                vocabulary.tokens[vocabulary.subjects + subject].literal().unwrap().bytes(),
            );
        }
        add_token(reference, subject, rng, &mut input);
        while rng.percent(35) {
            let skip = rng.within(2 * vocabulary.subjects..=vocabulary.tokens.len() - 1);
            add_token(reference, skip, rng, &mut input);
        }
    }
    // Vector code only runs where a whole block is left.
    input.extend(" ".repeat(if rng.percent(50) { 16 } else { 0 }).bytes());
    if vocabulary.bytes { input } else { String::from_utf8_lossy(&input).into_owned().into_bytes() }
}

fn add_token(reference: &Reference, token: usize, rng: &mut Rng, input: &mut Vec<u8>) {
    let start = input.len();
    let token = &reference.vocabulary.tokens[token];
    for expression in [&token.body].into_iter().chain(&token.guard) {
        add_expression(reference, expression, rng, input);
    }
    if let Some((closer, _)) = token.closer {
        for _ in 0..rng.below(20) {
            input.extend(rng.pick(NOISE).bytes());
        }
        input.extend(closer.repeat(rng.within(1..=2)).bytes());
    }
    input.truncate(start + 90);
    if rng.percent(15) {
        input.pop();
    }
    if rng.percent(15) {
        input.extend(rng.pick(NOISE).bytes());
    }
}

/// Adds what is likely to match, or to just miss: what a predicate or a difference rules out.
fn add_expression(
    reference: &Reference,
    expression: &Expression,
    rng: &mut Rng,
    input: &mut Vec<u8>,
) {
    let parts = match expression {
        Expression::Literal(text) => return add_match(&reference.leaf(text, true), rng, input),
        Expression::Regex(text) => return add_match(&reference.leaf(text, false), rng, input),
        Expression::Any | Expression::Except(_) => return input.extend(rng.pick(NOISE).bytes()),
        Expression::Fragment(inner) => vec![&**inner],
        Expression::Sequence(parts) => parts.iter().collect(),
        Expression::Choice(parts) => vec![rng.pick(parts)],
        Expression::Repeat(inner, min, _) => vec![&**inner; min + rng.below(3)],
        Expression::Difference(kept, dropped) => {
            vec![&**if rng.percent(75) { kept } else { dropped }]
        }
        Expression::Predicate(inner, _) => vec![&**inner; usize::from(rng.percent(40))],
    };
    for part in parts {
        add_expression(reference, part, rng, input);
    }
}

fn add_match(hir: &Hir, rng: &mut Rng, input: &mut Vec<u8>) {
    match hir.kind() {
        HirKind::Literal(literal) => input.extend(&literal.0),
        HirKind::Class(Class::Bytes(class)) => {
            let range = rng.pick(class.ranges());
            input.push(rng.within(range.start().into()..=range.end().into()) as u8);
        }
        HirKind::Class(Class::Unicode(class)) => {
            let ranges = class.ranges();
            let few = if rng.percent(80) { ranges.len().min(4) } else { ranges.len() };
            let range = rng.pick(&ranges[..few]);
            let near = (range.start()..=range.end()).nth(rng.below(3));
            let character = near.filter(|_| rng.percent(70)).unwrap_or(range.end());
            input.extend(character.to_string().bytes());
        }
        HirKind::Alternation(choices) => add_match(rng.pick(choices), rng, input),
        HirKind::Repetition(repetition) => {
            let most = if rng.percent(20) && input.len() < 200 { 64 } else { 3 };
            let count = repetition.min + rng.below(most) as u32;
            for _ in 0..count.min(repetition.max.unwrap_or(u32::MAX)) {
                add_match(&repetition.sub, rng, input);
            }
        }
        other => other.subs().iter().for_each(|part| add_match(part, rng, input)),
    }
}
