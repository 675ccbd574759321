//! Random inputs for a grammar.

use super::Reference;
use super::bnf::Symbol;
use crate::Rng;
use crate::grammar::Token;

const LONGEST: usize = 32;

impl Reference<'_> {
    /// Up to `count` different sentences, shortest first. They are those of the bare productions,
    /// so [`Self::read`] may rule some out.
    pub fn sentences(&self, entry: usize, count: usize, rng: &mut Rng) -> Vec<Vec<Token>> {
        let derive = |_| {
            let mut tokens = Vec::new();
            let choices = rng.within(1..=28);
            self.derive(&[Symbol::Nonterminal(entry)], choices, &mut tokens, rng);
            tokens
        };
        let mut sentences: Vec<_> =
            (0..count).map(derive).filter(|it| it.len() <= LONGEST).collect();
        sentences.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        sentences.dedup();
        sentences
    }

    /// Up to `count` sentences, as many with a mistake or two, and a quarter as many of noise.
    pub fn inputs(&self, entry: usize, count: usize, rng: &mut Rng) -> Vec<Vec<Token>> {
        let alphabet = self.grammar.tokens();
        let sentences = self.sentences(entry, count, rng);
        let mut inputs = sentences.clone();
        for mut tokens in sentences.into_iter().cycle().take(count) {
            for _ in 0..rng.within(1..=2) {
                edit(&mut tokens, *rng.pick(&alphabet), rng);
            }
            inputs.push(tokens);
        }
        for length in 0..count / 4 {
            inputs.push((0..length).map(|_| *rng.pick(&alphabet)).collect());
        }
        inputs
    }

    /// Makes up to `choices` random choices, and otherwise takes the shortest way out.
    fn derive(&self, symbols: &[Symbol], choices: usize, tokens: &mut Vec<Token>, rng: &mut Rng) {
        let mut shares = vec![0; symbols.len()];
        let open: Vec<usize> =
            (0..symbols.len()).filter(|&it| symbols[it].nonterminal().is_some()).collect();
        if !open.is_empty() {
            (0..choices).for_each(|_| shares[*rng.pick(&open)] += 1);
        }
        for (&symbol, share) in symbols.iter().zip(shares) {
            match symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Nonterminal(inner) | Symbol::Above(inner, _) if share == 0 => {
                    self.derive(self.bnf.shortest_production(inner), 0, tokens, rng);
                }
                Symbol::Nonterminal(inner) | Symbol::Above(inner, _) => {
                    let production = rng.pick(&self.bnf.nonterminals[inner].productions);
                    self.derive(production, share - 1, tokens, rng);
                }
            }
        }
    }
}

fn edit(tokens: &mut Vec<Token>, token: Token, rng: &mut Rng) {
    let position = rng.within(0..=tokens.len());
    match rng.below(4) {
        0 => tokens.truncate(position),
        1 if position < tokens.len() => tokens[position] = token,
        2 if position < tokens.len() => drop(tokens.remove(position)),
        _ => tokens.insert(position, token),
    }
}
