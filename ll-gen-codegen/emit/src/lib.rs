//! Rust tokens for a grammar that has passed every check. This stage cannot fail.
//!
//! Actions see the generated module's items, so those that are private start with `__`.

mod bytes;
mod checking;
mod code;
pub mod context;
mod cursor;
mod external;
pub mod fallback;
mod fusion;
pub mod kind;
mod last_line;
mod lexer;
mod parameters;
mod parser;
mod rules;
mod scope;
mod stems;
mod surface;
pub mod syntax;
mod tokens;
mod variants;
mod views;
mod words;

use ll_gen_analysis::analyze::Analysis;
use ll_gen_grammar::{Grammar, Header, ItemKind, Parameter, Rule, TokenId};
use ll_gen_lexer::Lexer;
use proc_macro2::TokenStream;
use quote::quote;

pub use code::name_in_errors;
use cursor::Mode;
pub use cursor::{Cursor, Next};
use parser::Parser;
pub use stems::stems;
pub use surface::Entry;
use surface::Verb;

/// The grammar's module. `lexers` has one for each mode, `main` first.
pub fn emit(grammar: &Grammar, analysis: &Analysis, lexers: &[Lexer]) -> TokenStream {
    let (header, lexer) = (&grammar.header, &lexers[0]);
    let parser = Parser::new("__Rules", grammar, analysis, Mode::choose(grammar, analysis, lexer));
    let cursor = &parser.cursor;
    // A fused parser cannot read repaired input. Recovery gets the rules a second time, so that
    // it costs a plain parse nothing.
    let recovering = (cursor.is_fused() && recovers(grammar))
        .then(|| Parser::new("__RecoveringRules", grammar, analysis, Mode::Tokens));
    // The user's own tokens can be read only once, and prelexed ones come from the recognizer anyway.
    let is_checked = !header.tree
        && recovers(grammar)
        && !matches!(cursor.mode, Mode::External | Mode::Prelexed);
    let plain = is_checked.then(|| checking::without_values(grammar, analysis));
    let checking = plain.as_ref().map(|(grammar, analysis)| {
        Parser::new("__CheckingRules", grammar, analysis, Mode::choose(grammar, analysis, lexer))
    });
    let public = grammar.rules.iter().filter(|rule| rule.public);
    let entries: Vec<_> = public.map(|rule| entry(grammar, rule)).collect();
    let start = |index, verb| {
        if verb != Verb::Recover {
            return parser.start(index, verb);
        }
        let repair = recovering.as_ref().unwrap_or(&parser).start(index, verb);
        let Some(checking) = &checking else { return repair };
        let (check, parse) =
            (checking.start_with(index, "accepts"), parser.start_with(index, "recover_valid"));
        quote! {
            let __is_valid = { #check };
            if __is_valid { #parse } else { #repair }
        }
    };
    let (surface, methods) = surface::items(header, &entries, recovers(grammar), start);
    let kinds = header.tree.then(|| kinds(grammar));
    let rules: TokenStream =
        std::iter::once(&parser).chain(&recovering).chain(&checking).map(Parser::items).collect();
    let tokens = cursor.tokens.module();
    let (external, lexer) = match &header.extern_tokens {
        Some(ty) => (Some(external::items(grammar, &cursor.tokens, ty)), None),
        None => (None, Some(lexer::module(grammar, lexers, cursor))),
    };
    let parameters = parameters::check(header);
    let syntax = syntax::table(grammar, analysis);
    let alternatives = header.views.then(|| views::alternatives(grammar));
    let tables = quote! {
        #tokens
        #alternatives
        #lexer

        static __SYNTAX: __rt::Syntax<'static> = #syntax;
    };
    let mut with_users_code = quote!(#methods #rules #external);
    if scope::can_capture(grammar) {
        with_users_code = scope::users_first(header, &with_users_code, &tables);
    }
    let own_methods = scope::refuse_captured_methods(grammar, &rules);
    let items = quote!(#surface #parameters #kinds #with_users_code #tables #own_methods);
    module(header, &items)
}

/// The module of a grammar with errors. Its entry points have their types, and never return.
pub fn stub(
    header: &Header,
    entries: &[Entry],
    recovers: bool,
    items: &TokenStream,
) -> TokenStream {
    let (surface, methods) =
        surface::items(header, entries, recovers, |_, _| quote!(::core::unreachable!()));
    module(header, &quote!(#surface #methods #items))
}

fn module(header: &Header, items: &TokenStream) -> TokenStream {
    let Header { name, visibility, docs, attributes, runtime, uses, .. } = header;
    let summary = docs.is_empty().then(|| format!(" The parser for the grammar `{name}`."));
    let docs = docs.iter().chain(&summary);
    quote! {
        #(#[doc = #docs])*
        #attributes
        #visibility mod #name {
            #[allow(unused_imports, clippy::wildcard_imports)]
            use super::*;
            #[allow(unused_imports)]
            use #runtime::__private::{self as __rt, Cursor as _};
            #(#[allow(unused_imports)] #uses)*

            #items
        }
    }
}

/// Whether the grammar has `recover_RULE`.
pub fn recovers(grammar: &Grammar) -> bool {
    let mut items = grammar.rules.iter().flat_map(Rule::all_items);
    grammar.header.tree
        || items.any(|item| matches!(item.kind, ItemKind::Token { token: TokenId::ERROR, .. }))
}

pub fn entry(grammar: &Grammar, rule: &Rule) -> Entry {
    let parameters = rule.parameters.iter().map(|(binding, ty)| Parameter {
        name: grammar.bindings[*binding].name.clone(),
        ty: ty.clone(),
    });
    Entry {
        name: rule.name.clone(),
        ty: rule.ty.clone(),
        parameters: parameters.collect(),
        docs: rule.docs.clone(),
    }
}

fn kinds(grammar: &Grammar) -> TokenStream {
    let (items, views) =
        (kind::items(grammar), grammar.header.views.then(|| views::module(grammar)));
    quote! {
        #items
        #views

        impl __rt::Numbered for Kind {
            #[inline]
            fn number(self) -> u16 { self as u16 }
        }
    }
}
