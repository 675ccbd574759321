//! Soft keywords. Each has a *host*, such as a name, and fits wherever a rule has that token.

use super::{Syntax, TokenBits, number};

impl Syntax<'_> {
    #[inline]
    pub(crate) fn host(&self, token: u16) -> Option<u16> {
        let host = (number(&self.tokens[usize::from(token)], 2) >> 16) as u16;
        (host != 0).then_some(host)
    }

    /// Whether the token `found` fits where a rule has `wanted`.
    #[inline]
    pub(crate) fn fits(&self, wanted: u16, found: u16) -> bool {
        wanted == found || self.has_soft_keywords() && self.host(found) == Some(wanted)
    }

    /// Adds the keywords of the hosts among `allowed`. A contextual lexer also gets the hosts of
    /// the keywords, so that none of them splits a word.
    pub(crate) fn add_soft_keywords(&self, allowed: &mut TokenBits) {
        if !self.has_soft_keywords() {
            return;
        }
        let before = allowed.clone();
        for token in 0..self.token_count() as u16 {
            match self.host(token) {
                Some(host) if before.holds(host) => allowed.insert(token),
                Some(host) if before.holds(token) && self.is_contextual() => allowed.insert(host),
                _ => {}
            }
        }
    }

    #[inline]
    pub(crate) fn has_soft_keywords(&self) -> bool {
        self.flags & 16 != 0
    }
}
