//! The private struct whose methods are the rule functions, and the code that starts a parse.

use ll_gen_analysis::analyze::Analysis;
use ll_gen_grammar::Grammar;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::cursor::{Cursor, Mode, Next};
use super::rules::{self, Rules};
use super::surface::Verb;

pub(super) struct Parser<'a> {
    name: Ident,
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    pub cursor: Cursor<'a>,
    rules: Rules,
}

impl<'a> Parser<'a> {
    pub fn new(name: &str, grammar: &'a Grammar, analysis: &'a Analysis, mode: Mode) -> Self {
        let cursor = Cursor::new(grammar, analysis, mode);
        let rules = rules::emit(grammar, analysis, &cursor);
        Self { name: Ident::new(name, Span::call_site()), grammar, analysis, cursor, rules }
    }

    pub fn items(&self) -> TokenStream {
        let (name, Rules { macros, members, .. }) = (&self.name, &self.rules);
        let stacks = self.rules.stacks.iter().map(|(name, ty)| quote!(#name: __rt::Stack<#ty>,));
        let builder = self.grammar.header.tree.then(|| quote!(, __rt::Builder));
        let input = match self.cursor.mode {
            Mode::External if self.grammar.header.tree => {
                quote!(__rt::External<'input, __I, __rt::SourceBuilder<'input>>)
            }
            Mode::External => quote!(__rt::External<'input, __I>),
            Mode::Fused(_) => quote!(__rt::Fused<'input, __lexer::Lexer>),
            _ => quote!(__rt::Tokens<'input, __lexer::Lexer #builder>),
        };
        let (bounded, generics) = match self.cursor.mode {
            Mode::External => (quote!('input, __I: __rt::Stream), quote!('input, __I)),
            _ => (quote!('input), quote!('input)),
        };
        quote! {
            #[allow(dead_code, clippy::all, clippy::pedantic, clippy::nursery)]
            struct #name<#bounded> { input: #input, #(#stacks)* }

            #macros

            #[allow(irrefutable_let_patterns, unreachable_code, unreachable_patterns)]
            #[allow(non_snake_case, single_use_lifetimes, unused_lifetimes, unused_mut)]
            #[allow(unused_assignments, unused_braces, unused_parens, unused_variables)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            impl<#bounded> #name<#generics> { #members }
        }
    }

    /// Hands the runtime a closure that calls the rule function of the entry with this index.
    pub fn start(&self, index: usize, verb: Verb) -> TokenStream {
        let function =
            format_ident!("{}{}", verb.word(), if self.grammar.header.tree { "_tree" } else { "" });
        self.hand_over(index, &function, verb == Verb::Recover && self.grammar.header.views)
    }

    /// The same for another function of the cursor.
    pub fn start_with(&self, index: usize, function: &str) -> TokenStream {
        self.hand_over(index, &format_ident!("{function}"), false)
    }

    fn hand_over(&self, index: usize, function: &Ident, needs_shape: bool) -> TokenStream {
        let (name, call) = (&self.name, &self.rules.entries[index]);
        let stacks = self.rules.stacks.iter().map(|(name, _)| name);
        let (driver, arguments) = self.driver(index, function);
        let mut parse = quote! {
            __rt::#driver(#arguments, |__input| {
                let mut __rules = #name { input: __input #(, #stacks: __rt::Stack::new())* };
                (__rules.#call, __rules.input)
            })
        };
        if needs_shape {
            parse = super::views::in_shape(self.grammar, index, &parse);
        }
        let index = Literal::usize_unsuffixed(index);
        quote! {
            let __entry = __rt::Entry::with_limits(&__SYNTAX, #index, self.limits);
            #parse
        }
    }

    /// The runtime's function, and its arguments before the closure.
    fn driver(&self, index: usize, function: &Ident) -> (TokenStream, TokenStream) {
        let Analysis { program, sets, .. } = self.analysis;
        let tokens = sets.first[program.functions[program.entries[index]].body].clone();
        let first = self.cursor.follow_argument(&Next { tokens, or_follow: false });
        let first = first.unwrap_or(quote!(()));
        let tree = self.grammar.header.tree;
        let (source, kinds) = (tree.then(|| quote!(self.source,)), tree.then(|| quote!(, __KINDS)));
        match self.cursor.mode {
            Mode::Fused(_) => (quote!(Fused::#function), quote!(self.input, __entry)),
            Mode::External => (
                quote!(External::#function),
                quote!(#source ::core::iter::IntoIterator::into_iter(self.input), __entry, __classify #kinds),
            ),
            _ => (quote!(Tokens::#function), quote!(self.input, __entry, #first #kinds)),
        }
    }
}
