//! The recognizer's table as an expression.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::analyze::Analysis;
use crate::grammar::Grammar;
use crate::recognizer;

/// An `__rt::Syntax`.
pub fn table(grammar: &Grammar, analysis: &Analysis) -> TokenStream {
    let table = Literal::byte_string(&recognizer::table(grammar, analysis));
    quote!(__rt::Syntax::new(#table))
}
