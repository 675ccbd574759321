//! Which rules the final grammar has, and which of them keep the form that they were written in.
//!
//! A parser can do three things that rewritten rules cannot say: give an operand a level, bar a
//! token from a production that is not the end of a rule, and rank trees by the order of the
//! alternatives as written. A rule that does any of these stays as written, with its `precedence`,
//! `greedy` or `#[ordered]`, and so does every rule that went into rewriting it.

use std::collections::{BTreeSet, HashMap, HashSet};

use ll_gen_codegen::analyze::Analysis;
use ll_gen_codegen::grammar::{Grammar, Loc, RuleId, TokenSet};
use ll_gen_codegen::graph;
use ll_gen_codegen::program::NonterminalId;
use ll_gen_codegen::rewrite::Rewrite;

use super::shape::Shaper;

pub struct Plan {
    /// Those that the entry points reach.
    pub rules: BTreeSet<RuleId>,
    pub as_written: HashSet<RuleId>,
    /// The rules that are shown as written although the parser has rewritten them.
    pub inexpressible: HashSet<RuleId>,
}

impl Plan {
    pub fn new(shaper: &Shaper<'_>, rewrites: &[Rewrite], analysis: &Analysis) -> Self {
        let grammar = shaper.bnf.grammar;
        let sources = sources(rewrites);
        let looked_past = looked_past(analysis);
        let ranking = ranking(analysis);
        let resists = |&rule: &RuleId| {
            let nonterminals = shaper.nonterminals(rule);
            grammar.rules[rule].precedence.is_some()
                || sources.get(&rule).is_some_and(|inlined| {
                    inlined.iter().chain([&rule]).any(|&it| holds_a_level(grammar, it))
                })
                || ranking.contains(&rule) && sources.contains_key(&rule)
                || nonterminals
                    .iter()
                    .any(|&nonterminal| !is_expressible(shaper, nonterminal, &looked_past))
        };
        let mut inexpressible: HashSet<RuleId> = grammar.rules.ids().filter(resists).collect();
        loop {
            let kept =
                graph::reach(inexpressible, |rule| sources.get(&rule).cloned().unwrap_or_default());
            inexpressible = kept
                .into_iter()
                .filter(|rule| sources.contains_key(rule) || resists(rule))
                .collect();
            let is_rewritten = |rule| sources.contains_key(&rule) && !inexpressible.contains(&rule);
            let rules = reached(grammar, |rule| is_rewritten(rule).then(|| calls(shaper, rule)));
            // A rule as written may use one that the parser has no function for.
            let lost = rules
                .iter()
                .find(|&&rule| is_rewritten(rule) && shaper.nonterminals(rule).is_empty());
            let Some(&lost) = lost else {
                let as_written =
                    rules.iter().copied().filter(|&rule| !is_rewritten(rule)).collect();
                return Self { rules, as_written, inexpressible };
            };
            inexpressible.insert(lost);
        }
    }

    /// Every rule as written.
    pub fn unchanged(grammar: &Grammar, rewrites: &[Rewrite]) -> Self {
        let rules = reached(grammar, |_| None);
        let inexpressible = sources(rewrites).into_keys().collect();
        Self { as_written: rules.iter().copied().collect(), rules, inexpressible }
    }
}

/// Whether a `precedence` block lists the rule or an alternative in it, which rewriting would lose.
fn holds_a_level(grammar: &Grammar, rule: RuleId) -> bool {
    let blocks = grammar.rules.iter().filter_map(|it| it.precedence.as_ref());
    let mut names = blocks.flat_map(|block| &block.levels).flat_map(|level| &level.names);
    let is_inside = |loc: &Loc| {
        let mut alternatives = grammar.rules[rule].alternatives.iter();
        alternatives.any(|it| it.loc.start <= loc.start && loc.end <= it.loc.end)
    };
    names.any(|name| name.helpers.contains(&rule) || name.alternatives.iter().any(is_inside))
}

/// For each rule that was rewritten, the rules that went into that.
fn sources(rewrites: &[Rewrite]) -> HashMap<RuleId, Vec<RuleId>> {
    let mut sources = HashMap::<RuleId, Vec<RuleId>>::new();
    for rewrite in rewrites {
        match rewrite {
            Rewrite::Precedence(rule) => _ = sources.entry(*rule).or_default(),
            Rewrite::Factoring { rule, inlined, .. } => {
                sources.entry(*rule).or_default().extend(inlined)
            }
            Rewrite::LeftRecursion(group) => {
                // Linking each rule to the next connects them all with one edge for each.
                for (rule, next) in group.iter().zip(group.iter().cycle().skip(1)) {
                    sources.entry(*rule).or_default().push(*next);
                }
            }
        }
    }
    sources
}

/// The rules whose functions have a decision that order may settle.
fn ranking(analysis: &Analysis) -> HashSet<RuleId> {
    let program = &analysis.program;
    let ranks = |id: NonterminalId| {
        let decision = &analysis.decisions[id];
        !decision.preferences.is_empty() || decision.scans() && program.is_ordered(id)
    };
    let functions = program.functions.entries();
    let ranking = functions.filter(|&(id, _)| program.nonterminals_of(id).into_iter().any(ranks));
    ranking.map(|(_, function)| function.rule).collect()
}

/// The tokens on which taking them or being done is settled by looking further. A `greedy` for
/// one of them could settle that choice in another way.
fn looked_past(analysis: &Analysis) -> TokenSet {
    let mut tokens = TokenSet::default();
    for (nonterminal, decision) in analysis.decisions.entries() {
        if decision.depth > 1 && analysis.sets.nullable[nonterminal] {
            tokens.add(
                &analysis.sets.first[nonterminal].intersection(&analysis.sets.follow[nonterminal]),
            );
        }
    }
    tokens
}

fn is_expressible(shaper: &Shaper<'_>, id: NonterminalId, looked_past: &TokenSet) -> bool {
    let (program, sets) = (&shaper.bnf.program, &shaper.bnf.sets);
    let nonterminal = &program.nonterminals[id];
    let is_greedy_choice = |(production, barred): (usize, TokenSet)| {
        let (own, _) = sets.first_of(program, &nonterminal.productions[production].steps);
        barred.without(&sets.first[id].without(&own)).is_empty() && !barred.overlaps(looked_past)
    };
    let has_min_power =
        shaper.live_steps(id).any(|step| step.call().is_some_and(|call| call.min_power > 0));
    nonterminal.operators.is_none() && !has_min_power && shaper.all_barred(id).all(is_greedy_choice)
}

fn calls(shaper: &Shaper<'_>, rule: RuleId) -> Vec<RuleId> {
    let steps = shaper
        .nonterminals(rule)
        .into_iter()
        .flat_map(|nonterminal| shaper.live_steps(nonterminal));
    steps.flat_map(|step| shaper.bnf.named_rules(step)).collect()
}

/// `rewritten` gives what a rule calls, unless it is as written.
fn reached(
    grammar: &Grammar,
    rewritten: impl Fn(RuleId) -> Option<Vec<RuleId>>,
) -> BTreeSet<RuleId> {
    let entries = grammar.rules.ids().filter(|&rule| grammar.rules[rule].public);
    BTreeSet::from_iter(graph::reach(entries, |rule| {
        rewritten(rule).unwrap_or_else(|| grammar.rules[rule].callees())
    }))
}
