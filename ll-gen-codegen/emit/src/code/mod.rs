//! Expressions that run the user's code.
//!
//! No `return`, `?`, `break` or `continue` may reach the generated function, and any macro can hide
//! one. So code that could jump runs in a closure. A closure cannot stand for all code, though: it
//! keeps what it moves, and its temporaries end with it. Code that needs more runs in place, after
//! a copy that never runs, in which rustc refuses every jump.

pub(crate) mod reading;

use ll_gen_grammar::Code;
use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

/// Starts the label that carries a name from [`name_in_errors`] to [`Written::new`].
const LABEL: &str = "__ll_gen_";

/// Makes rustc mention `name` in its errors about `code`.
///
/// Tokens from a file have no spans of their own, and stable Rust cannot make any. But rustc does
/// say which macro an error originates in, so the code becomes the body of a macro of that name.
pub fn name_in_errors(code: &mut Code, name: &str) {
    // The body of a macro would take a `$` for its own.
    if !reading::has_sign(&code.tokens, '$') {
        let (tick, label) = (Punct::new('\'', Spacing::Joint), format_ident!("{LABEL}{name}"));
        let tokens = &code.tokens;
        code.tokens = quote!(#tick #label: { #tokens });
    }
}

/// A block or an argument.
pub(crate) struct Written {
    /// As the user wrote them.
    pub tokens: TokenStream,
    /// See [`name_in_errors`].
    name: Option<Ident>,
}

impl Written {
    pub fn new(code: &Code) -> Self {
        let tokens: Vec<TokenTree> = code.tokens.clone().into_iter().collect();
        if let [_, TokenTree::Ident(label), _, TokenTree::Group(inner)] = tokens.as_slice()
            && let Some(name) = label.to_string().strip_prefix(LABEL)
        {
            return Self { tokens: inner.stream(), name: Some(format_ident!("{name}")) };
        }
        Self { tokens: code.tokens.clone(), name: None }
    }

    pub fn may_jump(&self) -> bool {
        reading::shows_jump(&self.tokens) || reading::calls_macro(&self.tokens)
    }

    /// Statements, to stand where the code's bindings are in scope, and then an expression.
    pub fn split(&self) -> (TokenStream, TokenStream) {
        let tokens = &self.tokens;
        let mut statements = TokenStream::new();
        if let Some(word) = reading::stray_self(tokens) {
            let message = format!(
                "the code of a grammar has no `{word}`; pass the value as a parameter of the grammar"
            );
            statements.extend(quote_spanned!(word.span()=> ::core::compile_error!(#message);));
        }
        let Some(name) = &self.name else { return (statements, tokens.clone()) };
        statements.extend(quote!(macro_rules! #name { () => { #tokens }; }));
        (statements, quote!(#name!()))
    }

    /// The code as one expression, with nothing to stop a jump.
    pub fn in_place(&self) -> TokenStream {
        let (statements, value) = self.split();
        if statements.is_empty() { value } else { quote!({ #statements #value }) }
    }

    /// An expression for a block of type `ty`, or a `Result` of it, which no jump can leave.
    pub fn enclosed(&self, ty: &TokenStream, fallible: bool) -> TokenStream {
        let (tokens, body) = (&self.tokens, self.in_place());
        if !fallible {
            return if self.may_jump() { quote!(__rt::run(|| -> #ty #body)) } else { body };
        }
        let run = |error| quote!(__rt::run(|| -> __rt::Outcome<#ty, #error> #body));
        let is_open = reading::leaves_error_open(tokens);
        if !reading::calls_unknown_macro(tokens) {
            return run(if is_open { quote!(__rt::AnyError) } else { quote!(_) });
        }
        // Only rustc can tell whether a macro gives the error a type. A block that ends in a
        // function's result has one, which rustc may not know until later.
        let outcome = run(quote!(_));
        let may_be_open = reading::has_word(tokens, &["Ok"]) || reading::ends_in_macro(tokens);
        if !is_open && (!may_be_open || reading::makes_error(tokens)) {
            return outcome;
        }
        quote!({
            let __outcome = #outcome;
            __rt::error_type(&__outcome).settle(__outcome)
        })
    }
}

/// A statement that does nothing, and compiles only if no jump leaves `value`.
///
/// The closure stands in dead code, where rustc checks types but not what is moved or borrowed.
pub(crate) fn refuse_jumps(value: &TokenStream, ty: &TokenStream) -> TokenStream {
    quote! {
        if false {
            __rt::dead_end();
            __rt::never_returns(|| {
                let _: #ty = #value;
                __rt::any()
            });
        }
    }
}

/// A block of `statements` and then `value`. If that is a block itself, its braces serve.
pub(crate) fn prefixed(statements: TokenStream, value: TokenStream) -> TokenStream {
    let mut tokens = value.clone().into_iter();
    match (tokens.next(), tokens.next()) {
        (Some(TokenTree::Group(block)), None) if block.delimiter() == Delimiter::Brace => {
            let inside = block.stream();
            let mut group = Group::new(Delimiter::Brace, quote!(#statements #inside));
            group.set_span(block.span());
            quote!(#group)
        }
        _ => quote!({ #statements #value }),
    }
}
