//! The recognizer's table as an expression.

use ll_gen_analysis::analyze::Analysis;
use ll_gen_analysis::recognizer;
use ll_gen_grammar::Grammar;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// An `__rt::Syntax`.
pub fn table(grammar: &Grammar, analysis: &Analysis) -> TokenStream {
    let table = Literal::byte_string(&recognizer::table(grammar, analysis));
    quote!(__rt::Syntax::new(#table))
}
