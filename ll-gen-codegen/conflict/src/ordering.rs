//! Proposes `#[ordered]` for one conflict, on the fewest rules that serve.

use ll_gen_grammar::RuleId;

use super::fix::Fix;
use super::general::Parser;
use super::remedy::{Outcome, new_dead_alternative};
use super::trials::Verdict;
use super::{Ambiguity, Case, Explainer, Harm};

/// Where more rules than this would have to scan, `#[lookahead(*)]` is the weaker change.
const MOST_RULES: usize = 2;

pub fn propose(explainer: &mut Explainer<'_>, case: &mut Case<'_>) -> Outcome {
    // Order is needed where the trees part, and wherever a choice then has to scan.
    let choice = explainer.analysis.program.nonterminals[case.copies[0].nonterminal].origin.rule;
    let parting = case.explained().ambiguity.as_ref().map(|it| it.decision.origin.rule);
    let mut rules = vec![parting.unwrap_or(choice)];
    loop {
        let fix = Fix::OrderedRules(rules.clone());
        match verdict(explainer, case, &fix) {
            Verdict::Removed => break,
            Verdict::Unknown => return Outcome::Unknown,
            Verdict::Remains => {}
        }
        let Some(trial) = explainer.trials.of(&fix) else { return Outcome::Unknown };
        let count = rules.len();
        for rule in trial.rules_to_order(Some(case.key)) {
            if !rules.contains(&rule) {
                rules.push(rule);
            }
        }
        if rules.len() == count || rules.len() > MOST_RULES {
            return Outcome::Unknown;
        }
    }
    let rules = fewest(rules, &mut |fewer| {
        verdict(explainer, case, &Fix::OrderedRules(fewer.to_vec())) == Verdict::Removed
    });
    let fix = Fix::OrderedRules(rules);
    match new_dead_alternative(explainer, &fix) {
        None => Outcome::Fixed(fix),
        Some(dead) => {
            case.explained().harms.push(Harm::Kills(dead));
            Outcome::RuledOut
        }
    }
}

/// Leaves out each rule that can be spared.
pub fn fewest(mut rules: Vec<RuleId>, serves: &mut dyn FnMut(&[RuleId]) -> bool) -> Vec<RuleId> {
    for index in (0..rules.len()).rev() {
        let mut fewer = rules.clone();
        fewer.remove(index);
        if !fewer.is_empty() && serves(&fewer) {
            rules = fewer;
        }
    }
    rules
}

/// The fix must also do what its message says, and so give the input shown a first tree.
fn verdict(explainer: &mut Explainer<'_>, case: &mut Case<'_>, fix: &Fix) -> Verdict {
    let verdict = explainer.trials.verdict(fix, case.key);
    if verdict == Verdict::Removed
        && let Some(Ambiguity { decision, .. }) = &case.explained().ambiguity
    {
        let changed = fix.applied_to(explainer.grammar);
        let parser = Parser::new(&changed, explainer.parser.program, explainer.parser.sets);
        if !parser.is_ordered(decision.origin.rule) {
            return Verdict::Remains;
        }
    }
    verdict
}
