//! Checks the `soft` declarations. Whether a host matches its keywords shows only in the lexer.

use ll_gen_grammar::{Fixity, Loc, SoftKeywords, Token, TokenId, TokenKind, TokenSet};

use super::Resolver;
use super::symbols::Meaning;
use crate::diagnostic::Code;
use crate::syntax::ast::{Name, Symbol};

impl Resolver<'_> {
    pub fn declare_soft_keywords(&mut self) {
        let mut hosts = Vec::new();
        for soft in &self.file.soft {
            hosts.push(self.host(&soft.host));
        }
        for (soft, &host) in self.file.soft.iter().zip(&hosts) {
            for symbol in &soft.keywords {
                match (host, self.keyword(symbol, &hosts)) {
                    (Some(host), Some(keyword)) => {
                        self.grammar.soft.declare(host, keyword, symbol.loc());
                    }
                    _ => self.sound = false,
                }
            }
        }
    }

    /// In `greedy`, `precedence` and `lines`, a host counts for those of its keywords that are not listed.
    pub fn list_keywords_with_hosts(&mut self) {
        let soft = &self.grammar.soft;
        for rule in self.grammar.rules.iter_mut() {
            add_keywords(soft, vec![&mut rule.greedy]);
            let (mut prefix, mut others) = (Vec::new(), Vec::new());
            for level in rule.precedence.iter_mut().flat_map(|block| &mut block.levels) {
                let lists = if level.fixity == Fixity::Prefix { &mut prefix } else { &mut others };
                lists.push(&mut level.operators);
            }
            add_keywords(soft, prefix);
            add_keywords(soft, others);
        }
        for (clause, tokens) in self.grammar.context.lines.iter_mut().flat_map(|it| &mut it.clauses)
        {
            for (host, keywords) in soft.hosts() {
                if tokens.contains(host) && !clause.has_brackets() {
                    tokens.extend(keywords.without(&tokens.iter().copied().collect()).iter());
                }
            }
        }
    }

    fn host(&mut self, name: &Name) -> Option<TokenId> {
        let id = self.token_for_soft(&Symbol::Name(name.clone()))?;
        let Token { kind, loc, .. } = &self.grammar.tokens[id];
        let (code, problem, help) = match kind {
            TokenKind::Extern { fields, .. } if !fields.is_empty() && !self.file.header.tree => (
                Code::Incompatible,
                "has fields, which a keyword from your lexer may lack",
                "write a rule for names, with an alternative and an action for each keyword",
            ),
            _ if kind.quoted_text().is_some() || matches!(kind, TokenKind::Delimited { .. }) => (
                Code::BadSoftKeyword,
                "is not a token for names",
                "after `soft` comes the token whose pattern matches the keywords too",
            ),
            _ => return Some(id),
        };
        self.diagnostics
            .report(code, name.loc, format!("`{}` {problem}", name.text))
            .label(*loc, "declared here")
            .help(help);
        None
    }

    fn keyword(&mut self, symbol: &Symbol, hosts: &[Option<TokenId>]) -> Option<TokenId> {
        let id = self.token_for_soft(symbol)?;
        let (kind, spelled) = (&self.grammar.tokens[id].kind, self.grammar.spell_token(id));
        let is_word = kind.quoted_text().is_some() || matches!(kind, TokenKind::Extern { .. });
        if !is_word || hosts.contains(&Some(id)) {
            self.diagnostics
                .report(Code::BadSoftKeyword, symbol.loc(), format!("`{spelled}` is no keyword"))
                .help("a keyword is a literal such as `\"match\"`, or a token that is one literal");
            return None;
        }
        if let Some((_, first)) = self.grammar.soft.declaration(id) {
            let message = format!("`{spelled}` is declared soft twice");
            self.diagnostics
                .report(Code::DuplicateDefinition, symbol.loc(), message)
                .label(first, "first declared here");
            return None;
        }
        Some(id)
    }

    fn token_for_soft(&mut self, symbol: &Symbol) -> Option<TokenId> {
        match self.look_up(symbol)? {
            Meaning::Token(token) => (!self.grammar.is_placeholder(token)).then_some(token),
            Meaning::Rule(_, declared) => {
                let Symbol::Name(Name { text, loc }) = symbol else { return None };
                let message = format!("`{text}` is a rule, and only tokens can stand here");
                self.diagnostics
                    .report(Code::BadSoftKeyword, *loc, message)
                    .label(declared, "declared here");
                None
            }
        }
    }
}

/// A token may stand only once in all of `lists`.
fn add_keywords(soft: &SoftKeywords, lists: Vec<&mut Vec<(TokenId, Loc)>>) {
    let mut listed = TokenSet::default();
    for list in &lists {
        for &(token, _) in list.iter() {
            listed.insert(token);
        }
    }
    for list in lists {
        for (token, loc) in list.clone() {
            for keyword in soft.fitting(token).iter() {
                if listed.insert(keyword) {
                    list.push((keyword, loc));
                }
            }
        }
    }
}
