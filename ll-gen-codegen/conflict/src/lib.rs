//! Explains conflicts in the terms of the grammar as written: an input that reaches the choice,
//! two trees if one input has them, and a fix that has been tried. It also finds the alternatives
//! that are left with no use once a conflict has been settled.
//!
//! The result is plain data; `report` words it. Every search has a budget that counts steps, so
//! the same grammar always gets the same explanation.

mod agenda;
mod ambiguity;
mod blame;
mod constraints;
mod dead;
mod example;
mod fix;
mod follow;
pub mod general;
mod live;
mod loss;
mod operators;
mod phrases;
mod piece;
mod remedy;
mod tree;
mod trials;
mod uses;
mod way;

use ll_gen_analysis::analyze::{Analysis, Conflict, Sets};
use ll_gen_analysis::program::{Production, Stuck, lower};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, TokenId, TokenSet};

pub use ambiguity::Ambiguity;
pub use dead::{DeadAlternative, DeadKind, dead_alternatives};
pub use example::Example;
use example::Examples;
pub use fix::Fix;
pub use follow::FollowChain;
use general::Parser;
pub use loss::Sentence;
pub use piece::Piece;
pub use tree::{Label, Tree};
use trials::{Key, Trials, key};
use way::Ways;
pub use way::{Way, WayKind};

/// Past this many conflicts the rest get no example and no fix.
const MOST_SEARCHED: usize = 50;
/// For the phrases of the rewritten program, and again for those of the grammar as written.
const PHRASE_BUDGET: usize = 1_500_000;
/// How many copies of one conflict are searched for an ambiguity.
const MOST_COPIES: usize = 3;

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
    /// Where there is no fix, a change that would pass for one.
    pub harmful: Option<HarmfulFix>,
}

/// A change that removes a conflict, but makes the parser refuse a sentence of the grammar.
#[derive(Clone, Debug)]
pub struct HarmfulFix {
    pub fix: Fix,
    pub lost: Sentence,
}

fn productions<'a>(analysis: &'a Analysis, conflict: &Conflict) -> [&'a Production; 2] {
    [conflict.productions.0, conflict.productions.1].map(|production| {
        &analysis.program.nonterminals[conflict.nonterminal].productions[production]
    })
}

/// One explanation for each conflict, in source order. Past `most` there is only one more, so that
/// the caller can tell that some are left out.
pub fn explain(grammar: &Grammar, analysis: &Analysis, most: usize) -> Vec<Explanation> {
    let mut cases = cases(analysis);
    if cases.is_empty() {
        return Vec::new();
    }
    let written = lower(grammar);
    let written_sets = Sets::new(&written);
    let mut explainer = Explainer {
        grammar,
        analysis,
        ways: Ways { grammar, analysis, written: &written, written_sets: &written_sets },
        examples: Examples::new(&analysis.program, &analysis.sets, PHRASE_BUDGET),
        written: Examples::new(&written, &written_sets, PHRASE_BUDGET),
        parser: &Parser::new(grammar, &written, &written_sets),
        trials: Trials::new(grammar, analysis),
        ambiguity_budget: ambiguity::Budget::FULL,
        loss_budget: loss::TOTAL_BUDGET,
    };
    remedy::propose(&mut explainer, &mut cases, MOST_SEARCHED);
    cases.truncate(most.saturating_add(1));
    let mut explanations = Vec::new();
    for case in cases {
        explanations.push(case.explanation.unwrap_or_else(|| explainer.describe(&case.copies)));
    }
    explanations
}

/// One conflict of the grammar as written.
struct Case<'a> {
    key: Key,
    /// Rewriting may have copied the choice to several places.
    copies: Vec<&'a Conflict>,
    explanation: Option<Explanation>,
    /// How many kinds of fix have been tried.
    rungs_tried: usize,
    /// Whether some kind of fix could be neither found nor ruled out.
    is_in_doubt: bool,
}

impl Case<'_> {
    fn explained(&mut self) -> &mut Explanation {
        self.explanation.as_mut().expect("a conflict is explained before a fix is tried")
    }
}

/// In the order of their keys.
fn cases(analysis: &Analysis) -> Vec<Case<'_>> {
    let mut conflicts = Vec::new();
    for conflict in &analysis.conflicts {
        conflicts.push((key(analysis, conflict), conflict));
    }
    conflicts.order_by_key(|&(key, _)| key);
    let mut cases: Vec<Case<'_>> = Vec::new();
    for (key, conflict) in conflicts {
        match cases.last_mut() {
            Some(case) if case.key == key => case.copies.push(conflict),
            _ => cases.push(Case {
                key,
                copies: vec![conflict],
                explanation: None,
                rungs_tried: 0,
                is_in_doubt: false,
            }),
        }
    }
    cases
}

struct Explainer<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    ways: Ways<'a>,
    /// Over the rewritten program.
    examples: Examples<'a>,
    /// Over the grammar as written.
    written: Examples<'a>,
    parser: &'a Parser<'a>,
    trials: Trials<'a>,
    ambiguity_budget: ambiguity::Budget,
    loss_budget: usize,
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
            harmful: None,
        }
    }

    /// All but the fix.
    fn explain(&mut self, case: &mut Case<'_>) {
        let analysis = self.analysis;
        let blamed = blame::correct(self.grammar, analysis, &mut self.trials, case.copies[0]);
        let copies = blamed.as_ref().map_or_else(|| case.copies.clone(), |blamed| vec![blamed]);
        let mut explanation = self.describe(&copies);
        let mut shortest: Option<(Example, &Conflict)> = None;
        for &conflict in &copies {
            let both = productions(analysis, conflict);
            if let Some(example) = self.examples.find(conflict.nonterminal, both, &conflict.tokens)
                && shortest
                    .as_ref()
                    .is_none_or(|(best, _)| example.prefix.len() < best.prefix.len())
            {
                shortest = Some((example, conflict));
            }
        }
        if let Some((example, conflict)) = shortest {
            explanation = Explanation { tokens: explanation.tokens, ..self.describe(&[conflict]) };
            for side in 0..2 {
                explanation.ways[side]
                    .narrow(&mut self.written.phrases, &example.continuations[side]);
            }
            explanation.example = Some(example);
        }
        explanation.follow = self.follow(&explanation);
        for conflict in &copies[..copies.len().min(MOST_COPIES)] {
            explanation.ambiguity = ambiguity::find(
                &mut self.examples,
                self.parser,
                conflict.nonterminal,
                productions(analysis, conflict),
                &explanation.ways,
                &mut self.ambiguity_budget,
            );
            if explanation.ambiguity.is_some() {
                break;
            }
        }
        case.explanation = Some(explanation);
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
            &self.written.uses,
            way.origin,
            token,
        )
    }
}
