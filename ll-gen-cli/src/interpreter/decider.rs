//! The decisions of a generated parser, made from its table.

use std::cell::RefCell;

use ll_gen::__private::{Derivation, Deriver, Move, Syntax};
use ll_gen::{Error, Span};
use ll_gen_codegen::analyze::Analysis;
use ll_gen_codegen::grammar::{Grammar, RuleId};
use ll_gen_codegen::program::NonterminalId;
use ll_gen_codegen::recognizer;

use super::Lexed;
use crate::bnf;

pub struct Decider {
    pub analysis: Analysis,
    pub(super) syntax: &'static Syntax<'static>,
    pub(super) entry: usize,
    deriver: RefCell<Deriver<'static>>,
}

impl Decider {
    /// `start` is a `pub` rule. `None` if the grammar has conflicts, even after rewriting.
    pub fn new(grammar: &Grammar, start: RuleId) -> Option<Self> {
        let analysis = bnf::rewritten(grammar).filter(|analysis| analysis.conflicts.is_empty())?;
        Some(Self::with_analysis(grammar, start, analysis))
    }

    pub fn with_analysis(grammar: &Grammar, start: RuleId, analysis: Analysis) -> Self {
        let syntax: &Syntax<'_> =
            Box::leak(Box::new(Syntax::new(recognizer::table(grammar, &analysis).leak())));
        let entry = grammar.rules.iter().take(start.0 as usize).filter(|rule| rule.public).count();
        Self { analysis, syntax, entry, deriver: RefCell::new(syntax.deriver()) }
    }

    /// The nonterminal that every derivation starts from.
    pub fn root(&self) -> NonterminalId {
        let program = &self.analysis.program;
        program.functions[program.entries[self.entry]].body
    }

    /// `is_repaired` says that recovery has changed the tokens.
    pub fn derive(&self, tokens: &[Lexed], is_repaired: bool) -> Derivation {
        let tokens: Vec<u16> = tokens.iter().map(|lexed| lexed.token.0 as u16).collect();
        self.deriver.borrow_mut().with_costs(self.entry, &tokens, is_repaired)
    }

    /// The same a piece at a time, so that it takes no memory.
    pub(super) fn stream(
        &self,
        next: &mut dyn FnMut() -> (u16, Span),
        is_repaired: bool,
        visit: &mut dyn FnMut(&[Move], &[Span]),
    ) -> Result<(), Option<Error>> {
        self.deriver.borrow_mut().stream(self.entry, next, is_repaired, visit)
    }
}
