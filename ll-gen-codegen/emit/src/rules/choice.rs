//! The tests that pick an arm.

use ll_gen_analysis::analyze::Outcome;
use ll_gen_analysis::program::{PartId, Step};
use ll_gen_grammar::{TokenId, TokenSet};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Writer;
use super::flow::Flow;
use super::locals::Block;

impl Writer<'_> {
    /// An `if` where one of two arms is empty, and otherwise a `match`.
    pub(super) fn choice(&mut self, part: PartId, flow: &Flow, block: &Block) -> TokenStream {
        let (program, sets) = (&self.analysis.program, &self.analysis.sets);
        let arms = &program.parts[part].arms;
        let empty = arms.iter().rposition(|arm| sets.first_of(program, &arm.steps).0.is_empty());
        if let Some(empty) = empty.filter(|_| arms.len() == 2)
            && let Some(pattern) = self.plain_pattern(part, &[1 - empty])
        {
            let (subject, check) = (self.subject(part), self.follow_check(part, empty, flow));
            let taken = self.branch(part, 1 - empty, flow, block);
            let mut inner = block.inner();
            inner.known = None;
            let tail = self.arm(part, empty, flow, &mut inner);
            let otherwise = self.finish(tail, flow, inner);
            let otherwise = (!check.is_empty() || !otherwise.is_empty())
                .then(|| quote!(else { #check #otherwise }));
            return quote!(if let #pattern = #subject { #taken } #otherwise);
        }
        let bodies =
            (0..arms.len()).map(|arm| (arm, self.branch(part, arm, flow, block))).collect();
        self.dispatch(part, bodies)
    }

    /// A loop over the arms other than `exit`, and the check that comes after it.
    pub(super) fn repetition(
        &mut self,
        part: PartId,
        exit: usize,
        flow: &Flow,
        block: &Block,
    ) -> (TokenStream, TokenStream) {
        let turns: Vec<usize> =
            (0..self.analysis.program.parts[part].arms.len()).filter(|&arm| arm != exit).collect();
        let mut bodies: Vec<_> =
            turns.iter().map(|&arm| (arm, self.branch(part, arm, flow, block))).collect();
        let cheap = turns.len() == 1 || self.analysis.decisions[part].depth == 1;
        let Some(pattern) = self.plain_pattern(part, &turns).filter(|_| cheap) else {
            bodies.push((exit, quote!(break)));
            let body = self.dispatch(part, bodies);
            return (quote!(loop { #body }), TokenStream::new());
        };
        let body = if bodies.len() == 1 { bodies.remove(0).1 } else { self.dispatch(part, bodies) };
        let subject = self.subject(part);
        (quote!(while let #pattern = #subject { #body }), self.follow_check(part, exit, flow))
    }

    /// The token that is next when `arm` is picked, if only one can be.
    pub(super) fn known(&self, part: PartId, arm: usize) -> Option<TokenId> {
        let predict = &self.analysis.decisions[part].predict[arm];
        predict.iter().next().filter(|_| predict.len() == 1 && self.powers(part).is_empty())
    }

    fn branch(&mut self, part: PartId, arm: usize, flow: &Flow, block: &Block) -> TokenStream {
        let mut inner = block.inner();
        inner.known = self.known(part, arm);
        if let Some(power) = self.power(part, arm) {
            let predict = &self.analysis.decisions[part].predict[arm];
            inner.known = predict.iter().next().filter(|_| predict.len() == 1);
            let mut calls = self.analysis.program.steps_of(self.function).filter_map(Step::call);
            if calls.any(|call| call.floor == power) {
                let (floor, power) = (&self.signatures.floor, Literal::u16_unsuffixed(power));
                inner.push(quote!(if #floor == #power { return __rt::Err(__rt::Failed); }));
            }
        }
        let tail = self.arm(part, arm, flow, &mut inner);
        self.finish(tail, flow, inner)
    }

    /// A `match` with the given body for each of some arms.
    fn dispatch(&mut self, part: PartId, bodies: Vec<(usize, TokenStream)>) -> TokenStream {
        let (decision, powers) = (&self.analysis.decisions[part], self.powers(part));
        let mut arms = TokenStream::new();
        for (arm, body) in bodies {
            let pattern = match self.power(part, arm) {
                Some(power) => {
                    let (floor, power) = (&self.signatures.floor, Literal::u16_unsuffixed(power));
                    self.pattern(part, &[arm]).map(|pattern| quote!(#pattern if #floor <= #power))
                }
                None if powers.is_empty() || arm + 1 < decision.predict.len() => {
                    self.pattern(part, &[arm])
                }
                // The exit of an operator loop also takes the operators below the floor.
                None if decision.depth > 1 => self.pattern(part, &Vec::from_iter(0..=arm)),
                None => {
                    let operators = powers.iter().map(|&(token, _)| token);
                    Some(
                        self.cursor
                            .pattern(&decision.predict[arm].iter().chain(operators).collect()),
                    )
                }
            };
            // `greedy` can leave an arm with no token. Its code stays, for the types that it gives.
            let pattern = pattern.unwrap_or_else(|| quote!(_ if false));
            arms.extend(quote!(#pattern => { #body }));
        }
        let subject = self.subject(part);
        quote!(match #subject { #arms _ => return __rt::Err(__rt::Failed), })
    }

    /// An arm that ends the function is taken only on the FOLLOW set. Before any other arm
    /// that is picked by default, the next step makes the same test.
    fn follow_check(&self, part: PartId, arm: usize, flow: &Flow) -> TokenStream {
        let next = self.next(&self.analysis.program.parts[part].arms[arm].steps, &flow.next);
        let ends = next.or_follow && next.tokens.is_empty();
        let pattern =
            self.pattern(part, &[arm]).filter(|_| ends && self.analysis.decisions[part].depth == 1);
        let (pattern, next) = (pattern.into_iter(), self.cursor.peek(0));
        quote!(#(let (#pattern) = #next else { return __rt::Err(__rt::Failed) };)*)
    }

    fn powers(&self, part: PartId) -> &[(TokenId, u16)] {
        self.analysis.program.parts[part]
            .operators
            .as_ref()
            .map_or(&[], |operators| &operators.powers)
    }

    /// The power of the operators that `arm` starts with, in a loop that heeds a floor.
    fn power(&self, part: PartId, arm: usize) -> Option<u16> {
        let predict = &self.analysis.decisions[part].predict;
        let own = self.powers(part).iter().find(|&&(token, _)| predict[arm].contains(token));
        own.filter(|_| arm + 1 < predict.len()).map(|&(_, power)| power)
    }

    /// The pattern for `arms`, if that is all it takes to pick them.
    fn plain_pattern(&self, part: PartId, arms: &[usize]) -> Option<TokenStream> {
        self.pattern(part, arms).filter(|_| self.powers(part).is_empty())
    }

    /// What [`Self::subject`] is where one of `arms` is picked.
    fn pattern(&self, part: PartId, arms: &[usize]) -> Option<TokenStream> {
        let decision = &self.analysis.decisions[part];
        if decision.depth > 1 {
            let numbers = arms.iter().map(|&arm| Literal::usize_unsuffixed(arm));
            return Some(quote!(#(#numbers)|*));
        }
        let tokens: TokenSet = arms.iter().flat_map(|&arm| decision.predict[arm].iter()).collect();
        (!tokens.is_empty()).then(|| self.cursor.pattern(&tokens))
    }

    /// The next token, or for a decision that needs more, the number of the arm.
    fn subject(&mut self, part: PartId) -> TokenStream {
        if self.analysis.decisions[part].depth <= 1 {
            return self.cursor.peek(0);
        }
        let predictor = self.predictor(part, 0, 0);
        quote!(self.#predictor()?)
    }

    /// The method that makes the test of one lookahead node, which is `ahead` tokens on.
    fn predictor(&mut self, part: PartId, node: usize, ahead: usize) -> Ident {
        if let Some(name) = self.predictors.get(&(part, node)) {
            return name.clone();
        }
        let name = format_ident!(
            "predict_{}_in_{}",
            self.predictors.len() + 1,
            self.signatures.names[self.function]
        );
        self.predictors.insert((part, node), name.clone());
        let test = self.lookahead_test(part, node, ahead);
        self.helpers.extend(
            quote!(fn #name(&mut self) -> __rt::Result<::core::primitive::usize> { #test }),
        );
        name
    }

    /// A node that several edges lead to gets a method, so that it is written once.
    fn lookahead_test(&mut self, part: PartId, node: usize, ahead: usize) -> TokenStream {
        let nodes = &self.analysis.decisions[part].nodes;
        let mut arms = TokenStream::new();
        for (tokens, outcome) in &nodes[node].edges {
            let ways_in = || {
                nodes
                    .iter()
                    .flat_map(|node| &node.edges)
                    .filter(|(_, other)| other == outcome)
                    .count()
            };
            let result = match *outcome {
                Outcome::Arm(arm) => {
                    let arm = Literal::usize_unsuffixed(arm);
                    quote!(__rt::Ok(#arm))
                }
                Outcome::Node(next) if ways_in() == 1 => self.lookahead_test(part, next, ahead + 1),
                Outcome::Node(next) => {
                    let predictor = self.predictor(part, next, ahead + 1);
                    quote!(self.#predictor())
                }
            };
            let pattern = self.cursor.pattern(tokens);
            arms.extend(quote!(#pattern => #result,));
        }
        let token = self.cursor.peek(ahead);
        quote!(match #token { #arms _ => __rt::Err(__rt::Failed), })
    }
}
