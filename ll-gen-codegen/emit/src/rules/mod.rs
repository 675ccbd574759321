//! One method for each function of the program.
//!
//! The methods only detect failure. What went wrong is worked out afterwards, off the hot path.

mod action;
mod calls;
mod choice;
mod flow;
mod inlining;
mod liveness;
mod locals;
mod loops;
mod nesting;
mod outline;
mod region;
mod stacks;
mod steps;
mod tail_calls;
mod witness;

use std::collections::{HashMap, HashSet};

use ll_gen_analysis::analyze::Analysis;
use ll_gen_analysis::program::{FunctionId, NonterminalId, ReplayId};
use ll_gen_grammar::Grammar;
use ll_gen_grammar::order::Order;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::kind::Kinds;
use super::{Cursor, Next};
use calls::Signatures;
use flow::{Flow, Jump, Target};
use inlining::Inlining;
use liveness::Liveness;
use locals::{Block, Names};

pub struct Rules {
    pub methods: TokenStream,
    /// The fields that the methods need beside `input`: each a stack, with its items' type.
    pub stacks: Vec<(Ident, TokenStream)>,
    /// For each entry point, a call to stand after `rules.`, where the parameters of the grammar
    /// and of the rule are in scope.
    pub entries: Vec<TokenStream>,
}

pub fn emit(grammar: &Grammar, analysis: &Analysis, cursor: &Cursor) -> Rules {
    let mut analysis = tail_calls::into_loops(grammar, analysis);
    if cursor.is_fused() {
        outline::recursive_lists(&mut analysis);
    }
    let stacks = stacks::collect_lists(grammar, &mut analysis.program);
    let stacks =
        stacks.into_iter().enumerate().map(|(index, ty)| (stacks::field(index), ty)).collect();
    let analysis = &analysis;
    let taken = &locals::taken_names(grammar);
    let signatures = &Signatures::new(grammar, &analysis.program, cursor, taken);
    let kinds = &Kinds::new(grammar);
    // Any other cursor makes a call for each token, beside which one for the rule hardly counts.
    let inlining =
        cursor.is_fused().then(|| Inlining::new(grammar, &analysis.program, &signatures.called));
    let mut methods = TokenStream::new();
    for &function in &signatures.called {
        let writer = Writer {
            grammar,
            analysis,
            cursor,
            signatures,
            kinds,
            function,
            liveness: Liveness::new(&analysis.program, function),
            names: Names::new(grammar, &analysis.program, function, taken),
            labels: Vec::new(),
            logs: HashSet::new(),
            items: TokenStream::new(),
            predictors: HashMap::new(),
            helpers: TokenStream::new(),
        };
        methods.extend(writer.method(inlining.as_ref().and_then(|it| it.attribute(function))));
    }
    let entries = analysis.program.entries.iter().map(|&entry| signatures.entry(entry)).collect();
    Rules { methods, stacks, entries }
}

/// Writes one function.
struct Writer<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    cursor: &'a Cursor<'a>,
    signatures: &'a Signatures<'a>,
    kinds: &'a Kinds,
    function: FunctionId,
    liveness: Liveness<'a>,
    names: Names<'a>,
    /// What each label is for, and its name once a jump uses it.
    labels: Vec<(&'static str, Option<TokenStream>)>,
    /// The logs whose type is among `items`.
    logs: HashSet<ReplayId>,
    /// Types that are declared inside the function.
    items: TokenStream,
    /// The method for each node of a decision that looks at more than one token.
    predictors: HashMap<(NonterminalId, usize), Ident>,
    helpers: TokenStream,
}

impl Writer<'_> {
    fn method(mut self, attribute: Option<TokenStream>) -> TokenStream {
        let function = &self.analysis.program.functions[self.function];
        let mut block = Block::default();
        let parameters =
            function.parameters.iter().map(|&var| self.names.declare(&mut block, var, "argument"));
        let signature = self.signatures.declaration(self.function, &parameters.collect::<Vec<_>>());
        let target =
            Target { nonterminal: None, vars: Vec::from_iter(function.result), jump: Jump::Return };
        let next = Next { or_follow: true, ..Next::default() };
        let flow = Flow::new(target, function.result.into_iter().collect(), next);
        let body = self.finish(Some(function.body), &flow, block);
        let (docs, items, helpers) = (self.docs(), &self.items, &self.helpers);
        quote! {
            #(#[doc = #docs])*
            #attribute
            #signature {
                #items
                #body
            }
            #helpers
        }
    }

    /// The rule as written, and the other rules that rewriting put into its function.
    fn docs(&self) -> Vec<String> {
        let (grammar, program) = (self.grammar, &self.analysis.program);
        let own = program.functions[self.function].rule;
        let productions = program
            .nonterminals_of(self.function)
            .into_iter()
            .flat_map(|nonterminal| &program.nonterminals[nonterminal].productions);
        let steps = program.steps_of(self.function).filter_map(|step| Some(step.origin()?.rule));
        let others: HashSet<_> = productions
            .map(|production| production.origin.rule)
            .chain(steps)
            .filter(|&rule| rule != own)
            .collect();
        let mut others = Vec::from_iter(others);
        others.order();
        let mut lines = vec![" ```text".to_owned()];
        for rule in std::iter::once(own).chain(others) {
            let mut lead = format!("{} =", grammar.spell_rule(rule));
            for alternative in &grammar.rules[rule].alternatives {
                lines.push(format!(" {lead} {}", grammar.spell_items(&alternative.items)));
                lead = format!("{:>1$}", "|", lead.chars().count());
            }
        }
        lines.push(" ```".to_owned());
        lines
    }
}
