//! The Rust inside a grammar. It is passed on as tokens, valid or not, for the compiler to judge.

use std::collections::BTreeSet;

use ll_gen_grammar::Generic;
use ll_gen_grammar::order::Order;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;

use super::ast::{self, Binding};
use super::cst::NodeKind;
use super::extent::Rust;
use super::parser::{Parse, Parser, Reported};
use super::words::{is_keyword, words};
use crate::diagnostic::Code;
use crate::tokens::Kind;

impl Parser<'_> {
    /// The tokens from `start` up to the current one, as a node.
    pub fn rust_from(&mut self, start: usize) -> Parse<TokenStream> {
        self.complete(NodeKind::Rust, start);
        self.stream_from(start)
    }

    fn stream_from(&mut self, start: usize) -> Parse<TokenStream> {
        if start == self.at {
            return Ok(TokenStream::new());
        }
        if self.token(start).tree.is_some() {
            return Ok(self.compiler_tokens(start));
        }
        let loc = self.loc_from(start);
        // These tokens get the hygiene of the macro call, as the file's bindings do, so they see them.
        self.source.file_of(loc).text()[self.source.range(loc)].parse().map_err(|_| {
            if self.tokens[start..self.at].iter().all(|token| token.kind != Kind::Misquoted) {
                self.report(Code::InvalidRust, loc, "this is not made of Rust's tokens");
            }
            Reported
        })
    }

    fn compiler_tokens(&self, mut index: usize) -> TokenStream {
        let mut trees = Vec::new();
        while index < self.at {
            let token = self.token(index);
            if let Some((group, end)) = token.fragment.as_ref().filter(|(_, end)| *end <= self.at) {
                trees.push(TokenTree::Group(group.clone()));
                index = *end;
            } else {
                trees.extend(token.tree.clone());
                index = self.after(index);
            }
        }
        trees.into_iter().collect()
    }

    /// A piece of Rust, which a message calls `what` if it is missing.
    pub fn rust(&mut self, piece: Rust, what: &str) -> Parse<TokenStream> {
        self.rust_up_to(self.end_of(piece, self.at), what)
    }

    /// A pattern, with its `if` guard if it has one.
    pub fn guarded_pattern(&mut self) -> Parse<TokenStream> {
        let mut end = self.end_of(Rust::Pattern, self.at);
        if self.token(end).is_word("if") {
            end = self.end_of(Rust::Guard, end + 1);
        }
        self.rust_up_to(end, "a Rust pattern")
    }

    /// A `use` holds no sign of the grammar's outside its braces, so there is nothing to ask syn.
    /// The search goes into `macro_rules!` fragments, since a `$u:item` holds the `;`.
    pub fn use_line(&mut self) -> Parse<TokenStream> {
        let start = self.at;
        self.bump();
        while !self.ends_at(self.at) && !self.sees(";") && !self.starts_declaration(self.at) {
            self.at = self.after(self.at);
        }
        self.semicolon()?;
        self.rust_from(start)
    }

    pub fn rust_up_to(&mut self, end: usize, what: &str) -> Parse<TokenStream> {
        if end == self.at {
            return Err(self.expected(what));
        }
        let start = std::mem::replace(&mut self.at, end);
        self.rust_from(start)
    }

    /// `{ … }`, or a `macro_rules!` fragment in its place.
    pub fn block(&mut self) -> Parse<ast::Code> {
        let start = self.at;
        let end = self.after_tree(start);
        let braced = self.sees_group(Delimiter::Brace) && end == self.after(start);
        if !braced && self.peek().fragment.is_none() {
            return Err(self.expected("a block of Rust in `{ }`"));
        }
        self.at = end;
        let mut code = self.code_from(start)?;
        let tokens = &code.tokens;
        code.tokens = match &self.token(start).tree {
            Some(block) if braced => block.clone().into(),
            None => code.tokens,
            Some(_) => quote!({ #tokens }),
        };
        Ok(code)
    }

    pub fn argument(&mut self) -> Parse<ast::Code> {
        let start = self.at;
        self.at = self.end_of(Rust::Argument, start);
        if start == self.at { Err(self.expected("an argument")) } else { self.code_from(start) }
    }

    fn code_from(&mut self, start: usize) -> Parse<ast::Code> {
        let words = words(&self.tokens[start..self.at]);
        Ok(ast::Code { tokens: self.rust_from(start)?, words, loc: self.loc_from(start) })
    }

    /// An identifier that Rust code will use, with the span that the user gave it.
    pub fn identifier(&mut self, what: &str) -> Parse<(Ident, ast::Name)> {
        let written_raw = self.peek().text.starts_with("r#");
        let name = self.name_node(NodeKind::Definition, what)?;
        let text = name.text.as_str();
        if matches!(text, "_" | "self" | "Self" | "super" | "crate") || text.starts_with('$') {
            self.report(Code::ReservedName, name.loc, format!("`{text}` cannot be {what}"));
            return Err(Reported);
        }
        let raw = written_raw || is_keyword(text);
        let new = if raw { Ident::new_raw } else { Ident::new };
        Ok((new(text, name.loc.span), name))
    }

    pub fn binding(&mut self) -> Parse<Binding> {
        let mutable = self.token(self.at + 1).kind == Kind::Ident && self.eat_word("mut");
        let (ident, name) = self.identifier("the name of a variable")?;
        Ok(Binding { ident, name, mutable })
    }

    /// `(name: Type, …)`, if it is there.
    pub fn parameters(&mut self) -> Parse<Vec<(Binding, TokenStream)>> {
        if !self.sees_group(Delimiter::Parenthesis) {
            return Ok(Vec::new());
        }
        let parameters = self.parenthesized_list(|parser| {
            let start = parser.at;
            let binding = parser.binding()?;
            parser.expect(":")?;
            let ty = parser.rust(Rust::ParameterType, "a type")?;
            parser.complete(NodeKind::Parameter, start);
            Ok((binding, ty))
        })?;
        let mut seen = BTreeSet::new();
        for (Binding { name, .. }, _) in &parameters {
            if !seen.insert(name.text.clone()) {
                let message = format!("two parameters are named `{}`", name.text);
                self.report(Code::DuplicateBinding, name.loc, message);
                return Err(Reported);
            }
        }
        Ok(parameters)
    }

    /// `<'a, T: Bound, const N: usize>`, if it is there.
    pub fn generics(&mut self) -> Parse<Vec<Generic>> {
        let mut generics = Vec::new();
        if self.eat("<") {
            while !self.eat(">") {
                let start = self.at;
                generics.extend(self.generic()?);
                self.complete(NodeKind::Generic, start);
                if !self.sees(">") {
                    self.expect(",")?;
                }
            }
        }
        generics.order_by_key(|generic: &Generic| !generic.lifetime);
        Ok(generics)
    }

    /// `None` for `'input`, which every grammar has.
    fn generic(&mut self) -> Parse<Option<Generic>> {
        let start = self.at;
        let piece = if self.eat_word("const") { Rust::ConstType } else { Rust::Bounds };
        let name_start = self.at;
        let lifetime = self.eat("'");
        let word = self.name("a lifetime or a type parameter")?;
        let name = self.stream_from(name_start)?;
        if lifetime && word.text == "input" {
            if self.sees(":") {
                self.report(Code::BadParameter, word.loc, "`'input` cannot be given bounds")
                    .help("use `'input` itself in place of the shorter lifetime");
                return Err(Reported);
            }
            return Ok(None);
        }
        if self.eat(":") {
            self.at = self.end_of(piece, self.at);
        }
        Ok(Some(Generic { name, declaration: self.stream_from(start)?, lifetime }))
    }
}
