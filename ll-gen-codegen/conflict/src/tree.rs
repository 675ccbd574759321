//! The trees of an ambiguous input, in the terms of the grammar as written.

use ll_gen_analysis::program::{NonterminalKind, Symbol};
use ll_gen_grammar::{Loc, RuleId, TokenId};

use super::derivations::{Derivation, Parser};
use super::piece::Piece;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub node: Node,
    /// Which alternative, from 0, where rules alone do not tell the two trees apart.
    pub alternative: Option<usize>,
    pub children: Vec<Tree>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    Token(TokenId),
    Rule(RuleId),
    /// A group, an option or a repetition, spelled out. Only where rules alone do not tell the
    /// two trees apart.
    Item(String),
}

impl Tree {
    pub(super) fn pair(parser: &Parser<'_>, derivations: [&Derivation; 2]) -> [Self; 2] {
        let convert =
            |detailed| derivations.map(|root| convert(parser, root, None, detailed).remove(0));
        let plain = convert(false);
        if plain[0] == plain[1] { convert(true) } else { plain }
    }

    /// The leaves, from left to right.
    pub fn tokens(&self) -> Vec<TokenId> {
        match self.node {
            Node::Token(token) => vec![token],
            _ => self.children.iter().flat_map(Self::tokens).collect(),
        }
    }
}

/// One tree, or the children of a nonterminal that is not shown. One item can be several nested
/// nonterminals, so `outer` is where the nonterminal above stands.
fn convert(
    parser: &Parser<'_>,
    derivation: &Derivation,
    outer: Option<Loc>,
    detailed: bool,
) -> Vec<Tree> {
    let nonterminal = match derivation.symbol {
        Symbol::Token(token) => {
            return vec![Tree {
                node: Node::Token(token),
                alternative: None,
                children: Vec::new(),
            }];
        }
        Symbol::Nonterminal(nonterminal) => &parser.phrases.program.nonterminals[nonterminal],
    };
    let place = Some(nonterminal.origin.loc);
    let children = derivation
        .children
        .iter()
        .flat_map(|child| convert(parser, child, place, detailed))
        .collect();
    let has_alternatives =
        nonterminal.kind == NonterminalKind::Alternatives && nonterminal.productions.len() > 1;
    let node = match parser.rule_of(derivation) {
        Some(rule) => Node::Rule(rule),
        None if detailed && (has_alternatives || outer != place) => {
            Node::Item(Piece::at(parser.grammar, nonterminal.origin).spell(parser.grammar))
        }
        None => return children,
    };
    vec![Tree {
        node,
        alternative: (detailed && has_alternatives).then_some(derivation.production),
        children,
    }]
}
