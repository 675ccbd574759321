//! Decisions that look at more than one token. Each is a method that returns the number of a
//! production, if need be by a scan. Predicates are here too.

use ll_gen_analysis::analyze::Outcome;
use ll_gen_analysis::program::{NonterminalId, PredicateId, Verdict};
use ll_gen_grammar::TokenSet;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Writer;
use super::block::Block;
use super::choice::enclosed;
use super::code::Statement;

impl Writer<'_> {
    /// A call that makes one of the tests of a decision, on the token that is `ahead` tokens on.
    pub(super) fn prediction(
        &mut self,
        nonterminal: NonterminalId,
        index: usize,
        ahead: usize,
    ) -> TokenStream {
        let predictor = self.predictor(nonterminal, index, ahead);
        let caller =
            self.analysis.decisions[nonterminal].scans().then_some(&self.signatures.caller);
        quote!(self.#predictor(#caller))
    }

    /// Fails unless the predicate holds. One that reads a single token is tested in place, and not at
    /// all where the choice before it has made the same test.
    pub(super) fn require(&mut self, id: PredicateId, block: &mut Block) {
        let predicate = &self.analysis.program.predicates[id];
        if predicate.depth > 1 {
            let state = Literal::u32_unsuffixed(id.0);
            return block.add(Statement::Control(quote!(self.input.require(#state)?;)));
        }
        if !block.ahead.tokens.is_empty() && !block.ahead.tokens.overlaps(&predicate.refused) {
            return;
        }
        let mut exceptions = TokenSet::default();
        for (tokens, verdict) in &predicate.edges {
            if *verdict != predicate.otherwise {
                exceptions.add(tokens);
            }
        }
        let (next, fail) = (self.cursor.peek(0), quote!(return __rt::Err(__rt::Failed)));
        let pattern = (!exceptions.is_empty())
            .then(|| self.token_pattern(&exceptions, self.function, "tested_in"));
        block.add(Statement::Control(match (pattern, predicate.otherwise == Verdict::Holds) {
            (Some(pattern), true) => quote!(if let #pattern = #next { #fail; }),
            (Some(pattern), false) => {
                let pattern = enclosed(pattern);
                quote!(let #pattern = #next else { #fail };)
            }
            (None, true) => return,
            (None, false) => quote!(__rt::Err::<(), _>(__rt::Failed)?;),
        }));
    }

    fn predictor(&mut self, nonterminal: NonterminalId, index: usize, ahead: usize) -> Ident {
        if let Some(name) = self.predictors.get(&(nonterminal, index)) {
            return name.clone();
        }
        let number = self.predictors.keys().len() + 1;
        let name = format_ident!("predict_{number}_in_{}", self.signatures.names[self.function]);
        self.predictors.insert((nonterminal, index), name.clone());
        let test = self.lookahead_test(nonterminal, index, ahead);
        let scans = self.analysis.decisions[nonterminal].scans();
        let caller = scans.then(|| self.signatures.caller_parameter()).into_iter();
        self.helpers.extend(quote!(fn #name(&mut self #(, #caller)*) -> __rt::Result<::core::primitive::usize> { #test }));
        name
    }

    /// A test that several edges lead to gets a method, so that it is written once.
    fn lookahead_test(
        &mut self,
        nonterminal: NonterminalId,
        index: usize,
        ahead: usize,
    ) -> TokenStream {
        let tests = &self.analysis.decisions[nonterminal].tests;
        let mut arms = TokenStream::new();
        let representatives = self.representatives(nonterminal);
        let mut edges: Vec<(TokenSet, Outcome)> = Vec::new();
        for (tokens, outcome) in &tests[index].edges {
            let outcome = match *outcome {
                Outcome::Production(production) => Outcome::Production(representatives[production]),
                other => other,
            };
            match edges.iter_mut().find(|edge| edge.1 == outcome) {
                Some(edge) => _ = edge.0.add(tokens),
                None => edges.push((tokens.clone(), outcome)),
            }
        }
        for (tokens, outcome) in &edges {
            let ways_in = || {
                let mut count = 0;
                for test in tests {
                    for (_, other) in &test.edges {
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
                Outcome::Test(next) if ways_in() == 1 => {
                    self.lookahead_test(nonterminal, next, ahead + 1)
                }
                Outcome::Test(next) => self.prediction(nonterminal, next, ahead + 1),
                Outcome::Scan(choice) => {
                    let (choice, caller) =
                        (Literal::u32_unsuffixed(choice.0), &self.signatures.caller);
                    quote!(self.input.scan(#choice, #caller))
                }
            };
            let pattern = self.token_pattern(tokens, self.function, "ahead_in");
            arms.extend(quote!(#pattern => #result,));
        }
        let token = self.cursor.peek(ahead);
        let choice = &self.analysis.program.nonterminals[nonterminal];
        // Under `#[above]`, the caller may be due to take a token that the tests left to operators.
        if ahead > 0 && choice.operators.is_some() {
            let exit = Literal::usize_unsuffixed(representatives[choice.productions.len() - 1]);
            return quote!(match #token { #arms _ => __rt::Ok(#exit), });
        }
        quote!(match #token { #arms _ => __rt::Err(__rt::Failed), })
    }
}
