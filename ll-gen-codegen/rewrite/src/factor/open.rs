//! Inlines the first symbol of a class of threads, to get at what it starts with.

use ll_gen_analysis::program::{
    Call, Mark, Nonterminal, NonterminalKind, Op, Production, Step, StuckReason, Var,
};

use super::Thread;
use super::attempt::Attempt;
use super::rest::RestId;
use crate::copy;
use crate::left_recursion::Exit;

/// How many times a rule may be inlined inside itself.
const MAX_NESTING: usize = 4;

impl Attempt<'_, '_> {
    /// Makes progress on the collision of the classes `high` and `low`.
    pub(super) fn open(
        &mut self,
        classes: &mut Vec<Vec<Thread>>,
        high: usize,
        low: usize,
    ) -> Result<(), StuckReason> {
        let index = [high, low].into_iter().find(|&index| self.can_open(&classes[index][0]));
        let index = index.ok_or(StuckReason::NothingShared)?;
        let known = Var(self.factorer.program.names);
        let threads = if let Some(group) = self.shared_group(&classes[high][0], &classes[low][0]) {
            let leader = classes[high][0].clone();
            let members =
                classes.extract_if(.., |class| self.shared_group(&leader, &class[0]).is_some());
            let members = members.flatten().collect();
            vec![self.merge_members(group, members)?]
        } else {
            let mut class = classes.remove(index);
            // Opened one by one, they would each run a copy of the symbol, side by side.
            let thread = if class.len() > 1 { self.merge(class)? } else { class.remove(0) };
            self.open_head(thread)?
        };
        // What merging captured is the merged thread's own, and does not exist until that runs.
        self.captures.retain(|&var| var <= known);
        classes.push(threads);
        Ok(())
    }

    /// An operand, or an operator loop that heeds a minimum binding power, means something only as
    /// a whole.
    pub(super) fn can_open(&self, thread: &Thread) -> bool {
        match self.factorer.function.rests.head(thread.rest) {
            Some((Step::Call(call), _)) => call.min_power == 0,
            Some((Step::Nonterminal(nonterminal), _)) => self.factorer.program.nonterminals
                [*nonterminal]
                .operators
                .as_ref()
                .is_none_or(|loop_| loop_.powers.is_empty()),
            _ => false,
        }
    }

    pub(super) fn open_head(&mut self, mut thread: Thread) -> Result<Vec<Thread>, StuckReason> {
        self.factorer.advance(&mut thread);
        let Some((step, next)) = self.factorer.function.rests.split(thread.rest) else {
            return Ok(vec![thread]);
        };
        let step = step.clone();
        self.factorer.function.joins.insert(next);
        let productions = match step {
            Step::Nonterminal(nonterminal) => {
                self.factorer.note_joins(nonterminal, next);
                self.factorer.program.nonterminals[nonterminal].productions.clone()
            }
            Step::Call(call) => {
                return Ok(vec![Thread {
                    rest: self.open_call(&call, thread.rest, next)?,
                    ..thread
                }]);
            }
            Step::Token { .. } | Step::Mark(_) => return Ok(vec![thread]),
        };
        let mut threads = Vec::new();
        for production in productions {
            let mut inner =
                Thread { rest: self.factorer.push(&production.steps, next), ..thread.clone() };
            inner.unless.add(&production.unless);
            // Threads that share a production share its `unless`, so it must hold nothing for the
            // others.
            inner.unless = inner.unless.intersection(self.factorer.first(inner.rest));
            threads.extend((!self.factorer.predict(&inner).is_empty()).then_some(inner));
        }
        Ok(threads)
    }

    fn open_call(
        &mut self,
        call: &Call,
        rest: RestId,
        next: RestId,
    ) -> Result<RestId, StuckReason> {
        let end = self.end_of(call, next)?;
        if let Some(&opened) = self.factorer.function.opened.get(&rest) {
            return Ok(opened);
        }
        let (mut steps, parameters) =
            copy::arguments(self.factorer.grammar, self.factorer.program, call);
        steps.extend(copy::body(self.factorer.program, call, &parameters));
        steps.push(end);
        let opened = self.factorer.push(&steps, next);
        self.factorer.function.opened.insert(rest, opened);
        Ok(opened)
    }

    /// The signpost for the end of `call`, once it is inlined before `next`.
    fn end_of(&mut self, call: &Call, next: RestId) -> Result<Step, StuckReason> {
        let rule = self.factorer.program.functions[call.function].rule;
        self.opened.insert(rule);
        let end = Step::mark(Op::Opened(rule), [], None);
        let around =
            self.factorer.function.rests.steps(next).filter(|&(step, _)| *step == end).count();
        if around < MAX_NESTING { Ok(end) } else { Err(StuckReason::Endless) }
    }

    /// The left-recursive group that both threads start with a member of.
    fn shared_group(&self, a: &Thread, b: &Thread) -> Option<usize> {
        let group = |thread: &Thread| {
            let call = self.factorer.function.rests.head(thread.rest)?.0.call()?;
            self.factorer
                .groups
                .of
                .get(&call.function)
                .filter(|_| call.min_power == 0 && !thread.sealed)
                .copied()
        };
        group(a).filter(|&one| group(b) == Some(one) && a.unless == b.unless)
    }

    /// One thread that matches the symbol that all of `class` start with, and then chooses.
    fn merge(&mut self, mut class: Vec<Thread>) -> Result<Thread, StuckReason> {
        let (pending, head) = self.take_head(&mut class)?;
        let (productions, end) = self.endings(&class);
        let choice = self.factorer.program.nonterminals.push(Nonterminal::new(
            NonterminalKind::Factored,
            class[0].origin,
            productions,
        ));
        let rest = self.factorer.push(&[head, Step::Nonterminal(choice)], end);
        Ok(merged(class, pending, rest))
    }

    /// One thread that runs the group's loop once, and goes on as the thread whose member is in
    /// hand when it stops.
    fn merge_members(
        &mut self,
        group: usize,
        mut threads: Vec<Thread>,
    ) -> Result<Thread, StuckReason> {
        let (pending, arguments) = self.gather(&mut threads)?;
        let mut calls = Vec::new();
        for thread in &mut threads {
            if let Some((Step::Call(call), next)) = self.factorer.function.rests.split(thread.rest)
            {
                calls.push(call.clone());
                thread.rest = next;
            }
        }
        let (productions, end) = self.endings(&threads);
        let call = Call { arguments, ..calls[0].clone() };
        self.pinned.extend(call.arguments.iter().flat_map(|(_, inputs)| inputs));
        let (mut steps, parameters) =
            copy::arguments(self.factorer.grammar, self.factorer.program, &call);
        let exits = calls.iter().zip(productions).map(|(call, production)| Exit {
            member: call.function,
            out: call.out,
            production,
        });
        let group = &self.factorer.groups.all[group];
        steps.extend(group.expand(self.factorer.program, &parameters, exits.collect()));
        for call in &calls {
            steps.push(self.end_of(call, end)?);
        }
        let rest = self.factorer.push(&steps, end);
        Ok(merged(threads, pending, rest))
    }

    /// A production for what each thread has left to do, up to the end that all have in common.
    fn endings(&mut self, threads: &[Thread]) -> (Vec<Production>, RestId) {
        let rests = &self.factorer.function.rests;
        let end =
            threads.iter().fold(threads[0].rest, |end, thread| rests.common_end(end, thread.rest));
        let production = |thread: &Thread| {
            let marks = thread.pending.iter().cloned().map(Step::Mark);
            Production::new(
                thread.origin,
                marks.chain(rests.before(thread.rest, end).cloned()).collect(),
            )
        };
        let read: Vec<Var> = threads
            .iter()
            .flat_map(|thread| &thread.pending)
            .flat_map(|mark| mark.inputs.clone())
            .collect();
        self.pinned.extend(read);
        (threads.iter().map(production).collect(), end)
    }
}

fn merged(mut threads: Vec<Thread>, pending: Vec<Mark>, rest: RestId) -> Thread {
    Thread { pending, rest, crossed: Vec::new(), ..threads.swap_remove(0) }
}
