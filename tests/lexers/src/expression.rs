//! Random token expressions.

use std::fmt::Write;

use ll_gen_oracle::Rng;

use crate::vocabulary::{ATOMS, LETTERS};

const LARGE_CLASSES: &[&str] = &[r"(?u:\w)", r"(?u:\p{Ll})", r"(?u:[\p{L}--b])", r"(?u:\p{S})"];

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Literal(String),
    Regex(String),
    /// It is declared on its own, and used by name.
    Fragment(Box<Self>),
    Any,
    Except(Box<Self>),
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
    Repeat(Box<Self>, usize, Option<usize>),
    Difference(Box<Self>, Box<Self>),
    /// `&x`, or `!x` if it is negated.
    Predicate(Box<Self>, bool),
}

impl Expression {
    pub fn random(rng: &mut Rng, depth: usize) -> Self {
        if depth == 0 {
            return Self::leaf(rng);
        }
        let inner = |rng: &mut Rng| Self::random(rng, depth - 1);
        match rng.below(10) {
            0 | 1 => Self::Sequence(vec![inner(rng), inner(rng)]),
            2 => Self::Choice(vec![inner(rng), inner(rng)]),
            3 | 4 => {
                let counts = [(0, None), (1, None), (0, Some(1)), (2, Some(3)), (2, None)];
                let (min, max) = *rng.pick(&counts);
                Self::Repeat(Box::new(inner(rng)), min, max)
            }
            5 | 6 => Self::Difference(Box::new(inner(rng)), Box::new(inner(rng).named())),
            7 => Self::Sequence(vec![Self::predicate(rng, depth - 1), inner(rng)]),
            8 => Self::Choice(vec![Self::predicate(rng, depth - 1), inner(rng)]),
            _ => inner(rng).named(),
        }
    }

    pub fn predicate(rng: &mut Rng, depth: usize) -> Self {
        Self::Predicate(Box::new(Self::random(rng, depth)), rng.percent(60))
    }

    pub fn leaf(rng: &mut Rng) -> Self {
        match rng.below(12) {
            0 => Self::Any,
            1 => Self::Except(Box::new(Self::Regex(r"[a\x00-\x20]".to_owned()))),
            2 | 3 => Self::Regex((*rng.pick(LARGE_CLASSES)).to_owned()),
            4..=6 => Self::Literal((0..rng.within(1..=2)).map(|_| *rng.pick(LETTERS)).collect()),
            _ => Self::Regex(format!("{}{}", rng.pick(ATOMS), rng.pick(&["", "", "+"]))),
        }
    }

    fn named(self) -> Self {
        Self::Fragment(Box::new(self))
    }

    /// Adds the declarations of its fragments to `grammar`.
    pub fn source(&self, grammar: &mut String) -> String {
        let mut all = |parts: &[Self], separator: &str| {
            parts.iter().map(|it| it.source(grammar)).collect::<Vec<_>>().join(separator)
        };
        match self {
            Self::Literal(text) => format!("{text:?}"),
            Self::Regex(text) => format!("r#\"{text}\"#"),
            Self::Any => ".".to_owned(),
            Self::Sequence(parts) => format!("({})", all(parts, " ")),
            Self::Choice(parts) => format!("({})", all(parts, " | ")),
            Self::Except(inner) => format!("~{}", inner.source(grammar)),
            Self::Fragment(inner) => {
                let (body, name) = (inner.source(grammar), format!("F{}", grammar.len()));
                writeln!(grammar, "fragment {name} = {body};").unwrap();
                name
            }
            Self::Repeat(inner, 0, None) => format!("{{ {} }}", inner.source(grammar)),
            Self::Repeat(inner, 0, Some(1)) => format!("[{}]", inner.source(grammar)),
            Self::Repeat(inner, min, max) => {
                let max = max.map_or(String::new(), |max| max.to_string());
                format!("({}){{{min},{max}}}", inner.source(grammar))
            }
            Self::Difference(kept, dropped) => {
                format!("({} - {})", kept.source(grammar), dropped.source(grammar))
            }
            Self::Predicate(inner, negated) => {
                format!("{}{}", if *negated { '!' } else { '&' }, inner.source(grammar))
            }
        }
    }
}
