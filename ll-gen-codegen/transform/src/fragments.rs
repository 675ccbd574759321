//! The few things that the passes ask about the user's Rust.

use ll_gen_grammar::Grammar;
use proc_macro2::{TokenStream, TokenTree};

/// Whether a type has a lifetime with no name, which may be that of the caller's locals.
pub fn borrows_briefly(ty: &TokenStream) -> bool {
    let text: String = ty.to_string().split_whitespace().collect();
    text.contains("'_")
        || text.contains("impl")
        || text.split('&').skip(1).any(|after| !after.starts_with('\''))
}

/// Whether the type means the same in the parser's struct as in a rule's function.
pub fn is_known_outside(grammar: &Grammar, ty: TokenStream) -> bool {
    for tree in ty {
        let known = match tree {
            TokenTree::Ident(ident) => {
                let word = ident.to_string();
                word != "_" && word != "impl" && !is_generic(grammar, &word)
            }
            TokenTree::Group(group) => is_known_outside(grammar, group.stream()),
            TokenTree::Punct(_) | TokenTree::Literal(_) => true,
        };
        if !known {
            return false;
        }
    }
    true
}

fn is_generic(grammar: &Grammar, word: &str) -> bool {
    for generic in &grammar.header.generics {
        for tree in generic.name.clone() {
            if matches!(tree, TokenTree::Ident(name) if name == word) {
                return true;
            }
        }
    }
    false
}

/// The number of tokens, at any depth.
pub fn length(tokens: TokenStream) -> usize {
    let mut count = 0;
    for tree in tokens {
        count += if let TokenTree::Group(group) = tree { length(group.stream()) } else { 1 };
    }
    count
}
