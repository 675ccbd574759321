//! The parser's state, and its steps over single tokens.

use std::collections::BTreeSet;

use ll_gen_grammar::Loc;
use proc_macro2::{Delimiter, TokenStream};

use super::ast::{Damage, Name};
use super::cst::{Completed, NodeKind};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::source::Source;
use crate::tokens::literal::{Text, unquote};
use crate::tokens::{Kind, Token};

/// A syntax error, already reported.
pub struct Reported;

pub type Parse<T> = Result<T, Reported>;

pub struct Parser<'a> {
    pub tokens: &'a [Token],
    /// The files that the tokens were cut from, unless they are the compiler's.
    pub source: &'a Source,
    pub at: usize,
    /// Each name that the grammar declares.
    pub declared: BTreeSet<String>,
    /// Those of them that have parameters.
    pub with_parameters: BTreeSet<String>,
    /// Those of them that are templates.
    pub templates: BTreeSet<String>,
    /// Whether the file is read on its own, though others may declare more names.
    pub is_partial: bool,
    /// How many lists of a template's arguments are open.
    pub angles: usize,
    pub completed: Vec<Completed>,
    /// The lints in `#[allow(…)]` that are the compiler's.
    pub rust_lints: Vec<TokenStream>,
    pub damage: Damage,
    pub diagnostics: &'a mut Diagnostics,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token], source: &'a Source, diagnostics: &'a mut Diagnostics) -> Self {
        let (declared, with_parameters, completed, rust_lints, damage) = Default::default();
        Self {
            tokens,
            source,
            at: 0,
            declared,
            with_parameters,
            templates: BTreeSet::new(),
            is_partial: false,
            angles: 0,
            completed,
            rust_lints,
            damage,
            diagnostics,
        }
    }

    /// Makes the tokens from `start` up to the current one a node of the concrete syntax tree.
    pub fn complete(&mut self, kind: NodeKind, start: usize) {
        if start < self.at {
            self.completed.push(Completed { kind, tokens: start..self.at });
        }
    }

    pub fn token(&self, index: usize) -> &'a Token {
        &self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &'a Token {
        self.token(self.at)
    }

    pub fn bump(&mut self) -> &'a Token {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    /// The index after the token, or the bracketed group, at `index`.
    pub fn after(&self, index: usize) -> usize {
        match self.token(index) {
            Token { kind: Kind::Open(_), close, .. } => close + 1,
            _ => index + 1,
        }
    }

    /// Like `after`, but a `macro_rules!` fragment is stepped over too.
    pub fn after_tree(&self, index: usize) -> usize {
        self.token(index).fragment.as_ref().map_or_else(|| self.after(index), |(_, end)| *end)
    }

    /// Whether the innermost group, or the grammar, ends at `index`.
    pub fn ends_at(&self, index: usize) -> bool {
        matches!(self.token(index).kind, Kind::Close | Kind::End)
    }

    pub fn punct_at(&self, index: usize, punct: &str) -> bool {
        punct.chars().zip(index..).all(|(c, index)| self.token(index).kind == Kind::Punct(c))
    }

    pub fn sees(&self, punct: &str) -> bool {
        self.punct_at(self.at, punct)
    }

    pub fn sees_group(&self, delimiter: Delimiter) -> bool {
        self.peek().kind == Kind::Open(delimiter)
    }

    pub fn eat(&mut self, punct: &str) -> bool {
        let found = self.sees(punct);
        self.at += if found { punct.chars().count() } else { 0 };
        found
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.peek().is_word(word);
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, punct: &str) -> Parse<()> {
        if self.eat(punct) { Ok(()) } else { Err(self.expected(&format!("`{punct}`"))) }
    }

    /// Parses all that stands between a pair of brackets. Even after an error it ends past them.
    pub fn inside<T>(
        &mut self,
        delimiter: Delimiter,
        content: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<T> {
        if !self.sees_group(delimiter) {
            return Err(self.expected(match delimiter {
                Delimiter::Brace => "`{`",
                Delimiter::Bracket => "`[`",
                _ => "`(`",
            }));
        }
        let close = self.bump().close;
        let mut outcome = content(self);
        if outcome.is_ok() && self.at != close {
            outcome = Err(self.expected(&format!("`{}`", self.token(close).text)));
        }
        self.at = close + 1;
        outcome
    }

    /// `(a, b, c)`.
    pub fn parenthesized_list<T>(
        &mut self,
        mut element: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        self.inside(Delimiter::Parenthesis, |parser| {
            let mut elements = Vec::new();
            while !parser.ends_at(parser.at) {
                elements.push(element(parser)?);
                if !parser.ends_at(parser.at) {
                    parser.expect(",")?;
                }
            }
            Ok(elements)
        })
    }

    pub fn name(&mut self, what: &str) -> Parse<Name> {
        if self.peek().kind != Kind::Ident {
            return Err(self.expected(what));
        }
        let token = self.bump();
        Ok(Name { text: token.name().to_owned(), loc: token.loc })
    }

    /// A name that is a node of its own.
    pub fn name_node(&mut self, kind: NodeKind, what: &str) -> Parse<Name> {
        let name = self.name(what)?;
        self.complete(kind, self.at - 1);
        Ok(name)
    }

    pub fn sees_text(&self) -> bool {
        matches!(self.peek().kind, Kind::Literal | Kind::Misquoted)
    }

    /// A string or character literal.
    pub fn text(&mut self, what: &str) -> Parse<Text> {
        let token = self.peek();
        let text = match (token.kind, unquote(&token.text)) {
            (Kind::Misquoted, _) => Err(Reported),
            (Kind::Literal, Some(Ok(text))) => Ok(text),
            (Kind::Literal, Some(Err(cause))) => {
                self.report(Code::Syntax, token.loc, cause);
                Err(Reported)
            }
            _ => return Err(self.expected(what)),
        };
        self.bump();
        text
    }

    /// The place of the tokens from `start` up to the current one. If there are none, that of the
    /// token before.
    pub fn loc_from(&self, start: usize) -> Loc {
        let last = self.token(self.at.saturating_sub(1)).loc;
        if start < self.at { self.token(start).loc.to(last) } else { last }
    }

    pub fn report(&mut self, code: Code, loc: Loc, message: impl Into<String>) -> &mut Diagnostic {
        self.diagnostics.report(code, loc, message)
    }

    pub fn expected(&mut self, what: &str) -> Reported {
        let token = self.peek();
        let found = match token.kind {
            Kind::Misquoted => return Reported,
            Kind::End => "the end of the grammar".to_owned(),
            Kind::Doc => "a doc comment".to_owned(),
            Kind::Punct(c) if !c.is_ascii_graphic() => {
                format!("`{}` (U+{:04X})", c.escape_debug(), u32::from(c))
            }
            _ if token.text.len() > 40 || token.text.contains('\n') => "a long token".to_owned(),
            _ => format!("`{}`", token.text),
        };
        self.report(Code::Syntax, token.loc, format!("expected {what}, found {found}"));
        Reported
    }
}
