//! `#[greedy]`: a configuration that is done with a greedy rule gives way to one that takes the
//! token inside that same use of the rule.
//!
//! A use of a greedy rule is a *scope*. It lies between two *signposts*, the marks `Enter` and
//! `Leave`.

use ll_gen_analysis::analyze::lookahead;
use ll_gen_analysis::program::{Mark, Op, Scope, Step};
use ll_gen_grammar::{RuleId, TokenSet};

use super::configuration::{Configuration, Failure};
use super::continuation::Continuation;
use super::table::Table;
use super::uses::Start;
use super::workspace::Workspace;

#[derive(Default)]
pub struct Greedy {
    /// For each rule, the tokens on which its `greedy` has settled a choice.
    pub used: Vec<(RuleId, TokenSet)>,
    /// The answers of `is_inside` so far, by continuation.
    inside: Table<Vec<(u32, bool)>>,
    /// The last walk that visited each continuation, before and after entering the scope.
    visits: Table<[usize; 2]>,
    walk: usize,
}

impl Greedy {
    /// Adds to the `unless` of each configuration the tokens on which it gives way.
    pub fn apply(&mut self, ws: &mut Workspace, live: &mut [Configuration]) -> Result<(), Failure> {
        let (mut signposts, mut predict, mut any_leaves) = (Vec::new(), Vec::new(), false);
        for configuration in live.iter() {
            let own = leading_signposts(ws, configuration);
            any_leaves |= own.iter().any(|op| matches!(op, Op::Leave(_)));
            signposts.push(own);
        }
        if !any_leaves {
            return Ok(());
        }
        for configuration in live.iter() {
            predict.push(ws.predict(configuration));
        }
        let colliding = lookahead::colliding(&predict);
        for (done, own) in signposts.iter().enumerate() {
            for (index, signpost) in own.iter().enumerate() {
                let &Op::Leave(scope) = signpost else { continue };
                let greedy = &ws.input.greedy[scope.rule];
                let wanted = greedy.intersection(&predict[done]).intersection(&colliding);
                if wanted.is_empty() {
                    continue;
                }
                ws.budget.charge((index + live.len()) / 8);
                let entered = own[..index].contains(&Op::Enter(scope));
                let start = live[done].starts.after(&own[..index], scope.start);
                for rival in 0..live.len() {
                    if !predict[rival].overlaps(&wanted) {
                        continue;
                    }
                    let mut taken = TokenSet::default();
                    if self.may_be_in_use(ws, &live[rival], scope.start, start) {
                        taken = self.taken_inside(ws, &live[rival], scope, entered);
                    }
                    ws.check_budget(&live[0], &live[live.len() - 1])?;
                    let taken = taken.intersection(&wanted).intersection(&predict[rival]);
                    live[done].unless.add(&taken);
                    match self.used.binary_search_by(|entry| entry.0.cmp(&scope.rule)) {
                        Ok(at) => _ = self.used[at].1.add(&taken),
                        Err(at) => self.used.insert(at, (scope.rule, taken)),
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether `rival` is in the use of `instance` that has this `start`, or may yet enter it.
    fn may_be_in_use(
        &mut self,
        ws: &mut Workspace,
        rival: &Configuration,
        instance: u32,
        start: Start,
    ) -> bool {
        if self.is_inside(ws, rival.rest, instance) {
            rival.starts.after(&rival.signposts, instance) == start
        } else {
            start == Start::HERE
        }
    }

    /// The tokens that `rival` can take next before it leaves `scope`. `entered` tells whether the
    /// configuration that is done entered the scope since the last token. The two are in the same
    /// use of the rule only if both did, or neither did.
    ///
    /// This and `is_inside` stop short when the budget is spent, and their answer is then void.
    fn taken_inside(
        &mut self,
        ws: &mut Workspace,
        rival: &Configuration,
        scope: Scope,
        entered: bool,
    ) -> TokenSet {
        ws.budget.charge(2 + rival.signposts.len() / 4);
        let mut taken = TokenSet::default();
        let begun = rival.signposts.contains(&Op::Enter(scope));
        if rival.signposts.contains(&Op::Leave(scope))
            || !entered && (begun || !self.is_inside(ws, rival.rest, scope.instance))
        {
            return taken;
        }
        let (mut queue, mut at, mut found) = (self.begin_walk(rival.rest, begun), 0, Vec::new());
        while at < queue.len() && !ws.budget.is_spent() {
            let (rest, begun) = queue[at];
            at += 1;
            ws.budget.charge(1);
            let Some((step, next)) = ws.continuations.split(rest) else { continue };
            match step {
                Step::Mark(mark) if mark.op == Op::Leave(scope) => {}
                Step::Mark(mark) => {
                    self.visit(&mut queue, next, begun || mark.op == Op::Enter(scope));
                }
                Step::Nonterminal(_) => self.visit_successors(ws, &mut queue, rest, begun),
                Step::Token { .. } | Step::Call(_) => {
                    let (first, nullable) =
                        ws.facts.sets.first_of(ws.program, std::slice::from_ref(step));
                    if begun == entered {
                        found.push((first, next));
                    }
                    if nullable {
                        self.visit(&mut queue, next, begun);
                    }
                }
            }
        }
        // A rival that was merged from several may be inside the scope on only some of its ways.
        for (first, next) in found {
            if entered || self.is_inside(ws, next, scope.instance) {
                taken.add(&first);
            }
        }
        taken
    }

    /// Whether `start` comes to the end of the scope `instance` before its beginning.
    pub fn is_inside(&mut self, ws: &mut Workspace, start: Continuation, instance: u32) -> bool {
        for &(known, is_inside) in self.inside.at(start.0).iter() {
            if known == instance {
                return is_inside;
            }
        }
        let (mut queue, mut at, mut is_inside) = (self.begin_walk(start, false), 0, false);
        while at < queue.len() && !is_inside {
            if ws.budget.is_spent() {
                return false;
            }
            let (rest, _) = queue[at];
            at += 1;
            ws.budget.charge(1);
            match ws.continuations.split(rest) {
                Some((Step::Mark(Mark { op: Op::Leave(scope), .. }), _))
                    if scope.instance == instance =>
                {
                    is_inside = true
                }
                Some((Step::Mark(Mark { op: Op::Enter(scope), .. }), _))
                    if scope.instance == instance => {}
                _ => self.visit_successors(ws, &mut queue, rest, false),
            }
        }
        self.inside.at(start.0).push((instance, is_inside));
        is_inside
    }

    fn begin_walk(&mut self, start: Continuation, begun: bool) -> Queue {
        self.walk += 1;
        let mut queue = Vec::new();
        self.visit(&mut queue, start, begun);
        queue
    }

    fn visit(&mut self, queue: &mut Queue, rest: Continuation, begun: bool) {
        let last = &mut self.visits.at(rest.0)[usize::from(begun)];
        if std::mem::replace(last, self.walk) != self.walk {
            queue.push((rest, begun));
        }
    }

    /// Visits what is left after one step, which for a nonterminal is the choice of a production.
    fn visit_successors(
        &mut self,
        ws: &mut Workspace,
        queue: &mut Queue,
        rest: Continuation,
        begun: bool,
    ) {
        match ws.continuations.split(rest) {
            Some((&Step::Nonterminal(id), next)) => {
                for index in 0..ws.program.nonterminals[id].productions.len() {
                    self.visit(queue, ws.prepend_production(id, index, next), begun);
                }
            }
            Some((_, next)) => self.visit(queue, next, begun),
            None => {}
        }
    }
}

/// The places that a walk has found, each with whether the scope was entered on the way there.
type Queue = Vec<(Continuation, bool)>;

/// The signposts between the last token and the configuration's next symbol.
fn leading_signposts(ws: &mut Workspace, configuration: &Configuration) -> Vec<Op> {
    let (mut signposts, mut rest) = (configuration.signposts.clone(), configuration.rest);
    let mut passed = signposts.len();
    while let Some((Step::Mark(mark), next)) = ws.continuations.split(rest) {
        if let Op::Enter(_) | Op::Leave(_) = mark.op {
            signposts.push(mark.op.clone());
        }
        (rest, passed) = (next, passed + 1);
    }
    ws.budget.charge(passed / 4);
    signposts
}
