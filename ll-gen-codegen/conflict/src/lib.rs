//! Explains conflicts in the terms of the grammar as written: an input that reaches the choice,
//! two trees if one input has them, and a fix that has been tried. An ambiguity among the choices
//! that are left to scans is a conflict too. The crate also finds the alternatives that are left
//! with no use once a conflict has been settled.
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
mod greedy;
mod live;
mod loss;
mod operators;
mod ordering;
mod overall;
mod phrases;
mod piece;
mod remedy;
mod scanned;
mod subsumption;
mod tree;
mod trials;
mod uses;
mod way;

use ll_gen_analysis::analyze::{Analysis, Conflict, Sets};
use ll_gen_analysis::program::{Production, Stuck, lower};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{Grammar, RuleId, TokenId, TokenSet};

pub use ambiguity::Ambiguity;
use ambiguity::Finding;
pub use dead::{Cause, DeadAlternative, DeadKind, dead_alternatives};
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
    /// The rule of this conflict, and of each of those.
    pub also_in: Vec<RuleId>,
    /// Where the fix was found for the whole grammar, how many conflicts it removes. The grammar
    /// builds with it and the other fixes that are proposed.
    pub overall: Option<usize>,
    /// Rules with operators and no `precedence` block, whose conflicts the fix settles by order.
    pub unranked: Vec<RuleId>,
    /// Why changes that would pass for a fix are none.
    pub harms: Vec<Harm>,
}

/// What is wrong with a change that removes a conflict.
#[derive(Clone, Debug)]
pub enum Harm {
    /// If the rule were greedy for the tokens, the parser would refuse a sentence of the grammar.
    Loses { rule: RuleId, tokens: Vec<TokenId>, lost: Sentence },
    /// `#[ordered]` would leave an alternative with no use.
    Kills(DeadAlternative),
}

fn productions<'a>(analysis: &'a Analysis, conflict: &Conflict) -> [&'a Production; 2] {
    [conflict.productions.0, conflict.productions.1].map(|production| {
        &analysis.program.nonterminals[conflict.nonterminal].productions[production]
    })
}

/// Is given the conflicts as soon as they are found, before the long search for examples and fixes.
pub type Preview<'a> = Option<&'a dyn Fn(&Grammar, &[Explanation])>;

/// One explanation for each conflict, in source order. Past `most` there is only one more, so that
/// the caller can tell that some are left out.
pub fn explain(
    grammar: &Grammar,
    analysis: &Analysis,
    most: usize,
    preview: Preview<'_>,
) -> Vec<Explanation> {
    explain_with_keys(grammar, analysis, most, preview).1
}

fn explain_with_keys(
    grammar: &Grammar,
    analysis: &Analysis,
    most: usize,
    preview: Preview<'_>,
) -> (Vec<Key>, Vec<Explanation>) {
    let ambiguous = scanned::search(grammar, analysis);
    let mut cases = cases(analysis, &ambiguous.found);
    if cases.is_empty() {
        return (Vec::new(), Vec::new());
    }
    let written = lower(grammar);
    let written_sets = Sets::new(&written);
    let keys = cases.iter().map(|case| case.key).collect();
    let mut explainer = Explainer {
        grammar,
        analysis,
        ways: Ways { grammar, analysis, written: &written, written_sets: &written_sets },
        examples: Examples::new(&analysis.program, &analysis.sets, PHRASE_BUDGET),
        written: Examples::ignoring_predicates(&written, &written_sets, PHRASE_BUDGET),
        parser: &Parser::new(grammar, &written, &written_sets),
        trials: Trials::new(grammar, keys, analysis.work + ambiguous.work),
        ambiguity_budget: ambiguity::Budget::FULL,
        loss_budget: loss::TOTAL_BUDGET,
    };
    if let Some(preview) = preview {
        let mut found = Vec::new();
        for Case { copies, ambiguity, .. } in &cases[..cases.len().min(most)] {
            found.push(Explanation { ambiguity: ambiguity.clone(), ..explainer.describe(copies) });
        }
        preview(grammar, &found);
    }
    remedy::propose(&mut explainer, &mut cases, MOST_SEARCHED);
    cases.truncate(most.saturating_add(1));
    let (mut keys, mut explanations) = (Vec::new(), Vec::new());
    for case in cases {
        let Case { key, copies, ambiguity, explanation, .. } = case;
        keys.push(key);
        let mut explanation =
            explanation.unwrap_or_else(|| Explanation { ambiguity, ..explainer.describe(&copies) });
        if explanation.fix.as_ref().is_some_and(Fix::uses_order) {
            explanation.unranked.clone_from(&explanation.also_in);
            explanation.unranked.retain(|&rule| operators::lacks_block(explainer.parser, rule));
        }
        explanations.push(explanation);
    }
    (keys, explanations)
}

/// One conflict of the grammar as written.
struct Case<'a> {
    key: Key,
    /// Rewriting may have copied the choice to several places.
    copies: Vec<&'a Conflict>,
    /// One that was found before the case is explained.
    ambiguity: Option<Ambiguity>,
    explanation: Option<Explanation>,
    /// How many kinds of fix have been tried.
    rungs_tried: usize,
    /// Whether some kind of fix could be neither found nor ruled out.
    is_in_doubt: bool,
}

impl Case<'_> {
    fn fix(&self) -> Option<&Fix> {
        self.explanation.as_ref()?.fix.as_ref()
    }

    fn known_ambiguity(&self) -> Option<&Ambiguity> {
        self.ambiguity.as_ref().or_else(|| self.explanation.as_ref()?.ambiguity.as_ref())
    }

    fn rule(&self, analysis: &Analysis) -> RuleId {
        productions(analysis, self.copies[0])[0].origin.rule
    }

    fn explained(&mut self) -> &mut Explanation {
        self.explanation.as_mut().expect("a conflict is explained before a fix is tried")
    }
}

/// In the order of their keys.
fn cases<'a>(analysis: &'a Analysis, ambiguous: &'a [(Conflict, Ambiguity)]) -> Vec<Case<'a>> {
    let mut conflicts = Vec::new();
    for conflict in &analysis.conflicts {
        conflicts.push((key(analysis, conflict), conflict, None));
    }
    for (conflict, ambiguity) in ambiguous {
        conflicts.push((key(analysis, conflict), conflict, Some(ambiguity)));
    }
    conflicts.order_by_key(|&(key, ..)| key);
    let mut cases: Vec<Case<'_>> = Vec::new();
    for (key, conflict, ambiguity) in conflicts {
        match cases.last_mut() {
            Some(case) if case.key == key => case.copies.push(conflict),
            _ => cases.push(Case {
                key,
                copies: vec![conflict],
                ambiguity: ambiguity.cloned(),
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
            also_in: Vec::new(),
            overall: None,
            unranked: Vec::new(),
            harms: Vec::new(),
        }
    }

    /// All but the fix, unless that has been done.
    fn explain(&mut self, case: &mut Case<'_>) {
        if case.explanation.is_some() {
            return;
        }
        let analysis = self.analysis;
        let blamed = match case.ambiguity {
            None => blame::correct(self.grammar, analysis, &mut self.trials, case.copies[0]),
            Some(_) => None,
        };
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
        explanation.ambiguity = case.ambiguity.take();
        for conflict in &copies[..copies.len().min(MOST_COPIES)] {
            if explanation.ambiguity.is_none()
                && let Finding::Here(ambiguity) = ambiguity::find(
                    &mut self.examples,
                    self.parser,
                    conflict.nonterminal,
                    productions(analysis, conflict),
                    &explanation.ways,
                    &mut self.ambiguity_budget,
                )
            {
                explanation.ambiguity = Some(ambiguity);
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
