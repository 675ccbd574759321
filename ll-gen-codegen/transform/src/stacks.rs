//! Collects the items of lists on shared stacks, so that each list is allocated once, at its size.
//!
//! A list stays a growing `Vec` if only rustc knows its items' type, which a field has to name,
//! or if rewriting has mixed its marks with those of another list.

use ll_gen_analysis::program::{Mark, NonterminalId, Op, Program, Step, TypeId, Var};
use ll_gen_grammar::index::Id;
use ll_gen_grammar::{Grammar, graph};

use crate::fragments::is_known_outside;
use crate::liveness::{self, nonterminals_in};

/// Each parse has to set up and drop them all.
const MAX_STACKS: usize = 32;

/// Returns the type of each stack's items.
pub fn collect_lists(grammar: &Grammar, program: &mut Program) -> Vec<TypeId> {
    let (mut types, mut spellings) = (Vec::new(), Vec::new());
    for (nonterminal, production, list) in candidates(program) {
        let Some(site) = Site::find(program, nonterminal, production, list) else { continue };
        let ty = &program.types[site.ty];
        let spelled = ty.to_string();
        let stack = spellings.iter().position(|known| *known == spelled).unwrap_or(types.len());
        if stack < MAX_STACKS && spelled != "()" && is_known_outside(grammar, ty.clone()) {
            if stack == types.len() {
                types.push(site.ty);
                spellings.push(spelled);
            }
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
    let mut starts = Vec::new();
    // How many marks set each variable, and how many push to it.
    let mut sets = vec![0; program.names as usize + 1];
    let mut pushes = sets.clone();
    for nonterminal in program.reachable() {
        for (index, production) in program.nonterminals[nonterminal].productions.iter().enumerate()
        {
            for step in &production.steps {
                let Step::Mark(mark) = step else { continue };
                if let (Op::NewList(_), Some(var)) = (&mark.op, mark.out) {
                    starts.push((nonterminal, index, var));
                }
                for mark in liveness::unfold(program, mark) {
                    if let Some(var) = mark.out {
                        sets[var.index()] += 1;
                    }
                    if let Some(var) = pushed(mark) {
                        pushes[var.index()] += 1;
                    }
                }
            }
        }
    }
    let mut lists = Vec::new();
    for (nonterminal, production, var) in starts {
        if sets[var.index()] == 1 && pushes[var.index()] > 0 {
            lists.push((nonterminal, production, List { var, pushes: pushes[var.index()] }));
        }
    }
    lists
}

/// The steps of one production that build a list.
struct Site {
    nonterminal: NonterminalId,
    production: usize,
    steps: std::ops::Range<usize>,
    /// The nonterminals that those steps reach.
    inner: Vec<NonterminalId>,
    list: Var,
    ty: TypeId,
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
            let mut count = 0;
            for step in deep_steps(program, nonterminal, steps) {
                count += usize::from(as_mark(step).and_then(pushed) == Some(list.var));
            }
            count
        };
        let end = (start + 1..=all.len()).find(|&end| pushes(&all[start..end]) == list.pushes)?;
        let (steps, inner) =
            (&all[start..end], nonterminals_below(program, nonterminal, &all[start..end]));
        let (deep, mut own) = (deep_steps(program, nonterminal, steps), Vec::new());
        for step in &deep {
            if let Step::Mark(Mark { out: Some(var), .. }) = step {
                own.push(*var);
            }
        }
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
        let apart = deep.into_iter().all(is_apart) && !inner.contains(&nonterminal);
        let steps = start..end;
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
        for &nonterminal in &self.inner {
            program.nonterminals[nonterminal].steps_mut().for_each(restack);
        }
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
    let below = |id| if id == from { Vec::new() } else { program.inner_nonterminals(id) };
    graph::reach(nonterminals_in(steps), below)
}

/// `steps`, and the steps of the nonterminals below them.
fn deep_steps<'a>(program: &'a Program, from: NonterminalId, steps: &'a [Step]) -> Vec<&'a Step> {
    let mut deep = Vec::from_iter(steps);
    for id in nonterminals_below(program, from, steps) {
        if id != from {
            for production in &program.nonterminals[id].productions {
                deep.extend(&production.steps);
            }
        }
    }
    deep
}
