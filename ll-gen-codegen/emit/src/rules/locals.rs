//! From the program's variables to Rust's.
//!
//! A value takes the name that the user bound it to wherever that can hide nothing. Otherwise it
//! gets a name that none of the user's code mentions, and each action binds it anew.

use ll_gen_analysis::program::{FunctionId, Mark, Op, Program, Role, Step, Var};
use ll_gen_grammar::sparse::{SparseMap, SparseSet};
use ll_gen_grammar::{BindingId, CodeId, Grammar};
use ll_gen_transform::liveness;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::block::{Block, Local};
use crate::words::Words;

/// The only item itself, or else a tuple.
pub fn tuple<T: quote::ToTokens>(items: impl IntoIterator<Item = T>) -> TokenStream {
    match Vec::from_iter(items).as_slice() {
        [only] => quote!(#only),
        items => quote!((#(#items),*)),
    }
}

/// How the variables that moves join together are used.
#[derive(Clone, Default)]
struct Usage {
    bindings: SparseSet<BindingId>,
    changed: bool,
    /// Code borrows it, which under another name means taking it and putting it back.
    lent: bool,
}

pub struct Names<'a> {
    grammar: &'a Grammar,
    taken: &'a Words,
    /// Names that some code in this function uses for something that is not a binding.
    free: Words,
    usage: SparseMap<Var, Usage>,
    /// The last number that each hint was given.
    counts: Vec<(String, usize)>,
}

impl<'a> Names<'a> {
    pub fn new(
        grammar: &'a Grammar,
        program: &Program,
        function: FunctionId,
        taken: &'a Words,
    ) -> Self {
        let (mut free, mut usage) = (Words::default(), SparseMap::<Var, Usage>::default());
        for (code, inputs, role) in code_uses(program, function) {
            let code = &grammar.codes[code];
            let mut bound = Words::default();
            for &binding in &code.bindings {
                bound.insert(&word(&grammar.bindings[binding].name));
            }
            for word in &code.words {
                if !bound.contains(word) {
                    free.insert(word);
                }
            }
            for (&binding, var) in code.bindings.iter().zip(inputs) {
                let usage = usage.or_default(*var);
                usage.bindings.insert(binding);
                usage.changed |= grammar.bindings[binding].mutable;
                usage.lent |= !matches!(role, Some(Role::Action { rule: Some(_), .. }));
            }
        }
        for &parameter in &program.functions[function].parameters {
            usage.or_default(parameter).lent = true;
        }
        let mut aliases = SparseMap::<Var, Vec<Var>>::default();
        for mark in marks(program, function) {
            match (&mark.op, mark.inputs.first(), mark.out) {
                (Op::Push | Op::Record(..), Some(&list), _) => {
                    usage.or_default(list).changed = true
                }
                (Op::Run(_, Role::Argument(..)), _, Some(parameter)) => {
                    usage.or_default(parameter).lent = true
                }
                (Op::Move | Op::Yield(..), Some(&from), Some(to)) => {
                    aliases.or_default(from).push(to);
                    aliases.or_default(to).push(from);
                }
                _ => {}
            }
        }
        let mut seen = SparseSet::new();
        for &first in aliases.keys() {
            if !seen.insert(first) {
                continue;
            }
            let (mut class, mut all, mut next) = (vec![first], Usage::default(), 0);
            while let Some(&var) = class.get(next) {
                let one = usage.or_default(var);
                all.bindings.add(&one.bindings);
                (all.changed, all.lent) = (all.changed | one.changed, all.lent | one.lent);
                for &alias in aliases.get(&var).map_or(&[][..], Vec::as_slice) {
                    if seen.insert(alias) {
                        class.push(alias);
                    }
                }
                next += 1;
            }
            for var in class {
                usage.insert(var, all.clone());
            }
        }
        Self { grammar, taken, free, usage, counts: Vec::new() }
    }

    /// Brings `var` into scope, and returns the pattern that declares it.
    pub fn declare(&mut self, block: &mut Block, var: Var, hint: &str) -> TokenStream {
        let bindings = self.usage.get(&var).map(|usage| &usage.bindings);
        let only = bindings
            .filter(|bindings| bindings.len() == 1)
            .and_then(|bindings| bindings.first().copied());
        let binding = only.filter(|&binding| {
            let name = word(&self.grammar.bindings[binding].name);
            let shared = self
                .grammar
                .header
                .parameters
                .iter()
                .any(|parameter| word(&parameter.name) == name);
            !shared && !self.free.contains(name.as_str()) && block.declared.insert(&name)
        });
        self.declare_as(block, var, hint, binding)
    }

    /// Like [`Self::declare`], never under a name of the user's.
    pub fn declare_plain(&mut self, block: &mut Block, var: Var, hint: &str) -> TokenStream {
        self.declare_as(block, var, hint, None)
    }

    fn declare_as(
        &mut self,
        block: &mut Block,
        var: Var,
        hint: &str,
        binding: Option<BindingId>,
    ) -> TokenStream {
        let bound = binding.map(|binding| self.grammar.bindings[binding].name.clone());
        let name = bound.unwrap_or_else(|| self.fresh(hint));
        let usage = self.usage.get(&var);
        let mutable = usage.is_some_and(|usage| usage.changed || usage.lent && binding.is_none());
        let pattern = if mutable { quote!(mut #name) } else { quote!(#name) };
        block.locals.insert(var, Local { name, binding, typed_as: None });
        pattern
    }

    /// A name that nothing else in the function has.
    pub fn fresh(&mut self, hint: &str) -> Ident {
        let hint = hint.to_ascii_lowercase();
        let index = self.counts.iter().position(|(known, _)| *known == hint).unwrap_or_else(|| {
            self.counts.push((hint.clone(), 0));
            self.counts.len() - 1
        });
        let count = &mut self.counts[index].1;
        loop {
            *count += 1;
            let name = format!("{hint}_{count}");
            if !self.taken.contains(&name) {
                return format_ident!("{name}");
            }
        }
    }
}

/// An identifier as `Code::words` spells it.
pub fn word(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

/// Every name that the user's code mentions or binds.
pub fn taken_names(grammar: &Grammar) -> Words {
    let mut taken = Words::default();
    for parameter in &grammar.header.parameters {
        taken.insert(&word(&parameter.name));
    }
    for binding in grammar.bindings.iter() {
        taken.insert(&word(&binding.name));
    }
    for code in grammar.codes.iter() {
        for word in &code.words {
            taken.insert(word);
        }
    }
    taken
}

fn marks(program: &Program, function: FunctionId) -> Vec<&Mark> {
    let mut marks = Vec::new();
    for step in program.steps_of(function) {
        if let Step::Mark(mark) = step {
            marks.append(&mut liveness::unfold(program, mark));
        }
    }
    marks
}

/// The user's code in a function, with its inputs, and its role unless it is a call's argument.
pub fn code_uses(program: &Program, function: FunctionId) -> Vec<(CodeId, &[Var], Option<Role>)> {
    let mut uses = Vec::new();
    for step in program.steps_of(function) {
        if let Step::Call(call) = step {
            for (code, inputs) in &call.arguments {
                uses.push((*code, inputs.as_slice(), None));
            }
        }
    }
    for mark in marks(program, function) {
        if let Op::Run(code, role) = mark.op {
            uses.push((code, mark.inputs.as_slice(), Some(role)));
        }
    }
    uses
}
