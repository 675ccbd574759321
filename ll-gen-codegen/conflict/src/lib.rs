//! Explains conflicts in the terms of the grammar as written: an input that reaches the choice,
//! two trees if one input has them, and a fix that has been tried.
//!
//! The result is plain data; `report` words it. Every search has a budget that counts steps, so
//! the same grammar always gets the same explanation.

mod ambiguity;
pub mod derivations;
mod example;
mod fix;
mod follow;
mod operators;
mod phrases;
mod piece;
mod remedy;
pub mod settled;
mod tree;
mod uses;
mod way;

use std::collections::BTreeMap;

use ll_gen_analysis::analyze::{Analysis, Conflict, Sets};
use ll_gen_analysis::program::lower;
use ll_gen_analysis::program::{NonterminalId, Production, Stuck};
use ll_gen_grammar::MAX_LOOKAHEAD;
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, TokenId, TokenSet};

pub use ambiguity::Ambiguity;
use derivations::Parser;
pub use example::Example;
use example::Examples;
pub use fix::Fix;
use fix::{Trials, Verdict};
pub use follow::FollowChain;
pub use piece::Piece;
pub use tree::{Node, Tree};
use uses::Use;
use way::Ways;
pub use way::{Way, WayKind};

/// Past this many conflicts the rest get no example and no fix.
const MOST_SEARCHED: usize = 50;

#[derive(Clone, Debug)]
pub struct Explanation {
    pub ways: [Way; 2],
    /// The tokens that both ways can start with.
    pub tokens: TokenSet,
    /// One lookahead, of up to k tokens, that fits both.
    pub lookahead: Vec<TokenId>,
    /// The analysis gave up before it had looked k tokens ahead.
    pub exhausted: bool,
    /// Why factoring did not remove the conflict.
    pub stuck: Option<Stuck>,
    pub example: Option<Example>,
    /// For a way that fits the lookahead only through what follows it.
    pub follow: Option<FollowChain>,
    pub ambiguity: Option<Ambiguity>,
    /// With this change the conflict is gone, and there is no new one.
    pub fix: Option<Fix>,
    /// How many more conflicts the fix removes. They get no explanation of their own.
    pub also_removes: usize,
}

/// The two places in the written grammar that a conflict is between. Its rewritten copies, and
/// the same conflict in a changed grammar, have the same key.
type Key = [(u32, u32); 2];

fn key(analysis: &Analysis, conflict: &Conflict) -> Key {
    let mut places = productions(analysis, conflict)
        .map(|production| (production.origin.loc.start, production.origin.loc.end));
    places.order();
    places
}

fn productions<'a>(analysis: &'a Analysis, conflict: &Conflict) -> [&'a Production; 2] {
    [conflict.productions.0, conflict.productions.1].map(|production| {
        &analysis.program.nonterminals[conflict.nonterminal].productions[production]
    })
}

/// One explanation for each conflict, in source order.
pub fn explain(grammar: &Grammar, analysis: &Analysis, most: usize) -> Vec<Explanation> {
    let mut copies: BTreeMap<Key, Vec<&Conflict>> = BTreeMap::new();
    for conflict in &analysis.conflicts {
        copies.entry(key(analysis, conflict)).or_default().push(conflict);
    }
    if copies.is_empty() {
        return Vec::new();
    }
    let written = lower(grammar);
    let written_sets = Sets::new(&written);
    let mut explainer = Explainer {
        grammar,
        analysis,
        ways: Ways { grammar, analysis, written: &written, written_sets: &written_sets },
        examples: Examples::new(&analysis.program, &analysis.sets),
        parser: Parser::new(grammar, &written, &written_sets),
        written_uses: uses::uses(&written),
        trials: Trials::new(grammar, analysis),
        ambiguity_budget: ambiguity::TOTAL_BUDGET,
    };
    let mut explanations = Vec::new();
    while let Some((key, conflicts)) = copies.pop_first().filter(|_| explanations.len() <= most) {
        let mut explanation = explainer.describe(&conflicts);
        if explanations.len() < MOST_SEARCHED {
            explainer.search(&conflicts, &mut explanation);
            explanation.fix = explainer.likely_fix(key, &conflicts, &explanation);
        }
        // What one declaration settles is one conflict to the user, however many operators it has.
        if let Some(fix @ (Fix::Greedy { .. } | Fix::Precedence { .. })) = &explanation.fix {
            let before = copies.len();
            copies.retain(|&other, _| explainer.trials.verdict(fix, other) != Verdict::Removed);
            explanation.also_removes = before - copies.len();
        }
        explanations.push((key, explanation));
    }
    // Far lookahead is the costliest to try and the least likely to serve, so it gets what is left.
    for (key, explanation) in explanations.iter_mut().take(MOST_SEARCHED) {
        if explanation.fix.is_none() {
            explanation.fix = explainer.lookahead_fix(*key, explanation, MAX_LOOKAHEAD);
        }
    }
    explanations.into_iter().map(|(_, explanation)| explanation).collect()
}

struct Explainer<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    ways: Ways<'a>,
    examples: Examples<'a>,
    parser: Parser<'a>,
    written_uses: IdVec<NonterminalId, Vec<Use<'a>>>,
    trials: Trials<'a>,
    ambiguity_budget: usize,
}

impl Explainer<'_> {
    /// What can be said without a search.
    fn describe(&self, copies: &[&Conflict]) -> Explanation {
        let mut tokens = TokenSet::default();
        for conflict in copies {
            let predict = &self.analysis.decisions[conflict.nonterminal].predict;
            tokens.add(
                &predict[conflict.productions.0].intersection(&predict[conflict.productions.1]),
            );
        }
        let conflict = copies[0];
        Explanation {
            ways: self.ways.of(conflict),
            tokens,
            lookahead: conflict.tokens.clone(),
            exhausted: conflict.exhausted,
            stuck: conflict.stuck.clone(),
            example: None,
            follow: None,
            ambiguity: None,
            fix: None,
            also_removes: 0,
        }
    }

    fn search(&mut self, copies: &[&Conflict], explanation: &mut Explanation) {
        let analysis = self.analysis;
        let examples = copies.iter().filter_map(|&conflict| {
            Some((
                self.examples.find(
                    conflict.nonterminal,
                    productions(analysis, conflict),
                    &conflict.tokens,
                )?,
                conflict,
            ))
        });
        if let Some((example, conflict)) = examples.min_by_key(|(example, _)| example.prefix.len())
        {
            *explanation = Explanation {
                example: Some(example),
                tokens: explanation.tokens.clone(),
                ..self.describe(&[conflict])
            };
        }
        if let Some(example) = &explanation.example {
            for (way, rest) in explanation.ways.iter_mut().zip(&example.continuations) {
                way.narrow(&mut self.parser.phrases, rest);
            }
        }
        explanation.follow = self.follow(explanation);
        explanation.ambiguity = copies.iter().take(3).find_map(|conflict| {
            let (nonterminal, productions) =
                (conflict.nonterminal, productions(analysis, conflict));
            ambiguity::find(
                &mut self.examples,
                &mut self.parser,
                nonterminal,
                productions,
                &mut self.ambiguity_budget,
            )
        });
    }

    fn follow(&self, explanation: &Explanation) -> Option<FollowChain> {
        let (way, token) = match explanation.ways.iter().find(|way| !way.starts_with_lookahead) {
            Some(passive) => (passive, explanation.lookahead[0]),
            // Where one alternative is the start of the other, what follows it collides later.
            None => {
                let [a, b] = &explanation.ways;
                let spell =
                    |way: &Way| Piece::at(self.grammar, way.origin).spell(self.grammar) + " ";
                let is_start = |&(short, long): &(&Way, &Way)| {
                    spell(long).strip_prefix(&spell(short)).is_some_and(|rest| !rest.is_empty())
                };
                let (short, _) = [(a, b), (b, a)].into_iter().find(is_start)?;
                (short, explanation.stuck.as_ref()?.tokens.iter().next()?)
            }
        };
        follow::chain(
            self.ways.written,
            self.ways.written_sets,
            &self.written_uses,
            way.origin,
            token,
        )
    }
}
