//! Chooses the fixes to try for a conflict, likeliest first, since trials are costly.

use ll_gen_analysis::analyze::Conflict;
use ll_gen_grammar::MAX_LOOKAHEAD;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{RuleId, TokenId, TokenSet};

use super::derivations::Parser;
use super::fix::{Fix, Verdict};
use super::{Example, Explainer, Explanation, Key, Way, WayKind, operators, productions};

impl Explainer<'_> {
    /// Lookahead changes no meaning and precedence refuses no input, so `greedy` comes last.
    pub(super) fn likely_fix(
        &mut self,
        key: Key,
        copies: &[&Conflict],
        explanation: &Explanation,
    ) -> Option<Fix> {
        if let found @ Some(_) =
            self.lookahead_fix(key, explanation, self.grammar.header.lookahead + 1)
        {
            return found;
        }
        let rules = self.rules_involved(copies);
        let is_left_recursion = |way: &Way| way.kind == WayKind::Extend;
        for &rule in rules.iter().filter(|_| explanation.ways.iter().any(is_left_recursion)) {
            if self.trials.has_budget()
                && let Some(fix) = operators::propose(self.grammar, rule)
                && self.trials.verdict(&fix, key) == Verdict::Removed
            {
                return Some(fix);
            }
        }
        let choices = greedy_tokens(copies, explanation);
        let mut fixes = rules.iter().flat_map(|&rule| {
            choices.iter().map(move |tokens| Fix::Greedy { rule, tokens: tokens.clone() })
        });
        fixes.find(|fix| {
            self.trials.has_budget()
                && self.keeps_inputs(fix, explanation)
                && self.trials.verdict(fix, key) == Verdict::Removed
        })
    }

    /// The least lookahead that serves, up to `most`.
    pub(super) fn lookahead_fix(
        &mut self,
        key: Key,
        explanation: &Explanation,
        most: usize,
    ) -> Option<Fix> {
        let ends_alike = explanation.lookahead.last() == Some(&TokenId::END);
        if explanation.ambiguity.is_some() || explanation.exhausted || ends_alike {
            return None;
        }
        for fix in (self.grammar.header.lookahead + 1..=most.min(MAX_LOOKAHEAD)).map(Fix::Lookahead)
        {
            match self.trials.verdict(&fix, key) {
                Verdict::Removed => return Some(fix),
                Verdict::Remains => {}
                Verdict::Unknown => break,
            }
        }
        None
    }

    /// The likeliest first: the rule that could be done, then those around and inside the choice.
    fn rules_involved(&self, copies: &[&Conflict]) -> Vec<RuleId> {
        const MOST: usize = 5;
        let mut rules = Vec::new();
        for conflict in copies {
            let nonterminal = &self.analysis.program.nonterminals[conflict.nonterminal];
            let own = productions(self.analysis, conflict).map(|production| production.origin.rule);
            let opened = conflict.stuck.iter().flat_map(|stuck| stuck.opened.iter().copied());
            for rule in [nonterminal.origin.rule].into_iter().chain(own).chain(opened) {
                if rules.len() < MOST && !rules.contains(&rule) {
                    rules.push(rule);
                }
            }
        }
        rules
    }

    /// `greedy` can also remove a conflict by refusing input that the grammar was written to take,
    /// as in `"a"* "a"`. That is no fix.
    fn keeps_inputs(&self, fix: &Fix, explanation: &Explanation) -> bool {
        let mut changed = self.grammar.clone();
        fix.apply(&mut changed);
        let mut parser = Parser::new(&changed, self.ways.written, self.ways.written_sets);
        match (&explanation.ambiguity, &explanation.example) {
            (Some(ambiguity), _) => !parser.parse(ambiguity.entry, &ambiguity.input).is_empty(),
            (_, Some(Example { entry, prefix, continuations })) => continuations
                .iter()
                .all(|rest| !parser.parse(*entry, &[&prefix[..], rest].concat()).is_empty()),
            (None, None) => false,
        }
    }
}

/// The sets of tokens that are worth a trial as `greedy`, smallest first.
fn greedy_tokens(copies: &[&Conflict], explanation: &Explanation) -> Vec<Vec<TokenId>> {
    let stuck = copies.iter().filter_map(|conflict| conflict.stuck.as_ref());
    let mut choices = vec![stuck.flat_map(|stuck| stuck.tokens.iter()).collect::<TokenSet>()];
    if explanation.ways.iter().any(|way| !way.starts_with_lookahead) {
        choices.extend([
            copies.iter().map(|conflict| conflict.tokens[0]).collect(),
            explanation.tokens.clone(),
        ]);
    }
    let real = |tokens: &TokenSet| tokens.iter().filter(|&token| token != TokenId::END).collect();
    let mut choices: Vec<Vec<TokenId>> = choices.iter().map(real).collect();
    choices.retain(|tokens| !tokens.is_empty());
    choices.order_by_key(Vec::len);
    choices.dedup();
    choices
}
