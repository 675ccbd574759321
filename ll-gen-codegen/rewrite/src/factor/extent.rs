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
//!
//! Two tokens also count as brackets if this nonterminal has them only in pairs, as an expression has
//! `lambda` and `:`. No whole match ends between the two.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{NonterminalId, Program, Symbol, nesting};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, TokenId, TokenSet, graph};

use super::table::Table;
use crate::budget::Budget;

pub struct Extents {
    /// How each token changes the depth of brackets.
    opens: IdVec<TokenId, isize>,
    /// Whether the choice of each nonterminal may be left to a scan or to order.
    scans: Table<bool>,
    last: Table<Option<TokenSet>>,
    surfaces: Table<Option<Surface>>,
    continuations: Table<Option<TokenSet>>,
}

/// For each production of a nonterminal, the symbols that stand outside brackets, and the outermost openers.
type Surface = Vec<Vec<Visible>>;

#[derive(Clone)]
struct Visible {
    symbol: Symbol,
    /// The tokens that can stand before the gap in front of it, and after that gap.
    before: TokenSet,
    after: TokenSet,
}

impl Extents {
    pub fn new(grammar: &Grammar, program: &Program, scanning: &[NonterminalId]) -> Self {
        let mut scans = Table::default();
        for id in scanning {
            *scans.at(id.0) = true;
        }
        Self {
            opens: nesting(grammar, program),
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
        let reached = graph::reach([root], |id| {
            if self.surfaces.at(id.0).is_none() {
                *self.surfaces.at(id.0) = Some(self.surface(program, sets, budget, id));
            }
            let mut inner = Vec::new();
            for production in self.surfaces.at(id.0).get_or_insert_default() {
                budget.charge(1 + production.len() / 4);
                for visible in production {
                    inner.extend(visible.symbol.nonterminal());
                }
            }
            inner
        });
        let (pairs, mut scans) = (self.pairs(program, &reached), false);
        graph::reach([root], |id| {
            scans |= *self.scans.at(id.0);
            let mut inner = Vec::new();
            for production in self.surfaces.at(id.0).get_or_insert_default() {
                let mut depth = 0;
                for Visible { symbol, before, after } in production {
                    if depth == 0 && before.overlaps(&last) {
                        tokens.add(after);
                    }
                    match *symbol {
                        Symbol::Token(token) => depth += pairs[token],
                        Symbol::Nonterminal(id) if depth == 0 => inner.push(id),
                        Symbol::Nonterminal(_) => {}
                    }
                }
            }
            inner
        });
        self.continuations
            .at(root.0)
            .insert(if scans { tokens } else { TokenSet::default() })
            .clone()
    }

    /// 1 for each token that these nonterminals have only before one partner, and -1 for the partners.
    fn pairs(&mut self, program: &Program, reached: &[NonterminalId]) -> IdVec<TokenId, isize> {
        /// Where a token stands: first or second of two in its production, and with which other.
        #[derive(Clone, Copy, PartialEq)]
        enum Use {
            None,
            Paired(isize, TokenId),
            Other,
        }
        let mut uses = self.opens.map(|_| Use::None);
        for id in reached {
            for production in self.surfaces.at(id.0).get_or_insert_default() {
                let mut tokens = Vec::new();
                for visible in production {
                    if let Symbol::Token(token) = visible.symbol {
                        tokens.push(token);
                    }
                }
                for (index, &token) in tokens.iter().enumerate() {
                    let is_soft = program.soft.host(token).is_some()
                        || program.soft.keywords(token).is_some();
                    let own = match tokens[..] {
                        [_, second] if index == 0 && !is_soft => Use::Paired(1, second),
                        [first, _] if !is_soft => Use::Paired(-1, first),
                        _ => Use::Other,
                    };
                    uses[token] = if uses[token] == Use::None || uses[token] == own {
                        own
                    } else {
                        Use::Other
                    };
                }
            }
        }
        let mut pairs = self.opens.map(|_| 0);
        for (token, &own) in uses.entries() {
            if let Use::Paired(change, other) = own
                && uses[other] == Use::Paired(-change, token)
            {
                pairs[token] = change;
            }
        }
        pairs
    }

    fn surface(
        &mut self,
        program: &Program,
        sets: &Sets,
        budget: &mut Budget,
        id: NonterminalId,
    ) -> Surface {
        let mut surface = Surface::new();
        for production in &program.nonterminals[id].productions {
            let (mut visible, mut before, mut depth) = (Vec::new(), TokenSet::default(), 0);
            for (index, step) in production.steps.iter().enumerate() {
                let Some(symbol) = program.symbol(step) else { continue };
                if depth == 0 {
                    let after = sets.first_of(program, &production.steps[index..]).0;
                    visible.push(Visible { symbol, before: before.clone(), after });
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
                    }
                    Symbol::Nonterminal(_) => {}
                }
            }
            surface.push(visible);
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
