//! How rule functions are declared and called.

use ll_gen_analysis::program::{FunctionId, Program};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, Parameter, TokenId, TokenSet};
use ll_gen_transform::chains::Shortcut;
use ll_gen_transform::nesting;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::words::Words;
use crate::{Cursor, Next};

pub struct Signatures<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    cursor: &'a Cursor<'a>,
    /// The functions that an entry point reaches, in the order of their rules.
    pub called: Vec<FunctionId>,
    pub names: IdVec<FunctionId, Ident>,
    /// The name of the parameter that holds the minimum binding power.
    pub min_power: Ident,
    /// The name of the parameter that tells a scan who called the function.
    pub caller: Ident,
    /// The name of the parameter that holds where a first operand began, if that is parsed already.
    pub operand: Ident,
    pub shortcuts: IdVec<FunctionId, Option<Shortcut<'a>>>,
    pub has_min_power: IdVec<FunctionId, bool>,
    /// The grammar's parameters that a function, or one below it, mentions.
    parameters: IdVec<FunctionId, Vec<&'a Parameter>>,
    /// For each function, the callees whose calls are levels of nesting.
    counted: IdVec<FunctionId, Vec<FunctionId>>,
}

impl<'a> Signatures<'a> {
    /// `taken` holds the names that the user's code has.
    pub fn new(
        grammar: &'a Grammar,
        program: &'a Program,
        cursor: &'a Cursor<'a>,
        shortcuts: IdVec<FunctionId, Option<Shortcut<'a>>>,
        taken: &Words,
    ) -> Self {
        let callees: IdVec<FunctionId, Vec<FunctionId>> =
            program.functions.ids().map(|id| program.callees(id)).collect();
        let mut called = graph::reach(program.entries.clone(), |id| callees[id].clone());
        called.order_by_key(|&id| (program.functions[id].rule, id));
        let climbs =
            |id| program.nonterminals_of(id).iter().any(|&it| program.nonterminals[it].climbs());
        let unused = |name: &str| {
            let mut name = name.to_owned();
            while taken.contains(&name) {
                name.push('_');
            }
            format_ident!("{name}")
        };
        Self {
            grammar,
            program,
            cursor,
            called,
            names: method_names(grammar, program),
            min_power: unused("min_power"),
            caller: unused("caller"),
            operand: unused("operand_start"),
            shortcuts,
            has_min_power: program.functions.ids().map(climbs).collect(),
            parameters: parameters(grammar, program, &callees),
            counted: nesting::counted_calls(program, &callees),
        }
    }

    /// Whether this call is one level of nesting.
    pub fn nests(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.counted[caller].contains(&callee)
    }

    /// `patterns` are those of the rule's own parameters.
    pub fn declaration(&self, function: FunctionId, patterns: &[TokenStream]) -> TokenStream {
        let (name, min_power) = (&self.names[function], &self.min_power);
        let rule = &self.grammar.rules[self.program.functions[function].rule];
        let mut parameters = Vec::new();
        if self.shortcuts[function].is_some() {
            let operand = &self.operand;
            parameters.push(quote!(mut #operand: __rt::Option<__rt::Checkpoint>));
        }
        for (pattern, (_, ty)) in patterns.iter().zip(&rule.parameters) {
            parameters.push(quote!(#pattern: #ty));
        }
        for Parameter { name, ty } in &self.parameters[function] {
            parameters.push(quote!(#name: #ty));
        }
        if self.has_min_power[function] {
            parameters.push(quote!(#min_power: ::core::primitive::u16));
        }
        if self.program.functions[function].reaches_scan {
            parameters.push(self.caller_parameter());
        }
        parameters.extend(self.cursor.follow_parameter());
        let generics = self.grammar.header.generics.iter().map(|generic| &generic.declaration);
        let generics = (generics.len() > 0).then(|| quote!(<#(#generics),*>));
        let (ty, bounds) = (rule.ty.clone().unwrap_or_else(|| quote!(())), self.cursor.bounds());
        quote!(fn #name #generics(&mut self #(, #parameters)*) -> __rt::Result<#ty> #bounds)
    }

    pub fn caller_parameter(&self) -> TokenStream {
        let caller = &self.caller;
        quote!(#caller: &__rt::Caller<'_>)
    }

    /// A call without its receiver. The rule's own arguments go first, so that they can still use
    /// the grammar's parameters. `sites` are those of the call and of any that it stands for. An
    /// entry point has none.
    pub fn call(
        &self,
        function: FunctionId,
        mut arguments: Vec<TokenStream>,
        min_power: &TokenStream,
        sites: &[u32],
        next: &Next,
    ) -> TokenStream {
        let name = &self.names[function];
        if self.shortcuts[function].is_some() && arguments.is_empty() {
            arguments.push(quote!(__rt::None));
        }
        for Parameter { name, .. } in &self.parameters[function] {
            arguments.push(quote!(#name));
        }
        if self.has_min_power[function] {
            arguments.push(min_power.clone());
        }
        if self.program.functions[function].reaches_scan {
            let caller = &self.caller;
            let steps = sites.iter().map(|&site| Literal::u32_unsuffixed(site));
            arguments.push(match sites {
                [] => quote!(&__rt::Caller::ENTRY),
                _ => quote!(&#caller #(.at(#steps))*),
            });
        }
        arguments.extend(self.cursor.follow_argument(next));
        let mut generics = Vec::new();
        for generic in &self.grammar.header.generics {
            if !generic.lifetime {
                generics.push(generic.name.clone());
            }
        }
        let generics = (!generics.is_empty()).then(|| quote!(::<#(#generics),*>));
        quote!(#name #generics(#(#arguments),*))
    }

    pub fn entry(&self, function: FunctionId) -> TokenStream {
        let rule = &self.grammar.rules[self.program.functions[function].rule];
        let names =
            rule.parameters.iter().map(|&(binding, _)| &self.grammar.bindings[binding].name);
        let next = Next { tokens: TokenSet::of(TokenId::END), or_follow: false };
        self.call(function, names.map(|name| quote!(#name)).collect(), &quote!(0), &[], &next)
    }
}

/// `parse_RULE`, with a number for each further function of the same rule.
fn method_names(grammar: &Grammar, program: &Program) -> IdVec<FunctionId, Ident> {
    let (mut taken, mut named) = (Words::default(), grammar.rules.map(|_| false));
    let stems = crate::stems(grammar);
    for stem in stems.iter() {
        taken.insert(stem);
    }
    program.functions.map(|function| {
        let rule = &stems[function.rule];
        let is_further = std::mem::replace(&mut named[function.rule], true);
        format_ident!("parse_{}", if is_further { taken.claim(rule) } else { rule.clone() })
    })
}

fn parameters<'a>(
    grammar: &'a Grammar,
    program: &Program,
    callees: &IdVec<FunctionId, Vec<FunctionId>>,
) -> IdVec<FunctionId, Vec<&'a Parameter>> {
    let mut callers = program.functions.map(|_| Vec::new());
    for (caller, callees) in callees.entries() {
        for &callee in callees {
            callers[callee].push(caller);
        }
    }
    let mut needed = program.functions.map(|_| Vec::new());
    for parameter in &grammar.header.parameters {
        let name = super::locals::word(&parameter.name);
        let mut users = Vec::new();
        for id in program.functions.ids() {
            let uses = super::locals::code_uses(program, id);
            if uses.iter().any(|(code, ..)| grammar.codes[*code].words.contains(&name)) {
                users.push(id);
            }
        }
        for id in graph::reach(users, |id| callers[id].clone()) {
            needed[id].push(parameter);
        }
    }
    needed
}
