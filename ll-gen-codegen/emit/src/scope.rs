//! Keeps the module's public names from capturing the user's.
//!
//! `parse_RULE`, `Parser` and the like are items of the module, so there they hide whatever a glob
//! imports. A block's imports hide the module's items in turn, so the user's code stands in a block
//! that imports everything again. A name that the user does not have still finds the module's item.

use ll_gen_grammar::{Grammar, Header, TokenKind};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use crate::code::reading::{calls_macro, is_sign};

/// Whether any Rust of the user's could name a public item of the module, through a macro too.
pub fn can_capture(grammar: &Grammar) -> bool {
    let mut pieces: Vec<&TokenStream> = grammar.codes.iter().map(|code| &code.tokens).collect();
    for rule in grammar.rules.iter() {
        pieces.extend(rule.parameters.iter().map(|(_, ty)| ty).chain(&rule.ty));
    }
    for token in grammar.tokens.iter() {
        if let TokenKind::Extern { pattern, fields, .. } = &token.kind {
            pieces.extend(fields.iter().map(|field| &field.ty).chain([pattern]));
        }
    }
    let is_entry_point = |word: &str| {
        let named = word.split_once('_').map(|(_verb, rule)| rule);
        grammar.rules.iter().any(|rule| rule.public && named == Some(rule.name.as_str()))
    };
    let mut found = false;
    for piece in pieces {
        found |= calls_macro(piece);
        first_segments(piece, &mut |word| {
            let word = word.to_string();
            let word = word.trim_start_matches("r#");
            found |= is_item(&grammar.header, word) || is_entry_point(word);
        });
    }
    // In a tree, the only code of the user's is in the patterns of extern tokens.
    found && (!grammar.header.tree || grammar.header.extern_tokens.is_some())
}

/// Whether the module has a public type or module of this name.
fn is_item(header: &Header, word: &str) -> bool {
    word == "Parser" || (word == "Kind" && header.tree) || (word == "ast" && header.views)
}

/// The module's `Kind`, by a path that the user's own does not hide.
pub fn kind_path(header: &Header) -> TokenStream {
    if header.extern_tokens.is_some() { quote!(self::Kind) } else { quote!(Kind) }
}

/// `items` where the user's names come first. `outside` has the private items that they use.
pub fn users_first(header: &Header, items: &TokenStream, outside: &TokenStream) -> TokenStream {
    // A grammar inside another's action would import that one's private items.
    let own = private_items(outside);
    let uses = &header.uses;
    quote! {
        const _: () = {
            #[allow(unused_imports, clippy::wildcard_imports)]
            use {super::*, self::{__rt #(, #own)*}};
            #(#[allow(unused_imports)] #uses)*

            #items
        };
    }
}

fn private_items(items: &TokenStream) -> Vec<Ident> {
    let tokens: Vec<TokenTree> = items.clone().into_iter().collect();
    let mut names = Vec::new();
    for pair in tokens.windows(2) {
        if let [TokenTree::Ident(keyword), TokenTree::Ident(name)] = pair
            && ["const", "enum", "fn", "mod", "static", "struct"].iter().any(|it| keyword == it)
            && name.to_string().starts_with("__")
        {
            names.push(name.clone());
        }
    }
    names
}

/// The signatures of the entry points have to stand in the module. If one of their `types` says
/// `Parser` or `Kind`, and the user has such an item too, rustc calls this import ambiguous.
pub fn refuse_clashes(header: &Header, types: &[&TokenStream]) -> TokenStream {
    let shared = header.parameters.iter().map(|parameter| &parameter.ty);
    let bounds = header.generics.iter().map(|generic| &generic.declaration);
    let mut names: Vec<Ident> = Vec::new();
    for ty in types.iter().copied().chain(shared).chain(bounds).chain(&header.extern_tokens) {
        first_segments(ty, &mut |word| {
            let is_generic = header.generics.iter().any(|it| *word == it.name.to_string());
            let is_generated = is_item(header, &word.to_string());
            if is_generated && !is_generic && !names.contains(word) {
                names.push(word.clone());
            }
        });
    }
    if names.is_empty() {
        return TokenStream::new();
    }
    let imports = quote!(#(#[allow(unused_imports)] use #names as _;)*);
    users_first(header, &imports, &TokenStream::new())
}

/// Makes rustc refuse a trait of the user's that would take a call in `rules` from the parser.
pub fn refuse_captured_methods(grammar: &Grammar, rules: &TokenStream) -> TokenStream {
    let (mut names, mut users) = (Vec::new(), Vec::new());
    methods_of_fields(rules.clone(), &mut names);
    for code in grammar.codes.iter() {
        methods_of_fields(code.tokens.clone(), &mut users);
    }
    names.retain(|name| !users.contains(name));
    quote!(__rt::own_methods!(#(#names),*);)
}

/// Adds each new `name` in a `self.field.name(…)`.
fn methods_of_fields(code: TokenStream, names: &mut Vec<Ident>) {
    let mut waiting = vec![code];
    while let Some(stream) = waiting.pop() {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            waiting.push(group.stream());
            if let [.., TokenTree::Ident(owner), first, _, second, TokenTree::Ident(name)] =
                &tokens[..index]
                && is_sign(first, '.')
                && is_sign(second, '.')
                && owner == "self"
                && !names.contains(name)
            {
                names.push(name.clone());
            }
        }
    }
}

/// Visits each word that no `::` comes before.
fn first_segments(code: &TokenStream, visit: &mut dyn FnMut(&Ident)) {
    let tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    for (index, token) in tokens.iter().enumerate() {
        match (&tokens[..index], token) {
            (_, TokenTree::Group(group)) => first_segments(&group.stream(), visit),
            ([.., first, second], _) if is_sign(first, ':') && is_sign(second, ':') => {}
            (_, TokenTree::Ident(word)) => visit(word),
            _ => {}
        }
    }
}
