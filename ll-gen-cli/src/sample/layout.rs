//! What stands between the tokens of a sample.

use ll_gen_codegen::grammar::modes::{Layout, ModeId};
use ll_gen_codegen::grammar::{TokenId, TokenKind};
use ll_gen_codegen::index::Id;

use crate::interpreter::Language;

/// Writes one sample, and follows the mode and the indentation as the lexer will.
pub struct Page<'a> {
    language: &'a Language,
    pieces: Vec<Piece>,
    /// Never empty. The last is the current mode.
    modes: Vec<ModeId>,
    depth: usize,
}

struct Piece {
    /// `None` for a line end or indentation.
    token: Option<TokenId>,
    text: Vec<u8>,
    /// The mode that it is read in, and the one after it.
    modes: [ModeId; 2],
}

impl<'a> Page<'a> {
    pub fn new(language: &'a Language) -> Self {
        Self { language, pieces: Vec::new(), modes: vec![ModeId::MAIN], depth: 0 }
    }

    /// `text_in` gives a text of the token in a mode. `None` if the lexer cannot be led to yield it.
    pub fn add(
        &mut self,
        token: TokenId,
        text_in: &mut dyn FnMut(ModeId, TokenId) -> Option<Vec<u8>>,
    ) -> Option<()> {
        match self.language.grammar.tokens[token].kind {
            TokenKind::Layout(Layout::Newline) => self.push(None, b"\n".to_vec()),
            TokenKind::Layout(Layout::Indent) => self.depth += 1,
            TokenKind::Layout(Layout::Dedent) => self.depth = self.depth.checked_sub(1)?,
            _ => {
                if self.pieces.last().is_none_or(|last| last.token.is_none()) {
                    self.push(None, b"  ".repeat(self.depth));
                }
                if text_in(self.mode(), token).is_none() {
                    self.skip_to(&mut |modes| text_in(modes[modes.len() - 1], token).is_some())?;
                }
                self.push(Some(token), text_in(self.mode(), token)?);
            }
        }
        Some(())
    }

    /// Closes the modes that skips can close.
    pub fn close_modes(&mut self) {
        while let open @ 2.. = self.modes.len()
            && self.skip_to(&mut |modes| modes.len() < open).is_some()
        {}
    }

    /// The text, with the separator of the mode after each token whose predicates allow that.
    pub fn text(&self, separators: &[Vec<u8>]) -> Vec<u8> {
        let (mut texts, mut is_last_of_line) = (Vec::<&[u8]>::new(), true);
        for Piece { token, text, modes: [mode, next] } in self.pieces.iter().rev() {
            if let (Some(token), Some(separator)) = (token, separators.get(next.index())) {
                let lexer = &self.language.lexers[mode.index()];
                let may_precede = |gap: &[u8]| {
                    let rest = texts.iter().rev().flat_map(|text| text.iter());
                    lexer.conditions.is_empty()
                        || lexer.may_precede(
                            *token,
                            text,
                            &Vec::from_iter(gap.iter().chain(rest).copied()),
                        )
                };
                // The last token of a line gets a separator only if it needs one.
                if !(is_last_of_line && may_precede(&[])) && may_precede(separator) {
                    texts.push(separator);
                }
            }
            texts.push(text);
            is_last_of_line = token.is_none();
        }
        texts.reverse();
        texts.concat()
    }

    fn mode(&self) -> ModeId {
        self.modes[self.modes.len() - 1]
    }

    fn push(&mut self, token: Option<TokenId>, text: Vec<u8>) {
        let before = self.mode();
        if let Some(token) = token {
            self.language.grammar.context.act(&mut self.modes, token);
        }
        self.pieces.push(Piece { token, text, modes: [before, self.mode()] });
    }

    /// Adds a skip whose action leads to modes for which `is_goal` holds.
    fn skip_to(&mut self, is_goal: &mut dyn FnMut(&[ModeId]) -> bool) -> Option<()> {
        let (Language { grammar, lexers, .. }, mode) = (self.language, self.mode());
        for member in &grammar.context.modes.get(mode.index())?.members {
            let mut modes = self.modes.clone();
            grammar.context.act(&mut modes, member.token);
            if grammar.tokens[member.token].skip && is_goal(&modes) {
                let text = lexers[mode.index()].sample(member.token, &mut |_| 0)?;
                self.push(Some(member.token), text);
                return Some(());
            }
        }
        None
    }
}
