//! Proposes `#[greedy(…)]`, for the fewest tokens, and only where it loses no sentence.

use ll_gen_analysis::analyze::Conflict;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{RuleId, TokenId, TokenSet};

use super::fix::Fix;
use super::general::Parser;
use super::loss::{Losses, Sentence};
use super::remedy::{Outcome, new_dead_alternative, rules_involved};
use super::trials::Verdict;
use super::{Ambiguity, Case, Explainer, Explanation, Harm};

pub fn propose(explainer: &mut Explainer<'_>, case: &mut Case<'_>) -> Outcome {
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
    let set = tokens.iter().copied().collect();
    let fix = Fix::Greedy { rule, tokens: tokens.clone() };
    let (changed, before) = (fix.applied_to(explainer.grammar), explainer.parser);
    let after = Parser::new(&changed, before.program, before.sets);
    let Some(trial) = explainer.trials.of(&fix) else { return Outcome::Unknown };
    let mut losses = Losses {
        written: &mut explainer.written,
        before: explainer.analysis,
        after: &trial.analysis,
        parser: &after,
        old_parser: before,
        budget: &mut explainer.loss_budget,
    };
    let Ok(lost) = losses.find(rule, &set, sentences(explanation)) else { return Outcome::Unknown };
    if let Some(lost) = lost {
        if explanation.harms.is_empty() {
            explanation.harms.push(Harm::Loses { rule, tokens, lost });
        }
        return Outcome::RuledOut;
    }
    // The fix must also do what its message says, and so rule out a tree of the input shown.
    if let Some(Ambiguity { entry, input, .. }) = &explanation.ambiguity {
        let budget = &mut explainer.loss_budget;
        let mut count = |parser: &Parser<'_>| parser.derivations(*entry, input, budget).len();
        if count(&after) >= count(before) {
            return Outcome::RuledOut;
        }
    }
    if new_dead_alternative(explainer, &fix).is_some() {
        Outcome::RuledOut
    } else {
        Outcome::Fixed(fix)
    }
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
    let soft = &explainer.grammar.soft;
    for token in soft.abridged_list(&tokens).into_iter().rev() {
        let mut fewer = tokens.clone();
        fewer.retain(|&other| !soft.fits(token, other));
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

/// The sets of tokens that are worth a trial as `greedy`, smallest first.
fn greedy_tokens(copies: &[&Conflict], explanation: &Explanation) -> Vec<Vec<TokenId>> {
    let (mut stuck_on, mut first) = (TokenSet::default(), TokenSet::default());
    for conflict in copies {
        first.insert(conflict.tokens[0]);
        if let Some(stuck) = &conflict.stuck {
            stuck_on.add(&stuck.tokens);
        }
    }
    // What is left to a scan has not been factored as far as the token at which the two differ.
    if stuck_on.is_empty()
        && let Some(token) = explanation.ambiguity.as_ref().and_then(|it| it.contested)
    {
        stuck_on.insert(token);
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
