//! The tests that pick a production.

use ll_gen_analysis::analyze::Outcome;
use ll_gen_analysis::program::{NonterminalId, Step};
use ll_gen_grammar::{TokenId, TokenSet};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Writer;
use super::flow::Flow;
use super::locals::Block;

impl Writer<'_> {
    /// An `if` where one of two productions is empty, and otherwise a `match`.
    pub(super) fn choice(
        &mut self,
        nonterminal: NonterminalId,
        flow: &Flow,
        block: &Block,
    ) -> TokenStream {
        let (program, sets) = (&self.analysis.program, &self.analysis.sets);
        let productions = &program.nonterminals[nonterminal].productions;
        let empty = productions
            .iter()
            .rposition(|production| sets.first_of(program, &production.steps).0.is_empty());
        if let Some(empty) = empty.filter(|_| productions.len() == 2)
            && let Some(pattern) = self.plain_pattern(nonterminal, &[1 - empty])
        {
            let (subject, check) =
                (self.subject(nonterminal), self.follow_check(nonterminal, empty, flow));
            let taken = self.branch(nonterminal, 1 - empty, flow, block);
            let mut inner = block.inner();
            inner.known = None;
            let tail = self.production(nonterminal, empty, flow, &mut inner);
            let otherwise = self.finish(tail, flow, inner);
            let otherwise = (!check.is_empty() || !otherwise.is_empty())
                .then(|| quote!(else { #check #otherwise }));
            return quote!(if let #pattern = #subject { #taken } #otherwise);
        }
        let bodies = (0..productions.len())
            .map(|production| (production, self.branch(nonterminal, production, flow, block)))
            .collect();
        self.dispatch(nonterminal, bodies)
    }

    /// A loop over the productions other than `exit`, and the check that comes after it.
    pub(super) fn repetition(
        &mut self,
        nonterminal: NonterminalId,
        exit: usize,
        flow: &Flow,
        block: &Block,
    ) -> (TokenStream, TokenStream) {
        let turns: Vec<usize> =
            (0..self.analysis.program.nonterminals[nonterminal].productions.len())
                .filter(|&production| production != exit)
                .collect();
        let mut bodies: Vec<_> = turns
            .iter()
            .map(|&production| (production, self.branch(nonterminal, production, flow, block)))
            .collect();
        let cheap = turns.len() == 1 || self.analysis.decisions[nonterminal].depth == 1;
        let Some(pattern) = self.plain_pattern(nonterminal, &turns).filter(|_| cheap) else {
            bodies.push((exit, quote!(break)));
            let body = self.dispatch(nonterminal, bodies);
            return (quote!(loop { #body }), TokenStream::new());
        };
        let body =
            if bodies.len() == 1 { bodies.remove(0).1 } else { self.dispatch(nonterminal, bodies) };
        let subject = self.subject(nonterminal);
        (
            quote!(while let #pattern = #subject { #body }),
            self.follow_check(nonterminal, exit, flow),
        )
    }

    /// The token that is next when `production` is picked, if only one can be.
    pub(super) fn known(&self, nonterminal: NonterminalId, production: usize) -> Option<TokenId> {
        let predict = &self.analysis.decisions[nonterminal].predict[production];
        predict.iter().next().filter(|_| predict.len() == 1 && self.powers(nonterminal).is_empty())
    }

    fn branch(
        &mut self,
        nonterminal: NonterminalId,
        production: usize,
        flow: &Flow,
        block: &Block,
    ) -> TokenStream {
        let mut inner = block.inner();
        inner.known = self.known(nonterminal, production);
        if let Some(power) = self.power(nonterminal, production) {
            let predict = &self.analysis.decisions[nonterminal].predict[production];
            inner.known = predict.iter().next().filter(|_| predict.len() == 1);
            let mut calls = self.analysis.program.steps_of(self.function).filter_map(Step::call);
            if calls.any(|call| call.min_power == power) {
                let (min_power, power) =
                    (&self.signatures.min_power, Literal::u16_unsuffixed(power));
                inner.push(quote!(if #min_power == #power { return __rt::Err(__rt::Failed); }));
            }
        }
        let tail = self.production(nonterminal, production, flow, &mut inner);
        self.finish(tail, flow, inner)
    }

    /// A `match` with the given body for each of some productions.
    fn dispatch(
        &mut self,
        nonterminal: NonterminalId,
        bodies: Vec<(usize, TokenStream)>,
    ) -> TokenStream {
        let (decision, powers) = (&self.analysis.decisions[nonterminal], self.powers(nonterminal));
        let mut productions = TokenStream::new();
        for (production, body) in bodies {
            let pattern =
                match self.power(nonterminal, production) {
                    Some(power) => {
                        let (min_power, power) =
                            (&self.signatures.min_power, Literal::u16_unsuffixed(power));
                        self.pattern(nonterminal, &[production])
                            .map(|pattern| quote!(#pattern if #min_power <= #power))
                    }
                    None if powers.is_empty() || production + 1 < decision.predict.len() => {
                        self.pattern(nonterminal, &[production])
                    }
                    // The exit of an operator loop also takes the operators below the minimum binding
                    // power.
                    None if decision.depth > 1 => {
                        self.pattern(nonterminal, &Vec::from_iter(0..=production))
                    }
                    None => {
                        let operators = powers.iter().map(|&(token, _)| token);
                        Some(self.cursor.pattern(
                            &decision.predict[production].iter().chain(operators).collect(),
                        ))
                    }
                };
            // `greedy` can leave a production with no token. Its code stays, for the types that it
            // gives.
            let pattern = pattern.unwrap_or_else(|| quote!(_ if false));
            productions.extend(quote!(#pattern => { #body }));
        }
        let subject = self.subject(nonterminal);
        quote!(match #subject { #productions _ => return __rt::Err(__rt::Failed), })
    }

    /// A production that ends the function is taken only on the FOLLOW set. Before any other
    /// production that is picked by default, the next step makes the same test.
    fn follow_check(
        &self,
        nonterminal: NonterminalId,
        production: usize,
        flow: &Flow,
    ) -> TokenStream {
        let next = self.next(
            &self.analysis.program.nonterminals[nonterminal].productions[production].steps,
            &flow.next,
        );
        let ends = next.or_follow && next.tokens.is_empty();
        let pattern = self
            .pattern(nonterminal, &[production])
            .filter(|_| ends && self.analysis.decisions[nonterminal].depth == 1);
        let (pattern, next) = (pattern.into_iter(), self.cursor.peek(0));
        quote!(#(let (#pattern) = #next else { return __rt::Err(__rt::Failed) };)*)
    }

    fn powers(&self, nonterminal: NonterminalId) -> &[(TokenId, u16)] {
        self.analysis.program.nonterminals[nonterminal]
            .operators
            .as_ref()
            .map_or(&[], |operators| &operators.powers)
    }

    /// The power of the operators that `production` starts with, in a loop that heeds a minimum
    /// binding power.
    fn power(&self, nonterminal: NonterminalId, production: usize) -> Option<u16> {
        let predict = &self.analysis.decisions[nonterminal].predict;
        let own = self
            .powers(nonterminal)
            .iter()
            .find(|&&(token, _)| predict[production].contains(token));
        own.filter(|_| production + 1 < predict.len()).map(|&(_, power)| power)
    }

    /// The pattern for `productions`, if that is all it takes to pick them.
    fn plain_pattern(
        &self,
        nonterminal: NonterminalId,
        productions: &[usize],
    ) -> Option<TokenStream> {
        self.pattern(nonterminal, productions).filter(|_| self.powers(nonterminal).is_empty())
    }

    /// What [`Self::subject`] is where one of `productions` is picked.
    fn pattern(&self, nonterminal: NonterminalId, productions: &[usize]) -> Option<TokenStream> {
        let decision = &self.analysis.decisions[nonterminal];
        if decision.depth > 1 {
            let numbers =
                productions.iter().map(|&production| Literal::usize_unsuffixed(production));
            return Some(quote!(#(#numbers)|*));
        }
        let tokens: TokenSet = productions
            .iter()
            .flat_map(|&production| decision.predict[production].iter())
            .collect();
        (!tokens.is_empty()).then(|| self.cursor.pattern(&tokens))
    }

    /// The next token, or for a decision that needs more, the number of the production.
    fn subject(&mut self, nonterminal: NonterminalId) -> TokenStream {
        if self.analysis.decisions[nonterminal].depth <= 1 {
            return self.cursor.peek(0);
        }
        let predictor = self.predictor(nonterminal, 0, 0);
        quote!(self.#predictor()?)
    }

    /// The method that makes the test of one lookahead node, which is `ahead` tokens on.
    fn predictor(&mut self, nonterminal: NonterminalId, node: usize, ahead: usize) -> Ident {
        if let Some(name) = self.predictors.get(&(nonterminal, node)) {
            return name.clone();
        }
        let name = format_ident!(
            "predict_{}_in_{}",
            self.predictors.len() + 1,
            self.signatures.names[self.function]
        );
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
        let mut productions = TokenStream::new();
        for (tokens, outcome) in &nodes[node].edges {
            let ways_in = || {
                nodes
                    .iter()
                    .flat_map(|node| &node.edges)
                    .filter(|(_, other)| other == outcome)
                    .count()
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
            let pattern = self.cursor.pattern(tokens);
            productions.extend(quote!(#pattern => #result,));
        }
        let token = self.cursor.peek(ahead);
        quote!(match #token { #productions _ => __rt::Err(__rt::Failed), })
    }
}
