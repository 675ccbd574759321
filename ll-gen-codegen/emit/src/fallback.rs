//! What the macro emits beside an error: the entry points, so that their callers still compile,
//! and the actions, so that they are still checked and an editor can complete inside them.
//!
//! None of it ever runs. Each item becomes an expression of the item's type.

use ll_gen_grammar::values::{item_type, yielded};
use ll_gen_grammar::{Alternative, BindingId, Grammar, Item, ItemKind, Parameter, Rule};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::code::{Written, reading};
use crate::scope;

pub fn emit(grammar: &Grammar) -> TokenStream {
    let is_faulty = grammar.tokens.ids().any(|token| grammar.is_placeholder(token));
    // An `error` may have been in the text that was lost.
    let recovers = crate::recovers(grammar) || is_faulty;
    let public = grammar.rules.iter().filter(|rule| rule.public);
    let mut entries: Vec<_> = public.map(|rule| crate::entry(grammar, rule)).collect();
    let items = if grammar.header.tree {
        entries.iter_mut().for_each(|entry| entry.ty = None);
        let mut items = crate::kind::items(grammar);
        if grammar.header.views {
            items.extend([crate::views::alternatives(grammar), crate::views::module(grammar)]);
        }
        items
    } else if scope::can_capture(grammar) {
        scope::users_first(&grammar.header, &actions(grammar), &TokenStream::new())
    } else {
        actions(grammar)
    };
    crate::stub(&grammar.header, &entries, recovers, &items)
}

fn actions(grammar: &Grammar) -> TokenStream {
    let (sketch, stems) = (Sketch { grammar }, crate::stems(grammar));
    let functions = grammar.rules.entries().map(|(id, rule)| sketch.rule(rule, &stems[id]));
    quote! {
        fn __any<T>() -> T {
            loop {}
        }
        fn __list<T>(_: T) -> __rt::Vec<T> {
            loop {}
        }
        fn __unwrap<T, E>(_: __rt::Outcome<T, E>) -> T {
            loop {}
        }
        #(#functions)*
    }
}

struct Sketch<'a> {
    grammar: &'a Grammar,
}

impl Sketch<'_> {
    fn rule(&self, rule: &Rule, stem: &str) -> TokenStream {
        let header = &self.grammar.header;
        let name = format_ident!("__{stem}");
        let generics = header.generics.iter().map(|generic| &generic.declaration);
        let shared = header.parameters.iter().map(|Parameter { name, ty }| quote!(#name: #ty));
        let own = rule.parameters.iter().map(|(binding, ty)| {
            let binding = self.binding(Some(*binding));
            quote!(let #binding: #ty = __any();)
        });
        let ty = rule.ty.clone().unwrap_or_else(|| quote!(()));
        let values = rule.alternatives.iter().filter_map(|each| self.alternative(each, &ty));
        quote! {
            #[allow(warnings, clippy::all)]
            fn #name<'input, #(#generics),*>(#(#shared),*) {
                #(#own)*
                #(if __any() { let _ = #values; return; })*
            }
        }
    }

    /// `None` if its value, or one that it binds, has no known type. `ty` is that of its action.
    fn alternative(&self, alternative: &Alternative, ty: &TokenStream) -> Option<TokenStream> {
        let runtime = &self.grammar.header.runtime;
        let span = |at: Option<BindingId>| {
            let binding = self.binding(at);
            at.map(|_| quote!(let #binding: #runtime::Span = __any();))
        };
        let indices = match alternative.action {
            Some(_) => Vec::new(),
            None => yielded(alternative),
        };
        let mut statements = TokenStream::new();
        let mut values = Vec::new();
        for (index, item) in alternative.items.iter().enumerate() {
            let is_yielded = indices.contains(&index);
            let Some(value) = self.item(item) else {
                if item.value.is_some() || is_yielded { return None } else { continue }
            };
            let unbound = format_ident!("__{index}");
            let name = item.value.map_or(&unbound, |binding| &self.grammar.bindings[binding].name);
            let pattern =
                if item.value.is_some() { self.binding(item.value) } else { quote!(#name) };
            statements.extend(quote!(let #pattern = #value;));
            statements.extend(span(item.span));
            values.extend(is_yielded.then(|| name.clone()));
        }
        let Some(action) = &alternative.action else {
            return Some(quote!({ #statements (#(#values),*) }));
        };
        statements.extend(span(action.span));
        let value = Written::new(&self.grammar.codes[action.code]).enclosed(ty, action.fallible);
        Some(if action.fallible {
            quote!({ #statements __unwrap(#value) })
        } else {
            quote!({ #statements __rt::run(|| -> #ty { #value }) })
        })
    }

    fn item(&self, item: &Item) -> Option<TokenStream> {
        let ty = match &item.kind {
            ItemKind::Token { token, .. } if self.grammar.is_placeholder(*token) => return None,
            ItemKind::Token { .. }
            | ItemKind::Rule { .. }
            | ItemKind::Any { .. }
            | ItemKind::Predicate { .. } => item_type(self.grammar, item),
            ItemKind::Do(code) => {
                let code = Written::new(&self.grammar.codes[*code]);
                // A closure would be refused for what it moves, where the parser runs the block in place.
                let jumps = reading::shows_jump(&code.tokens);
                return Some(if jumps {
                    code.enclosed(&quote!(_), false)
                } else {
                    code.in_place()
                });
            }
            ItemKind::Group(alternatives) => {
                // Only a group whose value is used needs its alternatives to agree.
                let mut values =
                    alternatives.iter().filter_map(|each| self.alternative(each, &quote!(_)));
                let first = values.next()?;
                return Some(quote!({ #(if __any() { let _ = #values; loop {} })* #first }));
            }
            ItemKind::Optional(inner) => {
                return self.item(inner).map(|value| quote!(__rt::Some(#value)));
            }
            ItemKind::Repeat { item, .. } => {
                return self.item(item).map(|value| quote!(__list(#value)));
            }
        };
        Some(quote!(__any::<#ty>()))
    }

    fn binding(&self, binding: Option<BindingId>) -> TokenStream {
        let Some(binding) = binding.map(|id| &self.grammar.bindings[id]) else { return quote!(_) };
        let (mutable, name) = (binding.mutable.then(|| quote!(mut)), &binding.name);
        quote!(#mutable #name)
    }
}
