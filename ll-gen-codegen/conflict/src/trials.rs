//! Rewrites and analyses changed copies of the grammar, to see what becomes of its conflicts.

use ll_gen_analysis::analyze::{Analysis, Conflict, analyze};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, RuleId, TokenId};
use ll_gen_rewrite::rewrite;

use super::fix::Fix;
use super::productions;

/// The work that all trials of a grammar may add up to, in the unit of `Analysis::work`.
const BUDGET: usize = 600_000;

/// The two places in the written grammar that a conflict is between. Its rewritten copies, and
/// the same conflict in a changed grammar, have the same key.
pub type Key = [(u32, u32); 2];

pub fn key(analysis: &Analysis, conflict: &Conflict) -> Key {
    let [a, b] = productions(analysis, conflict).map(|it| (it.origin.loc.start, it.origin.loc.end));
    [a.min(b), a.max(b)]
}

/// Sorted, and each once.
fn keys(analysis: &Analysis) -> Vec<Key> {
    let mut keys = Vec::new();
    for conflict in &analysis.conflicts {
        keys.push(key(analysis, conflict));
    }
    keys.order();
    keys.dedup();
    keys
}

#[derive(PartialEq, Eq)]
pub enum Verdict {
    /// The conflict is gone, and no other has come.
    Removed,
    Remains,
    /// The changed grammar is refused or too costly, or the trials are used up.
    Unknown,
}

/// What came of one changed grammar.
pub struct Trial {
    pub analysis: Analysis,
    /// The `greedy` declarations that settle no choice in it.
    pub idle_greedy: Vec<(RuleId, TokenId)>,
    conflicts: Vec<Key>,
    /// Those of its conflicts that the unchanged grammar lacks.
    new: Vec<Key>,
    /// Those that the analysis gave up on.
    exhausted: Vec<Key>,
}

pub struct Trials<'a> {
    grammar: &'a Grammar,
    before: Vec<Key>,
    done: Vec<(Fix, Option<Trial>)>,
    work: usize,
    /// The work of the costliest trial so far.
    costliest: usize,
}

impl<'a> Trials<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &Analysis) -> Self {
        let (before, costliest) = (keys(analysis), analysis.work);
        Self { grammar, before, done: Vec::new(), work: 0, costliest }
    }

    /// A trial cannot be stopped halfway, so one starts only if the costliest so far would fit.
    pub fn has_budget(&self) -> bool {
        self.work + self.costliest < BUDGET
    }

    /// For a pass over the whole grammar that is no trial.
    pub fn charge(&mut self, work: usize) {
        self.work += work;
    }

    /// For work that costs about as much as a trial.
    pub fn charge_one(&mut self) {
        self.work += self.costliest;
    }

    /// The trial of `fix`, which is run only once.
    pub fn of(&mut self, fix: &Fix) -> Option<&Trial> {
        let mut index = self.done.iter().position(|(tried, _)| tried == fix);
        if index.is_none() && self.has_budget() {
            let mut changed = self.grammar.clone();
            fix.apply(&mut changed);
            let trial = self.run(&changed);
            index = Some(self.done.len());
            self.done.push((fix.clone(), trial));
        }
        self.done[index?].1.as_ref()
    }

    pub fn verdict(&mut self, fix: &Fix, conflict: Key) -> Verdict {
        // More lookahead makes no conflict, but factoring may then give up on an old one at
        // another place. That counts only if it could be this one.
        let all_count = !matches!(fix, Fix::Lookahead(_)) || self.before.len() == 1;
        let counts =
            |new: &Key| all_count || conflict.contains(&new[0]) || conflict.contains(&new[1]);
        match self.of(fix) {
            None => Verdict::Unknown,
            Some(trial) if trial.exhausted.contains(&conflict) => Verdict::Unknown,
            Some(trial) if trial.conflicts.binary_search(&conflict).is_ok() => Verdict::Remains,
            Some(trial) if trial.new.iter().any(counts) => Verdict::Remains,
            Some(_) => Verdict::Removed,
        }
    }

    /// `None` if `changed` cannot be rewritten, or there is no budget left.
    pub fn run(&mut self, changed: &Grammar) -> Option<Trial> {
        if !self.has_budget() {
            return None;
        }
        let Ok(rewritten) = rewrite(changed) else {
            // A failure does not say what it cost, and it may have used up the budget of rewriting.
            self.work += BUDGET / 2;
            return None;
        };
        let mut idle_greedy = Vec::new();
        for (id, rule) in changed.rules.entries() {
            for &(token, _) in &rule.greedy {
                if !rewritten.used_greedy.contains(&(id, token)) {
                    idle_greedy.push((id, token));
                }
            }
        }
        let analysis = analyze(rewritten.program, changed.header.lookahead);
        let work = rewritten.work + analysis.work + changed.tokens.len() + changed.rules.len();
        (self.work, self.costliest) = (self.work + work, self.costliest.max(work));
        let conflicts = keys(&analysis);
        let (mut new, mut exhausted) = (conflicts.clone(), Vec::new());
        new.retain(|key| self.before.binary_search(key).is_err());
        for conflict in &analysis.conflicts {
            if conflict.exhausted {
                exhausted.push(key(&analysis, conflict));
            }
        }
        Some(Trial { analysis, idle_greedy, conflicts, new, exhausted })
    }
}
