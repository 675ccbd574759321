//! The functions that take the user's tokens apart.

use ll_gen_grammar::{Grammar, Header, TokenId, TokenKind};
use proc_macro2::{Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::code::reading::has_word;
use super::tokens::Tokens;

pub(super) fn fields_function(tokens: &Tokens, token: TokenId) -> Ident {
    format_ident!("__fields_of_{}", tokens.stem(token))
}

/// `__classify`, and a function for each token that has fields. `ty` is the tokens' type.
pub(super) fn items(grammar: &Grammar, tokens: &Tokens, ty: &TokenStream) -> TokenStream {
    let generics = generics(&grammar.header, ty);
    let allow = quote! {
        #[allow(dead_code, non_snake_case, unreachable_patterns, unused_lifetimes, unused_variables)]
        #[allow(single_use_lifetimes, clippy::all, clippy::pedantic, clippy::nursery)]
    };
    let (mut arms, mut functions) = (Vec::new(), Vec::new());
    for (id, token) in grammar.tokens.entries() {
        let TokenKind::Extern { pattern, fields, .. } = &token.kind else { continue };
        let (name, pattern) = (tokens.name(id), detached(pattern));
        arms.push(quote!(#pattern => __token::#name,));
        let (names, types) = (fields.iter().map(|it| &it.name), fields.iter().map(|it| &it.ty));
        let (value, value_type) = match fields.len() {
            0 => continue,
            1 => (quote!(#(#names)*), quote!(#(#types)*)),
            _ => (quote!((#(#names),*)), quote!((#(#types),*))),
        };
        let function = fields_function(tokens, id);
        functions.push(quote! {
            #allow
            fn #function #generics(__next: #ty) -> ::core::option::Option<#value_type> {
                match __next {
                    #pattern => ::core::option::Option::Some(#value),
                    _ => ::core::option::Option::None,
                }
            }
        });
    }
    let invalid = tokens.name(TokenId::INVALID);
    quote! {
        #allow
        fn __classify #generics(__next: &#ty) -> u16 {
            match __next { #(#arms)* _ => __token::#invalid }
        }

        #(#functions)*
    }
}

/// The pattern with its last sign set apart, or `1..` and the arm's `=>` would make a `..=`.
fn detached(pattern: &TokenStream) -> TokenStream {
    let mut trees = Vec::from_iter(pattern.clone());
    if let Some(TokenTree::Punct(last)) = trees.last_mut() {
        let span = last.span();
        *last = Punct::new(last.as_char(), Spacing::Alone);
        last.set_span(span);
    }
    TokenStream::from_iter(trees)
}

/// Only those that the type names, since no others could be inferred.
fn generics(header: &Header, ty: &TokenStream) -> TokenStream {
    let named = header.generics.iter().filter(|generic| {
        let last = generic.name.clone().into_iter().last();
        generic.lifetime || last.is_some_and(|name| has_word(ty, &[&name.to_string()]))
    });
    let declarations = named.map(|generic| &generic.declaration);
    quote!(<'input #(, #declarations)*>)
}
