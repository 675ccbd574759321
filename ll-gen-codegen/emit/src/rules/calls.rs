//! How rule functions are declared and called.

use std::collections::HashSet;

use ll_gen_analysis::program::{FunctionId, Program};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, Parameter, TokenId, TokenSet};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::{Cursor, Next};

pub struct Signatures<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    cursor: &'a Cursor<'a>,
    /// The functions that an entry point reaches, in the order of their rules.
    pub called: Vec<FunctionId>,
    pub names: IdVec<FunctionId, Ident>,
    /// The name of the minimum binding power of precedence climbing.
    pub min_power: Ident,
    has_min_power: IdVec<FunctionId, bool>,
    /// The grammar's parameters that a function, or one below it, mentions.
    parameters: IdVec<FunctionId, Vec<&'a Parameter>>,
    /// The callers and callees whose calls are levels of nesting.
    counted: HashSet<(FunctionId, FunctionId)>,
}

impl<'a> Signatures<'a> {
    /// `taken` holds the names that the user's code has.
    pub fn new(
        grammar: &'a Grammar,
        program: &'a Program,
        cursor: &'a Cursor<'a>,
        taken: &HashSet<String>,
    ) -> Self {
        let callees: IdVec<FunctionId, Vec<FunctionId>> =
            program.functions.ids().map(|id| program.callees(id)).collect();
        let mut called = graph::reach(program.entries.clone(), |id| callees[id].clone());
        called.order_by_key(|&id| (program.functions[id].rule, id));
        let climbs = |id| {
            let mut loops = program
                .nonterminals_of(id)
                .into_iter()
                .filter_map(|nonterminal| program.nonterminals[nonterminal].operators.as_ref());
            loops.any(|operators| !operators.powers.is_empty())
        };

        let min_power = (0..)
            .map(|count| format!("floor{}", "_".repeat(count)))
            .find(|name| !taken.contains(name));
        Self {
            grammar,
            program,
            cursor,
            called,
            names: method_names(grammar, program),
            min_power: format_ident!("{}", min_power.unwrap_or_default()),
            has_min_power: program.functions.ids().map(climbs).collect(),
            parameters: parameters(grammar, program, &callees),
            counted: super::nesting::counted_calls(program, &callees),
        }
    }

    /// Whether this call is one level of nesting.
    pub fn nests(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.counted.contains(&(caller, callee))
    }

    /// `patterns` are those of the rule's own parameters.
    pub fn declaration(&self, function: FunctionId, patterns: &[TokenStream]) -> TokenStream {
        let (name, min_power) = (&self.names[function], &self.min_power);
        let rule = &self.grammar.rules[self.program.functions[function].rule];
        let own =
            patterns.iter().zip(&rule.parameters).map(|(pattern, (_, ty))| quote!(#pattern: #ty));
        let shared =
            self.parameters[function].iter().map(|Parameter { name, ty }| quote!(#name: #ty));
        let min_power =
            self.has_min_power[function].then(|| quote!(#min_power: ::core::primitive::u16));
        let parameters = own.chain(shared).chain(min_power).chain(self.cursor.follow_parameter());
        let generics = self.grammar.header.generics.iter().map(|generic| &generic.declaration);
        let generics = (generics.len() > 0).then(|| quote!(<#(#generics),*>));
        let (ty, bounds) = (rule.ty.clone().unwrap_or_else(|| quote!(())), self.cursor.bounds());
        quote!(fn #name #generics(&mut self #(, #parameters)*) -> __rt::Result<#ty> #bounds)
    }

    /// A call without its receiver. The rule's own arguments go first, so that they can still use
    /// the grammar's parameters.
    pub fn call(
        &self,
        function: FunctionId,
        arguments: Vec<TokenStream>,
        min_power: u16,
        next: &Next,
    ) -> TokenStream {
        let name = &self.names[function];
        let shared = self.parameters[function].iter().map(|Parameter { name, .. }| quote!(#name));
        let min_power = Literal::u16_unsuffixed(min_power);
        let min_power = self.has_min_power[function].then(|| quote!(#min_power));
        let arguments = arguments
            .into_iter()
            .chain(shared)
            .chain(min_power)
            .chain(self.cursor.follow_argument(next));
        let generics = self.grammar.header.generics.iter().filter(|generic| !generic.lifetime);
        let generics: Vec<_> = generics.map(|generic| &generic.name).collect();
        let generics = (!generics.is_empty()).then(|| quote!(::<#(#generics),*>));
        quote!(#name #generics(#(#arguments),*))
    }

    pub fn entry(&self, function: FunctionId) -> TokenStream {
        let rule = &self.grammar.rules[self.program.functions[function].rule];
        let names =
            rule.parameters.iter().map(|&(binding, _)| &self.grammar.bindings[binding].name);
        let next = Next { tokens: TokenSet::of(TokenId::END), or_follow: false };
        self.call(function, names.map(|name| quote!(#name)).collect(), 0, &next)
    }
}

/// `parse_RULE`, with a number for each further function of the same rule.
fn method_names(grammar: &Grammar, program: &Program) -> IdVec<FunctionId, Ident> {
    let mut taken: HashSet<String> = grammar.rules.iter().map(|rule| rule.name.clone()).collect();
    let mut named = HashSet::new();
    program.functions.map(|function| {
        let rule = &grammar.rules[function.rule].name;
        let mut numbered = (2..).map(|number| format!("{rule}_{number}"));
        let further = if named.insert(function.rule) {
            None
        } else {
            numbered.find(|name| taken.insert(name.clone()))
        };
        format_ident!("parse_{}", further.as_ref().unwrap_or(rule))
    })
}

fn parameters<'a>(
    grammar: &'a Grammar,
    program: &Program,
    callees: &IdVec<FunctionId, Vec<FunctionId>>,
) -> IdVec<FunctionId, Vec<&'a Parameter>> {
    let mut callers = program.functions.map(|_| Vec::new());
    for (caller, callees) in callees.entries() {
        callees.iter().for_each(|&callee| callers[callee].push(caller));
    }
    let mut needed = program.functions.map(|_| Vec::new());
    for parameter in &grammar.header.parameters {
        let name = super::locals::word(&parameter.name);
        let mentions = |&id: &FunctionId| {
            super::locals::code_uses(program, id)
                .iter()
                .any(|(code, ..)| grammar.codes[*code].words.contains(&name))
        };
        let users =
            graph::reach(program.functions.ids().filter(mentions), |id| callers[id].clone());
        users.into_iter().for_each(|id| needed[id].push(parameter));
    }
    needed
}
