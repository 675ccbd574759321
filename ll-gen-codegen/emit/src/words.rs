//! Sets of names, for making up one that is not taken.

/// In ascending order.
#[derive(Clone, Default)]
pub struct Words(Vec<String>);

impl Words {
    pub fn contains(&self, word: &str) -> bool {
        self.find(word).is_ok()
    }

    /// Returns whether the word is new.
    pub fn insert(&mut self, word: &str) -> bool {
        let Err(place) = self.find(word) else { return false };
        self.0.insert(place, word.to_owned());
        true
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

    fn find(&self, word: &str) -> Result<usize, usize> {
        self.0.binary_search_by(|known| known.as_str().cmp(word))
    }
}
