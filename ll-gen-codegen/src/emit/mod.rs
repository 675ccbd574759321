//! Rust tokens for a grammar that has passed every check. This stage cannot fail.
//!
//! Actions see the generated module's items, so those that are private start with `__`.

mod cursor;
mod external;
mod fusion;
pub mod kind;
mod lexer;
mod parameters;
mod rules;
mod surface;
pub mod syntax;
mod tokens;
mod variants;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::analyze::Analysis;
use crate::grammar::{Grammar, Header, ItemKind, Parameter, Rule, TokenId};
use crate::lexer::Lexer;
use cursor::Mode;
pub use cursor::{Cursor, Next};
pub(crate) use rules::leaves_error_open;
use rules::Rules;
pub use surface::Entry;
use surface::Verb;

/// The grammar's module.
pub fn emit(grammar: &Grammar, analysis: &Analysis, lexer: &Lexer) -> TokenStream {
    let header = &grammar.header;
    let cursor = Cursor::new(grammar, analysis, lexer);
    let public = grammar.rules.iter().filter(|rule| rule.public);
    let entries: Vec<_> = public.map(|rule| entry(grammar, rule)).collect();
    let rules = rules::emit(grammar, analysis, &cursor);
    let body = |index, verb| entry_body(grammar, analysis, &cursor, &rules, index, verb);
    let surface = surface::items(header, &entries, recovers(grammar), body);
    let kinds = header.tree.then(|| kinds(grammar));
    let rules = rule_functions(grammar, &cursor, &rules);
    let tokens = cursor.tokens.module();
    let lexer = match &header.extern_tokens {
        Some(ty) => external::items(grammar, &cursor.tokens, ty),
        None => lexer::module(grammar, lexer, &cursor),
    };
    let parameters = parameters::check(header);
    let syntax = syntax::table(grammar, analysis);
    let items = quote! {
        #surface
        #parameters
        #kinds
        #rules
        #tokens
        #lexer

        static __SYNTAX: __rt::Syntax<'static> = #syntax;
    };
    module(header, &items)
}

/// The module of a grammar with errors. Its entry points have their types, and never return.
pub fn stub(
    header: &Header,
    entries: &[Entry],
    recovers: bool,
    items: &TokenStream,
) -> TokenStream {
    let surface = surface::items(header, entries, recovers, |_, _| quote!(::core::unreachable!()));
    module(header, &quote!(#surface #items))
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
            #(#uses)*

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
    let items = kind::items(grammar);
    quote! {
        #items

        impl __rt::Numbered for Kind {
            #[inline]
            fn number(self) -> u16 { self as u16 }
        }
    }
}

fn rule_functions(grammar: &Grammar, cursor: &Cursor, rules: &Rules) -> TokenStream {
    let methods = &rules.methods;
    let stacks = rules.stacks.iter().map(|(name, ty)| quote!(#name: __rt::Stack<#ty>,));
    let (bounded, generics, input) = match cursor.mode {
        Mode::External => (
            quote!('input, __I: __rt::Stream),
            quote!('input, __I),
            quote!(__rt::External<'input, __I>),
        ),
        Mode::Fused(_) => {
            (quote!('input), quote!('input), quote!(__rt::Fused<'input, __lexer::Lexer>))
        }
        _ => {
            let builder = grammar.header.tree.then(|| quote!(, __rt::Builder));
            (quote!('input), quote!('input), quote!(__rt::Tokens<'input, __lexer::Lexer #builder>))
        }
    };
    quote! {
        #[allow(dead_code, clippy::all, clippy::pedantic, clippy::nursery)]
        struct __Rules<#bounded> { input: #input, #(#stacks)* }

        #[allow(irrefutable_let_patterns, non_snake_case, single_use_lifetimes, unreachable_code)]
        #[allow(unreachable_patterns, unused_assignments, unused_braces, unused_mut, unused_parens)]
        #[allow(unused_variables, clippy::all, clippy::pedantic, clippy::nursery)]
        impl<#bounded> __Rules<#generics> { #methods }
    }
}

/// Hands the runtime a closure that calls the entry's rule function.
fn entry_body(
    grammar: &Grammar,
    analysis: &Analysis,
    cursor: &Cursor,
    rules: &Rules,
    index: usize,
    verb: Verb,
) -> TokenStream {
    let (call, stacks) = (&rules.entries[index], rules.stacks.iter().map(|(name, _)| name));
    let function = analysis.program.entries[index];
    let first = &analysis.sets.first[analysis.program.functions[function].body];
    let first = cursor.follow_argument(&Next { tokens: first.clone(), or_follow: false });
    let first = first.unwrap_or(quote!(()));
    let parse = verb == Verb::Parse;
    let (driver, arguments) = match cursor.mode {
        Mode::Fused(_) => (quote!(Fused::parse), quote!(self.input, __entry)),
        Mode::External => (
            if parse { quote!(External::parse) } else { quote!(External::recover) },
            quote!(::core::iter::IntoIterator::into_iter(self.input), __entry, __classify),
        ),
        _ if grammar.header.tree => (
            if parse { quote!(Tokens::parse_tree) } else { quote!(Tokens::recover_tree) },
            quote!(self.input, __entry, #first, __KINDS),
        ),
        _ => (
            if parse { quote!(Tokens::parse) } else { quote!(Tokens::recover) },
            quote!(self.input, __entry, #first),
        ),
    };
    let index = Literal::usize_unsuffixed(index);
    quote! {
        let __entry = __rt::Entry::new(&__SYNTAX, #index, self.max_depth);
        __rt::#driver(#arguments, |__input| {
            let mut __rules = __Rules { input: __input #(, #stacks: __rt::Stack::new())* };
            (__rules.#call, __rules.input)
        })
    }
}
