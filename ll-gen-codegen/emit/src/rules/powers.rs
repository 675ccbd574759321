//! Names for binding powers: a constant for each level of a `precedence` block, called after its
//! rule and its first token or name. The right operand of `left "+"` is parsed at `EXPR_PLUS + 1`.

use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Fixity, Grammar, Level, RuleId};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::tokens::Tokens;
use crate::words::Words;

pub struct Powers<'a> {
    grammar: &'a Grammar,
    tokens: &'a Tokens,
    /// The constants in use. The one for 0 belongs to no rule.
    constants: Vec<(Option<RuleId>, u16, Ident)>,
    names: Words,
}

impl<'a> Powers<'a> {
    pub(super) fn new(grammar: &'a Grammar, tokens: &'a Tokens) -> Self {
        Self { grammar, tokens, constants: Vec::new(), names: Words::default() }
    }

    /// An expression for `power` in the function of `rule`. An odd power lies between two levels,
    /// and is written in terms of the one below, except in the right-associative `operator` above.
    pub fn expression(&mut self, rule: RuleId, power: u16, operator: Option<u16>) -> TokenStream {
        if power.is_multiple_of(2) {
            return self.constant(rule, power);
        }
        let is_right = self.level(rule, power + 1).is_some_and(|it| it.fixity == Fixity::Right);
        if power == 1 || is_right && operator == Some(power + 1) {
            let above = self.constant(rule, power + 1);
            return quote!(#above - 1);
        }
        let below = self.constant(rule, power - 1);
        quote!(#below + 1)
    }

    pub fn declarations(mut self) -> TokenStream {
        self.constants.order_by_key(|&(rule, power, _)| (rule, power));
        let mut declarations = TokenStream::new();
        for (_, power, name) in &self.constants {
            let power = Literal::u16_unsuffixed(*power);
            declarations.extend(quote!(const #name: ::core::primitive::u16 = #power;));
        }
        declarations
    }

    fn constant(&mut self, rule: RuleId, power: u16) -> TokenStream {
        let rule = (power > 0).then_some(rule);
        for (own_rule, own_power, name) in &self.constants {
            if (*own_rule, *own_power) == (rule, power) {
                return quote!(Self::#name);
            }
        }
        let hint = rule.map_or_else(|| "any_operator".to_owned(), |rule| self.hint(rule, power));
        // Rust asks for capitals, which not every letter has.
        let hint = hint.replace(|letter: char| !letter.is_ascii(), "x").to_ascii_uppercase();
        let name = format_ident!("{}", self.names.claim(&hint));
        self.constants.push((rule, power, name.clone()));
        quote!(Self::#name)
    }

    fn level(&self, rule: RuleId, power: u16) -> Option<&'a Level> {
        self.grammar.rules[rule].precedence.as_ref()?.levels.get(usize::from(power / 2 - 1))
    }

    fn hint(&self, rule: RuleId, power: u16) -> String {
        let (mut hint, level) = (self.grammar.rules[rule].name.clone(), self.level(rule, power));
        if level.is_some_and(|level| level.fixity == Fixity::Prefix) {
            hint += "_prefix";
        }
        hint.push('_');
        if let Some(&(token, _)) = level.and_then(|level| level.operators.first()) {
            hint += self.tokens.stem(token).trim_end_matches("_keyword");
        } else if let Some(name) = level.and_then(|level| level.names.first()) {
            for letter in name.text.chars() {
                if letter.is_uppercase() && hint.ends_with(char::is_lowercase) {
                    hint.push('_');
                }
                hint.push(letter);
            }
        } else {
            hint += &format!("level_{}", power / 2);
        }
        hint
    }
}
