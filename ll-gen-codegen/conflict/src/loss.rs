//! Looks for a sentence that a proposed `greedy` would make the parser refuse.
//!
//! Such a sentence has a place where the rule is done and one of the tokens comes next. The search
//! makes sentences around each such place, from a fixed seed, and tries them on the rewritten
//! program with the change and without it. That program does not show what `greedy` does to a scan,
//! so where there are scans the general parser tries the shortest sentences too.

use ll_gen_analysis::analyze::Analysis;
use ll_gen_analysis::program::{FunctionId, NonterminalId, Step, Symbol};
use ll_gen_grammar::order::Order;
use ll_gen_grammar::{RuleId, TokenId, TokenSet};

use super::agenda::Seen;
use super::dead::entry_body;
use super::example::Examples;
use super::general::Parser;
use super::phrases::{Phrases, Reach};
use super::uses::Use;

/// For each of the two programs in one search, and for all searches of a grammar together.
const BUDGET: usize = 300_000;
pub const TOTAL_BUDGET: usize = 1_500_000;
const MOST_PLACES: usize = 24;
/// A nonterminal may end with the rule in several ways, of which only one loses a sentence.
const MOST_PATHS: usize = 3;
/// How many sentences are made for each place.
const ROUNDS: usize = 48;
/// In the last round, this many productions of a sentence are picked at random.
const MOST_RANDOM_CHOICES: usize = 12;
const MOST_EXPANSIONS: usize = 200;

#[derive(Clone, Debug)]
pub struct Sentence {
    pub entry: RuleId,
    pub tokens: Vec<TokenId>,
}

/// A place where one of the tokens can follow the rule.
struct Place<'a> {
    entry: RuleId,
    /// The input before the rule.
    prefix: Vec<TokenId>,
    /// What comes next, and can start with one of the tokens.
    after: &'a [Step],
    /// The rest of the sentence.
    suffix: Vec<TokenId>,
}

pub struct Losses<'s, 'a> {
    /// Over the grammar as written.
    pub written: &'s mut Examples<'a>,
    pub before: &'s Analysis,
    pub after: &'s Analysis,
    /// With the change.
    pub parser: &'s Parser<'s>,
    /// Without it.
    pub old_parser: &'s Parser<'s>,
    /// What is left of [`TOTAL_BUDGET`].
    pub budget: &'s mut usize,
}

impl<'a> Losses<'_, 'a> {
    /// The shortest sentence found that is lost if `rule` is greedy for `tokens`. The `known` ones
    /// are tried first. `Err` if no budget was left for a search.
    pub fn find(
        &mut self,
        rule: RuleId,
        tokens: &TokenSet,
        mut known: Vec<Sentence>,
    ) -> Result<Option<Sentence>, ()> {
        let body = self.written.phrases.program.functions[FunctionId(rule.0)].body;
        let (places, mut random) = (self.places(body, tokens), Random(1));
        for round in 0..ROUNDS {
            let choices = (round * MOST_RANDOM_CHOICES).div_ceil(ROUNDS);
            for place in &places {
                known.extend(self.sentence(body, place, tokens, choices, &mut random));
            }
        }
        if *self.budget < BUDGET || self.written.phrases.is_exhausted() {
            return Err(());
        }
        let mut before = Phrases::new(&self.before.program, &self.before.sets, BUDGET);
        let mut after = Phrases::new(&self.after.program, &self.after.sets, BUDGET);
        let mut lost: Option<Sentence> = None;
        for sentence in &known {
            let accepts = |phrases: &mut Phrases<'_>| {
                phrases.accepts(entry_body(phrases.program, sentence.entry)?, &sentence.tokens)
            };
            if lost.as_ref().is_none_or(|lost| sentence.tokens.len() < lost.tokens.len())
                && accepts(&mut after) == Some(false)
                && accepts(&mut before) == Some(true)
            {
                lost = Some(sentence.clone());
            }
        }
        *self.budget = self.budget.saturating_sub(2 * BUDGET - before.budget() - after.budget());
        Ok(if self.after.scanned.is_empty() {
            lost
        } else {
            lost.or_else(|| self.lost_in_scans(known))
        })
    }

    /// The shortest of `sentences` that the general parser finds to be lost.
    fn lost_in_scans(&mut self, mut sentences: Vec<Sentence>) -> Option<Sentence> {
        sentences.order_by_key(|sentence| sentence.tokens.len());
        let (mut seen, given) = (Seen::default(), BUDGET.min(*self.budget));
        let mut budget = given;
        let lost = sentences.into_iter().find(|Sentence { entry, tokens }| {
            seen.insert(tokens.iter().map(|token| token.0).chain([entry.0]).collect())
                && self.parser.accepts(*entry, tokens, &mut budget) == Some(false)
                && self.old_parser.accepts(*entry, tokens, &mut budget) == Some(true)
        });
        *self.budget -= given - budget;
        lost
    }

    /// Climbs from `body` through the nonterminals that can end with it, nearest first.
    fn places(&mut self, body: NonterminalId, tokens: &TokenSet) -> Vec<Place<'a>> {
        let (program, sets) = (self.written.phrases.program, self.written.phrases.sets);
        let mut visits = program.nonterminals.map(|_| 0);
        visits[body] = MOST_PATHS;
        // Each has the input from its own start to that of the rule.
        let (mut enders, mut next) = (vec![(body, Vec::new())], 0);
        let mut places = Vec::new();
        while let Some((inner, lead)) = enders.get(next).cloned() {
            next += 1;
            for number in 0..self.written.uses[inner].len() {
                if places.len() == MOST_PLACES || self.written.phrases.is_exhausted() {
                    return places;
                }
                let place = self.written.uses[inner][number];
                let Some(mut before) = self.before(place) else { continue };
                before.extend_from_slice(&lead);
                let (first, nullable) = sets.first_of(program, place.after());
                if first.overlaps(tokens)
                    && let Some(around) = self.written.around(place.nonterminal, &[])
                {
                    let [suffix, _] = around.continuations;
                    let prefix = [&around.prefix[..], &before].concat();
                    places.push(Place {
                        entry: around.entry,
                        prefix,
                        after: place.after(),
                        suffix,
                    });
                }
                if nullable && visits[place.nonterminal] < MOST_PATHS {
                    visits[place.nonterminal] += 1;
                    self.written.phrases.charge(before.len());
                    enders.push((place.nonterminal, before));
                }
            }
        }
        places
    }

    fn before(&mut self, place: Use<'_>) -> Option<Vec<TokenId>> {
        let phrases = &mut self.written.phrases;
        let reach: Reach =
            phrases.through_production(&Phrases::anywhere(), place.production, place.step);
        let cheapest = phrases.cheapest(&reach, None)?;
        phrases.tokens(cheapest)
    }

    /// The rule and what follows it share `choices` between them.
    fn sentence(
        &mut self,
        body: NonterminalId,
        place: &Place<'_>,
        tokens: &TokenSet,
        choices: usize,
        random: &mut Random,
    ) -> Option<Sentence> {
        let (own, mut input) = (random.below(choices + 1), place.prefix.clone());
        self.derive(vec![Symbol::Nonterminal(body)], None, own, random, &mut input)?;
        let after = self.written.phrases.program.symbols(place.after).rev().collect();
        self.derive(after, Some(tokens), choices - own, random, &mut input)?;
        input.extend_from_slice(&place.suffix);
        Some(Sentence { entry: place.entry, tokens: input })
    }

    /// Adds a phrase of `stack`, whose first symbol is last, that starts with one of `first`. Once
    /// it has started and `choices` productions have been picked, the rest is as short as can be.
    fn derive(
        &mut self,
        mut stack: Vec<Symbol>,
        mut first: Option<&TokenSet>,
        mut choices: usize,
        random: &mut Random,
        input: &mut Vec<TokenId>,
    ) -> Option<()> {
        let phrases = &mut self.written.phrases;
        let (program, sets) = (phrases.program, phrases.sets);
        for _ in 0..MOST_EXPANSIONS {
            match stack.pop() {
                None => return Some(()),
                Some(Symbol::Token(token)) => {
                    let wanted = first.take().filter(|first| !first.contains(token));
                    let keyword =
                        wanted.and_then(|it| it.iter().find(|&it| program.soft.fits(token, it)));
                    input.push(keyword.unwrap_or(token));
                }
                Some(symbol) if choices == 0 && first.is_none() => {
                    let shortest = phrases.shortest(symbol)?;
                    input.append(&mut phrases.tokens(shortest)?);
                }
                Some(Symbol::Nonterminal(nonterminal)) => {
                    let mut fitting = Vec::new();
                    for production in &program.nonterminals[nonterminal].productions {
                        let (starts, nullable) = sets.first_of(program, &production.steps);
                        if nullable || first.is_none_or(|first| first.overlaps(&starts)) {
                            fitting.push(production);
                        }
                    }
                    phrases.charge(program.nonterminals[nonterminal].productions.len());
                    if fitting.len() > 1 && first.is_none() {
                        choices -= 1;
                    }
                    let production = fitting.get(random.below(fitting.len().max(1)))?;
                    stack.extend(program.symbols(&production.steps).rev());
                }
            }
            if phrases.is_exhausted() {
                break;
            }
        }
        None
    }
}

/// A linear congruential generator, with Knuth's constants.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005);
        self.0 = self.0.wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}
