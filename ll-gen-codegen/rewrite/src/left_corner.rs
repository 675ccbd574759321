//! The left-corner graph: which nonterminals can stand first in which. Its cycles are left
//! recursion.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{Call, NonterminalId, Op, PredicateId, Program, Step, Symbol};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::{Grammar, ItemKind, Loc};

use crate::fault::{Fault, Link};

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
    /// The first nullable symbol, piece of code or predicate that stands before `to` in the production.
    behind: Option<Step>,
    /// Whether the rest of the production can be empty.
    alone: bool,
}

impl LeftCorners {
    pub fn new(program: &Program, sets: &Sets) -> Self {
        let edges = program.nonterminals.map(|nonterminal| {
            let mut edges = Vec::new();
            for production in &nonterminal.productions {
                add_edges(program, sets, &production.steps, &mut edges);
            }
            edges
        });
        let groups = graph::cycles(edges.ids(), |nonterminal| {
            edges[nonterminal].iter().map(|edge| edge.to).collect()
        });
        let mut group_of = program.nonterminals.map(|_| None);
        for (index, group) in groups.iter().enumerate() {
            for &nonterminal in group {
                group_of[nonterminal] = Some(index);
            }
        }
        Self { edges, groups, group_of }
    }

    /// For each group that cannot become a loop, the first reason.
    pub fn faults(&self, grammar: &Grammar, program: &Program) -> Vec<Fault> {
        let mut faults = Vec::new();
        for group in &self.groups {
            if let Some(fault) = self.fault(grammar, program, group) {
                faults.push(fault);
            }
        }
        faults
    }

    fn fault(
        &self,
        grammar: &Grammar,
        program: &Program,
        group: &[NonterminalId],
    ) -> Option<Fault> {
        let self_deriving = graph::cycles(group.iter().copied(), |from| {
            let mut targets = Vec::new();
            for (to, _) in self.within_group(from, true) {
                targets.push(to);
            }
            targets
        });
        if let Some(members) = self_deriving.first() {
            for (to, edge) in self.within_group(members[0], true) {
                if members.binary_search(&to).is_ok() {
                    let cycle = self.cycle(program, members[0], edge, true);
                    return Some(Fault::DerivesItself { cycle });
                }
            }
        }
        for &from in group {
            for (_, edge) in self.within_group(from, false) {
                if let Some(step) = &edge.behind {
                    let cycle = self.cycle(program, from, edge, false);
                    return Some(hidden(grammar, program, step, cycle));
                }
                if let Some(call) = &edge.call
                    && !passes_parameters_on(grammar, program, call)
                {
                    return Some(Fault::LeftRecursiveArguments { link: link(program, call) });
                }
            }
        }
        None
    }

    /// The edges that stay in the group of `from`, each with its target.
    fn within_group(&self, from: NonterminalId, only_alone: bool) -> Vec<(NonterminalId, &Edge)> {
        let mut edges = Vec::new();
        for edge in &self.edges[from] {
            if self.group_of[edge.to] == self.group_of[from] && (edge.alone || !only_alone) {
                edges.push((edge.to, edge));
            }
        }
        edges
    }

    /// The calls along a shortest cycle that leaves `from` by `first`.
    fn cycle(
        &self,
        program: &Program,
        from: NonterminalId,
        first: &Edge,
        only_alone: bool,
    ) -> Vec<Link> {
        let mut edges = graph::path(first.to, from, |at| self.within_group(at, only_alone));
        edges.insert(0, first);
        let mut links = Vec::new();
        for edge in edges {
            if let Some(call) = &edge.call {
                links.push(link(program, call));
            }
        }
        links
    }
}

fn link(program: &Program, call: &Call) -> Link {
    Link { at: call.origin, callee: program.functions[call.function].rule }
}

fn add_edges(program: &Program, sets: &Sets, steps: &[Step], edges: &mut Vec<Edge>) {
    let required = program.symbols(steps).filter(|&symbol| !sets.is_nullable(symbol)).count();
    let mut behind = None::<&Step>;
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
            None if matches!(step, Step::Mark(mark) if matches!(mark.op, Op::Run(..) | Op::Require(_))) =>
                {}
            None => continue,
        }
        behind = behind.or(Some(step));
    }
}

fn hidden(grammar: &Grammar, program: &Program, step: &Step, cycle: Vec<Link>) -> Fault {
    let prefix: Loc = match step {
        Step::Mark(mark) => match mark.op {
            Op::Run(code, _) => return Fault::CodeBeforeLeftRecursion { cycle, code },
            Op::Require(start) => {
                let predicate = place_of(grammar, start, &cycle[0]);
                return Fault::PredicateBeforeLeftRecursion { cycle, predicate };
            }
            _ => cycle[0].at.loc,
        },
        Step::Token { origin, .. } | Step::Call(Call { origin, .. }) => origin.loc,
        Step::Nonterminal(nonterminal) => program.nonterminals[*nonterminal].origin.loc,
    };
    Fault::HiddenLeftRecursion { cycle, prefix }
}

/// Where the predicate that starts in `state` was last written before a use.
fn place_of(grammar: &Grammar, state: PredicateId, link: &Link) -> Loc {
    let mut place = link.at.loc;
    for item in grammar.rules[link.at.rule].parsed_items() {
        if matches!(item.kind, ItemKind::Predicate { start, .. } if start == state)
            && item.loc.start < link.at.loc.start
        {
            place = item.loc;
        }
    }
    place
}

/// Whether `call` passes on exactly its caller's parameters. A left-recursive call has to, since
/// the loop that it becomes has one set of parameters for all of its turns.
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
