//! From the program's variables to Rust's.
//!
//! A value takes the name that the user bound it to wherever that can hide nothing. Otherwise it
//! gets a name that none of the user's code mentions, and each action binds it anew.

use std::collections::{HashMap, HashSet};

use ll_gen_analysis::program::{FunctionId, Mark, Op, Program, Role, Step, Var};
use ll_gen_grammar::graph;
use ll_gen_grammar::{BindingId, CodeId, Grammar, RuleId, TokenId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::liveness::{self, Vars};

#[derive(Clone)]
pub struct Local {
    pub name: Ident,
    /// The binding whose name it has.
    pub binding: Option<BindingId>,
    /// The rule whose type it is known to have.
    pub typed_as: Option<RuleId>,
}

/// The statements of a Rust block so far, and what is in scope after them.
#[derive(Default)]
pub struct Block {
    statements: TokenStream,
    /// A final `let` that is held back, in case the next thing is the only use of its value.
    held: Option<Held>,
    pub locals: HashMap<Var, Local>,
    /// The user's names that are declared here or in a block around.
    declared: HashSet<String>,
    /// The next token, where a test has just shown it.
    pub known: Option<TokenId>,
}

struct Held {
    name: Ident,
    pattern: TokenStream,
    value: TokenStream,
}

impl Block {
    /// An empty block inside this one.
    pub fn inner(&self) -> Self {
        Self {
            locals: self.locals.clone(),
            declared: self.declared.clone(),
            known: self.known,
            ..Self::default()
        }
    }

    pub fn push(&mut self, statement: TokenStream) {
        if let Some(Held { pattern, value, .. }) = self.held.take() {
            self.statements.extend(quote!(let #pattern = #value;));
        }
        self.statements.extend(statement);
    }

    /// `let pattern = value;`, where `pattern` declares `var`.
    pub fn define(&mut self, var: Var, pattern: TokenStream, value: TokenStream) {
        self.push(TokenStream::new());
        self.held = Some(Held { name: self.name(var), pattern, value });
    }

    /// Goes on as `inner`, a block made from this one, with no braces between.
    pub fn absorb(&mut self, mut inner: Self) {
        self.push(std::mem::take(&mut inner.statements));
        *self = Self { statements: std::mem::take(&mut self.statements), ..inner };
    }

    pub fn end(mut self, tail: TokenStream) -> TokenStream {
        self.push(tail);
        self.statements
    }

    pub fn name(&self, var: Var) -> Ident {
        // No variable is read before it is set. If one were, rustc would refuse this name.
        self.locals.get(&var).map_or_else(|| format_ident!("__unset"), |local| local.name.clone())
    }

    /// Whether any of `live` is held in the local `name`.
    pub fn holds(&self, live: &Vars, name: &Ident) -> bool {
        live.iter().any(|var| self.locals.get(var).is_some_and(|local| local.name == *name))
    }

    /// An expression for `var`, to be evaluated before anything else.
    pub fn value(&mut self, var: Var, live: &Vars) -> TokenStream {
        let name = self.name(var);
        let needed = self.holds(live, &name);
        self.held
            .take_if(|held| held.name == name && !needed)
            .map_or_else(|| quote!(#name), |held| held.value)
    }

    /// `vars` as one value.
    pub fn values(&mut self, vars: &[Var]) -> TokenStream {
        match *vars {
            [only] => self.value(only, &Vars::new()),
            _ => tuple(vars.iter().map(|&var| self.name(var))),
        }
    }
}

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
    bindings: HashSet<BindingId>,
    changed: bool,
    /// Code borrows it, which under another name means taking it and putting it back.
    lent: bool,
}

pub struct Names<'a> {
    grammar: &'a Grammar,
    taken: &'a HashSet<String>,
    /// Words that some code in this function means something other than a binding by.
    free: HashSet<&'a str>,
    usage: HashMap<Var, Usage>,
    counts: HashMap<String, usize>,
}

impl<'a> Names<'a> {
    pub fn new(
        grammar: &'a Grammar,
        program: &Program,
        function: FunctionId,
        taken: &'a HashSet<String>,
    ) -> Self {
        let (mut free, mut usage) = (HashSet::new(), HashMap::<Var, Usage>::new());
        for (code, inputs, role) in code_uses(program, function) {
            let code = &grammar.codes[code];
            let bound: Vec<String> =
                code.bindings.iter().map(|&id| word(&grammar.bindings[id].name)).collect();
            free.extend(code.words.iter().filter(|word| !bound.contains(word)).map(String::as_str));
            for (&binding, var) in code.bindings.iter().zip(inputs) {
                let usage = usage.entry(*var).or_default();
                usage.bindings.insert(binding);
                usage.changed |= grammar.bindings[binding].mutable;
                usage.lent |= !matches!(role, Some(Role::Action { rule: Some(_), .. }));
            }
        }
        for &parameter in &program.functions[function].parameters {
            usage.entry(parameter).or_default().lent = true;
        }
        let mut aliases: HashMap<Var, Vec<Var>> = HashMap::new();
        for mark in marks(program, function) {
            match (&mark.op, mark.inputs.first(), mark.out) {
                (Op::Push | Op::Record(..), Some(&list), _) => {
                    usage.entry(list).or_default().changed = true
                }
                (Op::Run(_, Role::Argument(..)), _, Some(parameter)) => {
                    usage.entry(parameter).or_default().lent = true
                }
                (Op::Move | Op::Yield(..), Some(&from), Some(to)) => {
                    aliases.entry(from).or_default().push(to);
                    aliases.entry(to).or_default().push(from);
                }
                _ => {}
            }
        }
        for var in Vec::from_iter(aliases.keys().copied()) {
            let class = graph::reach([var], |var| aliases.remove(&var).unwrap_or_default());
            let mut all = Usage::default();
            for one in class.iter().filter_map(|var| usage.get(var)) {
                all.bindings.extend(&one.bindings);
                (all.changed, all.lent) = (all.changed | one.changed, all.lent | one.lent);
            }
            usage.extend(class.into_iter().map(|var| (var, all.clone())));
        }
        Self { grammar, taken, free, usage, counts: HashMap::new() }
    }

    /// Brings `var` into scope, and returns the pattern that declares it.
    pub fn declare(&mut self, block: &mut Block, var: Var, hint: &str) -> TokenStream {
        let bindings = self.usage.get(&var).map(|usage| &usage.bindings);
        let only = bindings
            .filter(|bindings| bindings.len() == 1)
            .and_then(|bindings| bindings.iter().next().copied());
        let binding = only.filter(|&binding| {
            let name = word(&self.grammar.bindings[binding].name);
            let shared = self
                .grammar
                .header
                .parameters
                .iter()
                .any(|parameter| word(&parameter.name) == name);
            !shared && !self.free.contains(name.as_str()) && block.declared.insert(name)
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
        let count = self.counts.entry(hint.clone()).or_default();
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
pub fn taken_names(grammar: &Grammar) -> HashSet<String> {
    let parameters = grammar.header.parameters.iter().map(|parameter| &parameter.name);
    let bound = grammar.bindings.iter().map(|binding| &binding.name).chain(parameters).map(word);
    grammar.codes.iter().flat_map(|code| code.words.iter().cloned()).chain(bound).collect()
}

fn marks(program: &Program, function: FunctionId) -> impl Iterator<Item = &Mark> {
    program.steps_of(function).flat_map(|step| match step {
        Step::Mark(mark) => liveness::unfold(program, mark),
        _ => Vec::new(),
    })
}

/// The user's code in a function, with its inputs, and its role unless it is a call's argument.
pub fn code_uses(program: &Program, function: FunctionId) -> Vec<(CodeId, &[Var], Option<Role>)> {
    let arguments =
        program.steps_of(function).filter_map(Step::call).flat_map(|call| &call.arguments);
    let run = marks(program, function).filter_map(|mark| match mark.op {
        Op::Run(code, role) => Some((code, mark.inputs.as_slice(), Some(role))),
        _ => None,
    });
    arguments.map(|(code, inputs)| (*code, inputs.as_slice(), None)).chain(run).collect()
}
