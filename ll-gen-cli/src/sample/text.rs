//! From tokens to text.

use std::collections::HashMap;

use ll_gen_codegen::grammar::{TokenId, TokenKind};

use super::random::Random;
use crate::interpreter::Language;

/// How many texts are made for one token before they are used again. Each takes a search.
const TEXTS_PER_TOKEN: usize = 64;

pub struct Speller<'a> {
    language: &'a Language,
    /// Text that the lexer skips; empty if there is none.
    separator: Vec<u8>,
    texts: HashMap<(TokenId, usize), Option<Vec<u8>>>,
}

impl<'a> Speller<'a> {
    pub fn new(language: &'a Language) -> Self {
        let blanks = [b" ", b"\t", b"\n"].map(|blank| blank.to_vec());
        let skips = language.grammar.tokens.entries().filter(|(_, token)| token.skip);
        let skips = skips.filter_map(|(id, _)| language.lexer.sample(id, &mut |_| 0));
        let separator = blanks.into_iter().chain(skips).find(|text| language.lex(text).len() == 1);
        Self { language, separator: separator.unwrap_or_default(), texts: HashMap::new() }
    }

    /// `None` if the lexer never yields one of the tokens.
    pub fn spell(&mut self, tokens: &[TokenId], random: &mut Random) -> Option<Vec<u8>> {
        let texts: Option<Vec<_>> = tokens.iter().map(|&token| self.text(token, random)).collect();
        let texts = texts?;
        // A skip may swallow what follows it, as a comment does, or join a token beside it.
        let spaced = self.joined(tokens, &texts);
        let is_contextual = self.language.grammar.header.contextual;
        let lexed = self.language.lex(&spaced).into_iter().map(|lexed| lexed.token);
        let holds = is_contextual || lexed.eq(tokens.iter().copied().chain([TokenId::END]));
        Some(if holds { spaced } else { texts.concat() })
    }

    /// The texts with a separator after each, except where a token's predicates rule that out.
    fn joined(&self, tokens: &[TokenId], texts: &[Vec<u8>]) -> Vec<u8> {
        let lexer = &self.language.lexer;
        if lexer.conditions.is_empty() {
            return texts.join(&self.separator[..]);
        }
        let mut rest = Vec::new();
        for (&token, text) in tokens.iter().zip(texts).rev() {
            let spaced = [&self.separator[..], &rest].concat();
            // The last token gets a separator only if it needs one.
            let is_done = rest.is_empty() && lexer.may_precede(token, text, &rest);
            let is_spaced = !is_done && lexer.may_precede(token, text, &spaced);
            rest = [&text[..], if is_spaced { &spaced } else { &rest }].concat();
        }
        rest
    }

    fn text(&mut self, token: TokenId, random: &mut Random) -> Option<Vec<u8>> {
        let Language { grammar, lexer, .. } = self.language;
        if let TokenKind::Extern { .. } = grammar.tokens[token].kind {
            return Some(grammar.spell_token(token).into_bytes());
        }
        let slot = self.texts.entry((token, random.below(TEXTS_PER_TOKEN)));
        slot.or_insert_with(|| lexer.sample(token, &mut |ways| random.below(ways))).clone()
    }
}
