//! What users call: `parse_RULE`, `recover_RULE`, and `Parser`, which also has `prefix_RULE`.

use ll_gen_grammar::{Header, Parameter};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A `pub` rule.
pub struct Entry {
    /// Without any `r#`.
    pub name: String,
    pub ty: Option<TokenStream>,
    pub parameters: Vec<Parameter>,
    pub docs: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    Parse,
    Recover,
    /// It has only a method, so the module gets no name that could hide one of the user's.
    Prefix,
}

impl Verb {
    /// What the names of its entry points start with, and those of the runtime's functions.
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Parse => "parse",
            Self::Recover => "recover",
            Self::Prefix => "prefix",
        }
    }
}

/// The module's public items, and the `impl` of `Parser` with the entry points. `body` writes the
/// method for the entry with an index.
pub(super) fn items(
    header: &Header,
    entries: &[Entry],
    recovers: bool,
    body: impl Fn(usize, Verb) -> TokenStream,
) -> (TokenStream, TokenStream) {
    let surface = Surface { header, runtime: &header.runtime };
    let verbs = if recovers { &[Verb::Parse, Verb::Recover][..] } else { &[Verb::Parse] };
    let (mut functions, mut methods) = (TokenStream::new(), TokenStream::new());
    for (index, entry) in entries.iter().enumerate() {
        for &verb in verbs {
            functions.extend(surface.function(entry, verb));
            methods.extend(surface.method(entry, verb, &body(index, verb)));
        }
        methods.extend(surface.method(entry, Verb::Prefix, &body(index, Verb::Prefix)));
    }
    let mut types = Vec::new();
    for entry in entries {
        types.extend(entry.parameters.iter().map(|parameter| &parameter.ty).chain(&entry.ty));
    }
    let clashes = crate::scope::refuse_clashes(header, &types);
    let (parser, methods) = surface.parser(&methods);
    (quote!(#clashes #functions #parser), methods)
}

/// For the lints that judge an API, whose shape the grammar's author cannot change.
fn allowances() -> TokenStream {
    quote! {
        #[allow(dead_code, non_snake_case, private_bounds, private_interfaces, unreachable_pub)]
        #[allow(single_use_lifetimes, unused_lifetimes, unused_qualifications, unused_variables)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
    }
}

struct Surface<'a> {
    header: &'a Header,
    runtime: &'a TokenStream,
}

impl Surface<'_> {
    fn function(&self, entry: &Entry, verb: Verb) -> TokenStream {
        let (name, docs, result) =
            (name(entry, verb), Self::docs(entry, verb), self.result(entry, verb));
        let (names, types) = self.parameters(entry);
        let mut input = format_ident!("input");
        while names.iter().any(|name| input == name.to_string().trim_start_matches("r#")) {
            input = format_ident!("the_{input}");
        }
        let declarations = self.header.generics.iter().map(|generic| &generic.declaration);
        let explicit = self.header.generics.iter().filter(|it| !it.lifetime).map(|it| &it.name);
        let mut explicit: Vec<_> = explicit.cloned().collect();
        let input_type = match &self.header.extern_tokens {
            Some(token) => {
                let bound = error_bound();
                let item = item(token, &quote!(impl #bound));
                quote!(impl ::core::iter::IntoIterator<Item = #item>)
            }
            None => self.text(),
        };
        if self.header.extern_tokens.is_some() && !explicit.is_empty() {
            explicit.push(quote!(_));
        }
        let turbofish = (!explicit.is_empty()).then(|| quote!(::<#(#explicit),*>));
        let (allow, (source, source_parameter)) = (allowances(), self.source());
        quote! {
            #docs
            #allow
            pub fn #name<'input #(, #declarations)*>(#source_parameter #input: #input_type #(, #names: #types)*) -> #result {
                self::Parser::new(#source #input).#name #turbofish(#(#names),*)
            }
        }
    }

    fn method(&self, entry: &Entry, verb: Verb, body: &TokenStream) -> TokenStream {
        let (name, docs, result) =
            (name(entry, verb), Self::docs(entry, verb), self.result(entry, verb));
        let (names, types) = self.parameters(entry);
        let mut generics: Vec<_> =
            self.header.generics.iter().map(|it| it.declaration.clone()).collect();
        let bounds = self.header.extern_tokens.as_ref().map(|token| {
            if !self.header.tree {
                generics.insert(0, quote!('input));
            }
            generics.push(quote!(__E));
            let item = item(token, &quote!(__E));
            let bound = error_bound();
            quote!(where __I: ::core::iter::IntoIterator<Item = #item>, __E: #bound)
        });
        let generics = (!generics.is_empty()).then(|| quote!(<#(#generics),*>));
        // An inline method is compiled only if something calls it.
        let inline = (verb == Verb::Prefix).then(|| quote!(#[inline]));
        quote! {
            #docs
            #inline
            pub fn #name #generics(self #(, #names: #types)*) -> #result #bounds { #body }
        }
    }

    fn parser(&self, methods: &TokenStream) -> (TokenStream, TokenStream) {
        let (generic, input) = match self.header.extern_tokens {
            Some(_) if self.header.tree => (quote!('input, __I), quote!(__I)),
            Some(_) => (quote!(__I), quote!(__I)),
            None => (quote!('input), self.text()),
        };
        let (allow, runtime) = (allowances(), self.runtime);
        let (source, source_field) = self.source();
        let parser = quote! {
            /// One input, with the options to parse it by.
            #[derive(::core::clone::Clone, ::core::fmt::Debug)]
            #[must_use]
            #[allow(missing_copy_implementations)]
            #allow
            pub struct Parser<#generic> {
                #source_field
                input: #input,
                limits: #runtime::__private::Limits,
            }

            #allow
            impl<#generic> Parser<#generic> {
                /// A parser with the default options.
                pub fn new(#source_field input: #input) -> Self {
                    Self { #source input, limits: #runtime::__private::Limits::DEFAULT }
                }

                /// Allows this many levels of nesting; input that goes deeper is an error.
                ///
                /// The default is 1,000 levels. Setting it lifts the default limit on the stack,
                /// so provide enough stack, or set `max_stack` too.
                pub fn max_depth(mut self, levels: usize) -> Self {
                    self.limits.set_max_depth(levels);
                    self
                }

                /// Allows nesting to use this many bytes of stack; input that needs more is an error.
                ///
                /// The default is 768 KiB, which suits a thread of 1 MiB. Leave room for the
                /// caller and for actions.
                pub fn max_stack(mut self, bytes: usize) -> Self {
                    self.limits.set_max_stack(bytes);
                    self
                }
            }
        };
        (parser, quote!(#allow impl<#generic> self::Parser<#generic> { #methods }))
    }

    /// `source,` and its declaration, where a tree is built of the user's tokens.
    fn source(&self) -> (TokenStream, TokenStream) {
        if !self.header.tree || self.header.extern_tokens.is_none() {
            return Default::default();
        }
        let text = self.text();
        (quote!(source,), quote!(source: #text,))
    }

    fn text(&self) -> TokenStream {
        if self.header.bytes { quote!(&'input [u8]) } else { quote!(&'input str) }
    }

    /// The grammar's parameters, then the rule's.
    fn parameters<'a>(&'a self, entry: &'a Entry) -> (Vec<&'a Ident>, Vec<&'a TokenStream>) {
        let all = self.header.parameters.iter().chain(&entry.parameters);
        all.map(|parameter| (&parameter.name, &parameter.ty)).unzip()
    }

    fn result(&self, entry: &Entry, verb: Verb) -> TokenStream {
        let runtime = self.runtime;
        let value = match &entry.ty {
            _ if self.header.tree => {
                let kind = crate::scope::kind_path(self.header);
                quote!(#runtime::Tree<'input, #kind>)
            }
            Some(ty) => ty.clone(),
            None => quote!(()),
        };
        match verb {
            Verb::Parse => quote!(::core::result::Result<#value, #runtime::Error>),
            Verb::Recover => quote!(#runtime::Recovered<#value>),
            Verb::Prefix => {
                quote!(::core::result::Result<(#value, ::core::primitive::usize), #runtime::Error>)
            }
        }
    }

    fn docs(entry: &Entry, verb: Verb) -> TokenStream {
        let name = &entry.name;
        let mut lines = vec![match verb {
            Verb::Parse => format!(" Parses the whole input as `{name}`."),
            Verb::Recover => {
                format!(" Parses the whole input as `{name}`, and goes on after errors.")
            }
            Verb::Prefix => {
                format!(" Parses as much as `{name}` can take, and also returns where that ends.")
            }
        }];
        if !entry.docs.is_empty() && verb != Verb::Prefix {
            lines.push(String::new());
            lines.extend(entry.docs.iter().cloned());
        }
        if verb != Verb::Recover {
            lines.extend(["", " # Errors", "", " Stops at the first error."].map(String::from));
        }
        quote!(#(#[doc = #lines])*)
    }
}

fn name(entry: &Entry, verb: Verb) -> Ident {
    format_ident!("{}_{}", verb.word(), entry.name)
}

/// What the user's lexer yields.
fn item(token: &TokenStream, error: &TokenStream) -> TokenStream {
    quote!((::core::result::Result<#token, #error>, ::core::ops::Range<usize>))
}

fn error_bound() -> TokenStream {
    quote!(::core::fmt::Debug + ::core::marker::Send + ::core::marker::Sync + 'static)
}
