//! Asks syn how far a piece of Rust reaches.
//!
//! syn gets a *skeleton* of the piece, in which each pair of brackets holds a dummy:
//! `f::<A, B>(1 +, [2]).g` becomes `f::<A, B>(x).g`. What stands in brackets cannot change where the
//! piece ends, so it may be half typed, and syn does not recurse into it.
//!
//! Only syn's `derive` feature is needed, which is much quicker to compile than `full`. Another
//! crate in the build may turn `full` on, so everything here has to work either way.

extern crate proc_macro;

use std::ops::Range;
use std::thread;

use proc_macro2::Delimiter;
use syn::parse::{ParseStream, Parser as _};
use syn::{Token, Type, TypeParamBound, Variant};

use super::parser::Parser;
use super::words::is_keyword;
use crate::tokens::{self, Kind, MAX_NESTING};

/// The most token trees in a skeleton. syn reads `a + a + …` in a loop, but drops it by recursion.
const LONGEST: usize = 4_096;

/// Enough stack for any skeleton, unoptimised. rustc and rust-analyzer give a macro 8 MiB.
const STACK: usize = 6 << 20;

#[derive(Clone, Copy)]
pub enum Syntax {
    Type,
    Bounds,
    Expression,
    Pattern,
}

pub struct Reading {
    pub is_valid: bool,
    /// The index of the first token that syn did not take.
    pub end: usize,
}

pub struct Skeleton {
    text: String,
    /// The index of the token for each token tree of `text`, and then the index after them all.
    starts: Vec<usize>,
    /// How many of the trees may make syn recurse, as each in `&&&T` does.
    nesting: usize,
}

impl Skeleton {
    /// It stops short at the limits of length and nesting, and at a token that is not Rust's.
    pub(super) fn new(parser: &Parser<'_>, tokens: Range<usize>) -> Self {
        let mut skeleton = Self { text: String::new(), starts: Vec::new(), nesting: 0 };
        let mut index = tokens.start;
        let mut after_operand = false;
        while index < tokens.end
            && skeleton.starts.len() < LONGEST
            && skeleton.nesting <= MAX_NESTING
        {
            let token = parser.token(index);
            if token.kind == Kind::Doc {
                index += 1;
                continue;
            }
            // A `macro_rules!` fragment of several trees is one operand, or one type.
            let is_lifetime =
                parser.punct_at(index, "'") && parser.token(index + 1).kind == Kind::Ident;
            let is_opaque = !is_lifetime && parser.after_tree(index) != parser.after(index);
            let text = if is_opaque {
                Some("x")
            } else if is_lifetime {
                Some("'")
            } else {
                skeleton.stand_in(token)
            };
            let Some(text) = text else { break };
            let is_operand = is_opaque
                || match token.kind {
                    Kind::Punct(sign) => sign == '?' && after_operand,
                    _ => !is_keyword(text),
                };
            skeleton.nesting += usize::from(!is_operand && may_nest(parser, index, after_operand));
            after_operand = is_operand;
            skeleton.starts.push(index);
            skeleton.text += text;
            if is_lifetime {
                skeleton.starts.push(index + 1);
                skeleton.text += "a ";
            } else if is_opaque || !token.joint || text == "#" {
                skeleton.text.push(' ');
            }
            index = if is_lifetime { index + 2 } else { parser.after_tree(index) };
        }
        skeleton.starts.push(index);
        skeleton
    }

    /// One token tree that syn takes wherever it takes `token`.
    fn stand_in<'a>(&self, token: &'a tokens::Token) -> Option<&'a str> {
        Some(match token.kind {
            Kind::Ident if is_keyword(&token.text) || token.text == "raw" => &token.text,
            Kind::Ident => "x",
            Kind::Punct(sign) if "!#$%&*+,-./:<=>?@^|~".contains(sign) => &token.text,
            // The string of `extern "C" fn()`, or the number of `pair.0`.
            Kind::Literal if token.text.contains('"') => "\"\"",
            Kind::Literal => "0",
            Kind::Open(Delimiter::Parenthesis) => "(x)",
            Kind::Open(Delimiter::Bracket) => "[x]",
            // A const argument must not be empty, and the body of a `match` must not be `{x}`.
            Kind::Open(_) if self.text.trim_end().ends_with(['<', ',', '=']) => "{x}",
            Kind::Open(_) => "{}",
            _ => return None,
        })
    }

    pub fn read(self, syntax: Syntax) -> Reading {
        let trees = self.starts.len() - 1;
        let is_small = self.nesting <= 4 && trees <= 64;
        // A build script may have only 1 MiB of stack. A macro has enough, and has no choice:
        // its tokens work only on the compiler's own thread.
        let (is_valid, left) = if is_small || proc_macro::is_available() {
            ask_syn(&self.text, syntax)
        } else {
            let text = self.text;
            let worker =
                thread::Builder::new().stack_size(STACK).spawn(move || ask_syn(&text, syntax));
            worker.ok().and_then(|worker| worker.join().ok()).unwrap_or((false, trees))
        };
        Reading { is_valid, end: self.starts[trees.saturating_sub(left)] }
    }
}

/// Whether syn may recurse at the keyword or sign at `index`. It reads lists, paths and
/// left-associative operators in a loop.
fn may_nest(parser: &Parser<'_>, index: usize, after_operand: bool) -> bool {
    match parser.token(index).kind {
        Kind::Punct(',' | ':' | '>' | '\'') => false,
        Kind::Punct('+' | '-' | '*' | '/' | '%' | '^' | '&' | '|' | '.') => {
            !after_operand || parser.punct_at(index, "->")
        }
        _ => true,
    }
}

/// Whether `text` starts with valid `syntax`, and how many of its token trees syn left unread.
fn ask_syn(text: &str, syntax: Syntax) -> (bool, usize) {
    // Without `full`, the one place where syn reads any expression is an enum's discriminant, and
    // only once its parser for simple expressions has failed. A closure makes that one fail.
    let (text, trees_added_after) = match syntax {
        Syntax::Type | Syntax::Bounds => (text.to_owned(), 0),
        Syntax::Expression => (format!("V = || {text}"), 0),
        Syntax::Pattern => (format!("V = || let {text} = x"), 2),
    };
    let mut outcome = (false, usize::MAX);
    let read = |input: ParseStream<'_>| {
        let is_valid = match syntax {
            Syntax::Type => input.parse::<Type>().is_ok(),
            Syntax::Bounds => bounds(input).is_ok(),
            Syntax::Expression | Syntax::Pattern => input.parse::<Variant>().is_ok(),
        };
        let (mut cursor, mut left) = (input.cursor(), 0_usize);
        while let Some((_, next)) = cursor.token_tree() {
            (cursor, left) = (next, left + 1);
        }
        outcome = (is_valid, left.saturating_sub(trees_added_after));
        Ok(())
    };
    // The error would only say that tokens are left, which `outcome` has counted.
    _ = read.parse_str(&text);
    outcome
}

fn bounds(input: ParseStream<'_>) -> syn::Result<()> {
    loop {
        input.parse::<TypeParamBound>()?;
        if input.parse::<Option<Token![+]>>()?.is_none() {
            return Ok(());
        }
    }
}
