//! Finds where declarations start without parsing them: to know every name ahead of its
//! declaration, to notice a missing `;`, and to go on after an error.

use ll_gen_grammar::Fixity;
use proc_macro2::Delimiter;

use super::extent::{DEFINING_SIGNS, Rust};
use super::parser::Parser;
use crate::tokens::Kind;

impl Parser<'_> {
    /// Collects the names that are declared from here on. The parser needs them ahead of time,
    /// since a parenthesis after a name holds arguments only if that rule has parameters.
    pub fn find_declared_names(&mut self) {
        let mut index = self.at;
        while index + 1 < self.tokens.len() {
            let token = self.token(index);
            if self.is_rule_head(index) {
                self.declare_name(index);
            }

            index = if token.is_word("extern") && self.token(index + 1).is_word("tokens") {
                self.end_of(Rust::TokenType, index + 2) + 1
            } else if token.is_word("mode") && self.starts_context_block(index) {
                index + 3
            } else if self.punct_at(index, "->") {
                self.end_of(Rust::RuleType, index + 2)
            } else {
                self.after(index)
            };
        }
    }

    fn declare_name(&mut self, head: usize) {
        let (name, after_angles) = (self.token(head).name(), self.after_angles(head + 1));
        if !self.declared.insert(name.to_owned()) {
            return;
        }
        if after_angles.is_some() {
            self.templates.insert(name.to_owned());
        }
        if self.token(after_angles.unwrap_or(head + 1)).kind == Kind::Open(Delimiter::Parenthesis) {
            self.with_parameters.insert(name.to_owned());
        }
    }

    /// Whether `name =`, `name<…>(…) ->` or the like starts at `index`.
    pub fn is_rule_head(&self, index: usize) -> bool {
        let mut next = self.after_angles(index + 1).unwrap_or(index + 1);
        if self.token(next).kind == Kind::Open(Delimiter::Parenthesis) {
            next = self.after(next);
        }
        let sees = |sign: &&str| self.punct_at(next, sign);
        self.token(index).kind == Kind::Ident
            && !sees(&"=>")
            && !sees(&"==")
            && DEFINING_SIGNS.iter().chain(&["->", "→"]).any(sees)
    }

    /// Whether what starts at `index` can only be a declaration, and not more items of a rule.
    pub fn starts_declaration(&self, index: usize) -> bool {
        let (first, second) = (self.token(index), self.token(index + 1));
        if first.kind != Kind::Ident {
            return self.punct_at(index, "#")
                && second.kind == Kind::Open(Delimiter::Bracket)
                && !self.is_inner_attribute(index);
        }
        self.is_rule_head(index)
            || !self.declared.contains(first.name())
                && match first.text.as_str() {
                    "pub" | "token" | "fragment" => self.is_rule_head(index + 1),
                    "skip" => second.kind == Kind::Literal || self.is_rule_head(index + 1),
                    "soft" => {
                        second.kind == Kind::Ident && self.token(index + 2).kind == Kind::Literal
                    }
                    "include" => second.kind == Kind::Literal && self.punct_at(index + 2, ";"),
                    "use" => self.punct_at(index + 2, "::"),
                    "extern" => second.is_word("tokens"),
                    "precedence" => {
                        self.token(index + 2).kind == Kind::Open(Delimiter::Brace)
                            && Fixity::named(&self.token(index + 3).text).is_some()
                    }
                    _ => self.starts_context_block(index),
                }
    }

    /// After an error in the declaration at `start`, moves to the next one.
    pub fn skip_declaration(&mut self, start: usize) {
        let is_finished = |parser: &Self| parser.at > start && parser.punct_at(parser.at - 1, ";");
        let has_keyword =
            ["pub", "token", "skip", "fragment"].iter().any(|word| self.token(start).is_word(word));
        let head = start + usize::from(has_keyword);
        while !(is_finished(self)
            || self.ends_at(self.at)
            || self.at > head && self.starts_declaration(self.at))
        {
            self.at = self.after(self.at);
        }
        for token in &self.tokens[start..self.at] {
            if token.kind == Kind::Ident {
                self.damage.names.insert(token.name().to_owned());
            }
        }
        self.damage.declarations = true;
    }
}
