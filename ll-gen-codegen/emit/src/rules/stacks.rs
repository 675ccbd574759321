//! Collects the items of lists on shared stacks, so that each list is allocated once, at its size.
//!
//! ```text
//! {new list} (item {push})*    =>    {height} (item {stack})* {unstack}
//! ```
//!
//! A list stays a growing `Vec` if only rustc knows its items' type, which a field has to name,
//! or if rewriting has tangled it up with other marks.

use std::collections::HashMap;

use ll_gen_analysis::program::{Mark, NonterminalId, Op, Program, Step, Var};
use ll_gen_grammar::Grammar;
use ll_gen_grammar::graph;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::format_ident;

use super::liveness;

/// Each parse has to set up and drop them all.
const MAX_STACKS: usize = 32;

/// The field of the parser that holds a stack.
pub fn field(stack: usize) -> Ident {
    format_ident!("stack_{}", stack + 1)
}

/// Returns the type of each stack's items.
pub fn collect_lists(grammar: &Grammar, program: &mut Program) -> Vec<TokenStream> {
    let (mut types, mut stacks) = (Vec::new(), HashMap::new());
    for (nonterminal, production, list) in candidates(program) {
        let Some(site) = Site::find(program, nonterminal, production, list) else { continue };
        let spelled = site.ty.to_string();
        let fits = stacks.contains_key(&spelled) || types.len() < MAX_STACKS;
        if fits && spelled != "()" && is_known_outside(grammar, site.ty.clone()) {
            let stack = *stacks.entry(spelled).or_insert_with(|| {
                types.push(site.ty.clone());
                types.len() - 1
            });
            site.convert(program, stack);
        }
    }
    types
}

/// A list, and how many marks push to it.
#[derive(Clone, Copy)]
struct List {
    var: Var,
    pushes: usize,
}

/// The lists that only one mark sets, with the nonterminal and the production of that mark.
fn candidates(program: &Program) -> Vec<(NonterminalId, usize, List)> {
    let (mut starts, mut sets, mut pushes) = (Vec::new(), HashMap::new(), HashMap::new());
    for nonterminal in program.reachable() {
        for (index, production) in program.nonterminals[nonterminal].productions.iter().enumerate()
        {
            for mark in production.steps.iter().filter_map(as_mark) {
                if let (Op::NewList(_), Some(var)) = (&mark.op, mark.out) {
                    starts.push((nonterminal, index, var));
                }
                for mark in liveness::unfold(program, mark) {
                    mark.out.iter().for_each(|&var| *sets.entry(var).or_insert(0) += 1);
                    pushed(mark).iter().for_each(|&var| *pushes.entry(var).or_insert(0) += 1);
                }
            }
        }
    }
    let once = starts.into_iter().filter(|(_, _, var)| sets[var] == 1);
    once.filter_map(|(nonterminal, production, var)| {
        Some((nonterminal, production, List { var, pushes: *pushes.get(&var)? }))
    })
    .collect()
}

/// The steps of one production that build a list.
struct Site {
    nonterminal: NonterminalId,
    production: usize,
    steps: std::ops::Range<usize>,
    /// The nonterminals that those steps reach.
    inner: Vec<NonterminalId>,
    list: Var,
    ty: TokenStream,
}

impl Site {
    /// `None` unless the steps hold all of the list's pushes, do nothing else with it, and push
    /// to no list that began earlier, whose items would end up among this one's.
    fn find(
        program: &Program,
        nonterminal: NonterminalId,
        production: usize,
        list: List,
    ) -> Option<Self> {
        let all = &program.nonterminals[nonterminal].productions[production].steps;
        let (start, ty) =
            all.iter().enumerate().find_map(|(index, step)| match as_mark(step)? {
                Mark { op: Op::NewList(ty), out, .. } if *out == Some(list.var) => {
                    Some((index, *ty))
                }
                _ => None,
            })?;
        let pushes = |steps: &[Step]| {
            let marks = deep_steps(program, nonterminal, steps).filter_map(as_mark);
            marks.filter(|mark| pushed(mark) == Some(list.var)).count()
        };
        let end = (start + 1..=all.len()).find(|&end| pushes(&all[start..end]) == list.pushes)?;
        let (steps, inner) =
            (&all[start..end], nonterminals_below(program, nonterminal, &all[start..end]));
        let marks = || deep_steps(program, nonterminal, steps).filter_map(as_mark);
        let own: Vec<Var> = marks().filter_map(|mark| mark.out).collect();
        let is_apart = |step: &Step| match step {
            Step::Call(call) => call.arguments.iter().all(|(_, vars)| !vars.contains(&list.var)),
            Step::Mark(Mark { op: Op::Replay(..), .. }) => false,
            Step::Mark(mark @ Mark { op: Op::Push | Op::Stack(_), .. }) => {
                own.contains(&mark.inputs[0])
            }
            Step::Mark(mark) => !mark.inputs.contains(&list.var),
            Step::Token { .. } | Step::Nonterminal(_) => true,
        };
        let climbs = inner.iter().any(|&inner| program.nonterminals[inner].operators.is_some());
        let apart =
            deep_steps(program, nonterminal, steps).all(is_apart) && !inner.contains(&nonterminal);
        let (steps, ty) = (start..end, program.types[ty].clone());
        (apart && !climbs && pushes(&all[end..]) == 0).then_some(Self {
            nonterminal,
            production,
            steps,
            inner,
            list: list.var,
            ty,
        })
    }

    fn convert(self, program: &mut Program, stack: usize) {
        let height = program.fresh();
        let restack = |step: &mut Step| match step {
            Step::Mark(mark) if pushed(mark) == Some(self.list) => {
                *mark = Mark::new(Op::Stack(stack), [height, mark.inputs[1]], None);
            }
            _ => {}
        };
        self.inner.iter().for_each(|&nonterminal| {
            program.nonterminals[nonterminal].steps_mut().for_each(restack)
        });
        let steps = &mut program.nonterminals[self.nonterminal].productions[self.production].steps;
        steps.iter_mut().for_each(restack);
        steps[self.steps.start] = Step::mark(Op::Height(stack), [], height);
        steps.insert(self.steps.end, Step::mark(Op::Unstack(stack), [height], self.list));
    }
}

fn as_mark(step: &Step) -> Option<&Mark> {
    if let Step::Mark(mark) = step { Some(mark) } else { None }
}

fn pushed(mark: &Mark) -> Option<Var> {
    (mark.op == Op::Push).then(|| mark.inputs[0])
}

/// The nonterminals that some steps of `from` reach, short of going through it again.
fn nonterminals_below(
    program: &Program,
    from: NonterminalId,
    steps: &[Step],
) -> Vec<NonterminalId> {
    let below = |nonterminal: NonterminalId| {
        program.nonterminals[nonterminal]
            .steps()
            .filter_map(Step::nonterminal)
            .filter(|_| nonterminal != from)
            .collect()
    };
    graph::reach(steps.iter().filter_map(Step::nonterminal), below)
}

fn deep_steps<'a>(
    program: &'a Program,
    from: NonterminalId,
    steps: &'a [Step],
) -> impl Iterator<Item = &'a Step> {
    let below = nonterminals_below(program, from, steps)
        .into_iter()
        .filter(move |&nonterminal| nonterminal != from);
    steps.iter().chain(below.flat_map(|nonterminal| program.nonterminals[nonterminal].steps()))
}

/// Whether the type means the same in the parser's struct as in a rule's function.
fn is_known_outside(grammar: &Grammar, ty: TokenStream) -> bool {
    let is_generic = |ident: &Ident| {
        let names = grammar.header.generics.iter().flat_map(|generic| generic.name.clone());
        names.into_iter().any(|name| matches!(name, TokenTree::Ident(name) if name == *ident))
    };
    ty.into_iter().all(|tree| match tree {
        TokenTree::Ident(ident) => ident != "_" && ident != "impl" && !is_generic(&ident),
        TokenTree::Group(group) => is_known_outside(grammar, group.stream()),
        TokenTree::Punct(_) | TokenTree::Literal(_) => true,
    })
}
