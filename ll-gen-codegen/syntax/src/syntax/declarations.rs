//! The header, and the declarations that are not rules.

use ll_gen_grammar::{Fixity, Header, Loc, TokenKind};
use proc_macro2::{Delimiter, Ident, Span, TokenStream};
use quote::quote;

use super::ast::{self, File, Name, Symbol};
use super::attributes::{Attributes, Target};
use super::cst::NodeKind;
use super::extent::Rust;
use super::parser::{Parse, Parser, Reported};
use crate::diagnostic::Code;
use crate::tokens::Kind;

/// Text with more errors than this is probably not a grammar at all, so parsing stops.
const MOST_ERRORS: usize = 2_000;

impl Parser<'_> {
    /// `None` if the grammar has no name.
    pub fn file(&mut self) -> Option<File> {
        let header = self.header().ok()?;
        self.complete(NodeKind::Header, 0);
        Some(self.declarations(header))
    }

    /// Reads a file that has no header, for its concrete syntax tree alone.
    pub fn included_file(&mut self) {
        let name = Ident::new("included", Span::call_site());
        self.is_partial = true;
        self.declarations(new_header(
            name,
            self.peek().loc,
            TokenStream::new(),
            Attributes::default(),
        ));
    }

    /// Whether a header is next, after its attributes.
    pub fn sees_header(&self) -> bool {
        let mut index = self.at + usize::from(self.peek().is_word("pub"));
        if index > self.at && self.token(index).kind == Kind::Open(Delimiter::Parenthesis) {
            index = self.after(index);
        }
        self.token(index).is_word("grammar") && !self.is_rule_head(index)
    }

    fn declarations(&mut self, header: Header) -> File {
        self.find_declared_names();
        let (fragments, tokens, rules, precedences, soft, context, damage) = Default::default();
        let mut file = File {
            header,
            fragments,
            tokens,
            rules,
            precedences,
            soft,
            extern_loc: None,
            context,
            damage,
        };
        while self.at + 1 < self.tokens.len() {
            if self.peek().kind == Kind::End {
                // It is the end of an included file.
                self.at += 1;
                continue;
            }
            if self.diagnostics.count() > MOST_ERRORS {
                self.report(Code::Limit, self.peek().loc, "there are too many errors to read on");
                self.damage.lose_the_rest();
                break;
            }
            self.declaration_with(&mut |parser, attributes| {
                parser.declaration(attributes, &mut file)
            });
        }
        if !self.rust_lints.is_empty() {
            let lints = &self.rust_lints;
            file.header.attributes = quote!(#[allow(#(#lints),*)]);
        }
        file.damage = std::mem::take(&mut self.damage);
        file
    }

    fn header(&mut self) -> Parse<Header> {
        let attributes = self.attributes();
        self.check_target(&attributes, Target::Grammar);
        for &code in &attributes.allowed {
            self.diagnostics.allow(code, 0..u32::MAX);
        }
        let start = self.at;
        if self.eat_word("pub") && self.sees_group(Delimiter::Parenthesis) {
            self.at = self.after(self.at);
        }
        let visibility = self.rust_from(start)?;
        if !self.eat_word("grammar") {
            let errors = self.diagnostics.count();
            self.expected("a header such as `grammar calc;`");
            if self.peek().tree.is_none() && self.starts_declaration(self.at) {
                for error in self.diagnostics.since(errors) {
                    error.help(
                        "if this file is meant for `include`, name the grammar that includes it",
                    );
                }
            }
            return Err(Reported);
        }
        let (name, Name { loc, .. }) = self.identifier("the name of a grammar")?;
        let mut header = new_header(name, loc, visibility, attributes);
        let start = self.at;
        if self.signature(&mut header).is_err() {
            self.skip_declaration(start);
        }
        Ok(header)
    }

    fn signature(&mut self, header: &mut Header) -> Parse<()> {
        header.generics = self.generics()?;
        for (binding, ty) in self.parameters()? {
            if binding.mutable {
                self.report(
                    Code::BadParameter,
                    binding.name.loc,
                    "a grammar's parameter cannot be `mut`",
                )
                .note("it is passed on to the function of each rule, so a change would be lost")
                .help(format!("pass a reference: `{}: &mut …`", binding.name.text));
            }
            header.parameters.push(binding.typed(ty));
        }
        self.semicolon()
    }

    /// Parses attributes and then what they stand on, and recovers from an error in that.
    pub fn declaration_with(
        &mut self,
        parse: &mut dyn FnMut(&mut Self, Attributes) -> Parse<NodeKind>,
    ) {
        let first = self.at;
        let attributes = self.attributes();
        let allowed = attributes.allowed.clone();
        let start = self.at;
        let kind = if self.ends_at(start) {
            self.check_target(&attributes, Target::Other);
            NodeKind::Empty
        } else if let Ok(kind) = parse(self, attributes) {
            kind
        } else {
            self.skip_declaration(start);
            NodeKind::Error
        };
        self.complete(kind, first);
        for code in allowed {
            self.diagnostics.allow(code, self.token(first).loc.start..self.loc_from(start).end);
        }
    }

    fn declaration(&mut self, attributes: Attributes, file: &mut File) -> Parse<NodeKind> {
        let start = self.at;
        if self.sees_header() && self.source.included_at(self.peek().loc).is_some() {
            self.report(Code::BadInclude, self.peek().loc, "an included file has no header").help(
                "move what two grammars share to a file of its own, and include that in both",
            );
            return Err(Reported);
        }
        let keyword = if self.is_rule_head(start) { "" } else { self.peek().text.as_str() };
        let (kind, target) = match keyword {
            "token" | "skip" => (NodeKind::Token, Target::Token),
            "fragment" => (NodeKind::Fragment, Target::Fragment),
            "precedence" => (NodeKind::Precedence, Target::Other),
            "extern" => (NodeKind::ExternTokens, Target::Other),
            "mode" => (NodeKind::Mode, Target::Mode),
            "lines" => (NodeKind::Lines, Target::Other),
            "soft" => (NodeKind::Soft, Target::Other),
            "use" => (NodeKind::Use, Target::Other),
            "include" => (NodeKind::Include, Target::Include),
            ";" => (NodeKind::Empty, Target::Other),
            _ => (NodeKind::Rule, Target::Rule),
        };
        self.check_target(&attributes, target);
        match kind {
            NodeKind::Token => file.tokens.push(self.token_declaration(attributes)?),
            NodeKind::Fragment => file.fragments.push(self.fragment(attributes)?),
            NodeKind::Precedence => file.precedences.push(self.precedence()?),
            NodeKind::ExternTokens => self.extern_tokens(file)?,
            NodeKind::Mode => self.mode(file)?,
            NodeKind::Lines => self.lines(file)?,
            NodeKind::Soft => file.soft.push(self.soft()?),
            NodeKind::Use => file.header.uses.push(self.use_line()?),
            NodeKind::Include => self.include(&attributes.allowed)?,
            NodeKind::Empty => self.expect(";")?,
            _ => file.rules.push(self.rule(attributes)?),
        }
        Ok(kind)
    }

    /// A missing `;` before the next declaration is reported, and otherwise harmless.
    pub fn semicolon(&mut self) -> Parse<()> {
        if self.eat(";") {
            return Ok(());
        }
        let is_next = self.peek().kind == Kind::Doc || self.starts_declaration(self.at);
        if !self.ends_at(self.at) && !is_next {
            return Err(self.expected("`;`"));
        }
        self.report(Code::MissingSemicolon, self.loc_from(self.at), "a `;` is missing after this")
            .help("every rule and declaration ends with `;`");
        Ok(())
    }

    /// The name of a rule or a token.
    pub fn declared_name(&mut self, what: &str) -> Parse<Name> {
        let token = self.peek();
        if ["error", "do", "ε"].iter().any(|reserved| token.is_word(reserved)) {
            self.report(Code::ReservedName, token.loc, format!("`{}` is reserved", token.text))
                .help(format!("write `r#{}`", token.text));
        }
        self.name_node(NodeKind::Definition, what)
    }

    pub fn token_declaration(&mut self, attributes: Attributes) -> Parse<ast::Token> {
        let skip = self.bump().is_word("skip");
        let start = self.at;
        let mut name = None;
        if !skip || self.sees_skip_name() {
            name = Some(self.declared_name("the token's name")?);
            self.defining_sign()?;
        }
        let kind = self.token_kind()?;
        let loc = self.loc_from(start);
        let placement = self.placement()?;
        self.semicolon()?;
        let Attributes { display, docs, .. } = attributes;
        Ok(ast::Token { name, kind, skip, display, docs, loc, placement })
    }

    fn extern_tokens(&mut self, file: &mut File) -> Parse<()> {
        let start = self.at;
        self.bump();
        if !self.eat_word("tokens") {
            return Err(self.expected("`tokens`"));
        }
        let loc = self.loc_from(start);
        let ty = self.rust(Rust::TokenType, "the type of the tokens")?;
        if let Some(first) = file.extern_loc.replace(loc) {
            self.report(Code::DuplicateDefinition, loc, "there are two `extern tokens` blocks")
                .label(first, "the first one");
        }
        file.header.extern_tokens = Some(ty);
        self.inside(Delimiter::Brace, |parser| {
            while !parser.ends_at(parser.at) {
                parser.declaration_with(&mut |parser, attributes| {
                    file.tokens.push(parser.extern_token(attributes)?);
                    Ok(NodeKind::Token)
                });
            }
            Ok(())
        })
    }

    fn extern_token(&mut self, attributes: Attributes) -> Parse<ast::Token> {
        self.check_target(&attributes, Target::Token);
        let start = self.at;
        let (name, literal) = if self.sees_text() {
            let literal = self.text("a literal")?.value;
            self.complete(NodeKind::Definition, start);
            (None, Some(literal))
        } else {
            (Some(self.declared_name("a literal or a token's name")?), None)
        };
        let loc = self.loc_from(start);
        let fields = self.parameters()?.into_iter().map(|(name, ty)| name.typed(ty)).collect();
        self.defining_sign()?;
        let pattern = self.guarded_pattern()?;
        self.semicolon()?;
        let Attributes { display, docs, .. } = attributes;
        let kind = TokenKind::Extern { literal, pattern, fields };
        Ok(ast::Token {
            name,
            kind,
            skip: false,
            display,
            docs,
            loc,
            placement: Default::default(),
        })
    }

    fn precedence(&mut self) -> Parse<ast::Precedence> {
        let start = self.at;
        self.bump();
        let rule = self.name_node(NodeKind::Reference, "the name of a rule")?;
        let loc = self.loc_from(start);
        let levels = self.inside(Delimiter::Brace, |parser| {
            let mut levels = Vec::new();
            while !parser.ends_at(parser.at) {
                let start = parser.at;
                parser.skip_docs();
                levels.push((parser.fixity()?, parser.token_list()?));
                if !parser.ends_at(parser.at) {
                    parser.expect(";")?;
                }
                parser.complete(NodeKind::Level, start);
            }
            Ok(levels)
        })?;
        Ok(ast::Precedence { rule, levels, loc })
    }

    fn fixity(&mut self) -> Parse<Fixity> {
        let Some(fixity) = Fixity::named(&self.peek().text) else {
            return Err(self.expected("`left`, `right`, `nonassoc`, `prefix` or `postfix`"));
        };
        self.bump();
        Ok(fixity)
    }

    /// One or more tokens, with or without commas.
    pub fn token_list(&mut self) -> Parse<Vec<Symbol>> {
        let mut symbols = Vec::new();
        loop {
            symbols.push(self.symbol("a token")?);
            self.eat(",");
            if self.ends_at(self.at) || self.sees(";") {
                return Ok(symbols);
            }
            let next = self.peek();
            if Fixity::named(&next.text).is_some() && !self.declared.contains(next.name()) {
                let loc = self.loc_from(self.at);
                self.report(Code::MissingSemicolon, loc, "a `;` is missing after this level");
                return Err(Reported);
            }
        }
    }
}

fn new_header(name: Ident, loc: Loc, visibility: TokenStream, attributes: Attributes) -> Header {
    let has = |name| attributes.loc_of(name).is_some();
    Header {
        name,
        loc,
        visibility,
        attributes: TokenStream::new(),
        generics: Vec::new(),
        parameters: Vec::new(),
        uses: Vec::new(),
        lookahead: attributes.lookahead.unwrap_or(1),
        scans: attributes.scans,
        ordered: attributes.loc_of("ordered").is_some(),
        lookahead_loc: attributes.loc_of("lookahead"),
        tree: has("tree"),
        views: attributes.views,
        contextual: has("contextual"),
        ignore_case: has("ignore_case"),
        unicode_case: attributes.unicode_case,
        bytes: has("bytes"),
        has_lines: false,
        extern_tokens: None,
        runtime: attributes.runtime.map_or_else(|| quote!(::ll_gen), from_inside_module),
        docs: attributes.docs,
    }
}

/// The user writes the path as seen from beside the grammar, but it is used one module down.
fn from_inside_module(path: TokenStream) -> TokenStream {
    let mut rest = path.clone().into_iter();
    let parent = Ident::new("super", Span::call_site());
    match rest.next().map(|first| first.to_string()).as_deref() {
        Some("self") => quote!(#parent #(#rest)*),
        Some("super") => quote!(#parent::#path),
        _ => path,
    }
}
