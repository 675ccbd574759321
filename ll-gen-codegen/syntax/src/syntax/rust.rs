//! The Rust inside a grammar. It is never parsed: only its extent and its words are found.

use std::collections::BTreeSet;

use ll_gen_grammar::Generic;
use ll_gen_grammar::order::Order;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;

use super::ast::{self, Binding};
use super::literal::unquote;
use super::parser::{Parse, Parser, Reported};
use super::token::{Kind, Token};
use crate::diagnostic::Code;

/// The keywords of any edition that can be written with `r#`.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

impl Parser<'_> {
    /// The tokens from `start` up to the current one.
    pub fn rust_from(&mut self, start: usize) -> Parse<TokenStream> {
        if start == self.at {
            return Ok(TokenStream::new());
        }
        let Some(text) = self.text else { return Ok(self.compiler_tokens(start)) };
        let loc = self.loc_from(start);
        // These tokens get the macro call's hygiene, as do all names from a file, so they meet.
        text[loc.start as usize..loc.end as usize].parse().map_err(|_| {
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

    /// Like `after`, but a `macro_rules!` fragment is one piece too.
    fn after_piece(&self, index: usize) -> usize {
        self.token(index).fragment.as_ref().map_or_else(|| self.after(index), |(_, end)| *end)
    }

    /// Where the type that starts at `index` ends: at a `;`, or at one of `stops` outside `< >`.
    pub fn type_end(&self, mut index: usize, stops: &[&str]) -> usize {
        /// Without a limit, text that has no `;` would be searched to its end from every arrow.
        const LONGEST: usize = 1_000;
        let mut depth = 0_usize;
        for _ in 0..LONGEST {
            if self.ends_at(index) || self.punct_at(index, ";") {
                break;
            }
            if self.punct_at(index, "->") {
                index += 2;
                continue;
            }
            if depth == 0 && stops.iter().any(|stop| self.punct_at(index, stop)) {
                break;
            }
            match self.token(index) {
                Token { fragment: Some(_), .. } => {}
                Token { kind: Kind::Punct('<'), .. } => depth += 1,
                Token { kind: Kind::Punct('>'), .. } => depth = depth.saturating_sub(1),
                _ => {}
            }
            index = self.after_piece(index);
        }
        index
    }

    /// A type, a path or a bound.
    pub fn rust_until(&mut self, stops: &[&str], what: &str) -> Parse<TokenStream> {
        self.rust_up_to(self.type_end(self.at, stops), what)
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
        let end = self.after_piece(start);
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

    /// An expression, up to a comma that is not between `::<` and `>` or a closure's bars.
    pub fn argument(&mut self) -> Parse<ast::Code> {
        let start = self.at;
        let mut at_operand = true;
        while !self.ends_at(self.at) && !self.sees(",") {
            let token = self.peek();
            let plain = token.fragment.is_none();
            if plain && (self.eat("::<") || at_operand && self.eat("<")) {
                self.at = self.type_end(self.at, &[">"]);
            } else if plain && at_operand && self.eat("|") {
                self.at = self.type_end(self.at, &["|"]);
            }
            at_operand &= token.is_word("move") || token.is_word("mut") || self.sees("&");
            if !self.ends_at(self.at) {
                self.at = self.after_piece(self.at);
            }
        }
        if start == self.at { Err(self.expected("an argument")) } else { self.code_from(start) }
    }

    fn code_from(&mut self, start: usize) -> Parse<ast::Code> {
        let words = words(&self.tokens[start..self.at]);
        Ok(ast::Code { tokens: self.rust_from(start)?, words, loc: self.loc_from(start) })
    }

    /// An identifier that Rust code will use, with the span that the user gave it.
    pub fn identifier(&mut self, what: &str) -> Parse<(Ident, ast::Name)> {
        let written_raw = self.peek().text.starts_with("r#");
        let name = self.name(what)?;
        let text = name.text.as_str();
        if matches!(text, "_" | "self" | "Self" | "super" | "crate") || text.starts_with('$') {
            self.report(Code::ReservedName, name.loc, format!("`{text}` cannot be {what}"));
            return Err(Reported);
        }
        let raw = written_raw || KEYWORDS.split(' ').any(|keyword| keyword == text);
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
            let binding = parser.binding()?;
            parser.expect(":")?;
            Ok((binding, parser.rust_until(&[","], "a type")?))
        })?;
        let mut seen = BTreeSet::new();
        for (Binding { name, .. }, _) in &parameters {
            if !seen.insert(&name.text) {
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
                generics.extend(self.generic()?);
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
        self.eat_word("const");
        let name_start = self.at;
        let lifetime = self.eat("'");
        let word = self.name("a lifetime or a type parameter")?;
        let name = self.rust_from(name_start)?;
        if lifetime && word.text == "input" {
            if self.sees(":") {
                self.report(Code::BadParameter, word.loc, "`'input` cannot be given bounds")
                    .help("use `'input` itself in place of the shorter lifetime");
                return Err(Reported);
            }
            return Ok(None);
        }
        if self.eat(":") {
            self.at = self.type_end(self.at, &[",", ">", "="]);
        }
        Ok(Some(Generic { name, declaration: self.rust_from(start)?, lifetime }))
    }
}

/// See `grammar::Code::words`.
fn words(tokens: &[Token]) -> BTreeSet<String> {
    let mut words = BTreeSet::new();
    let mut dots = 0;
    let mut in_lifetime = false;
    for token in tokens {
        match token.kind {
            Kind::Ident if dots != 1 && !in_lifetime => drop(words.insert(token.name().to_owned())),
            Kind::Literal if token.text.contains('{') => {
                if let Some(Ok(text)) = unquote(&token.text) {
                    words.extend(captured_names(&text.value));
                }
            }
            _ => {}
        }
        dots = if token.kind == Kind::Punct('.') { dots + 1 } else { 0 };
        in_lifetime = token.kind == Kind::Punct('\'');
    }
    words
}

/// The variables that `text` would capture as a format string.
fn captured_names(text: &str) -> Vec<String> {
    let text = text.replace("{{", "");
    let outside_name = |c: char| !unicode_ident::is_xid_continue(c);
    let mut names = Vec::new();
    for (placeholder, _) in text.split('{').skip(1).filter_map(|rest| rest.split_once('}')) {
        let (argument, format) = placeholder.split_once(':').unwrap_or((placeholder, ""));
        let counts =
            format.rsplit('$').skip(1).filter_map(|before| before.rsplit(outside_name).next());
        // A `0` before a width is the flag for padding with zeros.
        names.extend(counts.map(|count| count.trim_start_matches('0').to_owned()));
        names.push(argument.trim_end().to_owned());
    }
    names.retain(|name| !name.is_empty() && !name.contains(outside_name));
    names
}
