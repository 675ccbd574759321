//! The signs around an item: `&`, `!` and `~` before it, and a count after it.
//!
//! `~` binds tighter than a suffix, and `&` and `!` looser, so `!~x{2}` is `!((~x){2})`.

use std::ops::Range;

use ll_gen_grammar::{Count, Loc};
use proc_macro2::Delimiter;

use super::ast::{Item, ItemKind};
use super::parser::{Parse, Parser, Reported};
use super::rules::is_deeper;
use crate::diagnostic::Code;
use crate::tokens::{Kind, MAX_NESTING, too_deep};

const COUNTS: &str = "write `x{3}` for 3 times, `x{2,5}` for 2 to 5, or `x{2,}` for at least 2";

impl Parser<'_> {
    /// Takes any number of `&` and `!`, and returns their indices.
    pub fn predicate_signs(&mut self) -> Parse<Range<usize>> {
        let start = self.at;
        while self.eat("&") || self.eat("!") {}
        if self.at == start + 1 && self.punct_at(start, "!") && self.ends_items() {
            let help = "to recover from errors as LALRPOP's `!` does, write `error`";
            self.foreign_syntax(start, "`!` needs an item to test", help);
            return Err(Reported);
        }
        self.signs_from(start, Code::BadPredicate)
    }

    /// The same for `~`.
    pub fn complement_signs(&mut self) -> Parse<Range<usize>> {
        let start = self.at;
        while self.eat("~") {}
        self.signs_from(start, Code::BadComplement)
    }

    fn signs_from(&mut self, start: usize, code: Code) -> Parse<Range<usize>> {
        if start < self.at && (self.binds_value(self.at) || self.sees("@")) {
            return Err(self.binding_after(code, start, self.peek().loc));
        }
        Ok(start..self.at)
    }

    fn ends_items(&self) -> bool {
        self.ends_at(self.at) || ["|", ";", ",", "=>"].iter().any(|sign| self.sees(sign))
    }

    /// Wraps `item`, which has just been read, in the signs that stood before it.
    pub fn apply_signs(&mut self, signs: Range<usize>, item: &mut Item) -> Parse<()> {
        if signs.is_empty() {
            return Ok(());
        }
        if signs.len() > MAX_NESTING || is_deeper(item, MAX_NESTING - signs.len()) {
            self.diagnostics.push(too_deep(self.token(signs.start).loc));
            return Err(Reported);
        }
        let mut bound = None;
        item.visit(&mut |inner| {
            let binding = inner.value.as_ref().or(inner.span.as_ref());
            bound = bound.or(binding.map(|binding| binding.name.loc));
        });
        let is_complement = self.punct_at(signs.start, "~");
        if let Some(loc) = bound {
            let code = if is_complement { Code::BadComplement } else { Code::BadPredicate };
            return Err(self.binding_after(code, signs.start, loc));
        }
        for sign in signs.rev() {
            let outer = Item::unbound(ItemKind::Broken, self.loc_from(sign));
            let inner = Box::new(std::mem::replace(item, outer));
            item.kind = match is_complement {
                true => ItemKind::Any(Some(inner)),
                false => ItemKind::Predicate { item: inner, negated: self.punct_at(sign, "!") },
            };
        }
        Ok(())
    }

    fn binding_after(&mut self, code: Code, sign: usize, loc: Loc) -> Reported {
        let message = format!("what follows `{}` has no value to bind", self.token(sign).text);
        self.report(code, loc, message).help(match code {
            Code::BadComplement => "to bind the token that is taken, write `name:~x`",
            _ => "a predicate takes no token; bind the item that does",
        });
        Reported
    }

    pub fn refuse_bound_predicate(&mut self, item: &Item) -> Parse<()> {
        if matches!(item.kind, ItemKind::Predicate { .. })
            && let Some(binding) = item.value.as_ref().or(item.span.as_ref())
        {
            self.report(Code::BadPredicate, binding.name.loc, "a predicate has no value to bind")
                .help("a predicate takes no token; bind the item that does");
            return Err(Reported);
        }
        Ok(())
    }

    /// No item starts with a number, so braces that do are no repeated group.
    pub fn sees_count(&self) -> bool {
        let first = self.at + 1 + usize::from(self.punct_at(self.at + 1, ","));
        self.sees_group(Delimiter::Brace) && self.is_number(first)
    }

    fn is_number(&self, index: usize) -> bool {
        let token = self.token(index);
        token.kind == Kind::Literal && token.text.starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn stray_count(&mut self) -> Reported {
        let start = self.at;
        self.at = self.after(start);
        self.report(Code::BadCount, self.loc_from(start), "a count comes after an item")
            .help(COUNTS);
        Reported
    }

    /// `*`, `+`, or a count in braces.
    pub fn count(&mut self) -> Parse<Count> {
        if !self.sees_count() {
            return Ok(if self.bump().kind == Kind::Punct('+') {
                Count::PLUS
            } else {
                Count::STAR
            });
        }
        let (start, close) = (self.at, self.bump().close);
        let min = self.number();
        let max = if self.eat(",") { self.number() } else { min };
        let is_whole = self.at == close;
        self.at = close + 1;
        let (message, help) = match (min.filter(|_| is_whole), max) {
            (None, Some(max)) if is_whole => {
                ("this count has no lower bound", format!("write `{{0,{max}}}`"))
            }
            (None, _) => ("a count is one or two decimal numbers", COUNTS.to_owned()),
            (Some(min), Some(max)) if min > max => (
                "the lower bound of this count is above the upper",
                format!("write `{{{max},{min}}}`"),
            ),
            (_, Some(0)) => ("this count allows no turn at all", "leave the item out".to_owned()),
            (Some(min), max) => return Ok(Count { min, max }),
        };
        self.report(Code::BadCount, self.loc_from(start), message).help(help);
        Err(Reported)
    }

    /// Takes a decimal number. One that overflows is as large as can be, and so past every limit.
    fn number(&mut self) -> Option<usize> {
        let digits = self.peek().text.replace('_', "");
        if !self.is_number(self.at) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        self.bump();
        Some(digits.parse().unwrap_or(usize::MAX))
    }
}
