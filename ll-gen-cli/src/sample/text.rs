//! From tokens to text.

use std::collections::HashMap;

use ll_gen_codegen::grammar::modes::ModeId;
use ll_gen_codegen::grammar::{TokenId, TokenKind};
use ll_gen_codegen::index::Id;

use super::layout::Page;
use super::random::Random;
use crate::interpreter::Language;

/// How many texts are made for one token before they are used again. Each takes a search.
const TEXTS_PER_TOKEN: usize = 64;

pub struct Speller<'a> {
    language: &'a Language,
    /// For each mode, text that the lexer skips to no effect; empty if there is none.
    separators: Vec<Vec<u8>>,
    texts: HashMap<(ModeId, TokenId, usize), Option<Vec<u8>>>,
}

impl<'a> Speller<'a> {
    pub fn new(language: &'a Language) -> Self {
        let separators = (0..language.lexers.len()).map(|it| separator(language, ModeId::new(it)));
        Self { language, separators: separators.collect(), texts: HashMap::new() }
    }

    /// `None` if the lexer never yields one of the tokens.
    pub fn spell(&mut self, tokens: &[TokenId], random: &mut Random) -> Option<Vec<u8>> {
        let (language, texts) = (self.language, &mut self.texts);
        let mut page = Page::new(language);
        for &token in tokens {
            let mut number = None;
            let text_in = &mut |mode: ModeId, token| {
                if let TokenKind::Extern { .. } = language.grammar.tokens[token].kind {
                    return Some(language.grammar.spell_token(token).into_bytes());
                }
                let number = *number.get_or_insert_with(|| random.below(TEXTS_PER_TOKEN));
                let sample =
                    || language.lexers[mode.index()].sample(token, &mut |ways| random.below(ways));
                texts.entry((mode, token, number)).or_insert_with(sample).clone()
            };
            page.add(token, text_in)?;
        }
        // A skip may swallow what follows it, as a comment does, or join a token beside it.
        let holds = |text: &[u8]| {
            let lexed = language.lex(text).into_iter().map(|lexed| lexed.token);
            lexed.eq(tokens.iter().copied().chain([TokenId::END]))
        };
        page.close_modes();
        let (spaced, tight) = (page.text(&self.separators), page.text(&[]));
        // In a mode without skips two texts may run together, and the sample may still be valid.
        let has_modes = !language.grammar.context.modes.is_empty();
        let keeps_spaces =
            language.grammar.header.contextual || holds(&spaced) || has_modes && !holds(&tight);
        Some(if keeps_spaces { spaced } else { tight })
    }
}

fn separator(language: &Language, mode: ModeId) -> Vec<u8> {
    let grammar = &language.grammar;
    let blanks = [b" ", b"\t", b"\n"].map(|blank| blank.to_vec());
    let skips = grammar.tokens.entries().filter(|(_, token)| token.skip);
    let skips = skips.filter_map(|(id, _)| language.lexers[mode.index()].sample(id, &mut |_| 0));
    let ends_line =
        |text: &[u8]| grammar.context.lines.is_some() && text.iter().any(|it| b"\r\n".contains(it));
    let mut texts = blanks.into_iter().chain(skips);
    texts.find(|text| !ends_line(text) && language.only_skips(mode, text)).unwrap_or_default()
}
