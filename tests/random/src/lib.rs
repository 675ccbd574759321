//! Parsers generated from random grammars, behind one interface.

use std::convert::Infallible;
use std::ops::Range;

use ll_gen::{Error, Tree, TreeKind};
use ll_gen_oracle::Grammar;
use ll_gen_oracle::random::{self, Family};

pub struct Case {
    /// Its grammar and its parser are in files of this name in `OUT_DIR`.
    pub name: &'static str,
    pub family: Family,
    pub seed: u64,
    /// One for each entry point.
    pub parsers: &'static [Parser],
}

impl Case {
    pub fn grammar(&self) -> Grammar {
        match self.parsers[0] {
            Parser::Tree { .. } => random::grammar(self.family, self.seed),
            Parser::Typed(_) => random::typed_grammar(self.family, self.seed),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Parser {
    Tree {
        parse: fn(&str) -> Result<Outline, Error>,
        recover: fn(&str) -> (Option<Outline>, Vec<Error>),
    },
    /// Takes the grammar's parameter too, and gives the value as `{:?}` shows it.
    Typed(fn(&str, &mut usize) -> Result<String, Error>),
}

/// A tree, whatever its `Kind`.
#[derive(Debug, PartialEq, Eq)]
pub struct Outline {
    pub display: String,
    /// The spans of all nodes but tokens, in pre-order.
    pub spans: Vec<Range<usize>>,
    /// The text of all tokens, skipped ones too.
    pub text: String,
}

impl Outline {
    fn of<K: TreeKind<Text = str>>(tree: Tree<'_, K>) -> Self {
        let rules = tree.walk().filter(|node| !node.is_token());
        Self {
            display: tree.to_string(),
            spans: rules.map(|node| node.span().into()).collect(),
            text: tree.tokens().map(|token| token.text()).collect(),
        }
    }
}

/// The lexer for grammars with `extern tokens`.
fn letters(text: &str) -> impl Iterator<Item = (Result<char, Infallible>, Range<usize>)> {
    let letters = text.char_indices().filter(|&(_, letter)| letter != ' ');
    letters.map(|(start, letter)| (Ok(letter), start..start + 1))
}

fn text(text: &str) -> &str {
    text
}

macro_rules! parser {
    ($case:ident tree ($parse:ident $recover:ident)) => {
        Parser::Tree {
            parse: |input| $case::random::$parse(input).map(Outline::of),
            recover: |input| {
                let recovered = $case::random::$recover(input);
                (recovered.value.map(Outline::of), recovered.errors)
            },
        }
    };
    ($case:ident $lexer:ident ($parse:ident $($argument:literal)?)) => {
        Parser::Typed(|input, count| {
            let value = $case::random::$parse($lexer(input), count $(, $argument)?)?;
            Ok(format!("{value:?}"))
        })
    };
}

macro_rules! cases {
    ($($case:ident: $family:ident $seed:literal $adapter:ident [$($call:tt)+];)*) => {
        $(mod $case {
            #[allow(unused_imports)]
            use ll_gen_oracle::actions::*;
            include!(concat!(env!("OUT_DIR"), "/", stringify!($case), ".rs"));
        })*

        pub static CASES: &[Case] = &[$(Case {
            name: stringify!($case),
            family: Family::$family,
            seed: $seed,
            parsers: &[$(parser!($case $adapter $call)),+],
        }),*];
    };
}

include!(concat!(env!("OUT_DIR"), "/cases.rs"));
