//! All that rule functions know of the input.

use ll_gen_analysis::analyze::Analysis;
use ll_gen_grammar::{Grammar, ItemKind, Rule, TokenId, TokenKind, TokenSet};
use ll_gen_lexer::Lexer;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::bytes;
use super::fusion::Fusion;
use super::tokens::Tokens;

/// What may come after a token or a call.
#[derive(Clone, Debug, Default)]
pub struct Next {
    pub tokens: TokenSet,
    /// Whether the function may end there, so that what follows its call may come too.
    pub or_follow: bool,
}

/// Writes the code by which a rule function reads `self.input`.
pub struct Cursor<'a> {
    grammar: &'a Grammar,
    pub(super) mode: Mode,
    pub(super) tokens: Tokens,
    /// Whether the grammar has a `.`, a `~x` or soft keywords.
    pub has_sets: bool,
    pub(super) scans: bool,
}

pub(super) enum Mode {
    Fused(Fusion),
    Tokens,
    /// The parser tells the lexer which tokens may come next.
    Contextual,
    /// Contextual, with modes, `lines`, predicates or decisions on more than one token. A rule
    /// function knows only what may come next, so the recognizer lexes the whole input first.
    Prelexed,
    External,
}

impl Mode {
    /// The quickest way in which `parse_RULE` can read its input.
    pub(super) fn choose(grammar: &Grammar, analysis: &Analysis, lexer: &Lexer) -> Self {
        let (header, has_context) = (&grammar.header, !grammar.context.is_empty());
        if header.extern_tokens.is_some() {
            Self::External
        } else if header.contextual {
            if analysis.looks_ahead() || has_context { Self::Prelexed } else { Self::Contextual }
        } else if header.tree || has_context || analysis.looks_ahead() || has_sets(grammar) {
            Self::Tokens
        } else {
            Fusion::new(grammar, analysis, lexer).map_or(Self::Tokens, Self::Fused)
        }
    }
}

/// To branch on bytes, a parser would need code of its own for each token of a `.` or a `~x`, and
/// for each soft keyword.
fn has_sets(grammar: &Grammar) -> bool {
    let mut items = grammar.rules.iter().flat_map(Rule::parsed_items);
    !grammar.soft.is_empty() || items.any(|item| matches!(item.kind, ItemKind::Any { .. }))
}

impl<'a> Cursor<'a> {
    pub(super) fn new(grammar: &'a Grammar, analysis: &Analysis, mode: Mode) -> Self {
        let scans = !analysis.scanned.is_empty();
        Self { grammar, mode, tokens: Tokens::new(grammar), has_sets: has_sets(grammar), scans }
    }

    pub fn is_fused(&self) -> bool {
        matches!(self.mode, Mode::Fused(_))
    }

    /// Whether the code for a token or a call depends on what may come after it.
    pub fn is_told_what_follows(&self) -> bool {
        matches!(self.mode, Mode::Contextual)
    }

    /// What to match on, to learn of the token that is `ahead` places after the next one.
    pub fn peek(&self, ahead: usize) -> TokenStream {
        let places = Literal::usize_unsuffixed(ahead);
        if ahead == 0 { quote!(self.input.peek()) } else { quote!(self.input.peek_ahead(#places)) }
    }

    /// The pattern for a set that is not empty.
    pub fn pattern(&self, tokens: &TokenSet) -> TokenStream {
        if let Mode::Fused(fusion) = &self.mode {
            return bytes::pattern(fusion.bytes(tokens));
        }
        self.tokens.pattern(tokens)
    }

    /// An expression that consumes the token, and yields its value if that is wanted. It is
    /// `known` if a match on the next token has just selected this very one.
    pub fn take(&self, token: TokenId, known: bool, value: bool, next: &Next) -> TokenStream {
        let name = self.tokens.name(token);
        let value = value && token != TokenId::ERROR;
        let input = self.input_for(token);
        match &self.mode {
            Mode::Fused(fusion) => self.take_fused(fusion, token, known, value),
            Mode::External => self.take_external(token, value),
            Mode::Contextual => {
                let next = self.mask(next);
                match (value, known) {
                    (true, _) => quote!(#input.expect_text_before(__token::#name, #next)?),
                    (false, true) => quote!(#input.bump_before(#next)),
                    (false, false) => quote!(#input.expect_before(__token::#name, #next)?),
                }
            }
            Mode::Tokens | Mode::Prelexed => match (value, known) {
                (true, _) => quote!(#input.expect_text(__token::#name)?),
                (false, true) => quote!(#input.bump()),
                (false, false) => quote!(#input.expect(__token::#name)?),
            },
        }
    }

    /// The cursor, ready to take a soft keyword if `token` is its host.
    fn input_for(&self, token: TokenId) -> TokenStream {
        let name = self.tokens.name(token);
        match self.grammar.soft.keywords(token) {
            Some(_) => quote!(self.input.soft(__token::#name)),
            None => quote!(self.input),
        }
    }

    /// The same for whichever token is next, once a test has accepted it.
    pub fn take_any(&self, value: bool, next: &Next) -> TokenStream {
        match (&self.mode, self.follow_argument(next), value) {
            (Mode::External, ..) => quote!(self.input.bump()?),
            (_, Some(next), true) => quote!(self.input.bump_text_before(#next)),
            (_, Some(next), false) => quote!(self.input.bump_before(#next)),
            (_, None, true) => quote!(self.input.bump_text()),
            (_, None, false) => quote!(self.input.bump()),
        }
    }

    fn take_fused(&self, fusion: &Fusion, token: TokenId, known: bool, value: bool) -> TokenStream {
        let fixed = self.grammar.tokens[token].kind.quoted_text();
        let (name, scanner) = (self.tokens.name(token), self.tokens.scanner(token));
        match fixed.filter(|_| !fusion.scanned.contains(token)) {
            Some(text) if value => quote!(self.input.expect_text(#text)?),
            Some(text) if known && text.len() == 1 => quote!(self.input.bump()),
            Some(text) => quote!(self.input.expect(#text)?),
            None if token == TokenId::ERROR => quote!(self.input.refuse()?),
            None if value => quote!(self.input.scan_text(__token::#name, __lexer::#scanner)?),
            None => quote!(self.input.scan(__token::#name, __lexer::#scanner)?),
        }
    }

    /// The value of an extern token is its fields, or else its quoted text.
    fn take_external(&self, token: TokenId, value: bool) -> TokenStream {
        let name = self.tokens.name(token);
        match &self.grammar.tokens[token].kind {
            TokenKind::Extern { fields, .. } if value && !fields.is_empty() => {
                let fields = super::external::fields_function(&self.tokens, token);
                quote!(self.input.take(__token::#name, #fields)?)
            }
            TokenKind::Extern { literal: Some(text), .. } if value => {
                quote!(self.input.expect(__token::#name).map(|()| #text)?)
            }
            _ => {
                let input = self.input_for(token);
                quote!(#input.expect(__token::#name)?)
            }
        }
    }

    /// The parameter by which a function learns what may follow its call, if it needs to.
    pub fn follow_parameter(&self) -> Option<TokenStream> {
        self.is_told_what_follows().then(|| quote!(__follow: __lexer::Allowed))
    }

    pub fn follow_argument(&self, next: &Next) -> Option<TokenStream> {
        self.is_told_what_follows().then(|| self.mask(next))
    }

    fn mask(&self, next: &Next) -> TokenStream {
        let words = self.tokens.words(&self.grammar.soft.with_hosts(&next.tokens));
        match (next.or_follow, next.tokens.is_empty()) {
            (false, _) => quote!(__rt::Mask(#words)),
            (true, false) => quote!(__rt::Mask(#words) | __follow),
            (true, true) => quote!(__follow),
        }
    }

    /// Where the next token starts.
    pub fn start(&self) -> TokenStream {
        quote!(self.input.start())
    }

    /// Where the last token ended.
    pub fn end(&self) -> TokenStream {
        quote!(self.input.end())
    }

    /// What each rule function must state, in a `where` clause, about the type of the input.
    pub fn bounds(&self) -> Option<TokenStream> {
        let token = self.grammar.header.extern_tokens.as_ref()?;
        Some(quote!(where __I: __rt::Stream<Token = #token>))
    }
}
