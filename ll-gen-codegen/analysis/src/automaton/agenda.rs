//! Which state to make next: the one that is most often reached.
//!
//! Nothing says which inputs are common. So each choice is taken to be as common as any other, and a
//! literal to be the more common, the more places in the grammar name it. Each token also halves the
//! chance, since inputs that are decided early are the commonest.

use ll_gen_grammar::index::{Id, IdVec};
use ll_gen_grammar::{Grammar, ItemKind, TokenId};

use super::StateId;
use super::masks::{Tokens, WORD};

/// The chance of the first state of a choice. No state is made whose chance rounds to nothing.
const CERTAIN: u64 = 1 << 48;

/// The weight of a token such as a name or a number, and the most for any literal.
const HEAVIEST: u64 = 32;

pub(super) struct Agenda {
    weights: IdVec<TokenId, u64>,
    /// For each state, the chance that it is reached by the edges so far, or `None` once it is made.
    chances: IdVec<StateId, Option<u64>>,
    /// The states by the logarithm of their chances. One may stand in several places.
    waiting: Vec<Vec<StateId>>,
    /// The chance of the state that is being made, and the weight of all tokens that it allows.
    source: (u64, u64),
    /// The chance of the edge that is being made.
    pub(super) chance: u64,
}

impl Agenda {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut weights = grammar
            .tokens
            .map(|token| if token.kind.quoted_text().is_some() { 1 } else { HEAVIEST });
        for rule in grammar.rules.iter() {
            for item in rule.parsed_items() {
                if let ItemKind::Token { token, .. } = item.kind {
                    weights[token] = HEAVIEST.min(weights[token] + 1);
                }
            }
        }
        Self {
            weights,
            chances: IdVec::default(),
            waiting: Vec::new(),
            source: (0, 0),
            chance: CERTAIN,
        }
    }

    /// The state to make now.
    pub(super) fn next(&mut self) -> Option<StateId> {
        loop {
            let Some(state) = self.waiting.last_mut()?.pop() else {
                self.waiting.pop();
                continue;
            };
            if let Some(chance) = self.chances[state].take() {
                self.source = (chance, 0);
                return Some(state);
            }
        }
    }

    /// Notes that the state which is being made has an edge for these tokens.
    pub(super) fn allow(&mut self, tokens: Tokens) {
        self.source.1 += self.weight(tokens);
    }

    /// Starts on the edge for these tokens, once all have been allowed.
    pub(super) fn follow(&mut self, tokens: Tokens) {
        self.chance = self.source.0 / (2 * self.source.1) * self.weight(tokens);
    }

    /// Notes that the edge leads to `state`.
    pub(super) fn add(&mut self, state: StateId) {
        if state.index() == self.chances.len() {
            self.chances.push(Some(0));
        }
        let Some(chance) = &mut self.chances[state] else { return };
        *chance = CERTAIN.min(*chance + self.chance);
        let Some(rank) = chance.checked_ilog2() else { return };
        while self.waiting.len() <= rank as usize {
            self.waiting.push(Vec::new());
        }
        self.waiting[rank as usize].push(state);
    }

    pub(super) fn rarer(&self, a: Option<TokenId>, b: Option<TokenId>) -> Option<TokenId> {
        match (a, b) {
            (Some(a), Some(b)) if self.weights[b] < self.weights[a] => Some(b),
            _ => a.or(b),
        }
    }

    /// A few tokens make up most of any text, so weights count by their squares.
    fn weight(&self, Tokens { word, mut mask }: Tokens) -> u64 {
        let mut weight = 0;
        while mask != 0 {
            weight +=
                self.weights[TokenId::new(word * WORD + mask.trailing_zeros() as usize)].pow(2);
            mask &= mask - 1;
        }
        weight
    }
}
