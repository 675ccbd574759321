//! Proposes the weakest change that removes a conflict.

use ll_gen_analysis::analyze::Conflict;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{MAX_LOOKAHEAD, RuleId, TokenId, TokenSet};

use super::dead::dead_alternatives;
use super::fix::Fix;
use super::general::Parser;
use super::loss::{Losses, Sentence};
use super::trials::Verdict;
use super::{Ambiguity, Case, Explainer, Explanation, HarmfulFix, WayKind, operators, productions};

/// What one rung of the ladder makes of a conflict.
enum Outcome {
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
    is_last_resort: bool,
}

/// The kinds of change, in the order in which they are tried. Each is tried on every conflict
/// before the next is, so that the costly ones cannot use up the budget of the cheap ones.
const LADDER: &[Rung] = &[
    // Lookahead changes no meaning, and one more token is often enough.
    Rung { attempt: one_more_token, is_last_resort: false },
    // A block picks among the trees of an input, and refuses none.
    Rung { attempt: precedence_block, is_last_resort: false },
    Rung { attempt: more_tokens, is_last_resort: false },
    Rung { attempt: greedy, is_last_resort: true },
];

/// How many rules a block or `greedy` is tried on.
const MOST_RULES: usize = 5;
/// In the unit of the trials.
const WORK_PER_NONTERMINAL: usize = 30;

/// Finds the fixes of `cases`, and drops each case that the fix of another removes.
pub fn propose(explainer: &mut Explainer<'_>, cases: &mut Vec<Case<'_>>, most: usize) {
    for height in 1..=LADDER.len() {
        let mut index = 0;
        while index < cases.len().min(most) {
            if let Some(fix) = climb(explainer, &mut cases[index], height) {
                index = adopt(explainer, cases, index, fix);
            }
            index += 1;
        }
    }
}

/// Tries the rungs below `height` that the case has not tried. That is more than one for a case
/// that gets its turn only because others were dropped.
fn climb(explainer: &mut Explainer<'_>, case: &mut Case<'_>, height: usize) -> Option<Fix> {
    if case.explanation.is_none() {
        explainer.explain(case);
    }
    while case.rungs_tried < height && case.explained().fix.is_none() {
        let rung = &LADDER[case.rungs_tried];
        case.rungs_tried += 1;
        if rung.is_last_resort && case.is_in_doubt {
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
    let (own, before) = (cases[index].key, cases.len());
    if !matches!(fix, Fix::Lookahead(_)) {
        cases.retain(|other| {
            other.key == own
                || other.explanation.as_ref().is_some_and(|it| it.fix.is_some())
                || explainer.trials.verdict(&fix, other.key) != Verdict::Removed
        });
    }
    let (index, removed) = (cases.partition_point(|case| case.key < own), before - cases.len());
    let explanation = cases[index].explained();
    (explanation.fix, explanation.also_removes, explanation.harmful) = (Some(fix), removed, None);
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

fn precedence_block(explainer: &mut Explainer<'_>, case: &mut Case<'_>) -> Outcome {
    if case.explained().ways.iter().all(|way| way.kind != WayKind::Extend) {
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

fn greedy(explainer: &mut Explainer<'_>, case: &mut Case<'_>) -> Outcome {
    let copies = case.copies.clone();
    let choices = greedy_tokens(&copies, case.explained());
    for rule in rules_involved(explainer, &copies) {
        for tokens in &choices {
            let Some(tokens) = fewest_tokens(explainer, case, rule, tokens.clone()) else {
                continue;
            };
            match vet_greedy(explainer, case.explained(), rule, tokens) {
                Outcome::RuledOut => {}
                outcome => return outcome,
            }
        }
    }
    Outcome::RuledOut
}

/// `greedy` can also remove a conflict by refusing input that the grammar was written to take, as
/// in `"a"* "a"`, or by leaving an alternative with no use. That is no fix.
fn vet_greedy(
    explainer: &mut Explainer<'_>,
    explanation: &mut Explanation,
    rule: RuleId,
    tokens: Vec<TokenId>,
) -> Outcome {
    let (set, grammar) = (tokens.iter().copied().collect(), explainer.grammar);
    let (fix, mut changed) = (Fix::Greedy { rule, tokens }, grammar.clone());
    fix.apply(&mut changed);
    // The search for dead alternatives rewrites the grammar once more.
    explainer.trials.charge_one();
    let Some(trial) = explainer.trials.of(&fix) else { return Outcome::Unknown };
    let mut losses = Losses {
        written: &mut explainer.written,
        before: explainer.analysis,
        after: &trial.analysis,
        budget: &mut explainer.loss_budget,
    };
    let Ok(lost) = losses.find(rule, &set, sentences(explanation)) else { return Outcome::Unknown };
    if let Some(lost) = lost {
        explanation.harmful.get_or_insert(HarmfulFix { fix, lost });
        return Outcome::RuledOut;
    }
    // The fix must also do what its message says, and so rule out a tree of the input shown.
    if let Some(Ambiguity { entry, input, .. }) = &explanation.ambiguity {
        let (before, budget) = (explainer.parser, &mut explainer.loss_budget);
        let after = Parser::new(&changed, before.program, before.sets);
        let mut count = |parser: &Parser<'_>| parser.derivations(*entry, input, budget).len();
        if count(&after) >= count(before) {
            return Outcome::RuledOut;
        }
    }
    let dead = dead_alternatives(&changed, &trial.analysis).len();
    if dead > 0 && dead > dead_alternatives(grammar, explainer.analysis).len() {
        return Outcome::RuledOut;
    }
    Outcome::Fixed(fix)
}

/// Those of `tokens` that `rule` must be greedy for to remove the conflict. `None` if all of them
/// do not remove it.
fn fewest_tokens(
    explainer: &mut Explainer<'_>,
    case: &Case<'_>,
    rule: RuleId,
    mut tokens: Vec<TokenId>,
) -> Option<Vec<TokenId>> {
    let (declared, trials) = (&explainer.grammar.rules[rule].greedy, &mut explainer.trials);
    tokens.retain(|token| declared.iter().all(|(other, _)| other != token));
    // A token that settles no choice would get a warning.
    loop {
        let (fix, count) = (Fix::Greedy { rule, tokens: tokens.clone() }, tokens.len());
        if count == 0 || trials.verdict(&fix, case.key) != Verdict::Removed {
            return None;
        }
        let idle = &trials.of(&fix)?.idle_greedy;
        tokens.retain(|&token| !idle.contains(&(rule, token)));
        if tokens.len() == count {
            break;
        }
    }
    // One that settles only another conflict is left for that conflict's own fix.
    for index in (0..tokens.len()).rev() {
        let mut fewer = tokens.clone();
        fewer.remove(index);
        let fix = Fix::Greedy { rule, tokens: fewer.clone() };
        if !fewer.is_empty() && trials.verdict(&fix, case.key) == Verdict::Removed {
            tokens = fewer;
        }
    }
    Some(tokens)
}

/// The sentences that the message shows.
fn sentences(explanation: &Explanation) -> Vec<Sentence> {
    let mut sentences = Vec::new();
    if let Some(ambiguity) = &explanation.ambiguity {
        sentences.push(Sentence { entry: ambiguity.entry, tokens: ambiguity.input.clone() });
    }
    if let Some(example) = &explanation.example {
        for rest in &example.continuations {
            let tokens = [&example.prefix[..], rest].concat();
            sentences.push(Sentence { entry: example.entry, tokens });
        }
    }
    sentences
}

/// The likeliest first: the rule that could be done, then those around and inside the choice.
fn rules_involved(explainer: &Explainer<'_>, copies: &[&Conflict]) -> Vec<RuleId> {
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

/// The sets of tokens that are worth a trial as `greedy`, smallest first.
fn greedy_tokens(copies: &[&Conflict], explanation: &Explanation) -> Vec<Vec<TokenId>> {
    let (mut stuck_on, mut first) = (TokenSet::default(), TokenSet::default());
    for conflict in copies {
        first.insert(conflict.tokens[0]);
        if let Some(stuck) = &conflict.stuck {
            stuck_on.add(&stuck.tokens);
        }
    }
    let can_end = explanation.ways.iter().any(|way| !way.starts_with_lookahead);
    let sets = [&stuck_on, &first, &explanation.tokens];
    let mut choices = Vec::new();
    for set in if can_end { &sets[..] } else { &sets[..1] } {
        // The built-in tokens cannot be named in `greedy`.
        let mut tokens: Vec<TokenId> = set.iter().collect();
        tokens.retain(|&token| token > TokenId::INVALID);
        if !choices.contains(&tokens) {
            choices.push(tokens);
        }
    }
    choices.order_by_key(Vec::len);
    choices
}
