//! Turns a right-recursive list into a loop, so that its length is not depth.
//!
//! The marks that came after the recursive call are recorded in a log, and replayed after the loop.
//! Recursion that reads as nesting, as in `"-" unary` or `"while" cond stmt`, stays recursion.

use ll_gen_analysis::analyze::{Analysis, Decision};
use ll_gen_analysis::program::{
    Call, Function, FunctionId, Mark, Nonterminal, NonterminalId, NonterminalKind, Op, Production,
    Replay, ReplayId, Role, Step, Var,
};
use ll_gen_grammar::graph;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::sparse::{SparseMap, SparseSet};
use ll_gen_grammar::{CodeId, Grammar};

use crate::fragments::borrows_briefly;
use crate::liveness;

pub fn into_loops(grammar: &Grammar, analysis: &Analysis) -> Analysis {
    let (old, mut new) = (&analysis.program, analysis.clone());
    let mut uses = old.functions.map(|_| 0);
    for nonterminal in old.nonterminals.iter() {
        for step in nonterminal.steps() {
            if let Step::Call(call) = step {
                uses[call.function] += 1;
            }
        }
    }
    for &entry in &old.entries {
        uses[entry] += 1;
    }
    for (id, function) in old.functions.entries() {
        let list = List { grammar, analysis, uses: &uses, id, function };
        let sites = list.sites();
        if sites.calls.is_empty() || keeps_its_frames(function) {
            continue;
        }
        let Some(changed) = list.changed_parameters(&sites.calls) else { continue };
        let replay = new.program.replays.push(Replay {
            readers: vec![Vec::new()],
            backwards: true,
            ..Replay::default()
        });
        let log = new.program.fresh();
        Looper {
            list,
            sites,
            changed,
            new: &mut new,
            replay,
            log,
            copies: SparseMap::default(),
            waiting: Vec::new(),
        }
        .run();
    }
    new.sets.extend(&new.program);
    new
}

/// A function that may be a right-recursive list.
struct List<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    /// How many calls and entry points each function has.
    uses: &'a IdVec<FunctionId, usize>,
    id: FunctionId,
    function: &'a Function,
}

/// The calls that become turns of the loop, and the nonterminals on the way to them.
struct Sites<'a> {
    calls: Vec<&'a Call>,
    nonterminals: SparseSet<NonterminalId>,
}

impl<'a> List<'a> {
    fn sites(&self) -> Sites<'a> {
        let (program, sets) = (&self.analysis.program, &self.analysis.sets);
        let (mut calls, mut holders) = (Vec::new(), Vec::new());
        let mut before = SparseMap::<_, Vec<_>>::default();
        // The flag tells whether the way to the nonterminal passes one that can be empty.
        let (mut waiting, mut seen) = (vec![(self.function.body, false)], SparseSet::new());
        while let Some((nonterminal, optional)) = waiting.pop() {
            if !seen.insert((nonterminal, optional)) {
                continue;
            }
            let optional = optional || sets.nullable[nonterminal];
            for production in &program.nonterminals[nonterminal].productions {
                let Some((_, last)) = last_symbol(production) else { continue };
                if !optional && last.call().is_some() && self.starts_with_literal(production) {
                    continue;
                }
                if let Some(call) = last.call().filter(|call| call.function == self.id) {
                    calls.push(call);
                    holders.push(nonterminal);
                } else if let Some(next) = self.inside(last) {
                    before.or_default(next).push(nonterminal);
                    waiting.push((next, optional));
                }
            }
        }
        let nonterminals = graph::reach(holders, |nonterminal| {
            before.get(&nonterminal).cloned().unwrap_or_default()
        });
        Sites { calls, nonterminals: nonterminals.into_iter().collect() }
    }

    /// A keyword or an operator that cannot be left out opens a level of nesting.
    fn starts_with_literal(&self, production: &Production) -> bool {
        let first = production.steps.iter().find(|step| !step.is_mark());
        matches!(first, Some(Step::Token { token, .. }) if self.grammar.tokens[*token].kind.quoted_text().is_some())
    }

    /// The nonterminal that `step` goes on with: its own, or the body of a rule that is only the
    /// other half of this list, as in `list = item rest; rest = "," list | ε`.
    fn inside(&self, step: &Step) -> Option<NonterminalId> {
        let Some(call) = step.call() else { return step.nonterminal() };
        let (callee, nullable) =
            (&self.analysis.program.functions[call.function], &self.analysis.sets.nullable);
        let half = self.uses[call.function] == 1
            && callee.rule != self.function.rule
            && callee.parameters.is_empty()
            && !keeps_its_frames(callee);
        (half && (nullable[callee.body] || nullable[self.function.body])).then_some(callee.body)
    }

    /// Which parameters differ from turn to turn, or `None` if a turn may lend the next one
    /// something that only its own stack frame could hold.
    fn changed_parameters(&self, calls: &[&Call]) -> Option<Vec<bool>> {
        let (grammar, program) = (self.grammar, &self.analysis.program);
        let keeps_value = |step: &Step| {
            matches!(
                step,
                Step::Mark(Mark {
                    op: Op::Run(_, Role::Do | Role::Argument(..)),
                    out: Some(_),
                    ..
                })
            )
        };
        let mut changed = Vec::new();
        for (index, (binding, ty)) in
            grammar.rules[self.function.rule].parameters.iter().enumerate()
        {
            let same = |(code, inputs): &(CodeId, Vec<Var>)| {
                let name = &grammar.bindings[*binding].name;
                *inputs == [self.function.parameters[index]]
                    && *name == grammar.codes[*code].tokens.to_string()
            };
            let kept = !grammar.bindings[*binding].mutable
                && calls.iter().all(|call| same(&call.arguments[index]));
            if !kept && borrows_briefly(ty) {
                return None;
            }
            changed.push(!kept);
        }
        (!program.steps_of(self.id).any(keeps_value)).then_some(changed)
    }
}

/// Writes the loop for one list, as copies of its nonterminals.
struct Looper<'a> {
    list: List<'a>,
    sites: Sites<'a>,
    changed: Vec<bool>,
    new: &'a mut Analysis,
    replay: ReplayId,
    log: Var,
    /// The copies of each nonterminal, each with the marks that it ends with.
    copies: SparseMap<NonterminalId, Vec<(Vec<Mark>, NonterminalId)>>,
    waiting: Vec<(NonterminalId, Vec<Mark>)>,
}

impl Looper<'_> {
    fn run(mut self) {
        let head = self.copy(self.list.function.body, Vec::new());
        while let Some((id, after)) = self.waiting.pop() {
            for production in std::mem::take(&mut self.new.program.nonterminals[id].productions) {
                let production = self.production(production, &after, head);
                self.new.program.nonterminals[id].productions.push(production);
            }
        }
        let mut steps = vec![Step::Nonterminal(head)];
        if !self.new.program.replays[self.replay].records.is_empty() {
            steps.insert(0, Step::mark(Op::NewLog(self.replay), [], self.log));
            steps.push(Step::mark(Op::Replay(self.replay, 0), [self.log], None));
        }
        let origin = self.new.program.nonterminals[head].origin;
        let body = Nonterminal::new(
            NonterminalKind::Alternatives,
            origin,
            vec![Production::new(origin, steps)],
        );
        self.new.program.functions[self.list.id].body = self.new.program.nonterminals.push(body);
        self.new.decisions.push(Decision::default());
    }

    fn copy(&mut self, nonterminal: NonterminalId, after: Vec<Mark>) -> NonterminalId {
        let copies = self.copies.or_default(nonterminal);
        for (marks, id) in &*copies {
            if *marks == after {
                return *id;
            }
        }
        let old = self.list.analysis;
        self.new.decisions.push(old.decisions[nonterminal].clone());
        let id = self.new.program.nonterminals.push(old.program.nonterminals[nonterminal].clone());
        copies.push((after.clone(), id));
        self.waiting.push((id, after));
        id
    }

    /// `production` and then the marks `after`, with a last call of the list made a turn of the
    /// loop.
    fn production(
        &mut self,
        mut production: Production,
        after: &[Mark],
        head: NonterminalId,
    ) -> Production {
        let program = &self.list.analysis.program;
        let last = last_symbol(&production).map(|(index, step)| (index, step.clone()));
        for mark in after {
            production.steps.push(Step::Mark(mark.clone()));
        }
        let Some((index, last)) = last else { return production };
        let turn = last.call().filter(|call| self.sites.calls.contains(call));
        let inside = self
            .list
            .inside(&last)
            .filter(|nonterminal| self.sites.nonterminals.contains(nonterminal));
        if turn.is_none() && inside.is_none() {
            return production;
        }
        let mut later = Vec::new();
        if let Some(call) = last.call()
            && let (Some(from), Some(to)) = (program.functions[call.function].result, call.out)
        {
            later.push(Mark::moving(from, to));
        }
        for step in production.steps.split_off(index) {
            if let Step::Mark(mark) = step {
                later.push(mark);
            }
        }
        if let Some(call) = turn {
            for mark in self.turn(call, later) {
                production.steps.push(Step::Mark(mark));
            }
            production.steps.push(Step::Nonterminal(head));
        } else if let Some(inside) = inside {
            production.steps.push(Step::Nonterminal(self.copy(inside, later)));
        }
        production
    }

    /// The marks that put off `later` and pass the arguments of `call` to the next turn.
    fn turn(&mut self, call: &Call, later: Vec<Mark>) -> Vec<Mark> {
        let (function, program) = (self.list.function, &mut self.new.program);
        let (mut marks, mut moves, mut kept) =
            (Vec::new(), Vec::new(), Vec::from_iter(function.result));
        for (index, (code, inputs)) in call.arguments.iter().enumerate() {
            let (binding, _) = &self.list.grammar.rules[function.rule].parameters[index];
            let parameter = function.parameters[index];
            if self.changed[index] {
                let value = program.fresh();
                marks.push(Mark::new(
                    Op::Run(*code, Role::Argument(function.rule, *binding)),
                    inputs.clone(),
                    value,
                ));
                moves.push(Mark::moving(value, parameter));
            } else {
                kept.push(parameter);
            }
        }
        let mut saved = liveness::reads(program, &later).to_vec();
        saved.retain(|var| !kept.contains(var));
        let passes_on = saved.is_empty()
            && later.iter().all(|mark| matches!(mark.op, Op::Move | Op::Yield(..)));
        if !passes_on {
            let Replay { records, readers, .. } = &mut program.replays[self.replay];
            marks.push(Mark::new(
                Op::Record(self.replay, records.len()),
                [&[self.log], &*saved].concat(),
                None,
            ));
            records.push(saved);
            readers[0].push(later);
        }
        marks.extend(moves);
        marks
    }
}

/// A scan has to see each use of a greedy rule on the stack.
fn keeps_its_frames(function: &Function) -> bool {
    function.reaches_scan && !function.greedy.is_empty()
}

/// A predicate counts, since it cannot be put off.
fn last_symbol(production: &Production) -> Option<(usize, &Step)> {
    production.steps.iter().enumerate().rfind(|(_, step)| step.is_in_table())
}
