//! Parsers generated from random grammars, behind one interface.

#[path = "../../errors/invariants.rs"]
mod invariants;
mod views;

use std::convert::Infallible;
use std::ops::Range;

use ll_gen::{Error, Tree, TreeKind};
use ll_gen_oracle::Grammar;
use ll_gen_oracle::random::{self, Family};
use ll_gen_oracle::views::Account;
use views::Call;
pub use views::Calls;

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
            Parser::Tree { .. } => random::viewed_grammar(self.family, self.seed),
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
    /// The name of each token that the parser took, so with the missing ones.
    pub taken: Vec<&'static str>,
    /// Under `#[tree(typed)]`, what the views give.
    pub accounts: Option<Vec<Account>>,
}

impl Outline {
    fn of<K: TreeKind<Text = str>>(tree: Tree<'_, K>, call: Option<Call<K>>) -> Self {
        invariants::check(&tree);
        let taken =
            tree.tokens().filter(|it| !it.is_skip() && !it.ancestors().any(|it| it.is_error()));
        let rules = tree.walk().filter(|node| !node.is_token());
        Self {
            display: tree.to_string(),
            spans: rules.map(|node| node.span().into()).collect(),
            taken: taken.map(|token| token.name()).collect(),
            accounts: call.map(|call| views::accounts(&tree, call)),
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
    ($case:ident tree $calls:tt) => {
        parser!($case $calls None)
    };
    ($case:ident views $calls:tt) => {
        parser!($case $calls Some($case::call))
    };
    ($case:ident ($parse:ident $recover:ident) $call:expr) => {
        Parser::Tree {
            parse: |input| $case::random::$parse(input).map(|tree| Outline::of(tree, $call)),
            recover: |input| {
                let recovered = $case::random::$recover(input);
                (recovered.value.map(|tree| Outline::of(tree, $call)), recovered.errors)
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
