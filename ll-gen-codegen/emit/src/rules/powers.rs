//! Names for binding powers: a constant for each level of a `precedence` block, called after its
//! rule and its first operator. The right operand of `left "+"` is parsed at `EXPR_PLUS + 1`.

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
    /// and is written in terms of `operator` if that is one of them.
    pub fn expression(&mut self, rule: RuleId, power: u16, operator: Option<u16>) -> TokenStream {
        if power.is_multiple_of(2) {
            return self.constant(rule, power);
        }
        if power == 1 || operator.is_some_and(|operator| operator - 1 == power) {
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

    fn hint(&self, rule: RuleId, power: u16) -> String {
        let (rule, index) = (&self.grammar.rules[rule], usize::from(power / 2 - 1));
        let level = rule.precedence.as_ref().and_then(|block| block.levels.get(index));
        let Some(Level { fixity, operators, .. }) =
            level.filter(|level| !level.operators.is_empty())
        else {
            return format!("{}_level_{}", rule.name, index + 1);
        };
        let prefix = if *fixity == Fixity::Prefix { "prefix_" } else { "" };
        let operator = self.tokens.stem(operators[0].0).trim_end_matches("_keyword");
        format!("{}_{prefix}{operator}", rule.name)
    }
}
