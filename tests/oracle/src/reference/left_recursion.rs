//! The kinds of left recursion that no loop can stand for.

use super::Reference;
use super::bnf::Symbol;

impl Reference<'_> {
    /// Whether some rule can become itself and nothing else.
    pub fn derives_itself(&self) -> bool {
        let alone = |symbols: &[Symbol]| {
            let is_empty = |part: &[Symbol]| part.iter().all(|&it| self.bnf.is_nullable(it));
            let places = 0..symbols.len();
            let places =
                places.filter(|&at| is_empty(&symbols[..at]) && is_empty(&symbols[at + 1..]));
            places.filter_map(|at| symbols[at].nonterminal()).collect()
        };
        self.productions().any(|(own, symbols)| self.bnf.corners(symbols, alone).contains(&own))
    }

    /// Whether a left-recursive use stands behind code, a predicate, or anything else that can be
    /// empty.
    pub fn hides_left_recursion(&self) -> bool {
        self.productions().any(|(own, symbols)| {
            let mut hidden = self.bnf.edge(symbols.iter()).into_iter().skip(1);
            hidden.any(|it| self.bnf.left_corners(&[Symbol::Nonterminal(it)]).contains(&own))
        })
    }

    fn productions(&self) -> impl Iterator<Item = (usize, &[Symbol])> {
        let nonterminals = self.bnf.nonterminals.iter().enumerate();
        nonterminals.flat_map(|(own, it)| it.productions.iter().map(move |it| (own, &it[..])))
    }
}
