//! The table of tokens and rules.

use std::collections::BTreeSet;

use ll_gen_grammar::index::Id;
use ll_gen_grammar::{Grammar, Loc, Pattern, RuleId, Token, TokenId, TokenKind};

use super::Resolver;
use crate::diagnostic::{Code, nearest};
use crate::syntax::ast::{self, ItemKind, Name, Symbol};

/// The runtime numbers tokens, and the kinds of tree nodes after them, with a `u16`.
pub(super) const MAX_KINDS: usize = u16::MAX as usize - 8;

/// How many names may be compared in search of the nearest ones.
pub const MOST_COMPARISONS: usize = 100_000;

#[derive(Clone, Copy)]
pub enum Meaning {
    Token(TokenId),
    Rule(RuleId, Loc),
}

pub fn placeholder(grammar: &mut Grammar, name: Option<String>, loc: Loc) -> TokenId {
    grammar.tokens.push(Token { name, ..unnamed(TokenKind::BuiltIn, loc) })
}

fn unnamed(kind: TokenKind, loc: Loc) -> Token {
    Token { name: None, kind, skip: false, display: None, docs: Vec::new(), loc }
}

impl<'a> Resolver<'a> {
    pub fn declare_tokens(&mut self) {
        for _ in [TokenId::END, TokenId::ERROR, TokenId::INVALID] {
            placeholder(&mut self.grammar, None, self.file.header.loc);
        }
        if self.file.extern_loc.is_none() {
            self.declare_literals();
        }
        if !self.declare_tokens_in_modes() {
            for token in &self.file.tokens {
                self.declare_token(token, None);
            }
        }
    }

    /// Makes a token of each quoted literal that has no declaration.
    fn declare_literals(&mut self) {
        let file = self.file;
        let mut declared = BTreeSet::new();
        for token in &file.tokens {
            if let Some(text) = token.kind.quoted_text() {
                declared.insert(self.key(text));
            }
        }
        let mut declare = |symbol: &Symbol| {
            let Symbol::Literal(text, loc) = symbol else { return };
            let key = self.key(text);
            if !text.is_empty() && !declared.contains(&key) && !self.literals.contains_key(&key) {
                let kind = TokenKind::Plain(Pattern::Literal(text.clone()));
                self.literals.insert(key, self.grammar.tokens.push(unnamed(kind, *loc)));
            }
        };
        // Soft keywords are in most sets together, which is short where their numbers are a range.
        for soft in &file.soft {
            soft.keywords.iter().for_each(&mut declare);
        }
        for rule in &file.rules {
            rule.visit_items(&mut |item| {
                if let ItemKind::Symbol(symbol) = &item.kind {
                    declare(symbol);
                }
            });
        }
    }

    /// `shared` is the token that another mode has declared under the same name.
    pub fn declare_token(&mut self, token: &'a ast::Token, shared: Option<TokenId>) {
        let id = shared.unwrap_or(TokenId::new(self.grammar.tokens.len()));
        if shared.is_none()
            && token.name.as_ref().is_some_and(|name| !self.declare(name, Meaning::Token(id)))
        {
            return;
        }
        let mut kind = self.fragments.resolve(&token.kind, self.diagnostics);
        if let Some(text) = token.kind.quoted_text() {
            let key = self.key(text);
            if let Some(&first) = self.literals.get(&key) {
                let message = format!("the literal `{text:?}` is declared twice");
                self.diagnostics
                    .report(Code::DuplicateDefinition, token.loc, message)
                    .label(self.grammar.tokens[first].loc, "first declared here");
                kind = TokenKind::BuiltIn;
            } else {
                self.literals.insert(key, id);
            }
        }
        self.grammar.tokens.push(Token {
            name: token.name.as_ref().map(|name| name.text.clone()),
            kind,
            skip: token.skip,
            display: token.display.clone(),
            docs: token.docs.clone(),
            loc: token.loc,
        });
    }

    /// Gives each rule a slot, unless its name is taken.
    pub fn declare_rules(&mut self) {
        for rule in &self.file.rules {
            let id = RuleId::new(self.grammar.rules.len());
            if self.declare(&rule.name, Meaning::Rule(id, rule.name.loc)) {
                self.declare_slot(rule);
            } else {
                // The lost alternatives may be what lets the first definition finish.
                self.redefined.insert(rule.name.text.clone());
            }
        }
    }

    fn declare(&mut self, name: &'a Name, meaning: Meaning) -> bool {
        let Some(&other) = self.names.get(&name.text) else {
            self.names.insert(name.text.clone(), meaning);
            return true;
        };
        let other_loc = match other {
            Meaning::Token(token) => self.grammar.tokens[token].loc,
            Meaning::Rule(_, loc) => loc,
        };
        let message = format!("`{}` is defined twice", name.text);
        let diagnostic = self.diagnostics.report(Code::DuplicateDefinition, name.loc, message);
        diagnostic.label(other_loc, "the other definition");
        if matches!(other, Meaning::Rule(..)) {
            diagnostic.help("give a rule all of its alternatives at once, separated by `|`");
        }
        false
    }

    pub fn key(&self, text: &str) -> String {
        super::case::folded(text, &self.file.header)
    }

    /// `None` if it means nothing that a rule can use, which has then been reported.
    pub fn look_up(&mut self, symbol: &Symbol) -> Option<Meaning> {
        let meaning = match symbol {
            Symbol::Error(_) => Meaning::Token(TokenId::ERROR),
            Symbol::Name(name) => self.look_up_name(name)?,
            Symbol::Literal(text, loc) => Meaning::Token(self.look_up_literal(text, *loc)?),
        };
        if let Meaning::Token(token) = meaning
            && self.grammar.tokens[token].skip
        {
            let message =
                format!("`{}` is skipped, so no rule sees it", self.grammar.spell_token(token));
            self.diagnostics
                .report(Code::SkippedToken, symbol.loc(), message)
                .label(self.grammar.tokens[token].loc, "declared with `skip`")
                .help("declare it with `token`, or leave it out here");
            return None;
        }
        Some(meaning)
    }

    pub fn look_up_name(&mut self, name: &Name) -> Option<Meaning> {
        let meaning = self.names.get(&name.text).copied();
        let damage = &self.file.damage;
        if meaning.is_some() || damage.truncated || damage.names.contains(&name.text) {
            return meaning;
        }
        if let Some(loc) = self.fragments.find(&name.text) {
            let message = format!("`{}` is a fragment, so no rule sees it", name.text);
            self.diagnostics
                .report(Code::UnknownName, name.loc, message)
                .label(loc, "only part of other tokens")
                .help("declare it with `token`; other tokens can still use it");
            return None;
        }
        let names = self.names.entries();
        let slot = self.instances.slots.get(self.current.index());
        let local =
            slot.iter().flat_map(|slot| &slot.rule.template_parameters).map(|it| &*it.name.text);
        let advise = self.diagnostics.count() * names.len() <= MOST_COMPARISONS;
        let near = advise
            .then(|| nearest(&name.text, names.iter().map(|(name, _)| name.as_str()).chain(local)))
            .flatten();
        let help = match (near, name.text.as_str()) {
            (Some(near), _) => format!("did you mean `{near}`?"),
            (_, "EOF" | "EOI" | "SOI") => {
                "leave it out: a `pub` rule needs the whole input".to_owned()
            }
            (_, "epsilon" | "empty" | "ϵ" | "λ") => {
                "for the empty alternative write nothing, or `ε`".to_owned()
            }
            (_, text) => format!("declare it, or write `\"{text}\"` for that very text"),
        };
        let message = format!("there is no rule or token named `{}`", name.text);
        self.diagnostics.report(Code::UnknownName, name.loc, message).help(help);
        None
    }

    fn look_up_literal(&mut self, text: &str, loc: Loc) -> Option<TokenId> {
        let token = self.literals.get(&self.key(text)).copied();
        if token.is_some() || self.file.damage.declarations {
            return token;
        }
        if text.is_empty() {
            self.diagnostics
                .report(Code::EmptyToken, loc, "the literal `\"\"` matches the empty string")
                .help("for the empty alternative write nothing, or `ε`");
        } else if self.file.extern_loc.is_some() {
            self.diagnostics
                .report(
                    Code::UnknownName,
                    loc,
                    format!("`{text:?}` is not among the extern tokens"),
                )
                .help(format!("add `{text:?} = …;` to the `extern tokens` block"));
        } else if !self.has_broken_items {
            self.diagnostics.report(
                Code::UnknownName,
                loc,
                format!("no rule has the token `{text:?}`"),
            );
        }
        None
    }

    pub fn check_token_count(&mut self) {
        let Grammar { tokens, rules, .. } = &self.grammar;
        let names = tokens.iter().map(|token| (token.name.as_deref(), token.loc));
        let mut kinds = names.chain(rules.iter().map(|rule| (Some(rule.name.as_str()), rule.loc)));
        if let Some((name, loc)) = kinds.nth(MAX_KINDS) {
            let name = name.map_or_else(|| "this token".to_owned(), |name| format!("`{name}`"));
            let message = format!("{name} is past the limit of {MAX_KINDS} tokens and rules");
            self.diagnostics.report(Code::Limit, loc, message);
            self.sound = false;
        }
    }
}
