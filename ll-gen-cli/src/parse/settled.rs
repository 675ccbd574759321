//! Holds a derivation against `precedence` and `greedy`, with the tests that the explanations of
//! conflicts use. They work on grammars that do not build.

use std::rc::Rc;

use ll_gen::__private::Move;
use ll_gen_codegen::conflict::derivations::{Derivation, Parser};
use ll_gen_codegen::conflict::settled::{keeps_greedy, keeps_precedence};
use ll_gen_codegen::grammar::TokenId;
use ll_gen_codegen::program::{NonterminalId, Symbol};

use crate::bnf::Bnf;
use crate::interpreter::Lexed;

/// The test for `greedy` follows no phrase of more tokens.
const LONGEST_GREEDY: usize = 200;

pub struct Judge<'a> {
    bnf: &'a Bnf<'a>,
    parser: Parser<'a>,
    has_greedy: bool,
    has_precedence: bool,
}

impl<'a> Judge<'a> {
    /// `input` ends with `END`.
    pub fn new(bnf: &'a Bnf<'a>, input: &[Lexed]) -> Self {
        let mut parser = Parser::new(bnf.grammar, &bnf.program, &bnf.sets);
        parser.input = input.iter().map(|lexed| lexed.token).collect();
        let has_greedy = bnf.grammar.rules.iter().any(|rule| !rule.greedy.is_empty());
        let has_precedence = bnf.grammar.rules.iter().any(|rule| rule.precedence.is_some());
        Self { bnf, parser, has_greedy, has_precedence }
    }

    /// `None` if it cannot tell.
    pub fn allows(&self, moves: &[Move]) -> Option<bool> {
        if !self.has_greedy && !self.has_precedence {
            return Some(true);
        }
        let nodes = self.nodes(moves);
        let mut allowed = Some(nodes.iter().all(|node| keeps_precedence(&self.parser, node)));
        if self.has_greedy && allowed == Some(true) {
            let root = nodes.last().filter(|root| root.tokens.len() < LONGEST_GREEDY);
            allowed = root.map(|root| keeps_greedy(&self.parser, root, &mut Vec::new()));
        }
        // With parents going first, dropping a node never drops a child.
        nodes.into_iter().rev().for_each(drop);
        allowed
    }

    /// The nodes of the derivation, each after its children.
    fn nodes(&self, moves: &[Move]) -> Vec<Rc<Derivation>> {
        let (mut nodes, mut siblings) = (Vec::new(), Vec::<Rc<Derivation>>::new());
        let mut start = self.parser.input.len() - 1;
        for &step in moves.iter().rev() {
            let (symbol, production, count) = match step {
                Move::Match { token } => (Symbol::Token(TokenId(token.into())), 0, 0),
                Move::Expand { nonterminal, production } => (
                    Symbol::Nonterminal(NonterminalId(nonterminal)),
                    production,
                    self.bnf.symbols(NonterminalId(nonterminal), production).count(),
                ),
            };
            let children: Vec<_> = siblings.drain(siblings.len() - count..).rev().collect();
            let end = children.last().map_or(start, |last| last.tokens.end);
            start -= usize::from(symbol.nonterminal().is_none());
            let node = Rc::new(Derivation { symbol, production, tokens: start..end, children });
            siblings.push(Rc::clone(&node));
            nodes.push(node);
        }
        nodes
    }
}
