//! Keeps from the formatter what it could change the meaning of.
//!
//! The formatter understands Rust's syntax, but a macro's input is only tokens: it would print
//! `m!(1 . 5)` as `m!(1.5)`. It also turns `#[doc]` and `#[comment]` into comments, which cannot
//! hold every string. And it has slips, such as `1...2.` for `1. .. 2.`, which only a look at its
//! output finds. Placeholders stand for such tokens while it works.

use std::fmt::Write;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;

pub struct Verbatim {
    /// Starts each placeholder, and is nowhere in the code.
    prefix: String,
    texts: Vec<String>,
    /// Whether to try each block on the formatter, which takes a pass for each level of nesting.
    pub checks_blocks: bool,
}

impl Verbatim {
    pub fn new(code: &str) -> Self {
        let mut prefix = "__verbatim".to_owned();
        while code.contains(&prefix) {
            prefix.push('x');
        }
        Self { prefix, texts: Vec::new(), checks_blocks: false }
    }

    pub fn protect(&mut self, code: TokenStream) -> TokenStream {
        let mut output: Vec<TokenTree> = Vec::new();
        for token in code {
            let TokenTree::Group(group) = token else {
                output.push(token);
                continue;
            };
            let (delimiter, inside) = (group.delimiter(), group.stream());
            let inside = match output.as_slice() {
                before if is_attribute(before, &group) => {
                    if is_plain_attribute(&inside) {
                        inside
                    } else {
                        self.placeholder(&inside)
                    }
                }
                [.., TokenTree::Ident(name), bang] if is_sign(bang, '!') && !is_keyword(name) => {
                    if survives(&quote!(m! { #inside })) {
                        inside
                    } else {
                        self.placeholder(&inside)
                    }
                }
                [.., TokenTree::Ident(word), bang, TokenTree::Ident(_)]
                    if word == "macro_rules" && is_sign(bang, '!') =>
                {
                    if survives(&quote!(macro_rules! m #group)) {
                        inside
                    } else {
                        // As a call, the definition is not taken apart.
                        let head: TokenStream = output.drain(output.len() - 3..).collect();
                        output.extend(self.placeholder(&head));
                        output.extend(quote!(!));
                        self.placeholder(&inside)
                    }
                }
                _ if self.checks_blocks && delimiter == Delimiter::Brace => self.block(inside),
                _ => self.protect(inside),
            };
            output.push(Group::new(delimiter, inside).into());
        }
        output.into_iter().collect()
    }

    fn block(&mut self, inside: TokenStream) -> TokenStream {
        let protected = self.protect(inside.clone());
        let function = quote!(fn f() { #protected });
        match super::pretty(function.clone()) {
            Ok(text) if !says_the_same(&text, function) => {
                // A macro call can stand for statements and for items.
                let name = self.placeholder(&inside);
                quote!(#name!();)
            }
            _ => protected,
        }
    }

    fn placeholder(&mut self, tokens: &TokenStream) -> TokenStream {
        let name = Ident::new(&format!("{}{}_", self.prefix, self.texts.len()), Span::call_site());
        self.texts.push(tokens.to_string());
        quote!(#name)
    }

    pub fn restore(&self, formatted: &str) -> String {
        let mut pieces = formatted.split(&self.prefix);
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (number, rest) = piece.split_once('_').expect("a placeholder ends in `_`");
            text += &self.texts[number.parse::<usize>().expect("a placeholder has a number")];
            // What made the placeholder a macro call goes with it.
            text += rest.strip_prefix("!();").or(rest.strip_prefix('!')).unwrap_or(rest);
        }
        text
    }
}

/// Whether `formatted` has the tokens of `code`, but for those that are a matter of style.
pub fn says_the_same(formatted: &str, code: TokenStream) -> bool {
    fn spell(code: TokenStream, text: &mut String) {
        for token in code {
            match token {
                // A comment loses the spaces at its end.
                TokenTree::Group(group) if is_doc(&group) => {}
                TokenTree::Group(group) => spell(group.stream(), text),
                TokenTree::Punct(sign) if ",;:<>|+".contains(sign.as_char()) => {}
                token => _ = write!(text, "{token} "),
            }
        }
    }
    let Ok(formatted) = formatted.parse() else { return false };
    let (mut before, mut after) = (String::new(), String::new());
    spell(code, &mut before);
    spell(formatted, &mut after);
    before == after
}

fn is_doc(group: &Group) -> bool {
    group.delimiter() == Delimiter::Bracket
        && matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(it)) if it == "doc")
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

/// Whether a `!` after the word is a negation.
fn is_keyword(word: &Ident) -> bool {
    ["break", "if", "in", "match", "mut", "return", "while"].iter().any(|keyword| word == keyword)
}

fn is_attribute(before: &[TokenTree], group: &Group) -> bool {
    group.delimiter() == Delimiter::Bracket
        && match before {
            [.., hash, bang] if is_sign(bang, '!') => is_sign(hash, '#'),
            [.., hash] => is_sign(hash, '#'),
            [] => false,
        }
}

/// Whether the attribute is one of Rust's own that hold only words, or is fit to be a comment.
fn is_plain_attribute(attribute: &TokenStream) -> bool {
    const PLAIN: [&str; 6] = ["allow", "cfg_attr", "cold", "derive", "inline", "repr"];
    let tokens: Vec<TokenTree> = attribute.clone().into_iter().collect();
    match tokens.as_slice() {
        [TokenTree::Ident(name), _, TokenTree::Literal(text)] if name == "doc" => {
            // A comment ends at a line end, may not hold a `\r`, and is refused by a lint if it
            // changes the direction of text.
            let is_odd = |it: char| {
                (it.is_control() && it != '\t')
                    || matches!(it, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
            };
            matches!(syn::Lit::new(text.clone()), syn::Lit::Str(it) if !it.value().contains(is_odd))
        }
        [TokenTree::Ident(name), ..] => PLAIN.iter().any(|plain| name == plain),
        _ => false,
    }
}

/// Whether the call or the definition of a macro has the same tokens once it is formatted.
fn survives(item: &TokenStream) -> bool {
    let formatted = super::pretty(item.clone()).ok().and_then(|text| text.parse().ok());
    formatted.is_some_and(|formatted: TokenStream| formatted.to_string() == item.to_string())
}
