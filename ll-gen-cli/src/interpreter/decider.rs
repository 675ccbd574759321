//! The decisions of a generated parser, made from its table and its tests of lookahead.

use ll_gen::__private::{Derivation, Prediction, Syntax};
use ll_gen_codegen::analyze::{Analysis, Outcome};
use ll_gen_codegen::grammar::{Grammar, RuleId, TokenId};
use ll_gen_codegen::program::NonterminalId;
use ll_gen_codegen::recognizer;

use super::Lexed;
use crate::bnf;

pub struct Decider {
    pub analysis: Analysis,
    pub(super) syntax: Syntax<'static>,
    pub(super) entry: usize,
}

impl Decider {
    /// `start` is a `pub` rule. `None` if the grammar has conflicts, even after rewriting.
    pub fn new(grammar: &Grammar, start: RuleId) -> Option<Self> {
        let analysis = bnf::rewritten(grammar).filter(|analysis| analysis.conflicts.is_empty())?;
        let syntax = Syntax::new(recognizer::table(grammar, &analysis).leak());
        let entry = grammar.rules.iter().take(start.0 as usize).filter(|rule| rule.public).count();
        Some(Self { analysis, syntax, entry })
    }

    /// The nonterminal that every derivation starts from.
    pub fn root(&self) -> NonterminalId {
        let program = &self.analysis.program;
        program.functions[program.entries[self.entry]].body
    }

    /// `is_repaired` says that recovery has changed the tokens.
    pub fn derive(&self, tokens: &[Lexed], is_repaired: bool) -> Derivation {
        let tokens: Vec<u16> = tokens.iter().map(|lexed| lexed.token.0 as u16).collect();
        let predictor = |nonterminal, rest: &[u16]| self.predict(NonterminalId(nonterminal), rest);
        self.syntax.derive_with_costs(self.entry, &tokens, is_repaired, &predictor)
    }

    /// For a nonterminal at which the first of `rest` fits several productions.
    fn predict(&self, nonterminal: NonterminalId, rest: &[u16]) -> Prediction {
        let tests = &self.analysis.decisions[nonterminal].tests;
        let choice = &self.analysis.program.nonterminals[nonterminal];
        let (mut test, mut rest) = (&tests[0], rest.iter());
        loop {
            let token = rest.next().map_or(TokenId::END, |&token| TokenId(token.into()));
            match test.edges.iter().find(|(tokens, _)| tokens.contains(token)).map(|edge| edge.1) {
                Some(Outcome::Test(next)) => test = &tests[next],
                Some(Outcome::Production(number)) => return Prediction::Production(number as u32),
                Some(Outcome::Scan(_)) => return Prediction::Scan,
                // Under `#[above]`, the token that no operator goes on from may be the caller's.
                None if choice.operators.is_some() => {
                    return Prediction::Production(choice.productions.len() as u32 - 1);
                }
                None => return Prediction::Error,
            }
        }
    }
}
