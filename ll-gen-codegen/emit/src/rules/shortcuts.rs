//! The start of a function that has a shortcut to its first operand.
//!
//! ```text
//! fn parse_sum(&mut self, mut operand_start: Option<Checkpoint>) -> Result<()> {
//!     if let (None, FIRST) = (operand_start, self.input.peek()) {
//!         operand_start = Some(self.input.checkpoint());
//!         self.parse_call()?;
//!     }
//!     if let (Some(_), STOPS) = (operand_start, self.input.peek()) {
//!         self.input.link(Kind::Sum);
//!         return Ok(());
//!     }
//!     let start = operand_start.unwrap_or(self.input.checkpoint());
//!     self.parse_term(operand_start.take())?;
//!     …
//! ```
//!
//! Up to that call, the rest of the function acts as if it still stood before the operand. The call
//! takes the operand, so a loop that comes by again finds none.

use std::ptr;

use ll_gen_analysis::program::{Call, NonterminalId, Step};
use ll_gen_grammar::TokenId;
use ll_gen_transform::chains::Shortcut;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Writer;
use super::block::Block;
use super::code::Statement;
use crate::Next;

impl<'a> Writer<'a> {
    fn shortcut(&self) -> Option<&'a Shortcut<'a>> {
        self.signatures.shortcuts[self.function].as_ref()
    }

    pub(super) fn take_shortcut(&mut self, block: &mut Block) {
        let Some(Shortcut { first, stops, calls, .. }) = self.shortcut() else { return };
        let (signatures, mut caller, mut levels) = (self.signatures, self.function, 0);
        let mut sites = Vec::new();
        for call in calls {
            levels += usize::from(signatures.nests(caller, call.function));
            sites.extend(call.site);
            caller = call.function;
        }
        let (last, operand) = (calls[calls.len() - 1], &signatures.operand);
        let power = self.min_power(last, None);
        let call = signatures.call(last.function, Vec::new(), &power, &sites, &Next::default());
        let enter = (0..levels).map(|_| quote!(self.input.enter()?;));
        let leave = (0..levels).map(|_| quote!(self.input.leave();));
        let first = self.token_pattern(first, last.function, "operand_of");
        let stops = self.token_pattern(stops, self.function, "after_operand_of");
        let (next, kind) = (self.cursor.peek(0), self.kind(self.rule(), 0));
        block.add(Statement::Control(quote! {
            if let (__rt::None, #first) = (#operand, #next) {
                #operand = __rt::Some(self.input.checkpoint());
                #(#enter)*
                self.#call?;
                #(#leave)*
            }
            if let (__rt::Some(_), #stops) = (#operand, #next) {
                self.input.link(#kind);
                return __rt::Ok(());
            }
        }));
    }

    /// Whether the operand may be at hand where the function makes this choice.
    pub(super) fn choice_precedes_operand(&self, nonterminal: NonterminalId) -> bool {
        self.shortcut().is_some_and(|it| it.choices.iter().any(|choice| choice.0 == nonterminal))
    }

    pub(super) fn mark_precedes_operand(&self, mark: &Step) -> bool {
        self.shortcut().is_some_and(|it| it.marks.iter().any(|&own| ptr::eq(own, mark)))
    }

    /// Whether it is the call that would have led to the operand.
    pub(super) fn takes_operand(&self, call: &Call) -> bool {
        self.shortcut().is_some_and(|it| ptr::eq(it.calls[0], call))
    }

    /// What a choice tests, where an operand at hand has to lead to its call.
    pub(super) fn forced(&self, nonterminal: NonterminalId, subject: TokenStream) -> TokenStream {
        let Some(Shortcut { first, choices, .. }) = self.shortcut() else { return subject };
        let Some(&(_, production)) = choices.iter().find(|it| it.0 == nonterminal) else {
            return subject;
        };
        let operand = &self.signatures.operand;
        if self.analysis.decisions[nonterminal].depth > 1 {
            let production = Literal::usize_unsuffixed(production);
            return quote!((if #operand.is_some() { #production } else { #subject }));
        }
        // Any of the tokens would do, and a name reads best.
        let is_literal = |&token: &TokenId| self.grammar.tokens[token].kind.quoted_text().is_some();
        let token = first.iter().min_by_key(is_literal).map(|token| self.cursor.tokens.name(token));
        quote!(#operand.map_or(#subject, |_| __token::#token))
    }
}
