//! The textbook test for LL(k): in every context, a nonterminal's productions start differently.

use std::collections::BTreeSet;

use super::Reference;
use super::bnf::Symbol;
use crate::grammar::Token;

/// Strings cut to k tokens. A shorter one ends the input.
type Prefixes = BTreeSet<Vec<Token>>;

impl Reference<'_> {
    /// Whether the grammar as written is LL(k), with no regard to what rules trees out.
    pub fn is_ll(&self, k: usize) -> bool {
        let first = First::new(self, k);
        let mut seen = BTreeSet::new();
        let at_end = |entry| (entry, Prefixes::from([Vec::new()]));
        let mut pending: Vec<_> = self.grammar.entries().into_iter().map(at_end).collect();
        while let Some((nonterminal, follow)) = pending.pop() {
            if !seen.insert((nonterminal, follow.clone())) {
                continue;
            }
            let mut taken = Prefixes::new();
            for symbols in &self.bnf.nonterminals[nonterminal].productions {
                let mut rest = follow.clone();
                for &symbol in symbols.iter().rev() {
                    if let Some(inner) = symbol.nonterminal() {
                        pending.push((inner, rest.clone()));
                    }
                    rest = first.prepend(symbol, &rest);
                }
                if !taken.is_disjoint(&rest) {
                    return false;
                }
                taken.extend(rest);
            }
        }
        true
    }
}

struct First {
    k: usize,
    sets: Vec<Prefixes>,
}

impl First {
    fn new(reference: &Reference<'_>, k: usize) -> Self {
        let nonterminals = &reference.bnf.nonterminals;
        let mut first = Self { k, sets: vec![Prefixes::new(); nonterminals.len()] };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (index, nonterminal) in nonterminals.iter().enumerate().rev() {
                for symbols in &nonterminal.productions {
                    let empty = Prefixes::from([Vec::new()]);
                    let starts = symbols.iter().rfold(empty, |rest, &it| first.prepend(it, &rest));
                    changed |= !starts.is_subset(&first.sets[index]);
                    first.sets[index].extend(starts);
                }
            }
        }
        first
    }

    fn prepend(&self, symbol: Symbol, rest: &Prefixes) -> Prefixes {
        let heads = match symbol {
            Symbol::Token(token) => &Prefixes::from([vec![token]]),
            Symbol::Nonterminal(index) | Symbol::Above(index, _) => &self.sets[index],
        };
        let mut joined = Prefixes::new();
        for head in heads {
            let tails = rest.iter().take(if head.len() == self.k { 1 } else { usize::MAX });
            joined
                .extend(tails.map(|tail| head.iter().chain(tail).take(self.k).copied().collect()));
        }
        joined
    }
}
