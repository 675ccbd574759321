//! Random grammars over characters, held against a matcher that shares no code with the import.

use std::collections::BTreeSet;

use ll_gen_oracle::{Rng, seeds};

use super::import;

const ALPHABET: &str = "aAb1";
const RULES: usize = 3;

enum Term {
    /// With whether its case counts.
    Text(&'static str, bool),
    Range(u8, u8),
    Rule(usize),
    Both(Box<Term>, Box<Term>),
    Either(Box<Term>, Box<Term>),
    Repeat(Box<Term>, usize, Option<usize>),
    Except(Box<Term>, Box<Term>),
}

/// It names only the rules after `rule`.
fn term(rng: &mut Rng, rule: usize, depth: usize, is_w3c: bool) -> Term {
    let part = |rng: &mut Rng| Box::new(term(rng, rule, depth - 1, is_w3c));
    match rng.below(if depth == 0 { 3 } else { 10 }) {
        0 => Term::Range(*rng.pick(b"0A"), *rng.pick(b"AZaz")),
        1 if rule + 1 < RULES => Term::Rule(rng.within(rule + 1..=RULES - 1)),
        1 | 2 => {
            Term::Text(rng.pick::<&str>(&["", "a", "A", "b", "ab", "1"]), is_w3c || rng.percent(25))
        }
        3 | 4 => Term::Both(part(rng), part(rng)),
        5 | 6 => Term::Either(part(rng), part(rng)),
        7 if is_w3c => {
            // The second alternative keeps the difference from matching nothing.
            let left = Term::Either(part(rng), Box::new(Term::Text("!", true)));
            let right = Term::Both(Box::new(Term::Range(b'0', b'z')), part(rng));
            Term::Except(Box::new(left), Box::new(right))
        }
        _ => {
            let bounds = [
                (0, Some(1)),
                (0, None),
                (1, None),
                (2, Some(2)),
                (2, None),
                (0, Some(2)),
                (0, Some(0)),
            ];
            let &(min, max) = rng.pick(&bounds[..if is_w3c { 3 } else { 7 }]);
            Term::Repeat(part(rng), min, max)
        }
    }
}

fn spell(term: &Term, is_w3c: bool) -> String {
    let part = |term| spell(term, is_w3c);
    match term {
        Term::Text(text, true) if !is_w3c => format!("%s\"{text}\""),
        Term::Text(text, _) => format!("\"{text}\""),
        Term::Range(first, last) if is_w3c => format!("[#x{first:X}-#x{last:X}]"),
        Term::Range(first, last) => format!("%x{first:X}-{last:X}"),
        Term::Rule(rule) => format!("r{rule}"),
        Term::Both(a, b) => format!("({} {})", part(a), part(b)),
        Term::Either(a, b) => {
            format!("({} {} {})", part(a), if is_w3c { '|' } else { '/' }, part(b))
        }
        Term::Except(a, b) => format!("({} - {})", part(a), part(b)),
        Term::Repeat(a, min, max) if is_w3c => {
            format!("({}){}", part(a), if max.is_some() { "?" } else { ["*", "+"][*min] })
        }
        Term::Repeat(a, min, max) => {
            format!("{min}*{}({})", String::from_iter(max.map(|it| it.to_string())), part(a))
        }
    }
}

/// Where the matches of `term` from `start` end.
fn ends(term: &Term, rules: &[Term], input: &str, start: usize) -> BTreeSet<usize> {
    let from = |term, start| ends(term, rules, input, start);
    match term {
        Term::Text(text, is_exact) => {
            let fits = |it: &&str| it == text || (!is_exact && it.eq_ignore_ascii_case(text));
            input
                .get(start..start + text.len())
                .filter(fits)
                .map(|it| start + it.len())
                .into_iter()
                .collect()
        }
        Term::Range(first, last) => input
            .as_bytes()
            .get(start)
            .filter(|it| (first..=last).contains(it))
            .map(|_| start + 1)
            .into_iter()
            .collect(),
        Term::Rule(rule) => from(&rules[*rule], start),
        Term::Both(a, b) => from(a, start).into_iter().flat_map(|it| from(b, it)).collect(),
        Term::Either(a, b) => &from(a, start) | &from(b, start),
        Term::Except(a, b) => &from(a, start) - &from(b, start),
        Term::Repeat(a, min, max) => {
            let (mut all, mut reached) = (BTreeSet::new(), BTreeSet::from([start]));
            for turns in 0..=max.unwrap_or(min + input.len()) {
                all.extend(reached.iter().filter(|_| turns >= *min));
                reached = reached.into_iter().flat_map(|it| from(a, it)).collect();
            }
            all
        }
    }
}

fn keeps_the_language(line: &str, count: u32, is_w3c: bool) {
    let mut inputs = vec![String::new()];
    for shorter in 0..21 {
        inputs
            .extend(Vec::from_iter(ALPHABET.chars().map(|it| format!("{}{it}", inputs[shorter]))));
    }
    let mut accepted = 0;
    for seed in seeds(count) {
        let rng = &mut Rng::new(seed);
        let rules = Vec::from_iter((0..RULES).map(|rule| term(rng, rule, 3 - rule, is_w3c)));
        let sign = if is_w3c { "::=" } else { "=" };
        let source = String::from_iter(
            (0..RULES).map(|it| format!("r{it} {sign} {}\n", spell(&rules[it], is_w3c))),
        );
        println!("seed {seed}:\n{source}");
        let (good, bad): (Vec<_>, Vec<_>) =
            inputs.iter().partition(|it| ends(&rules[0], &rules, it, 0).contains(&it.len()));
        import(line, source).reads(&good, &bad);
        accepted += good.len();
    }
    assert!(accepted > count as usize);
}

#[test]
fn abnf_keeps_its_language() {
    keeps_the_language("g.abnf", 40, false);
}

#[test]
fn w3c_with_explicit_space_keeps_its_language() {
    keeps_the_language("g.ebnf --explicit-space", 20, true);
}
