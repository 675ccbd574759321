//! Rules: their heads, alternatives and items.

use ll_gen_grammar::{Count, Loc};
use proc_macro2::{Delimiter, TokenStream};

use super::ast::{Action, Alternative, Binding, Item, ItemKind, Rule, Symbol};
use super::attributes::Attributes;
use super::cst::NodeKind;
use super::extent::Rust;
use super::parser::{Parse, Parser, Reported};
use crate::diagnostic::Code;
use crate::tokens::{Kind, MAX_NESTING, too_deep};

impl Parser<'_> {
    pub fn rule(&mut self, attributes: Attributes) -> Parse<Rule> {
        let public = self.visibility();
        let name = self.declared_name("a rule or a declaration")?;
        let template_parameters = self.template_parameters()?;
        let parameters = self.parameters()?;
        let ty = self.rule_type()?;
        self.defining_sign()?;
        let (body, errors) = (self.at, self.diagnostics.count());
        let alternatives = self.alternatives();
        let is_braced =
            self.token(body).kind == Kind::Open(Delimiter::Brace) && self.after(body) == self.at;
        self.semicolon()?;
        if is_braced {
            self.warn_of_braces(errors);
        }
        if any_item(&alternatives, &|item| is_deeper(item, MAX_NESTING)) {
            self.diagnostics.push(too_deep(name.loc)).message =
                format!("`{}` is nested deeper than the limit of {MAX_NESTING}", name.text);
            return Err(Reported);
        }
        let ordered = attributes.loc_of("ordered").is_some();
        let direct_operands = attributes.loc_of("direct_operands").is_some();
        let inline = attributes.loc_of("inline");
        let loc = name.loc.to(self.loc_from(self.at));
        let Attributes { docs, display, greedy, .. } = attributes;
        Ok(Rule {
            name,
            loc,
            public,
            docs,
            display,
            greedy,
            ordered,
            direct_operands,
            inline,
            template_parameters,
            parameters,
            ty,
            alternatives,
        })
    }

    fn visibility(&mut self) -> bool {
        let start = self.at;
        let public = !self.is_rule_head(start) && self.eat_word("pub");
        if public && self.sees_group(Delimiter::Parenthesis) {
            self.at = self.after(self.at);
            self.report(Code::Syntax, self.loc_from(start), "a rule is either `pub` or not")
                .help("restrict the whole module instead, as in `pub(crate) grammar name;`");
        }
        public
    }

    fn rule_type(&mut self) -> Parse<Option<(TokenStream, Loc)>> {
        let arrow = self.at;
        let is_colon = self.sees(":") && !self.sees(":=") && !self.sees("::=");
        if !is_colon && !self.sees("->") {
            return Ok(None);
        }
        let start = arrow + if is_colon { 1 } else { 2 };
        let end = self.end_of(Rust::RuleType, start);
        // If no `=` follows, then the `:` or `->` stands for it, as in yacc or a textbook.
        if !self.is_stop(Rust::RuleType, end) || self.punct_at(end, "=>") {
            return Ok(None);
        }
        self.at = start;
        if is_colon {
            self.foreign_syntax(
                arrow,
                "a rule's type follows `->`, not `:`",
                "write `name -> Type = …;`",
            );
        }
        Ok(Some((self.rust_up_to(end, "a type")?, self.loc_from(start))))
    }

    /// An alternative with a syntax error becomes a broken item, and the others are kept.
    fn alternatives(&mut self) -> Vec<Alternative> {
        let mut alternatives = Vec::new();
        loop {
            let start = self.at;
            alternatives.push(self.alternative().unwrap_or_else(|Reported| {
                while !self.ends_alternative() {
                    self.at = self.after(self.at);
                }
                self.complete(NodeKind::Error, start);
                let loc = self.loc_from(start);
                Alternative::plain(vec![Item::unbound(ItemKind::Broken, loc)], loc)
            }));
            if !self.eat_bar() {
                return alternatives;
            }
        }
    }

    fn ends_alternative(&self) -> bool {
        matches!(self.peek().kind, Kind::Punct('|' | '/' | ';') | Kind::Close | Kind::End)
            || self.starts_declaration(self.at)
    }

    fn alternative(&mut self) -> Parse<Alternative> {
        let before = self.loc_from(self.at);
        self.skip_docs();
        let mut alternative = Alternative::plain(Vec::new(), before);
        self.alternative_attributes(&mut alternative)?;
        let start = self.at;

        while !self.ends_alternative() && !self.sees("=>") {
            if !self.eat_sequence_sign(start < self.at) && !self.eat_word("ε") {
                alternative.items.push(self.item()?);
            }
            alternative.loc = self.loc_from(start);
            self.skip_docs();
        }
        if self.sees("=>") {
            alternative.action = Some(self.action()?);
        }
        self.complete(NodeKind::Alternative, start);
        Ok(alternative)
    }

    /// Doc comments inside a rule document nothing, but they do no harm.
    pub fn skip_docs(&mut self) {
        while self.peek().kind == Kind::Doc
            || self.sees_attribute() && self.token(self.at + 2).is_word("doc")
        {
            self.at = self.after(self.at + usize::from(self.sees("#")));
        }
    }

    fn action(&mut self) -> Parse<Box<Action>> {
        let start = self.at;
        self.expect("=>")?;
        let fallible = self.eat("?");
        let span = if self.eat("@") { Some(self.binding()?) } else { None };
        let code = self.block()?;
        self.complete(NodeKind::Action, start);
        self.skip_docs();
        if !self.ends_alternative() {
            return Err(self.expected("`|` or `;` after the action"));
        }
        Ok(Box::new(Action { code, fallible, span }))
    }

    pub fn item(&mut self) -> Parse<Item> {
        let start = self.at;
        let above = self.above(None)?;
        let value = if self.binds_value(self.at) { Some(self.boxed_binding()?) } else { None };
        let span = if self.eat("@") { Some(self.boxed_binding()?) } else { None };
        if value.is_some() || span.is_some() {
            self.expect(":")?;
        }
        let above = self.above(above)?;
        let signs = self.predicate_signs()?;
        let mut item = self.suffixed()?;
        self.apply_signs(signs, &mut item)?;
        self.complete(NodeKind::Item, start);
        (item.value, item.span, item.above, item.loc) = (value, span, above, self.loc_from(start));
        self.refuse_bound_predicate(&item)?;
        Ok(item)
    }

    fn boxed_binding(&mut self) -> Parse<Box<Binding>> {
        self.binding().map(Box::new)
    }

    pub fn binds_value(&self, index: usize) -> bool {
        let is_mut = self.token(index).is_word("mut") && self.token(index + 1).kind == Kind::Ident;
        let index = index + usize::from(is_mut);
        let [name, sign, next] = [0, 1, 2].map(|ahead| self.token(index + ahead));
        // Only spacing tells `key@at:x`, which binds `key`, from the two items `key @at:x`.
        let is_item = || sign.spaced && !next.spaced && !is_mut && self.is_item_name(name.name());
        name.kind == Kind::Ident
            && (sign.kind == Kind::Punct(':') || sign.kind == Kind::Punct('@') && !is_item())
    }

    fn is_item_name(&self, name: &str) -> bool {
        self.declared.contains(name) || matches!(name, "error" | "ε")
    }

    fn suffixed(&mut self) -> Parse<Item> {
        let start = self.at;
        let mut item = self.primary()?;
        while matches!(self.peek().kind, Kind::Punct('?' | '*' | '+')) || self.sees_count() {
            // The check in `rule` would come too late: dropping a very deep item overflows the stack.
            if is_deeper(&item, MAX_NESTING) {
                self.diagnostics.push(too_deep(self.peek().loc));
                return Err(Reported);
            }
            let inner = Box::new(item);
            let kind = if self.eat("?") {
                ItemKind::Optional(inner)
            } else {
                let count = self.count()?;
                ItemKind::Repeat { item: inner, count, separator: self.separator()? }
            };
            item = Item::unbound(kind, self.loc_from(start));
        }
        if self.sees("%") && self.token(self.at + 1).kind != Kind::Ident {
            self.report(
                Code::Syntax,
                self.peek().loc,
                "a separator comes after `*`, `+` or a count",
            )
            .help("write `item* % \",\"` or `item+ % \",\"`");
            return Err(Reported);
        }
        Ok(item)
    }

    fn separator(&mut self) -> Parse<Option<(Box<Item>, bool)>> {
        if !self.eat("%") {
            return Ok(None);
        }
        let trailing = self.eat("%");
        Ok(Some((Box::new(self.primary()?), trailing)))
    }

    fn primary(&mut self) -> Parse<Item> {
        let signs = self.complement_signs()?;
        let start = self.at;
        let token = self.peek();
        let kind = match token.kind {
            Kind::Open(_) if self.sees_count() => return Err(self.stray_count()),
            Kind::Punct('.') if !self.sees_range() && self.eat(".") => ItemKind::Any(None),
            Kind::Open(delimiter) => self.bracketed(delimiter)?,
            Kind::Ident if self.eat_word("do") => ItemKind::Do(self.block().map(Box::new)?),
            Kind::Ident if self.eat_word("ε") => {
                ItemKind::Group(vec![Alternative::plain(Vec::new(), token.loc)])
            }
            Kind::Ident if self.sees_instance() => self.instance()?,
            Kind::Ident if self.takes_arguments() => ItemKind::Call(
                self.name_node(NodeKind::Reference, "a rule")?,
                self.parenthesized_list(Self::argument)?,
            ),
            Kind::Ident | Kind::Literal | Kind::Misquoted => {
                ItemKind::Symbol(self.symbol("a token, a rule or a group")?)
            }
            _ => return Err(self.not_an_item()),
        };
        let mut item = Item::unbound(kind, self.loc_from(start));
        self.apply_signs(signs, &mut item)?;
        Ok(item)
    }

    fn takes_arguments(&self) -> bool {
        !self.peek().is_word("error") && self.are_values_of(self.peek().name(), self.at + 1)
    }

    /// Whether the Rust arguments of `rule` start at `index`, rather than a group. In a file that
    /// is read on its own, as by a formatter, only spacing tells for the rules of other files.
    pub fn are_values_of(&self, rule: &str, index: usize) -> bool {
        let open = self.token(index);
        open.kind == Kind::Open(Delimiter::Parenthesis)
            && (self.with_parameters.contains(rule)
                || self.is_partial && !open.spaced && !self.declared.contains(rule))
    }

    fn bracketed(&mut self, delimiter: Delimiter) -> Parse<ItemKind> {
        let start = self.at;
        let group = ItemKind::Group(self.inside(delimiter, |parser| Ok(parser.alternatives()))?);
        self.complete(NodeKind::Group, start);
        let loc = self.loc_from(start);
        let boxed = |group| Box::new(Item::unbound(group, loc));
        Ok(match delimiter {
            Delimiter::Bracket => ItemKind::Optional(boxed(group)),
            Delimiter::Brace => {
                ItemKind::Repeat { item: boxed(group), count: Count::STAR, separator: None }
            }
            _ => group,
        })
    }

    pub fn symbol(&mut self, what: &str) -> Parse<Symbol> {
        let start = self.at;
        let loc = self.peek().loc;
        if self.eat_word("error") {
            return Ok(Symbol::Error(loc));
        }
        if !self.sees_text() {
            return self.name_node(NodeKind::Reference, what).map(Symbol::Name);
        }
        let text = self.text(what)?;
        if text.raw {
            let help =
                format!("declare `token NAME = {};` and use its name", self.token(start).text);
            self.foreign_syntax(start, "a pattern cannot stand in a rule", &help);
            return Err(Reported);
        }
        self.complete(NodeKind::Reference, start);
        Ok(Symbol::Literal(text.value, loc))
    }
}

/// Whether brackets, prefixes and suffixes nest more than `limit` deep in `item`.
pub fn is_deeper(item: &Item, limit: usize) -> bool {
    let below = |inner: &Item| {
        // `[ x ]` and `{ x }` are one level, though each is made of two items.
        let same_brackets =
            inner.loc.end == item.loc.end && matches!(inner.kind, ItemKind::Group(_));
        limit == 0 || is_deeper(inner, limit - usize::from(!same_brackets))
    };
    match &item.kind {
        ItemKind::Group(alternatives) => any_item(alternatives, &below),
        ItemKind::Optional(inner) => below(inner),
        ItemKind::Instance(instance) => {
            instance.arguments.iter().any(|argument| limit == 0 || is_deeper(argument, limit - 1))
        }
        ItemKind::Any(Some(inner)) | ItemKind::Predicate { item: inner, .. } => {
            limit == 0 || is_deeper(inner, limit - 1)
        }
        ItemKind::Repeat { item, separator, .. } => {
            below(item)
                || separator.iter().any(|(item, _)| limit == 0 || is_deeper(item, limit - 1))
        }
        _ => false,
    }
}

fn any_item(alternatives: &[Alternative], test: &dyn Fn(&Item) -> bool) -> bool {
    alternatives.iter().any(|alternative| alternative.items.iter().any(test))
}
