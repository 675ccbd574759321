//! Whether sharing a rule keeps the order of trees.
//!
//! ```text
//! #[ordered]
//! s = "if" c s "else" s | "if" c s | ID;
//! ```
//!
//! As written, the first alternative wins if it can, so an `else` goes to the outermost `if`. With
//! `"if" c s` shared, the choices inside that `s` would be made first, and it would go to the
//! innermost. The two differ only where the shared symbol can end at two places that both lead to a
//! whole parse. Then some token must both continue the symbol and be able to follow it.
//!
//! So this finds a superset of the tokens that can continue a whole match of a nonterminal: those
//! that stand, outside all brackets, just after a token that it can end with. It matters only if
//! a choice outside those brackets may scan, since no choice inside them can move the end. That
//! choice need not be ordered: made first, it would be an ambiguity that order no longer settles.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{Nonterminal, NonterminalId, Program, Step, Symbol};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, TokenId, TokenSet, graph};

use super::table::Table;
use crate::budget::Budget;

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

pub struct Extents {
    /// For each token, how many brackets it opens, less those that it closes. Only kinds of
    /// brackets count that match within every production.
    opens: IdVec<TokenId, isize>,
    /// Whether the choice of each nonterminal may be left to a scan or to order.
    scans: Table<bool>,
    last: Table<Option<TokenSet>>,
    surfaces: Table<Option<Surface>>,
    continuations: Table<Option<TokenSet>>,
}

/// What the productions of one nonterminal have outside their brackets.
#[derive(Clone, Default)]
struct Surface {
    inner: Vec<NonterminalId>,
    /// For each gap between symbols, the tokens that can stand before it and after it.
    gaps: Vec<(TokenSet, TokenSet)>,
}

impl Extents {
    pub fn new(grammar: &Grammar, program: &Program, scanning: &[NonterminalId]) -> Self {
        let mut scans = Table::default();
        for id in scanning {
            *scans.at(id.0) = true;
        }
        let mut opens = grammar.tokens.map(|_| 0);
        for (open, close) in BRACKETS {
            let own = grammar.tokens.map(|token| {
                let text = token.kind.quoted_text().unwrap_or_default();
                isize::from(text.contains(open)) - isize::from(text.contains(close))
            });
            // A soft keyword may be a name wherever it stands.
            let is_soft =
                own.entries().any(|(id, &count)| count != 0 && program.soft.host(id).is_some());
            if !is_soft
                && program.nonterminals.iter().all(|nonterminal| is_balanced(nonterminal, &own))
            {
                for (token, count) in own.entries() {
                    opens[token] += count;
                }
            }
        }
        Self {
            opens,
            scans,
            last: Table::default(),
            surfaces: Table::default(),
            continuations: Table::default(),
        }
    }

    /// The tokens with which a whole match of `root` may go on to a longer one, where a scan or order
    /// chooses between the two.
    pub fn continuations(
        &mut self,
        program: &Program,
        sets: &Sets,
        budget: &mut Budget,
        root: NonterminalId,
    ) -> TokenSet {
        if let Some(known) = self.continuations.at(root.0) {
            return known.clone();
        }
        let last = self.last(program, sets, budget, root);
        let mut tokens =
            if sets.nullable[root] { sets.first[root].clone() } else { TokenSet::default() };
        let mut scans = false;
        graph::reach([root], |id| {
            scans |= *self.scans.at(id.0);
            if self.surfaces.at(id.0).is_none() {
                *self.surfaces.at(id.0) = Some(self.surface(program, sets, budget, id));
            }
            let surface = self.surfaces.at(id.0).get_or_insert_default();
            budget.charge(1 + surface.gaps.len() / 4);
            for (before, after) in &surface.gaps {
                if before.overlaps(&last) {
                    tokens.add(after);
                }
            }
            surface.inner.clone()
        });
        self.continuations
            .at(root.0)
            .insert(if scans { tokens } else { TokenSet::default() })
            .clone()
    }

    fn surface(
        &mut self,
        program: &Program,
        sets: &Sets,
        budget: &mut Budget,
        id: NonterminalId,
    ) -> Surface {
        let mut surface = Surface::default();
        for production in &program.nonterminals[id].productions {
            let (mut before, mut depth) = (TokenSet::default(), 0);
            for (index, step) in production.steps.iter().enumerate() {
                let Some(symbol) = program.symbol(step) else { continue };
                if depth == 0 && !before.is_empty() {
                    surface.gaps.push((
                        before.clone(),
                        sets.first_of(program, &production.steps[index..]).0,
                    ));
                }
                if !sets.is_nullable(symbol) {
                    before = TokenSet::default();
                }
                match symbol {
                    Symbol::Token(token) => {
                        before.add(&program.soft.fitting(token));
                        depth += self.opens[token];
                    }
                    Symbol::Nonterminal(inner) if depth == 0 => {
                        before.add(&self.last(program, sets, budget, inner));
                        surface.inner.push(inner);
                    }
                    Symbol::Nonterminal(_) => {}
                }
            }
        }
        surface
    }

    /// The tokens that `root` can end with.
    fn last(
        &mut self,
        program: &Program,
        sets: &Sets,
        budget: &mut Budget,
        root: NonterminalId,
    ) -> TokenSet {
        let mut tokens = TokenSet::default();
        graph::reach([root], |id| {
            let mut inner = Vec::new();
            budget.charge(1);
            if let Some(known) = self.last.at(id.0) {
                tokens.add(known);
                return inner;
            }
            for production in &program.nonterminals[id].productions {
                for symbol in program.symbols(&production.steps).rev() {
                    match symbol {
                        Symbol::Token(token) => _ = tokens.add(&program.soft.fitting(token)),
                        Symbol::Nonterminal(id) => inner.push(id),
                    }
                    if !sets.is_nullable(symbol) {
                        break;
                    }
                }
            }
            inner
        });
        self.last.at(root.0).insert(tokens).clone()
    }
}

fn is_balanced(nonterminal: &Nonterminal, opens: &IdVec<TokenId, isize>) -> bool {
    nonterminal.productions.iter().all(|production| {
        let (mut depth, mut lowest) = (0, 0);
        for step in &production.steps {
            if let Step::Token { token, .. } = step {
                depth += opens[*token];
                lowest = lowest.min(depth);
            }
        }
        (depth, lowest) == (0, 0)
    })
}
