//! Rewrites and analyses changed copies of the grammar, to see what becomes of its conflicts.

use ll_gen_analysis::analyze::{Analysis, Conflict, analyze};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, RuleId, TokenId};
use ll_gen_rewrite::rewrite;

use super::fix::Fix;
use super::{Ambiguity, productions, scanned};

/// The work that all trials of a grammar may add up to, in the unit of `Analysis::work`.
const BUDGET: usize = 600_000;

/// The two places in the written grammar that a conflict is between. Its rewritten copies, and
/// the same conflict in a changed grammar, have the same key.
pub type Key = [(u32, u32); 2];

pub fn key(analysis: &Analysis, conflict: &Conflict) -> Key {
    let [a, b] = productions(analysis, conflict).map(|it| (it.origin.loc.start, it.origin.loc.end));
    [a.min(b), a.max(b)]
}

/// Whether two conflicts have a place in common.
pub fn touch(a: Key, b: Key) -> bool {
    a.contains(&b[0]) || a.contains(&b[1])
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
    /// What was found among the choices that it leaves to scans.
    pub ambiguities: Vec<(Conflict, Ambiguity)>,
    /// The `greedy` declarations that settle no choice in it.
    pub idle_greedy: Vec<(RuleId, TokenId)>,
    /// Sorted, and with those of `ambiguities`.
    conflicts: Vec<Key>,
    /// Those of its conflicts that the unchanged grammar lacks.
    new: Vec<Key>,
    /// Those that the analysis gave up on.
    exhausted: Vec<Key>,
}

impl Trial {
    pub fn builds(&self) -> bool {
        self.conflicts.is_empty()
    }

    /// The rules on which `#[ordered]` would settle its conflicts; or only `own`, and the new ones.
    pub fn rules_to_order(&self, own: Option<Key>) -> Vec<RuleId> {
        let mut rules = Vec::new();
        let mut add = |conflict: &Conflict, rule| {
            let key = key(&self.analysis, conflict);
            if own.is_none_or(|own| own == key || self.new.contains(&key)) && !rules.contains(&rule)
            {
                rules.push(rule);
            }
        };
        for (conflict, ambiguity) in &self.ambiguities {
            add(conflict, ambiguity.decision.origin.rule);
        }
        for conflict in &self.analysis.conflicts {
            add(conflict, self.analysis.program.nonterminals[conflict.nonterminal].origin.rule);
        }
        rules
    }
}

pub struct Trials<'a> {
    grammar: &'a Grammar,
    before: Vec<Key>,
    done: Vec<(Fix, Option<Trial>)>,
    work: usize,
    /// The work of the costliest trial so far.
    costliest: usize,
    /// How many more trials run even if the budget is spent.
    guaranteed: usize,
}

impl<'a> Trials<'a> {
    /// `before` are the keys of the grammar's conflicts, sorted, and `work` is what it took to find
    /// them.
    pub fn new(grammar: &'a Grammar, before: Vec<Key>, work: usize) -> Self {
        Self { grammar, before, done: Vec::new(), work: 0, costliest: work, guaranteed: 0 }
    }

    /// Lets the next `count` trials run whatever has been spent. One trial of a large grammar can
    /// cost the whole budget, and its author needs advice most.
    pub fn guarantee(&mut self, count: usize) {
        self.guaranteed = count;
    }

    /// A new budget for grammars that scan, which are far cheaper to factor than those tried so far.
    pub fn renew(&mut self) {
        (self.work, self.costliest, self.guaranteed) = (0, 0, 0);
    }

    /// A trial cannot be stopped halfway, so one starts only if the costliest so far would fit.
    pub fn has_budget(&self) -> bool {
        self.guaranteed > 0 || self.work + self.costliest < BUDGET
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
            let trial = self.run(&fix.applied_to(self.grammar));
            index = Some(self.done.len());
            self.done.push((fix.clone(), trial));
        }
        self.done[index?].1.as_ref()
    }

    pub fn verdict(&mut self, fix: &Fix, conflict: Key) -> Verdict {
        // More lookahead makes no conflict, but factoring may then give up on an old one at
        // another place. That counts only if it could be this one.
        let (count, is_scan) = (self.before.len(), matches!(fix, Fix::Scan { .. }));
        let all_count = !(is_scan || matches!(fix, Fix::Lookahead(_))) || count == 1;
        let counts = |new: &Key| all_count || touch(conflict, *new);
        match self.of(fix) {
            None => Verdict::Unknown,
            Some(trial) if trial.exhausted.contains(&conflict) => Verdict::Unknown,
            Some(trial) if trial.conflicts.binary_search(&conflict).is_ok() => Verdict::Remains,
            Some(trial) if trial.new.iter().any(counts) => Verdict::Remains,
            Some(trial) if is_scan && trial.conflicts.len() >= count => Verdict::Remains,
            Some(_) => Verdict::Removed,
        }
    }

    /// `None` if `changed` is refused for more than conflicts, or there is no budget left.
    pub fn run(&mut self, changed: &Grammar) -> Option<Trial> {
        if !self.has_budget() {
            return None;
        }
        self.guaranteed = self.guaranteed.saturating_sub(1);
        let Ok(rewritten) = rewrite(changed) else {
            // A failure does not say what it cost, and it may have used up the budget of rewriting.
            self.work += BUDGET / 2;
            return None;
        };
        let mut idle_greedy = Vec::new();
        for (id, rule) in changed.rules.entries() {
            for &(token, _) in &rule.greedy {
                let is_used = |&id: &RuleId| rewritten.used_greedy.contains(&(id, token));
                if !changed.instances(id).iter().any(is_used) {
                    idle_greedy.push((id, token));
                }
            }
        }
        let analysis = analyze(rewritten.program, changed.header.lookahead);

        let scanned::Ambiguities { found: ambiguities, work } = scanned::search(changed, &analysis);
        let work =
            work + rewritten.work + analysis.work + changed.tokens.len() + changed.rules.len();
        (self.work, self.costliest) = (self.work + work, self.costliest.max(work));
        let mut conflicts = Vec::new();
        for conflict in analysis.conflicts.iter().chain(ambiguities.iter().map(|it| &it.0)) {
            conflicts.push(key(&analysis, conflict));
        }
        conflicts.order();
        conflicts.dedup();
        let (mut new, mut exhausted) = (conflicts.clone(), Vec::new());
        new.retain(|key| self.before.binary_search(key).is_err());
        for conflict in &analysis.conflicts {
            if conflict.exhausted {
                exhausted.push(key(&analysis, conflict));
            }
        }
        Some(Trial { analysis, ambiguities, idle_greedy, conflicts, new, exhausted })
    }
}
