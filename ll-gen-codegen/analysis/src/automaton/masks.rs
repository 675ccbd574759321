//! Sets of tokens that need no allocation. The automata are made for one *word* of tokens at a time.

use ll_gen_grammar::TokenSet;

/// The tokens of one word, as bits.
pub(super) type Mask = u128;

pub(super) const WORD: usize = Mask::BITS as usize;

/// Some tokens of one word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Tokens {
    pub(super) word: usize,
    pub(super) mask: Mask,
}

/// A list of sets, each with all of its words.
pub(super) struct Masks {
    words: usize,
    masks: Vec<Mask>,
}

impl Masks {
    pub(super) fn new(words: usize) -> Self {
        Self { words, masks: Vec::new() }
    }

    pub(super) fn get(&self, set: u32, word: usize) -> Mask {
        self.masks[set as usize * self.words + word]
    }

    /// Adds the next word of the last set, or the first word of a new one.
    pub(super) fn push(&mut self, mask: Mask) {
        self.masks.push(mask);
    }
}

pub(super) fn mask(set: &TokenSet, word: usize) -> Mask {
    Mask::from(set.word(2 * word)) | Mask::from(set.word(2 * word + 1)) << 64
}

/// Splits each of `groups` into its tokens in `mask` and the others.
pub(super) fn split(groups: &mut Vec<Mask>, mask: Mask) {
    let mut index = groups.len();
    while index > 0 {
        index -= 1;
        let group = groups[index];
        if group & mask != 0 && group & !mask != 0 {
            groups[index] = group & mask;
            groups.push(group & !mask);
        }
    }
}
