//! The `Kind` enum of a `#[tree]` grammar.

use ll_gen_analysis::recognizer::kind_number;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::views::Variant;
use ll_gen_grammar::{Grammar, RuleId, TokenId};
use ll_gen_transform::chains::Links;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::variants;

/// What the number of a node's kind stands for: first the tokens, then the rules.
pub struct Kinds {
    kinds: Vec<Kind>,
    first_rule: usize,
    /// The numbers after those of the kinds: each named alternative of a view, with its rule.
    alternatives: Vec<(RuleId, String)>,
}

pub struct Kind {
    /// Unnamed skips and the byte-order mark share one.
    pub variant: String,
    /// As the grammar spells it.
    pub name: String,
    pub skip: bool,
    docs: Vec<String>,
}

impl Kinds {
    pub fn new(grammar: &Grammar) -> Self {
        let (tokens, rules) = variants::names(grammar);
        let first_rule = grammar.tokens.len();
        let tokens = grammar.tokens.ids().zip(tokens).map(|(id, it)| token(grammar, id, it));
        let rules = grammar.rules.iter().zip(rules).map(|(rule, variant)| {
            let docs = documented(&rule.docs, format!(" The rule `{}`.", rule.name));
            Kind { variant, name: rule.name.clone(), skip: false, docs }
        });
        let mut alternatives = Vec::new();
        for view in &grammar.views.all {
            for variant in &view.variants {
                if let Variant::Named(named) = variant {
                    alternatives.push((view.rule, named.name.clone()));
                }
            }
        }
        Self { kinds: tokens.chain(rules).collect(), first_rule, alternatives }
    }

    /// In the order of their numbers.
    pub fn all(&self) -> &[Kind] {
        &self.kinds
    }

    pub fn of_token(&self, token: TokenId) -> Ident {
        self.kinds[token.0 as usize].ident()
    }

    /// The name of the constant for this number. No variant has an underscore, so all differ.
    pub fn of_alternative(&self, number: u16) -> Ident {
        let (rule, name) = &self.alternatives[usize::from(number) - self.kinds.len()];
        format_ident!("{}_{name}", self.of_rule(*rule))
    }

    /// The number of the kind that a number stands for, which may be a named alternative's.
    pub fn plain(&self, number: usize) -> usize {
        let alternative = number.checked_sub(self.kinds.len());
        alternative.map_or(number, |index| self.first_rule + self.alternatives[index].0.0 as usize)
    }

    pub fn of_rule(&self, rule: RuleId) -> Ident {
        self.kinds[self.first_rule + rule.0 as usize].ident()
    }
}

impl Kind {
    fn ident(&self) -> Ident {
        Ident::new(&self.variant, Span::call_site())
    }
}

/// A name for each token, for any grammar: its variant, where it has one to itself.
pub(super) fn token_names(grammar: &Grammar) -> IdVec<TokenId, Ident> {
    let (names, _) = variants::names(grammar);
    let end_is_free = names.iter().all(|name| name != "End");
    // No variant has an underscore.
    let name = |(id, name): (TokenId, &String)| match id {
        TokenId::END if end_is_free => format_ident!("End"),
        _ if name == variants::SKIP => format_ident!("Skip_{}", id.0),
        _ => format_ident!("{name}"),
    };
    grammar.tokens.ids().zip(&names).map(name).collect()
}

/// `Kind`, its `TreeKind` impl, and `__KINDS`, the table that a tree keeps.
pub fn items(grammar: &Grammar) -> TokenStream {
    let Kinds { kinds, first_rule, alternatives } = Kinds::new(grammar);
    let rule = |number: usize| grammar.rules.get(number.checked_sub(grammar.tokens.len())?);
    let own = |&(number, kind): &(usize, &Kind)| match rule(number) {
        Some(rule) => !rule.inline && grammar.tokens.len() + rule.kind.0 as usize == number,
        None => number == 0 || kind.variant != variants::SKIP,
    };
    let variants = kinds.iter().enumerate().filter(own).map(|(number, kind)| {
        let (docs, variant, number) = (&kind.docs, kind.ident(), Literal::usize_unsuffixed(number));
        quote!(#(#[doc = #docs])* #variant = #number,)
    });
    let links = Links::new(grammar);
    let again = alternatives.iter().map(|(rule, _)| &kinds[first_rule + rule.0 as usize]);
    let rows = kinds.iter().chain(again).enumerate().map(|(number, kind)| {
        // No node has the number of an inline rule, so its row only fills a gap.
        let kind = if rule(number).is_some_and(|rule| rule.inline) { &kinds[0] } else { kind };
        let (variant, name) = (kind.ident(), &kind.name);
        let constructor = if kind.skip { quote!(skip) } else { quote!(new) };
        let own = number.checked_sub(first_rule).filter(|&rule| rule < grammar.rules.len());
        let mut ways = Vec::new();
        for (end, next) in own.map_or(Vec::new(), |rule| links.ways_down(RuleId(rule as u32))) {
            let end = kinds[first_rule + end.0 as usize].ident();
            let next = Literal::u16_unsuffixed(kind_number(grammar, next));
            ways.push(quote!((Kind::#end, #next)));
        }
        let ways = (!ways.is_empty()).then(|| quote!(.ways_down(&[#(#ways),*])));
        quote!(__rt::KindInfo::#constructor(Kind::#variant, #name) #ways,)
    });
    let text = if grammar.header.bytes {
        quote!([::core::primitive::u8])
    } else {
        quote!(::core::primitive::str)
    };
    quote! {
        /// What a node of the tree is: a token or a rule.
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash,
            ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord,
        )]
        #[allow(
            dead_code, non_camel_case_types, unreachable_pub, clippy::doc_markdown,
            clippy::enum_variant_names, clippy::upper_case_acronyms,
        )]
        #[repr(u16)]
        pub enum Kind { #(#variants)* }

        impl __rt::TreeKind for Kind {
            type Text = #text;
        }

        #[allow(dead_code)]
        static __KINDS: &[__rt::KindInfo<Kind>] = &[#(#rows)*];
    }
}

fn token(grammar: &Grammar, id: TokenId, variant: String) -> Kind {
    let token = &grammar.tokens[id];
    let built_in = |name: &str, doc: &str| (name.to_owned(), vec![doc.to_owned()]);
    let (name, docs) = match id {
        TokenId::ERROR => {
            built_in("error", " An error node, with the tokens that recovery skipped.")
        }
        TokenId::INVALID => built_in("invalid", " Text that makes no token."),
        TokenId::END if grammar.header.extern_tokens.is_some() => {
            built_in("skip", " The text between two tokens.")
        }
        _ if variant == variants::SKIP => {
            built_in("skip", " A `skip` that has no name, or a byte-order mark.")
        }
        _ => {
            let name = token.name.clone().unwrap_or_else(|| grammar.spell_token(id));
            let fence = "`".repeat(1 + name.matches('`').count());
            let docs = documented(&token.docs, format!(" The token {fence}{name}{fence}."));
            (name, docs)
        }
    };
    Kind { variant, name, skip: token.skip || id == TokenId::END, docs }
}

fn documented(docs: &[String], otherwise: String) -> Vec<String> {
    if docs.is_empty() { vec![otherwise] } else { docs.to_vec() }
}
