//! Which tokens can come after a given start of the lookahead.
//!
//! This is FIRST and FOLLOW again, but from each offset into that start. It is computed as a least
//! fixed point, so unlike the generator's own analysis it works on a left-recursive grammar.

use ll_gen_codegen::grammar::{TokenId, TokenSet};
use ll_gen_codegen::index::IdVec;
use ll_gen_codegen::program::{NonterminalId, Step, Symbol};

use crate::bnf::Bnf;

pub struct Prefix {
    /// The tokens that may stand at each offset.
    tokens: Vec<TokenSet>,
    /// For each nonterminal, from each offset.
    inside: IdVec<NonterminalId, Vec<Reading>>,
    /// For each nonterminal that ends at each offset, the tokens that can come after the prefix.
    after: IdVec<NonterminalId, Vec<TokenSet>>,
}

/// How a sequence of symbols matches the prefix from some offset on.
#[derive(Clone, Default, PartialEq, Eq)]
struct Reading {
    /// The offsets at which they can end, as bits.
    ends: u16,
    /// The tokens within the sequence that can come right after the prefix.
    next: TokenSet,
}

impl Prefix {
    pub fn new(bnf: &Bnf<'_>, tokens: &[TokenSet]) -> Self {
        let inside = bnf.program.nonterminals.map(|_| vec![Reading::default(); tokens.len() + 1]);
        let after = bnf.program.nonterminals.map(|_| vec![TokenSet::default(); tokens.len() + 1]);
        let mut prefix = Self { tokens: tokens.to_vec(), inside, after };
        while prefix.grow_inside(bnf) {}
        while prefix.grow_after(bnf) {}
        prefix
    }

    /// The tokens that can come after the prefix if it starts with this production.
    pub fn next(&self, bnf: &Bnf<'_>, nonterminal: NonterminalId, production: usize) -> TokenSet {
        self.next_from(
            bnf,
            &bnf.program.nonterminals[nonterminal].productions[production].steps,
            nonterminal,
            0,
        )
    }

    fn grow_inside(&mut self, bnf: &Bnf<'_>) -> bool {
        let mut grew = false;
        // Grammars tend to put a rule before those that it uses.
        for nonterminal in bnf.program.nonterminals.ids().rev() {
            for start in 0..=self.tokens.len() {
                let mut all = Reading::default();
                for production in &bnf.program.nonterminals[nonterminal].productions {
                    all.add(&self.read(bnf, &production.steps, start));
                }
                grew |= self.inside[nonterminal][start] != all;
                self.inside[nonterminal][start] = all;
            }
        }
        grew
    }

    fn grow_after(&mut self, bnf: &Bnf<'_>) -> bool {
        let mut grew = false;
        for nonterminal in bnf.program.nonterminals.ids() {
            grew |= bnf.sets.entry[nonterminal]
                && self.after[nonterminal][self.tokens.len()].insert(TokenId::END);
            for position in &bnf.sets.returns[nonterminal] {
                for end in 0..=self.tokens.len() {
                    let next =
                        self.next_from(bnf, position.rest(&bnf.program), position.nonterminal, end);
                    grew |= self.after[nonterminal][end].add(&next);
                }
            }
        }
        grew
    }

    /// `steps` are the end of a production of `nonterminal`.
    fn next_from(
        &self,
        bnf: &Bnf<'_>,
        steps: &[Step],
        nonterminal: NonterminalId,
        start: usize,
    ) -> TokenSet {
        let Reading { ends, mut next } = self.read(bnf, steps, start);
        self.offsets(ends).for_each(|end| _ = next.add(&self.after[nonterminal][end]));
        next
    }

    fn read(&self, bnf: &Bnf<'_>, steps: &[Step], start: usize) -> Reading {
        let mut reading = Reading { ends: 1 << start, next: TokenSet::default() };
        for symbol in bnf.program.symbols(steps) {
            for offset in self.offsets(std::mem::take(&mut reading.ends)) {
                match (symbol, self.tokens.get(offset)) {
                    (Symbol::Nonterminal(nonterminal), _) => {
                        reading.add(&self.inside[nonterminal][offset])
                    }
                    (Symbol::Token(token), None) => {
                        _ = reading.next.add(&bnf.program.soft.fitting(token))
                    }
                    (Symbol::Token(token), Some(wanted)) => {
                        let fits = wanted.overlaps(&bnf.program.soft.fitting(token));
                        reading.ends |= u16::from(fits) << (offset + 1);
                    }
                }
            }
        }
        reading
    }

    fn offsets(&self, bits: u16) -> impl Iterator<Item = usize> + use<> {
        (0..=self.tokens.len()).filter(move |offset| bits >> offset & 1 == 1)
    }
}

impl Reading {
    fn add(&mut self, other: &Self) {
        self.ends |= other.ends;
        self.next.add(&other.next);
    }
}
