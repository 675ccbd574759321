//! Finds the one change that makes a grammar with many conflicts build.
//!
//! Its author needs the weakest attribute that serves all the conflicts, and no fix for each. The
//! same search is the last resort for a conflict that `#[ordered]` on a rule or two leaves. A
//! `precedence` block or a `greedy` that has been proposed keeps its own error, and the trials take
//! it as made.

use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, MAX_LOOKAHEAD, RuleId};

use super::fix::Fix;
use super::ordering::fewest;
use super::trials::{Trial, Trials, key};
use super::{Case, Explainer, Harm};

/// An attribute on more rules than this is better put on the header.
const MOST_ORDERED: usize = 4;
/// How often more rules are ordered before the header is tried.
const MOST_ROUNDS: usize = 2;
const MOST_SHOWN: usize = 6;

/// Whether the case has a fix that picks trees, which the overall fix leaves alone.
pub fn is_settled(case: &Case<'_>) -> bool {
    matches!(case.fix(), Some(Fix::Precedence { .. } | Fix::Greedy { .. }))
}

/// Returns whether a fix was found. The conflicts that are not shown then count with the first that
/// is.
pub fn propose(explainer: &mut Explainer<'_>, cases: &mut Vec<Case<'_>>, most: usize) -> bool {
    let mut base = explainer.grammar.clone();
    for case in cases.iter().filter(|case| is_settled(case)) {
        base = case.fix().expect("it is settled").applied_to(&base);
    }
    explainer.trials.renew();
    let mut search = Search { trials: &mut explainer.trials, base: &base };
    let scanning = search.run(&Fix::Scan { ordered: Vec::new() }, true);
    let Some(fix) = search.weakest(scanning.as_ref()) else { return false };
    let (mut open, mut rules) = (Vec::new(), Vec::new());
    for (index, case) in cases.iter_mut().enumerate().filter(|(_, case)| !is_settled(case)) {
        open.push(index);
        rules.push(case.rule(explainer.analysis));
        if let Some(trial) = &scanning {
            let same = trial.ambiguities.iter().find(|it| key(&trial.analysis, &it.0) == case.key);
            case.ambiguity = same.map(|it| it.1.clone()).or(case.ambiguity.take());
        }
    }
    // Under `#[lookahead(*)]` each conflict is an ambiguity that the author has asked to see.
    let shown = if base.header.scans { open.clone() } else { shown(explainer, cases, &open, &fix) };
    let (mut hidden, mut keys) = (Vec::new(), Vec::new());
    for (index, &rule) in open.iter().zip(&rules) {
        if shown.contains(index) {
            keys.push(cases[*index].key);
        } else {
            let merged = cases[*index].explanation.as_ref().map_or(0, |it| it.also_removes);
            hidden.extend(vec![rule; 1 + merged]);
        }
    }
    let count = shown.len() + hidden.len();
    for &index in shown.iter().take(most) {
        let case = &mut cases[index];
        explainer.explain(case);
        let (found, own) = (case.ambiguity.take(), case.rule(explainer.analysis));
        let explanation = case.explained();
        explanation.ambiguity = explanation.ambiguity.take().or(found);
        explanation.harms.retain(|harm| matches!(harm, Harm::Loses { .. }) && fix.uses_order());
        (explanation.fix, explanation.overall) = (Some(fix.clone()), Some(count));
        (explanation.also_removes, explanation.also_in) = (hidden.len(), vec![own]);
        explanation.also_in.append(&mut hidden);
    }
    cases.retain(|case| keys.contains(&case.key) || is_settled(case));
    true
}

/// The cases that stand for all. Under order they have two trees, to show which is picked: several
/// if the fix names its rules, and otherwise the one with the shortest input.
fn shown(
    explainer: &mut Explainer<'_>,
    cases: &mut [Case<'_>],
    open: &[usize],
    fix: &Fix,
) -> Vec<usize> {
    if !fix.uses_order() {
        return vec![open[0]];
    }
    for &index in open.iter().take(MOST_SHOWN) {
        explainer.explain(&mut cases[index]);
    }
    let mut ambiguous = open.to_vec();
    ambiguous.retain(|&index| cases[index].known_ambiguity().is_some());
    if *fix == Fix::OrderedGrammar {
        ambiguous.order_by_key(|&index| cases[index].known_ambiguity().map(|it| it.input.len()));
        ambiguous.truncate(1);
    }
    ambiguous.truncate(MOST_SHOWN);
    if ambiguous.is_empty() { vec![open[0]] } else { ambiguous }
}

struct Search<'s, 'a> {
    trials: &'s mut Trials<'a>,
    base: &'s Grammar,
}

impl Search<'_, '_> {
    /// `scanning` is the trial of `#[lookahead(*)]`.
    fn weakest(&mut self, scanning: Option<&Trial>) -> Option<Fix> {
        let scanning = scanning?;
        if scanning.builds() {
            let scan = (!self.base.header.scans).then_some(Fix::Scan { ordered: Vec::new() })?;
            return Some(self.least_lookahead().unwrap_or(scan));
        }
        let (mut rules, mut wanted) = (Vec::new(), scanning.rules_to_order(None));
        for _ in 0..MOST_ROUNDS {
            wanted.retain(|rule| !rules.contains(rule));
            rules.append(&mut wanted);
            if rules.len() > MOST_ORDERED {
                break;
            }
            let Some(trial) = self.run(&Fix::Scan { ordered: rules.clone() }, true) else { break };
            if trial.builds() {
                return Some(self.on_rules(rules));
            }
            wanted = trial.rules_to_order(None);
        }
        self.run(&Fix::OrderedGrammar, true)?.builds().then_some(Fix::OrderedGrammar)
    }

    fn least_lookahead(&mut self) -> Option<Fix> {
        let least = self.base.header.lookahead + 1;
        for k in least..=MAX_LOOKAHEAD {
            if self.run(&Fix::Lookahead(k), k == least)?.builds() {
                return Some(Fix::Lookahead(k));
            }
        }
        None
    }

    /// `rules` serve beside `#[lookahead(*)]`, which may not be needed then.
    fn on_rules(&mut self, rules: Vec<RuleId>) -> Fix {
        let rules = fewest(rules, &mut |fewer| self.builds(&Fix::Scan { ordered: fewer.to_vec() }));
        let alone = Fix::OrderedRules(rules.clone());
        if self.base.header.scans || self.builds(&alone) {
            alone
        } else {
            Fix::Scan { ordered: rules }
        }
    }

    fn builds(&mut self, fix: &Fix) -> bool {
        self.run(fix, false).is_some_and(|trial| trial.builds())
    }

    /// The few trials that are `needed` for any answer run even when the budget is spent.
    fn run(&mut self, fix: &Fix, needed: bool) -> Option<Trial> {
        self.trials.guarantee(usize::from(needed));
        self.trials.run(&fix.applied_to(self.base))
    }
}
