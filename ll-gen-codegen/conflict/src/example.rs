//! A shortest input that reaches a choice, with a way to go on for each production.
//!
//! The search climbs from the choice towards an entry point, shortest prefix first. At each level
//! it knows how much of the colliding lookahead each production has still to find in what follows.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{NonterminalId, Production, Program, Symbol};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{RuleId, TokenId, TokenSet};

use super::phrases::{Phrase, Phrases, Reach, StateId};
use super::uses::{Use, uses};

#[derive(Clone, Debug)]
pub struct Example {
    pub entry: RuleId,
    /// The input up to the choice.
    pub prefix: Vec<TokenId>,
    /// For each production, the rest of a sentence. Both start with the colliding lookahead.
    pub continuations: [Vec<TokenId>; 2],
}

pub struct Examples<'a> {
    pub phrases: Phrases<'a>,
    pub uses: IdVec<NonterminalId, Vec<Use<'a>>>,
    least_costs: IdVec<NonterminalId, Option<usize>>,
}

/// One level of the climb.
struct Level<'a> {
    nonterminal: NonterminalId,
    /// For each production, where it can be once this nonterminal is done.
    reach: [Reach; 2],
    /// The level below, and its use in this nonterminal.
    below: Option<(usize, Use<'a>)>,
}

impl<'a> Examples<'a> {
    pub fn new(program: &'a Program, sets: &'a Sets) -> Self {
        let least_costs = program.nonterminals.map(|_| None);
        Self { phrases: Phrases::new(program, sets), uses: uses(program), least_costs }
    }

    /// What a phrase of `symbols` costs at least.
    pub fn least_cost(&mut self, symbols: &[Symbol]) -> Option<usize> {
        let cost = |&symbol: &Symbol| {
            let Symbol::Nonterminal(nonterminal) = symbol else { return Some(1) };
            if self.least_costs[nonterminal].is_none() {
                self.least_costs[nonterminal] =
                    self.phrases.shortest([symbol]).map(|phrase| phrase.cost);
            }
            self.least_costs[nonterminal]
        };
        symbols.iter().map(cost).sum()
    }

    pub fn find(
        &mut self,
        nonterminal: NonterminalId,
        productions: [&Production; 2],
        lookahead: &[TokenId],
    ) -> Option<Example> {
        let start = self.phrases.start(lookahead, &TokenSet::default());
        let reach = productions.map(|production| {
            self.phrases.through_production(&start, production, production.steps.len())
        });
        let mut levels = vec![Level { nonterminal, reach, below: None }];
        let mut queue = BinaryHeap::from([Reverse((0, 0))]);
        let (mut seen, program) = (HashSet::new(), self.phrases.program);
        while let Some(Reverse((cost, index))) =
            queue.pop().filter(|_| !self.phrases.is_exhausted())
        {
            let Level { nonterminal, reach, .. } = &levels[index];
            let (nonterminal, reach) = (*nonterminal, reach.clone());
            if !seen.insert((nonterminal, reach.each_ref().map(|reach| self.needs(reach)))) {
                continue;
            }
            if self.phrases.sets.entry[nonterminal] {
                let path =
                    std::iter::successors(levels[index].below, |&(below, _)| levels[below].below);
                let path: Vec<Use<'_>> = path.map(|(_, place)| place).collect();
                if let Some(example) = self.along(nonterminal, &path, productions, lookahead) {
                    return Some(example);
                }
            }
            for place in self.uses[nonterminal].clone() {
                let reach =
                    reach.clone().map(|reach| self.phrases.through_steps(reach, place.after()));
                if reach.iter().all(|reach| !reach.is_empty())
                    && let Some(before) =
                        self.least_cost(&program.symbols(place.before()).collect::<Vec<_>>())
                {
                    queue.push(Reverse((cost + before, levels.len())));
                    levels.push(Level {
                        nonterminal: place.nonterminal,
                        reach,
                        below: Some((index, place)),
                    });
                }
            }
        }
        None
    }

    /// What a production asks of its context. Once it can ask nothing, its other ways do not
    /// matter.
    fn needs(&self, reach: &Reach) -> Vec<StateId> {
        let is_free = |&id: &StateId| *self.phrases.state(id) == Default::default();
        reach
            .keys()
            .copied()
            .find(is_free)
            .map_or_else(|| reach.keys().copied().collect(), |free| vec![free])
    }

    /// Spells out the example for `path`, which leads from the entry point `top` down to the
    /// choice.
    fn along(
        &mut self,
        top: NonterminalId,
        path: &[Use<'_>],
        productions: [&Production; 2],
        lookahead: &[TokenId],
    ) -> Option<Example> {
        let mut reach = self.phrases.start(&[], &TokenSet::default());
        for place in path {
            reach = self.phrases.through_production(&reach, place.production, place.step);
        }
        let mut prefixes: Vec<(Phrase, StateId)> =
            reach.into_iter().map(|(id, phrase)| (phrase, id)).collect();
        prefixes.order();
        let program = self.phrases.program;
        let mut entries = program.entries.iter().map(|&entry| &program.functions[entry]);
        let entry = entries.find(|function| function.body == top)?.rule;
        prefixes.into_iter().find_map(|(prefix, state)| {
            let barred = self.phrases.state(state).barred.clone();
            let start = self.phrases.start(lookahead, &barred);
            let [first, second] =
                productions.map(|production| self.finish(&start, production, path));
            Some(Example { entry, prefix: prefix.tokens, continuations: [first?, second?] })
        })
    }

    fn finish(
        &mut self,
        start: &Reach,
        production: &Production,
        path: &[Use<'_>],
    ) -> Option<Vec<TokenId>> {
        let mut reach = self.phrases.through_production(start, production, production.steps.len());
        for place in path.iter().rev() {
            reach = self.phrases.through_steps(reach, place.after());
        }
        reach = self.phrases.through(reach, [Symbol::Token(TokenId::END)]);
        let done = reach.into_iter().filter(|(id, _)| self.phrases.state(*id).wanted.is_empty());
        let mut tokens = done.map(|(_, phrase)| phrase).min()?.tokens;
        tokens.pop();
        Some(tokens)
    }
}
