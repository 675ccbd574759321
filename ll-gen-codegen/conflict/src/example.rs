//! A shortest input that reaches a choice, with a way to go on for each production.
//!
//! The search climbs from the choice towards an entry point, shortest prefix first. At each level
//! it knows how much of the colliding lookahead each production has still to find in what follows.

use ll_gen_analysis::analyze::Sets;
use ll_gen_analysis::program::{NonterminalId, Production, Program, Step, Symbol};
use ll_gen_grammar::index::IdVec;
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{RuleId, TokenId, TokenSet};

use super::agenda::{Agenda, SEPARATOR, Seen};
use super::constraints::Constraint;
use super::phrases::{Phrases, Reach, reaches};
use super::uses::{Use, uses};

/// What one level of the climb is charged, beside its look-ups in the table.
const COST_OF_LEVEL: usize = 8;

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
    /// `budget` covers all searches together.
    pub fn new(program: &'a Program, sets: &'a Sets, budget: usize) -> Self {
        let least_costs = program.nonterminals.map(|_| None);
        Self { phrases: Phrases::new(program, sets, budget), uses: uses(program), least_costs }
    }

    /// What a phrase of `symbols` costs at least.
    pub fn least_cost(&mut self, symbols: &[Symbol]) -> Option<usize> {
        self.phrases.charge(symbols.len() / 8);
        let mut sum: usize = 0;
        for &symbol in symbols {
            let mut cost = 1;
            if let Symbol::Nonterminal(nonterminal) = symbol {
                if self.least_costs[nonterminal].is_none() {
                    self.least_costs[nonterminal] =
                        Some(self.phrases.shortest(symbol)?.cost as usize);
                }
                cost = self.least_costs[nonterminal]?;
            }
            sum = sum.saturating_add(cost);
        }
        Some(sum)
    }

    /// For inputs that something else will judge.
    pub fn ignoring_predicates(program: &'a Program, sets: &'a Sets, budget: usize) -> Self {
        let mut examples = Self::new(program, sets, budget);
        examples.phrases.ignores_predicates = true;
        examples
    }

    /// A shortest sentence with `filling` in the place of `nonterminal`. Each continuation starts
    /// with the filling.
    pub fn around(&mut self, nonterminal: NonterminalId, filling: &[TokenId]) -> Option<Example> {
        let origin = self.phrases.program.nonterminals[nonterminal].origin;
        let mut gap = Production::new(origin, Vec::new());
        for &token in filling {
            gap.steps.push(Step::Token { token, out: None, origin });
        }
        self.find(nonterminal, [&gap, &gap], &[])
    }

    pub fn find(
        &mut self,
        nonterminal: NonterminalId,
        productions: [&Production; 2],
        lookahead: &[TokenId],
    ) -> Option<Example> {
        let start = self.phrases.start(lookahead, &TokenSet::default());
        let reach = [
            self.phrases.through_production(&start, productions[0], productions[0].steps.len()),
            self.phrases.through_production(&start, productions[1], productions[1].steps.len()),
        ];
        let mut levels = vec![Level { nonterminal, reach, below: None }];
        let (mut agenda, mut seen) = (Agenda::default(), Seen::default());
        agenda.push(0, 0, 0);
        while let Some((cost, index)) = agenda.pop() {
            let nonterminal = levels[index].nonterminal;
            let reach = std::mem::take(&mut levels[index].reach);
            if !seen.insert(key(nonterminal, &reach)) {
                continue;
            }
            if self.phrases.sets.entry[nonterminal] {
                let (mut path, mut level) = (Vec::new(), index);
                while let Some((below, place)) = levels[level].below {
                    path.push(place);
                    level = below;
                }
                if let Some(example) = self.along(nonterminal, &path, productions, lookahead) {
                    return Some(example);
                }
            }
            for number in 0..self.uses[nonterminal].len() {
                self.phrases.charge(COST_OF_LEVEL);
                if self.phrases.is_exhausted() {
                    return None;
                }
                let place = self.uses[nonterminal][number];
                let first = self.phrases.through_steps(reach[0].clone(), place.after());
                let second = self.phrases.through_steps(reach[1].clone(), place.after());
                if first.is_empty() || second.is_empty() {
                    continue;
                }
                let before: Vec<Symbol> = self.phrases.program.symbols(place.before()).collect();
                let Some(before) = self.least_cost(&before) else { continue };
                agenda.push(cost.saturating_add(before), 0, levels.len());
                let (reach, below) = ([first, second], Some((index, place)));
                levels.push(Level { nonterminal: place.nonterminal, reach, below });
            }
        }
        None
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
        let mut prefixes = Phrases::anywhere();
        for place in path {
            prefixes = self.phrases.through_production(&prefixes, place.production, place.step);
        }
        prefixes.order_by_key(|(_, phrase)| phrase.cost);
        let program = self.phrases.program;
        let function = program.entries.iter().find(|&&it| program.functions[it].body == top)?;
        let entry = program.functions[*function].rule;
        for (end, prefix) in prefixes {
            let start = self.phrases.resume(end, lookahead);
            if let Some(first) = self.finish(&start, productions[0], path)
                && let Some(second) = self.finish(&start, productions[1], path)
            {
                let prefix = self.phrases.tokens(prefix)?;
                return Some(Example { entry, prefix, continuations: [first, second] });
            }
        }
        None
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
        reach = self.phrases.through(&reach, Symbol::Token(TokenId::END));
        let cheapest = self.phrases.cheapest(&reach, None)?;
        let mut tokens = self.phrases.tokens(cheapest)?;
        tokens.pop();
        Some(tokens)
    }
}

/// Two levels are the same if the productions ask the same of their context. A production that can
/// ask nothing fits every context, so its other constraints are left out.
fn key(nonterminal: NonterminalId, reach: &[Reach; 2]) -> Vec<u32> {
    let mut key = vec![nonterminal.0];
    for side in reach {
        let start = key.len();
        if !reaches(side, Constraint::NONE) {
            for (end, _) in side {
                key.push(end.0);
            }
        }
        key[start..].order();
        key.push(SEPARATOR);
    }
    key
}
