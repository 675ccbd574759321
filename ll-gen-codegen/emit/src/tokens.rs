//! What generated code calls each token.

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::{Grammar, TokenId, TokenSet};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::words::Words;

const MAX_SPELLED_OUT: usize = 48;

pub(super) struct Tokens {
    names: IdVec<TokenId, Ident>,
    /// The same in snake case, and still unique.
    stems: IdVec<TokenId, String>,
}

impl Tokens {
    pub fn new(grammar: &Grammar) -> Self {
        let names = super::kind::token_names(grammar);
        let mut taken = Words::default();
        let stems = names.map(|name| {
            let mut stem = snake_case(&name.to_string());
            while !taken.insert(&stem) {
                stem.push('x');
            }
            stem
        });
        Self { names, stems }
    }

    /// Its constant in the module `__token`.
    pub fn name(&self, token: TokenId) -> &Ident {
        &self.names[token]
    }

    pub fn stem(&self, token: TokenId) -> &str {
        &self.stems[token]
    }

    /// The function in `__lexer` with which a fused parser scans it.
    pub fn scanner(&self, token: TokenId) -> Ident {
        format_ident!("scan_{}", self.stem(token))
    }

    /// An or-pattern. Only a large set has ranges: they read less well, but many large sets
    /// would make the code grow with the square of the grammar.
    pub fn pattern(&self, tokens: &TokenSet) -> TokenStream {
        let (has_ranges, mut runs) =
            (tokens.len() > MAX_SPELLED_OUT, Vec::<(TokenId, TokenId)>::new());
        for token in tokens.iter() {
            match runs.last_mut() {
                Some((_, last)) if has_ranges && last.0 + 1 == token.0 => *last = token,
                _ => runs.push((token, token)),
            }
        }
        let mut cases = Vec::new();
        for (first, last) in runs {
            let (low, high) = (self.name(first), self.name(last));
            cases.push(if first == last {
                quote!(__token::#low)
            } else {
                quote!(__token::#low..=__token::#high)
            });
        }
        quote!(#(#cases)|*)
    }

    /// The words of a `Mask`.
    pub fn words(&self, tokens: &TokenSet) -> TokenStream {
        let words = (0..self.names.len().div_ceil(64)).map(|index| hexadecimal(tokens.word(index)));
        quote!([#(#words),*])
    }

    pub fn module(&self) -> TokenStream {
        let names = self.names.iter();
        let numbers = self.names.ids().map(|token| Literal::usize_unsuffixed(token.index()));
        quote! {
            #[allow(dead_code, non_upper_case_globals, unreachable_pub)]
            mod __token { #(pub const #names: u16 = #numbers;)* }
        }
    }
}

fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for character in name.chars().filter(|&character| character != '_') {
        if character.is_uppercase() && !snake.is_empty() {
            snake.push('_');
        }
        snake.extend(character.to_lowercase());
    }
    if snake.is_empty() { "token".to_owned() } else { snake }
}

/// In groups of four digits, as clippy asks.
fn hexadecimal(word: u64) -> Literal {
    let mut text = format!("{:04x}", word & 0xffff);
    let mut rest = word >> 16;
    while rest > 0 {
        text = format!("{:04x}_{text}", rest & 0xffff);
        rest >>= 16;
    }
    format!("0x{text}").parse().unwrap_or_else(|_| Literal::u64_unsuffixed(word))
}
