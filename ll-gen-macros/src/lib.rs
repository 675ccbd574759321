//! The procedural macro of ll-gen. Depend on `ll-gen`, which re-exports it.

use proc_macro::TokenStream;

// The documentation stands on the re-export, where its examples can be tested.
#[proc_macro]
pub fn ll_grammar(input: TokenStream) -> TokenStream {
    ll_gen_codegen::expand(input.into()).into()
}
