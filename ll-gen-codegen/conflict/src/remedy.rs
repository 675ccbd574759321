//! Proposes the weakest change that removes a conflict.

use ll_gen_analysis::analyze::Conflict;
use ll_gen_grammar::{MAX_LOOKAHEAD, RuleId, TokenId};

use super::dead::{DeadAlternative, dead_alternatives};
use super::fix::Fix;
use super::trials::{Verdict, key, touch};
use super::{
    Case, Explainer, Harm, WayKind, explain_with_keys, greedy, operators, ordering, overall,
    productions,
};

/// What one rung of the ladder makes of a conflict.
pub enum Outcome {
    Fixed(Fix),
    /// No change of this kind serves.
    RuledOut,
    /// One might, but the budget did not reach.
    Unknown,
}

/// One kind of change.
struct Rung {
    attempt: fn(&mut Explainer<'_>, &mut Case<'_>) -> Outcome,
    /// Whether it is proposed only once every earlier rung has been ruled out.
    needs_certainty: bool,
}

/// The kinds of change, in the order in which they are tried. Each is tried on every conflict
/// before the next is, so that the costly ones cannot use up the budget of the cheap ones.
const LADDER: &[Rung] = &[
    // Lookahead changes no meaning, and one more token is often enough.
    Rung { attempt: one_more_token, needs_certainty: false },
    // A block picks among the trees of an input, and refuses none.
    Rung { attempt: precedence_block, needs_certainty: false },
    Rung { attempt: more_tokens, needs_certainty: false },
    // A scan changes no meaning either, but the parser is no longer proved to take linear time.
    Rung { attempt: scan, needs_certainty: false },
    // `greedy` keeps the grammar LL(k), but may refuse input.
    Rung { attempt: greedy::propose, needs_certainty: true },
    // Order settles every ambiguity of its rules, also those that the author has not seen.
    Rung { attempt: ordering::propose, needs_certainty: false },
];

/// With this many conflicts a grammar gets one fix for all of them, and with this many that are
/// left for order.
const MANY: usize = 12;
const MANY_FOR_ORDER: usize = 5;
/// How many blocks are sure of a trial before that.
const BLOCKS_GUARANTEED: usize = 2;
/// How many rules a block or `greedy` is tried on.
const MOST_RULES: usize = 5;
/// In the unit of the trials.
const WORK_PER_NONTERMINAL: usize = 30;

/// Finds the fixes of `cases`, and drops each case that the fix of another removes.
pub fn propose(explainer: &mut Explainer<'_>, cases: &mut Vec<Case<'_>>, most: usize) {
    if cases.len() >= MANY {
        // Order would remove the conflicts of operators too, but with the wrong trees.
        explainer.trials.guarantee(BLOCKS_GUARANTEED);
        try_on_each(explainer, cases, usize::MAX, &mut |explainer, case| {
            let rule = case.rule(explainer.analysis);
            let is_due =
                explainer.trials.has_budget() && operators::lacks_block(explainer.parser, rule);
            match is_due.then(|| precedence_block(explainer, case))? {
                Outcome::Fixed(fix) => Some(fix),
                _ => None,
            }
        });
        explainer.trials.guarantee(0);
        let open = cases.iter().filter(|case| case.fix().is_none()).count();
        if open >= MANY && overall::propose(explainer, cases, most) {
            return;
        }
    }
    for height in 1..=LADDER.len() {
        if height == LADDER.len() {
            greedy_beside_scan(explainer, cases, most);
            let open = cases.iter().filter(|case| case.fix().is_none()).count();
            if open >= MANY_FOR_ORDER && overall::propose(explainer, cases, most) {
                return;
            }
            explainer.trials.renew();
        }
        try_on_each(explainer, cases, most, &mut |explainer, case| climb(explainer, case, height));
    }
    // Where order would kill an alternative, the rules themselves are at fault.
    let is_open = |case: &Case<'_>| {
        let harms = case.explanation.as_ref().map_or(&[][..], |it| &it.harms);
        case.fix().is_none() && !harms.iter().any(|harm| matches!(harm, Harm::Kills(_)))
    };
    if cases.iter().any(is_open) {
        overall::propose(explainer, cases, most);
    }
}

/// Where conflicts need a scan, one trial without it can spend the whole budget on factoring them,
/// and leave none for `greedy`. So `greedy` is then looked for in the grammar that scans, which is
/// what its author will have.
fn greedy_beside_scan(explainer: &mut Explainer<'_>, cases: &mut Vec<Case<'_>>, most: usize) {
    let scan = Fix::Scan { ordered: Vec::new() };
    if explainer.grammar.header.scans
        || explainer.trials.has_budget()
        || cases.iter().all(|case| case.fix() != Some(&scan))
        || cases.iter().all(|case| case.fix().is_some())
    {
        return;
    }
    let scanning = scan.applied_to(explainer.grammar);
    let Some(trial) = explainer.trials.of(&scan) else { return };
    let (keys, explanations) = explain_with_keys(&scanning, &trial.analysis, most, None);
    try_on_each(explainer, cases, most, &mut |_, case| {
        let fix = explanations[keys.iter().position(|&key| key == case.key)?].fix.clone()?;
        (case.fix().is_none() && matches!(fix, Fix::Greedy { .. })).then_some(fix)
    });
}

fn try_on_each(
    explainer: &mut Explainer<'_>,
    cases: &mut Vec<Case<'_>>,
    most: usize,
    attempt: &mut dyn FnMut(&mut Explainer<'_>, &mut Case<'_>) -> Option<Fix>,
) {
    let mut index = 0;
    while index < cases.len().min(most) {
        if let Some(fix) = attempt(explainer, &mut cases[index]) {
            index = adopt(explainer, cases, index, fix);
        }
        index += 1;
    }
}

/// Tries the rungs below `height` that the case has not tried. That is more than one for a case
/// that gets its turn only because others were dropped.
fn climb(explainer: &mut Explainer<'_>, case: &mut Case<'_>, height: usize) -> Option<Fix> {
    explainer.explain(case);
    while case.rungs_tried < height && case.explained().fix.is_none() {
        let rung = &LADDER[case.rungs_tried];
        case.rungs_tried += 1;
        if rung.needs_certainty && case.is_in_doubt {
            continue;
        }
        match (rung.attempt)(explainer, case) {
            Outcome::Fixed(fix) => return Some(fix),
            Outcome::RuledOut => {}
            Outcome::Unknown => case.is_in_doubt = true,
        }
    }
    None
}

/// What one declaration settles is one conflict to the user, however many operators it has.
/// Returns the index that the case has once the others are dropped.
fn adopt(
    explainer: &mut Explainer<'_>,
    cases: &mut Vec<Case<'_>>,
    index: usize,
    fix: Fix,
) -> usize {
    explainer.explain(&mut cases[index]);
    let (own, is_scan) = (cases[index].key, matches!(fix, Fix::Scan { .. }));
    let (mut removed, mut rules) = (0, vec![cases[index].rule(explainer.analysis)]);
    cases.retain(|other| {
        // A stronger fix makes a weaker one needless, but none stands in for a block.
        let may_go = match other.fix() {
            _ if other.key == own || matches!(fix, Fix::Lookahead(_)) => false,
            _ if is_scan && other.known_ambiguity().is_some() => false,
            None => true,
            Some(Fix::Lookahead(_)) => is_scan || fix.uses_order(),
            Some(Fix::Greedy { .. }) => fix.uses_order(),
            Some(_) => false,
        };
        let goes = may_go && explainer.trials.verdict(&fix, other.key) == Verdict::Removed;
        if goes {
            removed += 1 + other.explanation.as_ref().map_or(0, |it| it.also_removes);
            rules.push(other.rule(explainer.analysis));
        }
        !goes
    });
    let index = cases.partition_point(|case| case.key < own);
    let explanation = cases[index].explained();
    if !fix.uses_order() {
        explanation.harms.clear();
    }
    (explanation.fix, explanation.also_removes, explanation.also_in) = (Some(fix), removed, rules);
    index
}

fn one_more_token(explainer: &mut Explainer<'_>, case: &mut Case<'_>) -> Outcome {
    lookahead(explainer, case, MAX_LOOKAHEAD.min(explainer.grammar.header.lookahead + 1))
}

fn more_tokens(explainer: &mut Explainer<'_>, case: &mut Case<'_>) -> Outcome {
    lookahead(explainer, case, MAX_LOOKAHEAD)
}

/// The least lookahead that serves, up to `most`.
fn lookahead(explainer: &mut Explainer<'_>, case: &mut Case<'_>, most: usize) -> Outcome {
    let explanation = case.explained();
    if explanation.ambiguity.is_some() || explanation.lookahead.last() == Some(&TokenId::END) {
        return Outcome::RuledOut;
    }
    if explanation.exhausted {
        return Outcome::Unknown;
    }
    for k in explainer.grammar.header.lookahead + 1..=most {
        match explainer.trials.verdict(&Fix::Lookahead(k), case.key) {
            Verdict::Removed => return Outcome::Fixed(Fix::Lookahead(k)),
            Verdict::Remains => {}
            Verdict::Unknown => return Outcome::Unknown,
        }
    }
    Outcome::RuledOut
}

fn scan(explainer: &mut Explainer<'_>, case: &mut Case<'_>) -> Outcome {
    if case.known_ambiguity().is_some() {
        return Outcome::RuledOut;
    }
    let fix = Fix::Scan { ordered: Vec::new() };
    explainer.trials.guarantee(1);
    let verdict = explainer.trials.verdict(&fix, case.key);
    explainer.trials.guarantee(0);
    match verdict {
        Verdict::Removed => return Outcome::Fixed(fix),
        Verdict::Unknown => return Outcome::Unknown,
        Verdict::Remains => {}
    }
    // The trial has searched another program, and may have found what the first search missed.
    if let Some(trial) = explainer.trials.of(&fix)
        && let Some((_, ambiguity)) =
            trial.ambiguities.iter().find(|it| touch(key(&trial.analysis, &it.0), case.key))
    {
        (case.explained().ambiguity, case.is_in_doubt) = (Some(ambiguity.clone()), false);
    }
    Outcome::RuledOut
}

fn precedence_block(explainer: &mut Explainer<'_>, case: &mut Case<'_>) -> Outcome {
    let ways = case.explanation.as_ref().map(|it| it.ways);
    if ways
        .unwrap_or_else(|| explainer.ways.of(case.copies[0]))
        .iter()
        .all(|way| way.kind != WayKind::Extend)
    {
        return Outcome::RuledOut;
    }
    for rule in rules_involved(explainer, &case.copies) {
        if !explainer.trials.has_budget() {
            return Outcome::Unknown;
        }
        // To list the operators is a pass over the whole grammar.
        explainer.trials.charge(WORK_PER_NONTERMINAL * explainer.parser.program.nonterminals.len());
        if let Some(fix) = operators::propose(explainer.parser, rule)
            && explainer.trials.verdict(&fix, case.key) == Verdict::Removed
        {
            return Outcome::Fixed(fix);
        }
    }
    Outcome::RuledOut
}

/// An alternative that has a use now, and none once `fix` is made, which has had its trial.
pub fn new_dead_alternative(explainer: &mut Explainer<'_>, fix: &Fix) -> Option<DeadAlternative> {
    // The search rewrites the grammar once more.
    explainer.trials.charge_one();
    let changed = fix.applied_to(explainer.grammar);
    let dead = dead_alternatives(&changed, &explainer.trials.of(fix)?.analysis);
    if dead.is_empty() {
        return None;
    }
    let before = dead_alternatives(explainer.grammar, explainer.analysis);
    dead.into_iter().find(|new| before.iter().all(|old| old.origin != new.origin))
}

/// The likeliest first: the rule that could be done, then those around and inside the choice.
pub fn rules_involved(explainer: &Explainer<'_>, copies: &[&Conflict]) -> Vec<RuleId> {
    let mut rules = Vec::new();
    let mut add = |rule| {
        if rules.len() < MOST_RULES && !rules.contains(&rule) {
            rules.push(rule);
        }
    };
    for conflict in copies {
        add(explainer.analysis.program.nonterminals[conflict.nonterminal].origin.rule);
        for production in productions(explainer.analysis, conflict) {
            add(production.origin.rule);
        }
        if let Some(stuck) = &conflict.stuck {
            for &rule in &stuck.inlined {
                add(rule);
            }
        }
    }
    rules
}
