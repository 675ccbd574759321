//! Decisions that look at more than one token. Each is a method that returns the number of a
//! production.

use ll_gen_analysis::analyze::Outcome;
use ll_gen_analysis::program::NonterminalId;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Writer;

impl Writer<'_> {
    /// The method that makes the test of one lookahead node, which is `ahead` tokens on.
    pub(super) fn predictor(
        &mut self,
        nonterminal: NonterminalId,
        node: usize,
        ahead: usize,
    ) -> Ident {
        if let Some(name) = self.predictors.get(&(nonterminal, node)) {
            return name.clone();
        }
        let number = self.predictors.keys().len() + 1;
        let name = format_ident!("predict_{number}_in_{}", self.signatures.names[self.function]);
        self.predictors.insert((nonterminal, node), name.clone());
        let test = self.lookahead_test(nonterminal, node, ahead);
        self.helpers.extend(
            quote!(fn #name(&mut self) -> __rt::Result<::core::primitive::usize> { #test }),
        );
        name
    }

    /// A node that several edges lead to gets a method, so that it is written once.
    fn lookahead_test(
        &mut self,
        nonterminal: NonterminalId,
        node: usize,
        ahead: usize,
    ) -> TokenStream {
        let nodes = &self.analysis.decisions[nonterminal].nodes;
        let mut arms = TokenStream::new();
        for (tokens, outcome) in &nodes[node].edges {
            let ways_in = || {
                let mut count = 0;
                for node in nodes {
                    for (_, other) in &node.edges {
                        count += usize::from(other == outcome);
                    }
                }
                count
            };
            let result = match *outcome {
                Outcome::Production(production) => {
                    let production = Literal::usize_unsuffixed(production);
                    quote!(__rt::Ok(#production))
                }
                Outcome::Node(next) if ways_in() == 1 => {
                    self.lookahead_test(nonterminal, next, ahead + 1)
                }
                Outcome::Node(next) => {
                    let predictor = self.predictor(nonterminal, next, ahead + 1);
                    quote!(self.#predictor())
                }
            };
            let pattern = self.token_pattern(tokens, self.function, "ahead_in");
            arms.extend(quote!(#pattern => #result,));
        }
        let token = self.cursor.peek(ahead);
        quote!(match #token { #arms _ => __rt::Err(__rt::Failed), })
    }
}
