//! The two trees of an ambiguous input, in the terms of the grammar as written.

use ll_gen_analysis::program::{NonterminalKind, Symbol};
use ll_gen_grammar::{Loc, RuleId, TokenId};

use super::general::{Derivation, Parser, Vertex};
use super::piece::Piece;
use super::way::{Way, WayKind};

/// No deeper tree could be read. The limit also bounds the recursion over trees.
const DEEPEST: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub label: Label,
    /// Which alternative, from 0, where rules alone do not tell the two trees apart.
    pub alternative: Option<usize>,
    pub children: Vec<Tree>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    Token(TokenId),
    Rule(RuleId),
    /// A group, an option or a repetition, spelled out. Only where rules alone do not tell the
    /// two trees apart.
    Item(String),
}

impl Tree {
    /// The leaves, from left to right.
    pub fn tokens(&self) -> Vec<TokenId> {
        if let Label::Token(token) = self.label {
            return vec![token];
        }
        let mut tokens = Vec::new();
        for child in &self.children {
            tokens.append(&mut child.tokens());
        }
        tokens
    }
}

/// An input may be ambiguous for several reasons. Of its derivations, this picks the two that are
/// most alike among those that differ in their use of `ways`, or among all if there are no ways.
pub fn pair(
    parser: &Parser<'_>,
    all: &[Derivation],
    ways: Option<&[Way; 2]>,
) -> Option<[usize; 2]> {
    let mut best: Option<(usize, [usize; 2])> = None;
    for (index, first) in all.iter().enumerate() {
        for (other, second) in all.iter().enumerate().skip(index + 1) {
            let only = [only_in(first, second), only_in(second, first)];
            let distance = only[0].len() + only[1].len();
            if best.is_none_or(|(least, _)| distance < least)
                && ways.is_none_or(|ways| differ_in(parser, &only, ways))
            {
                best = Some((distance, [index, other]));
            }
        }
    }
    Some(best?.1)
}

/// With as much detail as it takes to tell the two apart.
pub fn convert(parser: &Parser<'_>, [first, second]: [&Derivation; 2]) -> Option<[Tree; 2]> {
    let both = |detailed| {
        let converter = Converter { parser, detailed };
        Some([converter.root(first)?, converter.root(second)?])
    };
    let plain = both(false)?;
    if plain[0] == plain[1] { both(true) } else { Some(plain) }
}

/// The first position at which a use of a rule is done in one tree, and goes on in the other.
pub fn earlier_end(parser: &Parser<'_>, [first, second]: [&Derivation; 2]) -> Option<usize> {
    let (others, mut earliest) = (only_in(second, first), None::<usize>);
    for a in only_in(first, second).iter().filter(|it| parser.rule_at(it.symbol).is_some()) {
        for b in others.iter().take(DEEPEST) {
            if (a.symbol, a.start) == (b.symbol, b.start) && a.end != b.end {
                earliest = Some(a.end.min(b.end).min(earliest.unwrap_or(usize::MAX)));
            }
        }
    }
    earliest
}

/// The vertices of `tree` that `other` lacks. Both are in the order of their starts.
fn only_in(tree: &Derivation, other: &Derivation) -> Vec<Vertex> {
    let (mut only, mut rest) = (Vec::new(), &other.0[..]);
    for vertex in &tree.0 {
        while rest.first().is_some_and(|it| it.start < vertex.start) {
            rest = &rest[1..];
        }
        let key = |it: &Vertex| (it.symbol, it.production, it.end);
        let mut peers = rest.iter().take_while(|it| it.start == vertex.start).take(DEEPEST);
        if !peers.any(|it| key(it) == key(vertex)) {
            only.push(*vertex);
        }
    }
    only
}

/// Of two alternatives that start alike, each tree must have one to itself. Other ways may only
/// move the end of something, so it is enough that either tree differs there.
fn differ_in(parser: &Parser<'_>, only: &[Vec<Vertex>; 2], ways: &[Way; 2]) -> bool {
    let has = |tree: usize, way: usize| {
        only[tree].iter().any(|vertex| {
            let Symbol::Nonterminal(id) = vertex.symbol else { return false };
            let (nonterminal, loc) = (&parser.program.nonterminals[id], ways[way].origin.loc);
            let own = nonterminal.productions[vertex.production].origin.loc;
            nonterminal.origin.loc == loc || own == loc
        })
    };
    let starts_here = |way: &Way| {
        way.kind == WayKind::Alternative && way.starts_with_lookahead && !way.after_shared_start
    };
    if ways.iter().all(starts_here) {
        has(0, 0) && has(1, 1) || has(0, 1) && has(1, 0)
    } else {
        has(0, 0) || has(0, 1) || has(1, 0) || has(1, 1)
    }
}

struct Converter<'a> {
    parser: &'a Parser<'a>,
    /// Whether groups, options and repetitions are shown.
    detailed: bool,
}

impl Converter<'_> {
    fn root(&self, derivation: &Derivation) -> Option<Tree> {
        self.convert(derivation, 0, None, 0)?.pop()
    }

    /// One tree, or the children of a nonterminal that is not shown. One item can be several nested
    /// nonterminals, so `outer` is where the nonterminal above stands.
    fn convert(
        &self,
        derivation: &Derivation,
        index: usize,
        outer: Option<Loc>,
        depth: usize,
    ) -> Option<Vec<Tree>> {
        let (parser, detailed, vertex) = (self.parser, self.detailed, derivation.0[index]);
        let mut children = Vec::new();
        let nonterminal = match vertex.symbol {
            _ if depth == DEEPEST => return None,
            Symbol::Token(token) => {
                return Some(vec![Tree {
                    label: Label::Token(token),
                    alternative: None,
                    children,
                }]);
            }
            Symbol::Nonterminal(nonterminal) => &parser.program.nonterminals[nonterminal],
        };
        let place = Some(nonterminal.origin.loc);
        for child in derivation.children(index) {
            children.append(&mut self.convert(derivation, child, place, depth + 1)?);
        }
        let has_alternatives =
            nonterminal.kind == NonterminalKind::Alternatives && nonterminal.productions.len() > 1;
        let label = match parser.rule_at(vertex.symbol) {
            Some(rule) => Label::Rule(rule),
            None if detailed && (has_alternatives || outer != place) => {
                Label::Item(Piece::at(parser.grammar, nonterminal.origin).spell(parser.grammar))
            }
            None => return Some(children),
        };
        let alternative = (detailed && has_alternatives).then_some(vertex.production);
        Some(vec![Tree { label, alternative, children }])
    }
}
