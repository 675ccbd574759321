//! Sets of names, for making up one that is not taken.

use ll_gen_grammar::map::Set;

#[derive(Clone, Default)]
pub struct Words(Set<String>);

impl Words {
    pub fn contains(&self, word: &str) -> bool {
        self.0.contains(word)
    }

    /// Returns whether the word is new.
    pub fn insert(&mut self, word: &str) -> bool {
        self.0.insert(word.to_owned())
    }

    /// Takes `word` if it is free, and otherwise the first of `word_2`, `word_3`… that is.
    pub fn claim(&mut self, word: &str) -> String {
        let (mut claimed, mut number) = (word.to_owned(), 1);
        while !self.insert(&claimed) {
            number += 1;
            claimed = format!("{word}_{number}");
        }
        claimed
    }
}
