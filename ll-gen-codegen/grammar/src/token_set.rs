//! Sets of tokens.

use super::TokenId;
use crate::index::Id;

/// A bit set. Its last word is never zero, so equal sets compare and hash as equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenSet(Vec<u64>);

impl TokenSet {
    pub fn of(token: TokenId) -> Self {
        let mut set = Self::default();
        set.insert(token);
        set
    }

    /// Returns whether the set grew.
    pub fn insert(&mut self, token: TokenId) -> bool {
        let grew = !self.contains(token);
        let word = token.index() / 64;
        if self.0.len() <= word {
            self.0.resize(word + 1, 0);
        }
        self.0[word] |= 1 << (token.index() % 64);
        grew
    }

    /// Adds all of `other`, and returns whether the set grew.
    pub fn add(&mut self, other: &Self) -> bool {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        let mut grew = false;
        for (mine, theirs) in self.0.iter_mut().zip(&other.0) {
            grew |= theirs & !*mine != 0;
            *mine |= theirs;
        }
        grew
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.word(token.index() / 64) >> (token.index() % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.keep(|index| other.word(index))
    }

    pub fn without(&self, other: &Self) -> Self {
        self.keep(|index| !other.word(index))
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = TokenId> + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let mut rest = word;
            std::iter::from_fn(move || {
                let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
                rest &= rest - 1;
                Some(TokenId::new(index * 64 + bit))
            })
        })
    }

    /// The bits of tokens `64 * index` and up.
    pub fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    fn keep(&self, mask: impl Fn(usize) -> u64) -> Self {
        let masked = self.0.iter().enumerate().map(|(index, word)| word & mask(index));
        let mut words: Vec<u64> = masked.collect();
        while words.last() == Some(&0) {
            words.pop();
        }
        Self(words)
    }
}

impl FromIterator<TokenId> for TokenSet {
    fn from_iter<I: IntoIterator<Item = TokenId>>(tokens: I) -> Self {
        let mut set = Self::default();
        for token in tokens {
            set.insert(token);
        }
        set
    }
}
