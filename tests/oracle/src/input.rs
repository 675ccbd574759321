//! Tokens as text.

use std::ops::Range;

use crate::grammar::Token;
use crate::{Grammar, Rng};

pub struct Input {
    pub text: String,
    /// Where each token stands.
    pub spans: Vec<Range<usize>>,
}

impl Input {
    /// Blanks are strewn around the tokens, so that a span that is off by one token shows.
    pub fn new(grammar: &Grammar, tokens: &[Token], rng: &mut Rng) -> Self {
        let mut text = " ".repeat(rng.below(2));
        let mut spans = Vec::new();
        for &token in tokens {
            let start = text.len();
            text += &grammar.spelling(token);
            spans.push(start..text.len());
            text += &" ".repeat(rng.below(3));
        }
        Self { text, spans }
    }

    /// The bytes of a run of tokens. An empty run stands where the token before it ends.
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let end = self.spans[..tokens.end].last().map_or(0, |span| span.end);
        if tokens.is_empty() { end..end } else { self.spans[tokens.start].start..end }
    }
}
