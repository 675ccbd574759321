//! `#[greedy]`: a thread that is done with a greedy rule gives way to one that takes the token
//! inside that same use of the rule.

use ll_gen_analysis::analyze::lookahead;
use ll_gen_analysis::program::{Op, Scope, Step};
use ll_gen_grammar::TokenSet;
use ll_gen_grammar::graph;

use super::rest::RestId;
use super::{Factorer, Thread};

impl Factorer<'_> {
    /// Takes the work off `budget`. Returns false if that ran out before it was done.
    pub(super) fn apply_greedy(&mut self, threads: &mut [Thread], budget: &mut usize) -> bool {
        let crossed: Vec<Vec<Op>> = threads.iter().map(|thread| self.crossed(thread)).collect();
        if crossed.iter().flatten().all(|op| !matches!(op, Op::Leave(_))) {
            return true;
        }
        let predict: Vec<TokenSet> = threads.iter().map(|thread| self.predict(thread)).collect();
        let colliding = lookahead::colliding(&predict);
        for (done, signposts) in crossed.iter().enumerate() {
            for (index, signpost) in signposts.iter().enumerate() {
                let &Op::Leave(scope) = signpost else { continue };
                let wanted =
                    self.greedy[scope.rule].intersection(&predict[done]).intersection(&colliding);
                let entered = signposts[..index].contains(&Op::Enter(scope));
                for rival in (0..threads.len()).filter(|&rival| predict[rival].overlaps(&wanted)) {
                    let taken = self.taken_inside(&threads[rival], scope, entered);
                    *budget =
                        budget.saturating_sub(1 + std::mem::take(&mut self.function.walked) / 4);
                    if *budget == 0 {
                        return false;
                    }
                    let taken = taken.intersection(&wanted).intersection(&predict[rival]);
                    self.report.used_greedy.extend(taken.iter().map(|token| (scope.rule, token)));
                    threads[done].unless.add(&taken);
                }
            }
        }
        true
    }

    /// The signposts between the last token and the thread's next symbol.
    fn crossed(&self, thread: &Thread) -> Vec<Op> {
        let leading = self.function.rests.steps(thread.rest).map_while(|(step, _)| match step {
            Step::Mark(mark) => Some(&mark.op),
            _ => None,
        });
        thread.crossed.iter().chain(leading.filter(|op| op.is_signpost())).cloned().collect()
    }

    /// The tokens that `thread` can take next before it is done with `scope`. It is the same use
    /// of the rule only if both threads began it since the last token, or neither did.
    fn taken_inside(&mut self, thread: &Thread, scope: Scope, entered: bool) -> TokenSet {
        let mut taken = TokenSet::default();
        let begun = thread.crossed.contains(&Op::Enter(scope));
        if thread.crossed.contains(&Op::Leave(scope))
            || !entered && (begun || !self.is_inside(thread.rest, scope))
        {
            return taken;
        }
        graph::reach([(thread.rest, begun)], |(rest, begun)| {
            let Some((step, next)) = self.function.rests.split(rest) else { return Vec::new() };
            match step {
                Step::Mark(mark) if mark.op == Op::Leave(scope) => Vec::new(),
                Step::Mark(mark) => vec![(next, begun || mark.op == Op::Enter(scope))],
                Step::Nonterminal(_) => {
                    self.successors(rest).into_iter().map(|rest| (rest, begun)).collect()
                }
                step => {
                    let (first, nullable) =
                        self.sets.first_of(self.program, std::slice::from_ref(step));
                    if begun == entered {
                        taken.add(&first);
                    }
                    Vec::from_iter(nullable.then_some((next, begun)))
                }
            }
        });
        taken
    }

    /// Whether `rest` comes to the end of `scope` before it comes to its beginning.
    fn is_inside(&mut self, rest: RestId, scope: Scope) -> bool {
        if let Some(&inside) = self.function.inside.get(&(rest, scope)) {
            return inside;
        }
        let mut inside = false;
        graph::reach([rest], |rest| match self.function.rests.split(rest) {
            Some((Step::Mark(mark), _))
                if [Op::Enter(scope), Op::Leave(scope)].contains(&mark.op) =>
            {
                inside |= mark.op == Op::Leave(scope);
                Vec::new()
            }
            _ if inside => Vec::new(),
            _ => self.successors(rest),
        });
        self.function.inside.insert((rest, scope), inside);
        inside
    }

    /// What is left after one step, which for a nonterminal is the choice of a production.
    fn successors(&mut self, rest: RestId) -> Vec<RestId> {
        self.function.walked += 1;
        match self.function.rests.split(rest) {
            Some((&Step::Nonterminal(nonterminal), next)) => self.program.nonterminals[nonterminal]
                .productions
                .clone()
                .iter()
                .map(|production| self.push(&production.steps, next))
                .collect(),
            split => Vec::from_iter(split.map(|(_, next)| next)),
        }
    }
}
