//! Makes the compiler say why a parameter of the grammar cannot be owned.
//!
//! Parameters are passed on to the function of each rule. Only the compiler knows whether a type
//! is `Copy`, and left alone it would speak of moves in code that the user did not write.

use ll_gen_grammar::{Header, Parameter};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

pub fn check(header: &Header) -> Option<TokenStream> {
    let owned: Vec<_> = header.parameters.iter().filter(|each| !is_reference(&each.ty)).collect();
    let types = owned.iter().map(|parameter| &parameter.ty);
    let checks =
        owned.iter().map(|Parameter { name, ty }| quote_spanned!(name.span()=> __shared::<#ty>();));
    let generics = header.generics.iter().map(|generic| &generic.declaration);
    (!owned.is_empty()).then(|| {
        quote! {
            #[allow(dead_code, single_use_lifetimes, unused_lifetimes)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            fn __check_parameters<'input, #(#generics),*>(#(_: #types),*) {
                #[diagnostic::on_unimplemented(
                    message = "a parameter of the grammar must be a reference or `Copy`",
                    label = "this is passed on to every rule: write `&{Self}` or `&mut {Self}`"
                )]
                trait __Shared {}
                #[diagnostic::do_not_recommend]
                impl<T: ::core::marker::Copy> __Shared for T {}
                fn __shared<T: __Shared>() {}
                #(#checks)*
            }
        }
    })
}

fn is_reference(ty: &TokenStream) -> bool {
    match ty.clone().into_iter().next() {
        Some(TokenTree::Punct(first)) => first.as_char() == '&',
        Some(TokenTree::Group(fragment)) => {
            fragment.delimiter() == Delimiter::None && is_reference(&fragment.stream())
        }
        _ => false,
    }
}
