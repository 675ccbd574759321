//! Which rule functions to inline.
//!
//! The optimiser judges a rule by its size once the token scanning in it has been inlined, and so
//! leaves even a rule of one token as a call.

use std::collections::HashMap;

use ll_gen_analysis::program::{FunctionId, Mark, Op, Program, Step};
use ll_gen_grammar::Grammar;
use ll_gen_grammar::graph;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::outline::has_loop;

/// Sizes are counted in tokens and calls. These bound one function, and all its copies together.
const MAX_SIZE: usize = 24;
const MAX_COPIES_SIZE: usize = 128;
/// This many Rust tokens of an action count as one step.
const RUST_TOKENS: usize = 24;

/// The functions to inline, with their sizes.
pub struct Inlining(HashMap<FunctionId, usize>);

impl Inlining {
    pub fn new(grammar: &Grammar, program: &Program, called: &[FunctionId]) -> Self {
        let mut sites = program.functions.map(|_| 0);
        called.iter().flat_map(|&id| program.callees(id)).for_each(|id| sites[id] += 1);
        let mut straight = program.functions.map(|_| false);
        called
            .iter()
            .for_each(|&id| straight[id] = !has_loop(program, program.nonterminals_of(id)));
        let onward = |id| program.callees(id).into_iter().filter(|&it| straight[it]).collect();
        let candidates = || called.iter().copied().filter(|&id| straight[id]);
        let order = graph::postorder(candidates(), onward);
        for id in graph::cycles(candidates(), onward).concat() {
            straight[id] = false;
        }
        let mut inlining = Self(HashMap::new());
        for id in order.into_iter().filter(|&id| straight[id]) {
            let size = program.steps_of(id).map(|step| inlining.size(grammar, step)).sum();
            if size <= MAX_SIZE && size * sites[id] <= MAX_COPIES_SIZE {
                inlining.0.insert(id, size);
            }
        }
        inlining
    }

    /// Unoptimised builds keep their small frames.
    pub fn attribute(&self, function: FunctionId) -> Option<TokenStream> {
        let inlined = self.0.contains_key(&function);
        inlined.then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]))
    }

    fn size(&self, grammar: &Grammar, step: &Step) -> usize {
        match step {
            Step::Token { .. } => 1,
            Step::Call(call) => self.0.get(&call.function).copied().unwrap_or(1),
            Step::Mark(Mark { op: Op::Run(code, _), .. }) => {
                length(grammar.codes[*code].tokens.clone()) / RUST_TOKENS
            }
            Step::Mark(_) | Step::Nonterminal(_) => 0,
        }
    }
}

fn length(tokens: TokenStream) -> usize {
    let inner = |tree| if let TokenTree::Group(group) = tree { length(group.stream()) } else { 1 };
    tokens.into_iter().map(inner).sum()
}
