//! `soft NAME "match" "case";`
//!
//! A soft keyword is a token like any other keyword, so the lexer knows nothing of it. Its *host*
//! is the token that it can also be read as: where a rule has the host, any of its keywords fits.

use crate::index::Id;
use crate::{Loc, TokenId, TokenSet};

#[derive(Clone, Debug, Default)]
pub struct SoftKeywords {
    /// By keyword: its host, and where it is declared soft.
    declared: Vec<Option<(TokenId, Loc)>>,
    /// Each host with its keywords.
    hosts: Vec<(TokenId, TokenSet)>,
}

impl SoftKeywords {
    pub fn declare(&mut self, host: TokenId, keyword: TokenId, loc: Loc) {
        if self.declared.len() <= keyword.index() {
            self.declared.resize(keyword.index() + 1, None);
        }
        self.declared[keyword.index()] = Some((host, loc));
        match self.hosts.iter_mut().find(|known| known.0 == host) {
            Some((_, keywords)) => _ = keywords.insert(keyword),
            None => self.hosts.push((host, TokenSet::of(keyword))),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.hosts.is_empty()
    }

    pub fn hosts(&self) -> &[(TokenId, TokenSet)] {
        &self.hosts
    }

    pub fn host(&self, keyword: TokenId) -> Option<TokenId> {
        Some(self.declaration(keyword)?.0)
    }

    pub fn declaration(&self, keyword: TokenId) -> Option<(TokenId, Loc)> {
        *self.declared.get(keyword.index())?
    }

    /// `None` if the token is no host.
    pub fn keywords(&self, host: TokenId) -> Option<&TokenSet> {
        Some(&self.hosts.iter().find(|known| known.0 == host)?.1)
    }

    /// Whether the token `found` fits where a rule has `wanted`.
    pub fn fits(&self, wanted: TokenId, found: TokenId) -> bool {
        wanted == found || self.host(found) == Some(wanted)
    }

    /// All tokens that fit where a rule has `wanted`.
    pub fn fitting(&self, wanted: TokenId) -> TokenSet {
        let mut tokens = self.keywords(wanted).cloned().unwrap_or_default();
        tokens.insert(wanted);
        tokens
    }

    /// `tokens`, and the hosts of the keywords among them. A contextual lexer lets these compete,
    /// so that no soft keyword splits a word.
    pub fn with_hosts(&self, tokens: &TokenSet) -> TokenSet {
        let mut all = tokens.clone();
        for (host, keywords) in &self.hosts {
            if tokens.overlaps(keywords) {
                all.insert(*host);
            }
        }
        all
    }

    /// `tokens` as a message lists them: a host stands for its keywords.
    pub fn abridged(&self, tokens: &TokenSet) -> TokenSet {
        let mut rest = tokens.clone();
        for (host, keywords) in &self.hosts {
            if tokens.contains(*host) {
                rest = rest.without(keywords);
            }
        }
        rest
    }

    /// [`Self::abridged`] for a list, whose order it keeps.
    pub fn abridged_list(&self, tokens: &[TokenId]) -> Vec<TokenId> {
        let mut rest = tokens.to_vec();
        rest.retain(|&token| self.host(token).is_none_or(|host| !tokens.contains(&host)));
        rest
    }

    /// The entries of `greedy` or of a level that the grammar spells out. Any other is a keyword
    /// that its host has brought along, and has the place of that host.
    pub fn written(&self, list: &[(TokenId, Loc)]) -> Vec<(TokenId, Loc)> {
        let mut written = list.to_vec();
        written.retain(|&(token, loc)| {
            self.host(token).is_none_or(|host| !list.contains(&(host, loc)))
        });
        written
    }
}
