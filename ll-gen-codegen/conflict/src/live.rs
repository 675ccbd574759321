//! Which of a program's actions some sentence runs.
//!
//! A production can be barred by what precedes it, or bar what has to follow it. So the walk goes
//! down from the entry points with a *goal*: a nonterminal, the constraint on the input before it,
//! and a constraint after it that the rest of some sentence can meet.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{Mark, NonterminalId, Op, Production, Program, Step, Symbol};
use ll_gen_grammar::TokenId;
use ll_gen_grammar::index::IdVec;

use super::constraints::Constraint;
use super::phrases::{Phrase, Phrases, reaches};

const BUDGET: usize = 2_000_000;

/// For each of `count` pieces of code, whether some sentence runs it. `None` if the budget ran out.
pub fn codes(program: &Program, sets: &Sets, count: usize) -> Option<Vec<bool>> {
    let mut walk = Walk {
        phrases: Phrases::new(program, sets, BUDGET),
        goals: program.nonterminals.map(|_| Vec::new()),
        pending: Vec::new(),
        run: vec![false; count],
    };
    for &entry in &program.entries {
        let body = program.functions[entry].body;
        for (end, _) in walk.phrases.through_from(Constraint::NONE, Symbol::Nonterminal(body)) {
            if walk.phrases.constraints.after(end, TokenId::END).is_some() {
                walk.add_goal(body, Constraint::NONE, end);
            }
        }
    }
    while let Some((nonterminal, from, to)) = walk.pending.pop() {
        for production in &program.nonterminals[nonterminal].productions {
            walk.production(production, from, to);
        }
        if walk.phrases.is_exhausted() {
            break;
        }
    }
    (!walk.phrases.is_exhausted()).then_some(walk.run)
}

struct Walk<'a> {
    phrases: Phrases<'a>,
    goals: IdVec<NonterminalId, Vec<(Constraint, Constraint)>>,
    pending: Vec<(NonterminalId, Constraint, Constraint)>,
    run: Vec<bool>,
}

impl Walk<'_> {
    fn add_goal(&mut self, nonterminal: NonterminalId, from: Constraint, to: Constraint) {
        self.phrases.charge(1 + self.goals[nonterminal].len() / 8);
        if !self.goals[nonterminal].contains(&(from, to)) {
            self.goals[nonterminal].push((from, to));
            self.pending.push((nonterminal, from, to));
        }
    }

    /// Goes forwards to see whether the production leads from `from` to `to`, and then backwards to
    /// give each of its symbols the goals that lie on such a way.
    fn production(&mut self, production: &Production, from: Constraint, to: Constraint) {
        let start = vec![(from, Phrase::default())];
        let mut reach = self.phrases.through_production(&start, production, 0);
        let mut passed = Vec::new();
        for step in production.steps.iter().filter(|step| step.is_in_table()) {
            let after = self.phrases.through_steps(reach.clone(), std::slice::from_ref(step));
            passed.push((step, std::mem::replace(&mut reach, after)));
        }
        if !reaches(&reach, to) {
            return;
        }
        for step in &production.steps {
            if let Step::Mark(mark) = step {
                self.mark(mark);
            }
        }
        let mut ends = vec![to];
        while let Some((step, before)) = passed.pop() {
            let (symbol, mut starts) = (self.phrases.program.symbol(step), Vec::new());
            for (start, _) in before {
                let from = vec![(start, Phrase::default())];
                for (end, _) in self.phrases.through_steps(from, std::slice::from_ref(step)) {
                    if !ends.contains(&end) {
                        continue;
                    }
                    if starts.last() != Some(&start) {
                        starts.push(start);
                    }
                    if let Some(Symbol::Nonterminal(nonterminal)) = symbol {
                        self.add_goal(nonterminal, start, end);
                    }
                }
            }
            ends = starts;
        }
    }

    /// A replay counts as running the marks for every kind of record.
    fn mark(&mut self, mark: &Mark) {
        let (program, mut pending) = (self.phrases.program, vec![mark]);
        while let Some(mark) = pending.pop().filter(|_| !self.phrases.is_exhausted()) {
            self.phrases.charge(1);
            match mark.op {
                Op::Run(code, _) => self.run[code.0 as usize] = true,
                Op::Replay(replay, reader) => {
                    for marks in &program.replays[replay].readers[reader] {
                        pending.extend(marks);
                    }
                }
                _ => {}
            }
        }
    }
}
