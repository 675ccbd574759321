//! The left-corner graph: which nonterminals can stand first in which. Its cycles are left
//! recursion.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{Call, NonterminalId, Op, Program, Step, Symbol};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, Loc};

use super::fault::{Fault, Link};

pub struct LeftCorners {
    edges: IdVec<NonterminalId, Vec<Edge>>,
    /// The nonterminals of each left-recursive group.
    pub groups: Vec<Vec<NonterminalId>>,
    pub group_of: IdVec<NonterminalId, Option<usize>>,
}

#[derive(Clone)]
struct Edge {
    to: NonterminalId,
    call: Option<Call>,
    /// The first thing in the production before `to`, other than marks that run no code.
    behind: Option<Step>,
    /// Whether the rest of the production can be empty.
    alone: bool,
}

impl LeftCorners {
    pub fn new(program: &Program, sets: &Sets) -> Self {
        let edges = program.nonterminals.map(|nonterminal| {
            nonterminal
                .productions
                .iter()
                .flat_map(|production| edges(program, sets, &production.steps))
                .collect::<Vec<_>>()
        });
        let groups = graph::cycles(edges.ids(), |nonterminal| {
            edges[nonterminal].iter().map(|edge| edge.to).collect()
        });
        let mut group_of = program.nonterminals.map(|_| None);
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|&nonterminal| group_of[nonterminal] = Some(index));
        }
        Self { edges, groups, group_of }
    }

    /// For each group that cannot become a loop, the first reason.
    pub fn faults(&self, grammar: &Grammar, program: &Program) -> Vec<Fault> {
        self.groups.iter().filter_map(|group| self.fault(grammar, program, group)).collect()
    }

    fn fault(
        &self,
        grammar: &Grammar,
        program: &Program,
        group: &[NonterminalId],
    ) -> Option<Fault> {
        let within = |from: NonterminalId| {
            self.edges[from]
                .iter()
                .filter(move |edge| self.group_of[edge.to] == self.group_of[from])
        };
        let link =
            |call: &Call| Link { at: call.origin, callee: program.functions[call.function].rule };
        let cycle = |from: NonterminalId, edge: &Edge, alone: bool| -> Vec<Link> {
            let back = graph::path(edge.to, from, |nonterminal| {
                within(nonterminal)
                    .filter(|edge| edge.alone || !alone)
                    .map(|edge| (edge.to, edge))
                    .collect()
            });
            std::iter::once(edge)
                .chain(back)
                .filter_map(|edge| edge.call.as_ref())
                .map(link)
                .collect()
        };
        let lone = |nonterminal| within(nonterminal).filter(|edge| edge.alone);
        let selves = graph::cycles(group.iter().copied(), |nonterminal| {
            lone(nonterminal).map(|edge| edge.to).collect()
        });
        if let Some(nonterminals) = selves.first() {
            let edge = lone(nonterminals[0]).find(|edge| nonterminals.contains(&edge.to))?;
            return Some(Fault::DerivesItself { cycle: cycle(nonterminals[0], edge, true) });
        }
        let mut edges = group.iter().flat_map(|&from| within(from).map(move |edge| (from, edge)));
        edges.find_map(|(from, edge)| match &edge.behind {
            Some(step) => Some(hidden(program, step, cycle(from, edge, false))),
            None => (edge.call.as_ref())
                .filter(|call| !passes_parameters_on(grammar, program, call))
                .map(|call| Fault::LeftRecursiveArguments { link: link(call) }),
        })
    }
}

fn edges(program: &Program, sets: &Sets, steps: &[Step]) -> Vec<Edge> {
    let required = program.symbols(steps).filter(|&symbol| !sets.is_nullable(symbol)).count();
    let (mut edges, mut behind) = (Vec::new(), None::<&Step>);
    for step in steps {
        match program.symbol(step) {
            Some(Symbol::Token(_)) => break,
            Some(Symbol::Nonterminal(to)) => {
                let alone = required == usize::from(!sets.nullable[to]);
                edges.push(Edge { to, call: step.call().cloned(), behind: behind.cloned(), alone });
                if !sets.nullable[to] {
                    break;
                }
            }
            None if matches!(step, Step::Mark(mark) if matches!(mark.op, Op::Run(..))) => {}
            None => continue,
        }
        behind = behind.or(Some(step));
    }
    edges
}

fn hidden(program: &Program, step: &Step, cycle: Vec<Link>) -> Fault {
    let prefix: Loc = match step {
        Step::Mark(mark) => match mark.op {
            Op::Run(code, _) => return Fault::CodeBeforeLeftRecursion { cycle, code },
            _ => cycle[0].at.loc,
        },
        Step::Token { origin, .. } | Step::Call(Call { origin, .. }) => origin.loc,
        Step::Nonterminal(nonterminal) => program.nonterminals[*nonterminal].origin.loc,
    };
    Fault::HiddenLeftRecursion { cycle, prefix }
}

/// A loop has one set of parameters for all of its turns.
fn passes_parameters_on(grammar: &Grammar, program: &Program, call: &Call) -> bool {
    let own = &grammar.rules[call.origin.rule].parameters;
    let theirs = &grammar.rules[program.functions[call.function].rule].parameters;
    own.len() == theirs.len()
        && own.iter().zip(theirs).zip(&call.arguments).all(
            |(((binding, ty), (_, wanted)), (code, _))| {
                let code = &grammar.codes[*code];
                code.bindings == [*binding]
                    && grammar.bindings[*binding].name == code.tokens.to_string()
                    && !grammar.bindings[*binding].mutable
                    && ty.to_string() == wanted.to_string()
            },
        )
}
